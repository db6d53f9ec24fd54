"""The effort of every pattern under everyday rules, from searches that share their tables.

All activities are made required, and the search for a pattern starts with only that pattern's open. The others are
then like optional ones that were let pass: no rule or bound assumes that a closed activity was done. So each search is
exact for its own pattern, and asks nothing of any other, larger or smaller.

What is shared depends only on where people are and on what is left to do: the configurations, and the bounds' tables.
Patterns that differ in the morning have the same evenings. States are not shared, since they hold the cost so far.
"""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import suppress
from functools import partial

from happviz.runtime.deadline import Deadline
from happviz.scenario.days import plan_of_days
from happviz.scenario.edit import performing
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import Day, HouseholdPlan
from happviz.solvers.everyday.bit_sets import mask_of
from happviz.solvers.everyday.bound import HouseholdBound
from happviz.solvers.everyday.close_orders import close_pairs
from happviz.solvers.everyday.configuration import Configurations
from happviz.solvers.everyday.engine import KNOWN_KEYS, suits_the_route_bound
from happviz.solvers.everyday.indexed_household import IndexedHousehold
from happviz.solvers.everyday.lone_traveller import lone_efforts, travels_alone
from happviz.solvers.everyday.parts import parts_of
from happviz.solvers.everyday.person_bound import TooWideError
from happviz.solvers.everyday.route_bound import RouteBound, drivers_by_route
from happviz.solvers.everyday.schedule import days_of
from happviz.solvers.everyday.search import Bound, DaySearch
from happviz.solvers.everyday.state_space import StateSpace
from happviz.solvers.known_keys import require_known_keys
from happviz.solvers.outcome import NO_DAY, Effort, EffortSteps, Performed

_SHORT_TRY = 600  # states with the first bound, before the route bound takes over
_SHORTEST_TRY = 20  # once that was needed. The first bound is still the quicker to see that a set has no day
_MOST_STATES = 40_000  # for one pattern. Beyond that, a solve's other methods are likely to be quicker
_EXPANSIONS_IN_A_STEP = 8


class _SharedBound:
    """A bound with its tables and the configurations that it has met, for one search after another."""

    def __init__(self, space: StateSpace, bound: Callable[[StateSpace], Bound]) -> None:
        self._space, self._make_bound = space, bound
        self._kept: tuple[Bound, Configurations] | None = None

    def search(self, todo: int, most_states: int) -> Generator[None, None, DaySearch | None]:
        """The proven search for some activities; None if it needs more states, or the tables have grown too large."""
        try:
            self._kept = self._kept or (self._make_bound(self._space), Configurations(self._space))
            bound, configurations = self._kept
            search = DaySearch(self._space, bound, configurations=configurations, todo=todo)
            while not search.proven:
                if search.states > most_states:
                    return None
                search.prove(_EXPANSIONS_IN_A_STEP)
                yield None
            search.break_ties()
        except TooWideError:
            self._kept = None
            return None
        return search


class _Group:
    """Some people who have nothing to do with the others (parts.py). Call `best_days` for each set of activities."""

    def __init__(self, household: IndexedHousehold) -> None:
        self._household, space = household, StateSpace(household)
        self._number_of = {activity.name: a for a, activity in enumerate(household.source.activities)}
        self._by_person = _SharedBound(space, HouseholdBound)
        has_routes = suits_the_route_bound(household) and drivers_by_route(household)
        self._by_route = _SharedBound(space, RouteBound) if has_routes else None
        self._short_try = _SHORT_TRY
        self._known: dict[int, list[Day] | None] = {}

    def best_days(self, performed: Performed) -> Generator[None, None, list[Day] | None]:
        """The best days with just their part of some activities; None if none is feasible. Raises TooWideError."""
        todo = mask_of(a for name, a in self._number_of.items() if name in performed)
        if todo not in self._known:
            search = yield from self._by_person.search(todo, self._short_try if self._by_route else _MOST_STATES)
            if search is None and self._by_route:
                self._short_try = _SHORTEST_TRY
                search = yield from self._by_route.search(todo, _MOST_STATES)
            if search is None:
                raise TooWideError
            self._known[todo] = days_of(self._household, search.best.timing) if search.best else None
        return self._known[todo]


def search_patterns(
    scenario: Scenario, household: Household, sets: Sequence[Performed], deadline: Deadline
) -> EffortSteps:
    """The efforts of some sets, smallest first. It passes over those that are too hard, and all on some days."""
    require_known_keys("The dp engine", KNOWN_KEYS, scenario, household)
    everything = performing(household, {activity.name for activity in household.activities})
    if close_pairs(scenario, everything):
        return
    whole = IndexedHousehold(scenario, everything, deadline)
    if travels_alone(whole):
        with suppress(TooWideError):
            yield from lone_efforts(whole, sets)
        return
    parts = parts_of(whole)
    groups = [_Group(whole if len(parts) == 1 else IndexedHousehold(scenario, part, deadline)) for part in parts]
    too_hard: list[Performed] = []
    for done, performed in enumerate(sets):
        if any(hard <= performed for hard in too_hard):
            continue
        try:
            for news in _effort(groups, performed):
                deadline.check(f"{done:,} of {len(sets):,} patterns are solved")
                yield (performed, news) if news else None
        except TooWideError:
            too_hard.append(performed)


def _effort(groups: Sequence[_Group], performed: Performed) -> Iterator[Effort | None]:
    """Pauses, and at last the effort: the sum over the groups of people who cannot interact (parts.py)."""
    days: list[Day] = []
    for group in groups:
        if (theirs := (yield from group.best_days(performed))) is None:
            yield NO_DAY
            return
        days += theirs
    cost = math.fsum(leg.cost for day in days for leg in day.legs)
    yield Effort(cost, cost, partial(_plan, {day.name: day for day in days}))


def _plan(days: dict[str, Day], _scenario: Scenario, household: Household) -> HouseholdPlan:
    return plan_of_days(household, [days[person.name] for person in household.people])
