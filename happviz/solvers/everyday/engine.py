"""The exact search for everyday rules, as steps that can be paused. Read search.py, then bound.py and moves.py."""

import math
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.days import plan_of_days
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import Day
from happviz.solvers.everyday.arrival_bound import ArrivalBound
from happviz.solvers.everyday.bound import HouseholdBound
from happviz.solvers.everyday.close_orders import close_pairs, search_by_branching
from happviz.solvers.everyday.indexed_household import IndexedHousehold
from happviz.solvers.everyday.parts import parts_of
from happviz.solvers.everyday.person_bound import TooWideError
from happviz.solvers.everyday.route_bound import RouteBound
from happviz.solvers.everyday.schedule import days_of
from happviz.solvers.everyday.search import Bound, DaySearch
from happviz.solvers.everyday.state_space import StateSpace
from happviz.solvers.known_keys import require_known_keys
from happviz.solvers.outcome import COST_TOLERANCE, NO_PLAN_EXISTS, Outcome, Steps

# What the search, its bounds and its dominance rules were written for. It refuses a day with any other key.
KNOWN_KEYS = {
    "settings": "rules horizon travel_cost waiting_cost early_cost late_cost access_time capacity_period",
    "nodes": "through",
    "modes": "factor cost",
    "links": "origin destination time two_way times capacity storage mode fare every departs",
    "lines": "stops run_times mode every first last departs fare two_way",
    "households": "home",
    "vehicles": "seats mode running_cost",
    "people": "drives rides_with vehicle_cost depart home_by modes",
    "activities": "at who start end duration benefit required group together after prefer early_cost late_cost",
}
BOUNDS = (HouseholdBound, RouteBound, ArrivalBound)  # listed so that tests can try each alone
MAX_STATES = 400_000  # about 300 MB
_STATES_IN_A_STEP = 20
_STEPS_BETWEEN_BOUNDS = 5
_SHORT_TRY = 400
_MOST_OPTIONAL_FOR_ROUTES = 2
_MOST_AWAY_FOR_ROUTES = 12  # activities; the tables double with each that has a wide window
_FIRST_DIVE = 1200  # expansions; a day that is proven sooner needs no early plan
_SHORTEST_DIVE = 400
_NEXT_DIVES = 8000


class _Found(NamedTuple):
    """The best days of one part of a household, if any, their cost, and what none can beat."""

    days: list[Day] | None = None
    cost: float = math.inf
    bound: float = -math.inf


def search_in_steps(
    scenario: Scenario, household: Household, deadline: Deadline, any_plan: bool = False, short_try: float = _SHORT_TRY
) -> Steps:
    """Better and better plans and bounds for one household, until they meet. Raises OutOfTimeError or LimitError.

    With `any_plan`, a plan is looked for before any proof. `short_try` is the number of states after which a search
    that has not ended begins again with the route bound, where that suits.
    """
    require_known_keys("The dp engine", KNOWN_KEYS, scenario, household)
    search = partial(_search_parts, scenario, deadline=deadline, any_plan=any_plan, short_try=short_try)
    if pairs := close_pairs(scenario, household):
        return search_by_branching(scenario, household, pairs, search)
    return search(household)


def _search_parts(
    scenario: Scenario, household: Household, deadline: Deadline, any_plan: bool, short_try: float
) -> Steps:
    """People who cannot interact are searched apart, a step of each in turn."""
    whole = IndexedHousehold(scenario, household, deadline)
    parts = parts_of(whole)
    indexed = [whole] if len(parts) == 1 else [IndexedHousehold(scenario, part, deadline) for part in parts]
    found = [_Found() for _ in indexed]
    with ExitStack() as stack:
        running = {
            n: stack.enter_context(closing(_search_part(each, any_plan, short_try))) for n, each in enumerate(indexed)
        }
        while running:
            for number, part in list(running.items()):
                for news in part:
                    if news is None:
                        yield None
                        break
                    if news.bound == math.inf:
                        yield NO_PLAN_EXISTS
                        return
                    found[number] = news
                    yield _outcome(household, found)
                else:
                    del running[number]


def _outcome(household: Household, found: list[_Found]) -> Outcome:
    bound = sum(each.bound for each in found)
    if any(each.days is None for each in found):
        return Outcome(bound=bound)
    days = {day.name: day for each in found for day in each.days or ()}
    plan = plan_of_days(household, [days[person.name] for person in household.people])
    return Outcome((plan,), cost=sum(each.cost for each in found), bound=bound)


def _search_part(household: IndexedHousehold, any_plan: bool, short_try: float) -> Generator[_Found | None, None, None]:
    """Search with one bound after another. The first has a short try, since the route's tables take long to fill."""
    space, search = StateSpace(household), None
    tries: list[tuple[Callable[[StateSpace], Bound], float]] = [(HouseholdBound, math.inf), (ArrivalBound, math.inf)]
    if suits_the_route_bound(household):
        tries = [(HouseholdBound, short_try), (RouteBound, math.inf), *tries]
    for bound, most_states in tries:
        with suppress(TooWideError):
            search = DaySearch(space, bound(space), search)
            yield from _prove(search, any_plan, most_states)
            if search.proven:
                return


def suits_the_route_bound(household: IndexedHousehold) -> bool:
    """It pays where people ride together, and most activities are required: it sees little of an optional lift."""
    away = household.possible & household.away
    optional = away & ~household.required
    is_small = optional.bit_count() <= _MOST_OPTIONAL_FOR_ROUTES and away.bit_count() <= _MOST_AWAY_FOR_ROUTES
    return any(household.lifts) and is_small


def _prove(search: DaySearch, any_plan: bool, most_states: float) -> Generator[_Found | None, None, None]:
    """Raise the bound, with a dive for a better plan now and then, until the proof or so many states."""
    household, found, steps = search.household, _Found(), 0
    next_dive = 0 if any_plan else _FIRST_DIVE

    def news() -> _Found:
        if search.best is None:
            return _Found(bound=search.lower)
        # Short of the optimum, the best schedule of these events may cost less than the one that the search had.
        days = days_of(household, search.best.timing)
        return _Found(days, math.fsum(leg.cost for day in days for leg in day.legs), search.lower)

    def pauses() -> Generator[_Found | None, None, None]:
        nonlocal found, steps
        while not search.proven and search.states >= (steps + 1) * _STATES_IN_A_STEP:
            steps += 1
            if search.upper < found.cost - COST_TOLERANCE:
                yield (found := news())
            elif not steps % _STEPS_BETWEEN_BOUNDS and search.lower > found.bound:
                yield (found := found._replace(bound=search.lower))
            household.deadline.check(f"{search.states:,} states")
            yield None

    while not search.proven:
        if search.states > most_states:
            return
        if search.expanded >= next_dive:
            first = any_plan or search.expanded < _NEXT_DIVES
            with closing(search.dive(max(_SHORTEST_DIVE, search.expanded // 2))) as rounds:
                for _ in rounds:
                    yield from pauses()
                    if first and search.best:
                        break
            next_dive = max(2 * search.expanded, _NEXT_DIVES if search.best else 0)
        search.prove(20)
        yield from pauses()
        if not search.proven and search.held > MAX_STATES:
            yield news()
            raise LimitError(f"The search needs over {MAX_STATES:,} states.")
    with suppress(TooWideError):
        search.break_ties()
    yield news()
