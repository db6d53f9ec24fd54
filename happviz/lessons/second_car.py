"""The controls and answers of the lesson on a second car."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import marimo as mo

from happviz.analysis.second_car import Saving, saving, solved, with_second_car, with_value
from happviz.api import solve
from happviz.formats.source import load
from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.scenario.rule_keys import under_paper_rules
from happviz.scenario.words import cost_sum, listing
from happviz.widgets.predictions import Question
from happviz.widgets.worker import Worker

HEADWAYS, FARES, PRICE = range(5, 61, 5), range(31), 30


@cache
def family() -> Scenario:
    """The lesson's household, with one car."""
    return load("second_car")


def sliders() -> tuple[mo.ui.slider, mo.ui.slider, mo.ui.slider]:
    """The bus's headway, its fare, and what a second car costs a day."""
    bus, looks = family().links[-1], {"show_value": True, "full_width": True}
    return (
        mo.ui.slider(HEADWAYS[0], HEADWAYS[-1], HEADWAYS.step, value=bus.every, label="A bus every … minutes", **looks),  # type: ignore[arg-type]
        mo.ui.slider(FARES[0], FARES[-1], value=bus.fare, label="The fare", **looks),  # type: ignore[arg-type]
        mo.ui.slider(0, 80, value=PRICE, label="A second car costs, a day", **looks),  # type: ignore[arg-type]
    )


def with_bus(headway: float, fare: float, changed: Scenario | None = None) -> Scenario:
    """The family, or a `changed` one, with another timetable and fare."""
    return with_value(with_value(changed or family(), "bus.every", int(headway)), "bus.fare", float(fare))


def both_days(scenario: Scenario) -> tuple[Result, Result]:
    """The day with one car and with two."""
    two = with_second_car(scenario)
    return solved(scenario) or solve(scenario), solved(two) or solve(two)


def both_rules() -> tuple[Result, Result]:
    """The family's day under the paper's rules, with one car and with two."""
    return solve(under_paper_rules(family())), solve(under_paper_rules(with_second_car(family())))


def verdict(one: Result, two: Result, price: float) -> tuple[str, ...]:
    """The answer, and the sums behind it."""
    if two.cost is None or one.cost is None:
        return ("Yes: one car is not enough." if two.households else "Not even two cars are enough.", *one.reasons[:2])
    saved = one.cost - two.cost
    answer = "Yes, a second car pays." if saved > price else "No, one car will do."
    return (
        answer,
        f"It saves {amount(saved)} a day, and costs {amount(price)}.",
        f"One car: {cost_sum(one.households)}.",
        f"Two cars: {cost_sum(two.households)}.",
    )


def tell(box: Worker, one: Result, two: Result, price: float, undo: Callable[[], None] | None = None) -> None:
    """Show the answer in a box, with a button to `undo` an exercise's change."""
    proven = "Both days are proven optimal." * (one.status == two.status == "optimal")
    box.say(*verdict(one, two, price), small=proven, action=("Undo the exercise's change", undo) if undo else None)


def savings(scenario: Scenario, price: float, deadline: Deadline) -> tuple[Saving, Saving]:
    """The saving over all fares, and over all headways."""
    return saving(scenario, "bus.fare", FARES, price, deadline), saving(
        scenario, "bus.every", HEADWAYS, price, deadline
    )


def flip_words(found: tuple[Saving, Saving] | None) -> str:
    """Where the answer flips, with the other sliders as they are."""
    if found is None:
        return ""
    fares, headways = found
    said = [
        f"A second car pays {'above' if pays else 'below'} a fare of exactly {amount(x)}." for x, pays in fares.flips
    ]
    paying = [int(x) for x, saved in headways.points if saved > headways.price]
    runs = [
        (a, next(b for b in paying if b >= a and b + HEADWAYS.step not in paying))
        for a in paying
        if a - HEADWAYS.step not in paying
    ]
    spans = listing([str(a) if a == b else f"{a} to {b}" for a, b in runs], "or")
    when = f"It pays with a bus every {spans} minutes." if runs else "No headway here makes it pay."
    return " ".join([*(said or ["No fare here changes the answer."]), when])


def question(text: str, changes: Mapping[str, Any], show: Callable[[Mapping[str, Any]], None]) -> Question:
    """Does a second car pay after some changes to the family? `show` puts them on the page."""

    def answer() -> tuple[bool, str]:
        changed = load(family(), changes)
        title, *why = verdict(one := solve(changed), solve(with_second_car(changed)), PRICE)
        return title.startswith("Yes"), " ".join(["With one car no day is feasible."] * (one.cost is None) + why)

    return Question(text, answer, lambda: show(changes))
