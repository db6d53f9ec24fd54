"""Helpers that only released notebooks call, through old_names.py. Today's notebooks make these calls themselves."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import marimo as mo

from happviz.analysis.compare import describe_change
from happviz.analysis.effort import first_activities
from happviz.analysis.home_costs import HomeCosts, home_costs, wherever
from happviz.analysis.reach import Reach, reach
from happviz.analysis.second_car import Saving, saving, solved, with_second_car, with_value
from happviz.analysis.sensitivity import Sensitivity, vary
from happviz.api import simulate, solve
from happviz.formats.source import Source, load
from happviz.lessons import city, congestion, second_car, sensitivity, simulation
from happviz.runtime.deadline import Deadline, Progress
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.scenario.rule_keys import under_paper_rules
from happviz.traffic.grid_town import grid_town
from happviz.ui.layout import text
from happviz.widgets.error_message import error_message
from happviz.widgets.predictions import Question
from happviz.widgets.worker import Worker

_HEADWAYS, _FARES, _PRICE = range(5, 61, 5), range(31), 30
TWO_ERRANDS: dict[str, dict[str, object]] = {
    "both are required": {},
    "exactly one of the two": {"a2.group": "errand", "a3.group": "errand"},
    "both are optional": {"a2.required": False, "a3.required": False},
}


def what_if(source: Source, changes: Mapping[str, Any]) -> str:
    """What some changes do to a scenario's plan, in words."""
    after = solve(load(source, changes))
    return " ".join([describe_change(solve(source), after), *after.reasons])


def exercises(questions: Mapping[str, Callable[[], str]]) -> mo.Html:
    """Questions whose folded answers are computed when opened."""

    def answer(compute: Callable[[], str]) -> mo.Html:
        def computed() -> mo.Html:
            try:
                return text(compute())
            except Exception as error:
                return text(error_message(error))

        return mo.lazy(computed, show_loading_indicator=True)

    folded = mo.accordion({question: answer(compute) for question, compute in questions.items()}, multiple=True)
    return mo.vstack(
        [mo.md("## Predict, then try\nEach starts from the lesson's own values. Open it for the answer."), folded]
    )


def table_9(activities: int, home_by: int) -> Scenario:
    """The first so many activities of the paper's Table 9, with both cars due at one step."""
    return first_activities(load("table_9", {"driver 1.home_by": home_by, "driver 2.home_by": home_by}), activities)


def two_errands(case: str) -> Scenario:
    """Fig. 4's household under one of `TWO_ERRANDS`."""
    return load("two_errands", TWO_ERRANDS[case])


def curve_around(result: Result, path: str | None, deadline: Deadline) -> Sensitivity | None:
    """The optimal cost as one input varies around its present value."""
    return vary(result.scenario, path, *sensitivity.range_around(result, path, deadline), deadline) if path else None


def homes(scenario: Scenario, worker: Worker) -> HomeCosts | None:
    """The day's cost from each home, once the worker has it."""
    return worker.compute(("homes", wherever(scenario)), partial(home_costs, scenario), shared=True)


def area_between(scenario: Scenario, after: str | None, before: str | None) -> Reach | None:
    """The potential path area between two activities, if there is one."""
    return reach(scenario, str(after), str(before)) if city.has_area(scenario, after, before) else None


def town(capacity: int) -> Scenario:
    """The sample town, where every link admits so many vehicles a period."""
    return congestion.with_capacity(load("town"), capacity)


def three_cases(optimum: Result, reverse: bool, deadline: Deadline) -> congestion.Cases | None:
    """Beside a solved system optimum, the same scenario with capacity ignored and at equilibrium."""
    if not optimum.households:
        return None
    names = [household.name for household in optimum.scenario.households]
    run = partial(solve, progress=deadline.report)
    free = run(congestion.with_ample_capacity(optimum.scenario), "lagrangian", time_limit=deadline.left / 2)
    order = names[::-1] if reverse else names
    equilibrium = run(optimum.scenario, congestion="equilibrium", order=order, time_limit=max(1, deadline.left))
    return congestion.Cases(free, optimum, equilibrium)


def run_both(worker: Worker, vehicles: int, queues: str, iterations: int) -> simulation.Runs | None:
    """The grid town simulated toward both goals, once the worker has that. Its box states the outcome."""

    def both(progress: Progress) -> simulation.Runs:
        run = partial(simulate, grid_town(), vehicles, iterations, queues=queues, progress=progress)
        return simulation.Runs(run(objective="optimal"), run(objective="equilibrium"))

    if runs := worker.run((vehicles, iterations, queues), both, shared=True):
        simulation.show_verdict(worker, runs)
    return runs


def outcome(vehicles: int, iterations: int, queues: str = "point") -> str:
    """A simulation of the grid town, in words."""
    run = simulate(grid_town(), vehicles, iterations, queues=queues)
    return f"The trip time index is {run.trip_time_index[-1]:.2f}. {run.headline}"


def delay_halves(vehicles: int, iterations: int) -> tuple[str, str]:
    """What the delay in the grid town does with half as many vehicles, and why."""
    return simulation.halving_answer(*(simulate(grid_town(), count, iterations) for count in (vehicles, vehicles // 2)))


def all_arrive(vehicles: int, iterations: int, queues: str) -> tuple[bool, str]:
    """Whether every vehicle in the grid town arrives, and the count in words."""
    run = simulate(grid_town(), vehicles, iterations, queues=queues)
    return not run.stuck, run.headline


def sliders() -> tuple[mo.ui.slider, mo.ui.slider, mo.ui.slider]:
    """Sliders for the bus's headway, its fare, and what a second car costs a day."""
    bus = load("second_car").links[-1]
    slider = partial(mo.ui.slider, show_value=True, full_width=True)
    return (
        slider(_HEADWAYS[0], _HEADWAYS[-1], _HEADWAYS.step, value=bus.every, label="A bus every … minutes"),
        slider(_FARES[0], _FARES[-1], value=bus.fare, label="The fare"),
        slider(0, 80, value=_PRICE, label="A second car costs, a day"),
    )


def with_bus(headway: float, fare: float, changed: Scenario | None = None) -> Scenario:
    """The second car sample, or a `changed` one, with another headway and fare."""
    return with_value(with_value(changed or load("second_car"), "bus.every", int(headway)), "bus.fare", float(fare))


def both_days(scenario: Scenario) -> tuple[Result, Result]:
    """The best day with one car and with two."""
    two = with_second_car(scenario)
    return solved(scenario) or solve(scenario), solved(two) or solve(two)


def both_rules() -> tuple[Result, Result]:
    """The second car sample's best day under the paper's rules, with one car and with two."""
    family = load("second_car")
    return solve(under_paper_rules(family)), solve(under_paper_rules(with_second_car(family)))


def savings(scenario: Scenario, price: float, deadline: Deadline) -> tuple[Saving, Saving]:
    """What a second car saves at each fare, and at each headway."""
    by_fare = saving(scenario, "bus.fare", _FARES, price, deadline)
    return by_fare, saving(scenario, "bus.every", _HEADWAYS, price, deadline)


def question(text: str, changes: Mapping[str, Any], show: Callable[[Mapping[str, Any]], None]) -> Question:
    """Does a second car pay after some changes to the sample? `show` puts them on the page."""

    def answer() -> tuple[bool, str]:
        changed = load("second_car", changes)
        return second_car.exercise_answer(solve(changed), solve(with_second_car(changed)), _PRICE)

    return Question(text, answer, lambda: show(changes))
