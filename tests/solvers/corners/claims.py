"""What each method claims about a day when it runs alone, and which of those claims the optimum shows to be false."""

import math
from collections.abc import Callable, Iterable
from contextlib import contextmanager
from functools import partial
from types import SimpleNamespace
from typing import NamedTuple
from unittest.mock import patch

from happviz.runtime.deadline import Deadline
from happviz.scenario.checker import check
from happviz.solvers.everyday import engine as everyday_engine
from happviz.solvers.everyday.close_orders import close_pairs
from happviz.solvers.everyday.indexed_household import IndexedHousehold
from happviz.solvers.everyday.person_bound import TooWideError
from happviz.solvers.everyday.search import DaySearch
from happviz.solvers.everyday.state_space import StateSpace
from happviz.solvers.evidence import Evidence
from happviz.solvers.household import solve_household
from happviz.solvers.methods import METHODS, Attempt
from happviz.solvers.outcome import COST_TOLERANCE, Outcome
from happviz.solvers.routing import cp_sat
from happviz.solvers.routing import methods as routing_methods
from tests.solvers.corners.days import BOTH, EVERYDAY, PAPER

TOLERANCE = 2 * COST_TOLERANCE  # the method and the reference may each be off by one


class Claimant(NamedTuple):
    """`outcomes` gives all that a method says of a scenario. An `exact` one must end by proving the optimum."""

    outcomes: Callable[..., Iterable[Outcome]]
    exact: bool = False
    rules: tuple[str, ...] = BOTH
    gives: tuple[str, ...] = ("plan", "bound")


@contextmanager
def set_up_for_tiny_days():
    """One CP-SAT worker serves all solves, and each round of local search has only the few tries that they need."""
    worker = cp_sat.start_worker()
    kept_running = SimpleNamespace(ask=worker.ask, stop=lambda: None)
    few_tries = tuple(2 for _ in routing_methods.LOCAL_ROUNDS)
    try:
        with (
            patch.object(cp_sat, "start_worker", lambda: kept_running),
            patch.object(routing_methods, "LOCAL_ROUNDS", few_tries),
        ):
            yield
    finally:
        worker.stop()


def alone(method, scenario, known_cost=math.inf, any_plan=False):
    """Every outcome of one of `METHODS`, before `Evidence` could drop a wrong one.

    The method is told of a plan at `known_cost`, and then of its own, since some prune by the cost to beat.
    """
    evidence = Evidence()
    evidence.add("known", Outcome(cost=known_cost))
    for news in METHODS[method](Attempt(scenario, scenario.households[0], Deadline(), evidence, any_plan)):
        if news:
            yield news
            evidence.add(method, Outcome(news.plans, news.cost))


def _method(name, scenario, optimum):
    return alone(name, scenario)


def _engine(name, scenario, optimum):
    yield solve_household(scenario, scenario.households[0], name, Deadline())


def _subsets_with_a_cost_to_beat(scenario, optimum):
    return alone("subsets", scenario, known_cost=optimum + 0.01)


def _search_that_dives_first(scenario, optimum):
    return alone("search", scenario, any_plan=True)


def _every_bound_of_the_search(bound, scenario, optimum):
    """The lowest waiting bound before each expansion. A tiny day ends before the engine would report one."""
    if close_pairs(scenario, scenario.households[0]):
        return
    space = StateSpace(IndexedHousehold(scenario, scenario.households[0], Deadline()))
    try:
        search, highest = DaySearch(space, bound(space)), -math.inf
    except TooWideError:
        return
    while not search.proven:
        if search.lower > highest:
            yield Outcome(bound=(highest := search.lower))
        search.prove(1)
    yield Outcome(bound=search.lower)


CLAIMANTS = {
    **{name: Claimant(partial(_method, name), exact=name == "search") for name in METHODS},
    "insertion": Claimant(partial(_method, "insertion"), rules=EVERYDAY, gives=("plan",)),
    "subsets, with a cost to beat": Claimant(_subsets_with_a_cost_to_beat),
    "search, diving first": Claimant(_search_that_dives_first, exact=True, rules=EVERYDAY),
    **{
        f"search, {bound.__name__}": Claimant(
            partial(_every_bound_of_the_search, bound), rules=EVERYDAY, gives=("bound",)
        )
        for bound in everyday_engine.BOUNDS
    },
    "lagrangian engine": Claimant(partial(_engine, "lagrangian"), rules=PAPER),
    "appendix engine": Claimant(partial(_engine, "appendix"), exact=True, rules=PAPER),
    "dp engine": Claimant(partial(_engine, "dp"), exact=True),
}


def same_cost(one, other):
    """Whether two costs are equal. Both may be infinite."""
    return math.isclose(one, other, rel_tol=0, abs_tol=TOLERANCE)


def false_claims(scenario, outcomes, optimum, exact):
    """A sentence for each thing that is wrong with a method's outcomes. Raises PlanError if a plan breaks a rule."""
    for outcome in outcomes:
        if outcome.bound > optimum + TOLERANCE:
            yield f"its bound of {outcome.bound} exceeds the optimum of {optimum}"
        if outcome.cost < optimum - TOLERANCE:
            yield f"its cost of {outcome.cost} beats the optimum of {optimum}"
        checked = check(scenario, outcome.plans) if outcome.plans else math.inf
        if not same_cost(checked, outcome.cost):
            yield f"it claims a cost of {outcome.cost} for a plan that costs {checked}"
    if exact and not (outcomes and outcomes[-1].gap_closed and same_cost(outcomes[-1].cost, optimum)):
        yield f"it does not end by proving the optimum of {optimum}"
