"""The one way in to the solvers. It picks the engine, lets no plan out unchecked, and says what is proven."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial

from happviz.runtime.deadline import Deadline, Progress
from happviz.runtime.jobs import try_jobs
from happviz.scenario.checker import check
from happviz.scenario.errors import HappvizError, InputError, PlanError, suggest
from happviz.scenario.model import Household, Node, Scenario
from happviz.scenario.plan import tidy
from happviz.scenario.result import Result, Status
from happviz.scenario.timetable_warnings import change_warnings
from happviz.scenario.travel_warnings import travel_warnings
from happviz.solvers.congestion import methods
from happviz.solvers.evidence import report_wrong_bound
from happviz.solvers.household import solve_household
from happviz.solvers.outcome import Outcome
from happviz.solvers.rule_sets import rules_of
from happviz.spacetime.capacity import without_capacity

ENGINES = ("auto", "cbc", "highs", "dp", "lagrangian", "appendix")
CONGESTION = ("optimal", "equilibrium", "ignore")


def status_of(outcome: Outcome) -> Status:
    """What may be claimed. Nothing else in happviz decides that a day is "optimal" or "infeasible".

    A plan is optimal when a lower bound meets its cost, and a day is infeasible when the bound is infinite. A bound
    above the plan's cost proves nothing but that the bound is wrong.
    """
    if outcome.plans:
        return "optimal" if outcome.gap_closed else "feasible"
    return "infeasible" if outcome.gap_closed else "unknown"


def run_engine(
    scenario: Scenario,
    engine: str = "auto",
    time_limit: float | None = None,
    progress: Progress | None = None,
    congestion: str = "optimal",
    order: Sequence[str] = (),
    executor: Executor | None = None,
    improved: Callable[[Result], None] | None = None,
) -> Result:
    """Solve and check, without explaining an infeasible day."""
    for word, known, what in ((engine, ENGINES, "an engine"), (congestion, CONGESTION, "a kind of congestion")):
        if word not in known:
            raise InputError(f'"{word}" is not {what}.{suggest(word, known)}')
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"The time limit must be more than 0 seconds, not {time_limit}.")
    if order and congestion != "equilibrium":
        raise InputError("An order of households applies only to the equilibrium.")
    began, deadline, free = time.perf_counter(), Deadline(time_limit, progress), without_capacity(scenario)
    _check_supported(scenario, engine, congestion if free is not scenario else "ignore")
    turns = methods.turn_order(scenario, order)
    congestion = congestion if free is not scenario else "none"
    used = "dp" if engine == "auto" or congestion == "equilibrium" else engine

    def result_of(outcome: Outcome) -> Result:
        return checked_result(scenario, outcome, used, time.perf_counter() - began, congestion)

    def show(outcome: Outcome) -> None:
        if improved and congestion in ("none", "ignore"):
            improved(result_of(outcome))

    if congestion == "equilibrium":
        outcome = methods.equilibrium(scenario, turns, deadline, executor)
    elif congestion == "optimal" and engine in ("cbc", "highs", "lagrangian"):
        outcome, used = methods.system_optimum(scenario, engine, deadline, executor)
    else:
        outcome = _each_alone(free, used, deadline, executor, show)
        if congestion == "optimal" and outcome.plans and not methods.fits(scenario, outcome):
            outcome, used = methods.system_optimum(scenario, engine, deadline, executor)
    if congestion in ("optimal", "equilibrium") and not outcome.plans:
        outcome = _without_the_impossible(scenario, outcome, deadline, executor, engine, congestion, order)
    return result_of(outcome)


def checked_result(
    scenario: Scenario, outcome: Outcome, engine: str, seconds: float, congestion: str = "none"
) -> Result:
    """An outcome as users get it: checked, and with its status and notes. Raises PlanError."""
    outcome = _checked(without_capacity(scenario) if congestion == "ignore" else scenario, outcome, engine)
    return Result(
        scenario,
        status=status_of(outcome),
        engine=outcome.engine or engine,
        seconds=seconds,
        households=outcome.plans,
        bound=tidy(outcome.bound) if math.isfinite(outcome.bound) else None,
        notes=(*outcome.notes, *change_warnings(scenario, outcome.plans), *travel_warnings(scenario), *scenario.notes),
        history=outcome.history,
        congestion=congestion,
        tolls=outcome.tolls,
        partial=outcome.partial,
        failures=outcome.failures,
    )


def _without_the_impossible(
    scenario: Scenario,
    outcome: Outcome,
    deadline: Deadline,
    executor: Executor | None,
    engine: str,
    congestion: str,
    order: Sequence[str],
) -> Outcome:
    """Households with no day even on empty roads are named, and the others get plans within capacity."""
    planned_alone, outcome = outcome if outcome.partial else None, outcome._replace(partial=())
    if len(scenario.households) < 2 or deadline.left <= 0:
        return outcome
    roads = without_capacity(scenario)
    open_links = (
        free for free, link in zip(roads.links, scenario.links, strict=True) if 0 not in (link.capacity, link.storage)
    )
    if len(links := tuple(open_links)) < len(roads.links):
        places = tuple(Node(name=name, through=name not in scenario.zones) for name in scenario.places)
        roads, planned_alone = roads.model_copy(update={"links": links, "nodes": places}), None
    alone = planned_alone or _each_alone(roads, "dp", deadline, executor)
    if not (able := {plan.name for plan in alone.partial}) or deadline.left <= 0:
        return outcome
    others = scenario.model_copy(update={"households": tuple(h for h in scenario.households if h.name in able)})
    limit, turns = (
        max(deadline.left, 1e-3) if deadline.left < math.inf else None,
        [name for name in order if name in able],
    )
    rest = run_engine(others, engine, limit, deadline.report, congestion, turns, executor)
    notes = tuple(note for note in rest.notes if note not in (*travel_warnings(scenario), *scenario.notes))
    return alone._replace(partial=rest.households, notes=tuple(dict.fromkeys((*alone.notes, *notes))))


def _check_supported(scenario: Scenario, engine: str, congestion: str) -> None:
    rules = rules_of(scenario)
    if engine in rules.refused_engines:
        raise InputError(f"The {engine} engine follows the paper's rules only. Use auto, dp, cbc or highs.")
    if congestion != "ignore" and not rules.has_capacity:
        link = next(link for link in scenario.links if link.capacity is not None or link.storage is not None)
        raise InputError(
            f"The link from {link.origin} to {link.destination} has a capacity or storage, which everyday rules do not "
            'cover. Remove it, ignore congestion (--congestion ignore), or set rules = "paper".'
        )


def _checked(scenario: Scenario, outcome: Outcome, engine: str) -> Outcome:
    """The outcome with the checker's own cost, and with no bound that its plan disproves. Raises PlanError."""
    if not outcome.plans:
        return outcome
    cost = check(scenario, outcome.plans)
    if not math.isclose(cost, outcome.cost, rel_tol=1e-9, abs_tol=1e-6):
        raise PlanError(f"The engine claims a cost of {outcome.cost}, but its plan costs {cost}.")
    if outcome.contradicts_itself:
        note = report_wrong_bound(engine, outcome.bound, cost)
        return outcome._replace(cost=cost, bound=-math.inf, notes=(*outcome.notes, note))
    return outcome._replace(cost=cost, bound=cost if outcome.gap_closed else outcome.bound)


def _one(roads: Scenario, engine: str, share: float, household: Household, deadline: Deadline) -> Outcome:
    outcome = solve_household(roads, household, engine, deadline.share(share))
    return _checked(roads.model_copy(update={"households": (household,)}), outcome, engine)


def _each_alone(
    scenario: Scenario,
    engine: str,
    deadline: Deadline,
    executor: Executor | None,
    improved: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Households that share nothing. One without a plan is named, and the plans of the others are kept."""
    households = scenario.households
    if len(households) == 1 and executor is None:
        return solve_household(scenario, households[0], engine, deadline, improved)
    job = partial(_one, scenario.model_copy(update={"households": ()}), engine, 1 if len(households) == 1 else 0.5)
    outcomes, failures = [], {}
    for household, found in zip(households, try_jobs(job, households, deadline, executor), strict=True):
        if isinstance(found, Exception):
            failures[household.name] = str(found) if isinstance(found, HappvizError) else repr(found)
        else:
            outcomes.append(found)
    plans = tuple(plan for outcome in outcomes for plan in outcome.plans)
    notes = tuple(dict.fromkeys(note for outcome in outcomes for note in outcome.notes))
    if len(plans) < len(households):
        solved = {plan.name for plan in plans}
        notes += tuple(
            f"{h.name} has no plan. {failures.get(h.name, '')}".strip() for h in households if h.name not in solved
        )
        return Outcome(
            bound=math.inf if any(outcome.bound == math.inf for outcome in outcomes) else -math.inf,
            notes=notes,
            partial=plans,
            failures=tuple(failures),
        )
    return Outcome(
        plans,
        cost=sum(outcome.cost for outcome in outcomes),
        bound=sum(outcome.bound for outcome in outcomes),
        notes=notes,
        history=outcomes[0].history if len(outcomes) == 1 else (),
    )
