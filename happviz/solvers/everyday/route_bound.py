"""A lower bound that sees who must be brought and fetched, and that a vehicle is in one place at a time.

bound.py lets everyone have a car or a lift for nothing. Here, tours that cannot overlap form a *route*, end to end: all
tours of a household with one vehicle, or else those of each of two drivers. Any real way to finish the day splits into:

1. What is paid for the routes: whoever drives travels and waits, and pays running costs, tolls and tours.
2. What people pay while they do not drive. That is at least the charges of passenger_costs.py.
3. The activities' own costs and benefits.

Keep of each route only its calls at home, and one stop for each task of route_tasks.py that it settles. Trips are
shortest paths, so that costs no more, and route.py finds the cheapest such route. With two routes, each task falls to
one of them in the best way. All this ignores seats, `after`, and the detours that passengers sit through.
"""

import math
from operator import add
from typing import NamedTuple

from happviz.solvers.everyday.bit_sets import each, mask_of, members
from happviz.solvers.everyday.configuration import Configuration
from happviz.solvers.everyday.indexed_household import HOME, IndexedHousehold
from happviz.solvers.everyday.passenger_costs import PassengerCosts
from happviz.solvers.everyday.person_bound import TooWideError
from happviz.solvers.everyday.route import Route
from happviz.solvers.everyday.route_tasks import RouteTasks
from happviz.solvers.everyday.state_space import StateSpace
from happviz.solvers.everyday.timing import NEVER, Readiness, Timing, split_among

_MOST_DIVIDED = 8  # tasks that two routes share; the work doubles with each


def drivers_by_route(household: IndexedHousehold) -> list[int]:
    """The drivers of each route. Empty if there are none, more than two, or two that may stand by at one activity."""
    drivers = members(household.drivers)
    if len(drivers) == 1 or len({v for person in household.people for v in person.drives}) == 1:
        return [household.drivers]
    outings = [household.activities[a] for a in each(household.joint & household.away)]
    if len(drivers) != 2 or any(not household.drivers & ~outing.who for outing in outings):
        return []
    return [1 << p for p in drivers]


class _Start(NamedTuple):
    """Where a route goes on from, and when."""

    place: int
    on_tour: bool
    ready: Readiness


class _Demand(NamedTuple):
    """Tasks for the route, and the cost that goes with them."""

    todo: int
    cost: float


class _Situation(NamedTuple):
    """What follows from a configuration and its open activities. Each of `demands` gives a bound.

    `counted_until` has, for each person who is away, the step after which the route pays for their wait.
    """

    demands: list[_Demand]
    counted_until: list[int]
    still_open: int


class RouteBound:
    """Call `of` for each state. It raises TooWideError on a day with too many tasks or routes."""

    def __init__(self, space: StateSpace) -> None:
        self._household = household = space.household
        if not (groups := drivers_by_route(household)):
            raise TooWideError
        self._passengers = [PassengerCosts(household, p) for p in range(len(household.people))]
        self._tasks = RouteTasks(household, self._passengers, space.longest_round_trip, one_route=len(groups) == 1)
        self._routes = [Route(space, self._tasks, drivers) for drivers in groups]
        self._tables: dict[tuple[int, _Start, int, int], list[float]] = {}
        self._divided: dict[int, int] = {}

    def of(self, configuration: Configuration, timing: Timing, still_open: int) -> tuple[float, int]:
        """The bound, and the open activities that are still within someone's reach."""
        key = configuration.reach(timing.clocks, still_open)
        if key not in configuration.bound_memo:
            configuration.bound_memo[key] = self._situation(configuration, *key)
        situation: _Situation | None = configuration.bound_memo[key]
        if situation is None:
            return math.inf, 0
        waiting, clocks, on_tour = self._household.waiting, timing.clocks, {}
        cost, readiness = split_among(timing, configuration.clocks_away, waiting)
        for p, ready, until in zip(members(configuration.away), readiness, situation.counted_until, strict=True):
            if configuration.driving >> p & 1:
                on_tour[1 << p] = _Start(configuration.places[p], True, ready)
            else:  # their time away so far is not yet charged; with a pull, no more than up to its `at`
                cost += waiting * min(until, ready if isinstance(ready, int) else ready[1])
        starts = []
        for route in self._routes:
            if not (start := on_tour.get(route.drivers & configuration.driving)):
                a_driver = min([clocks[configuration.positions[p].clock] for p in members(route.drivers)])
                start = _Start(HOME, False, max(a_driver, min([clocks[clock] for clock in route.clocks])))
            starts.append(start)
        return cost + max([more + self._rest(starts, todo) for todo, more in situation.demands]), situation.still_open

    def _rest(self, starts: list[_Start], todo: int) -> float:
        """The least cost of the routes, for some tasks in all."""
        if len(starts) == 1:
            place, on_tour, ready = starts[0]
            return self._routes[0].rest(place, on_tour, todo, ready)
        first, second = self._tasks.own_tasks.values()
        shared = self._to_divide(todo & ~first & ~second)
        ours, theirs = self._table(0, starts[0], todo & first, shared), self._table(1, starts[1], todo & second, shared)
        least: float = min(map(add, ours, reversed(theirs)))
        return least

    def _to_divide(self, shared: int) -> int:
        """Some shared tasks. Where they are too many, the cheapest calls for lifts go, which only lowers the bound."""
        if (found := self._divided.get(shared)) is None:
            calls = sum(lift.bring | lift.fetch | lift.fetch_now for lift in self._tasks.lifts.values())
            spare = sorted(
                (1 << task for task in each(shared & calls)), key=lambda task: (self._tasks.price[task], task)
            )
            too_many = max(0, shared.bit_count() - _MOST_DIVIDED)
            if too_many > len(spare):
                raise TooWideError
            found = self._divided[shared] = shared - sum(spare[:too_many])
        return found

    def _table(self, number: int, start: _Start, own: int, shared: int) -> list[float]:
        """A route's cost with each subset of the shared tasks, in an order whose reverse gives their complements."""
        if (found := self._tables.get((number, start, own, shared))) is None:
            subsets, rest = [own], self._routes[number].rest
            for task in each(shared):
                subsets += [subset | 1 << task for subset in subsets]
            place, on_tour, ready = start
            found = self._tables[number, start, own, shared] = [rest(place, on_tour, todo, ready) for todo in subsets]
        return found

    def regret(self, p: int, here: int, there: int) -> float:
        """The surcharges are in this bound already, so it promises no more."""
        return 0.0

    def _situation(self, configuration: Configuration, still_open: int, *reach: int) -> _Situation | None:
        household, tasks = self._household, self._tasks
        if (left := household.within_reach(still_open, reach)) is None:
            return None
        pending = left | mask_of(a for a, _ in configuration.at_doors)
        cost, todo, at_hand = 0.0, 0, 0  # `at_hand` are the activities at whose place a passenger is already
        counted_until, at_visits = [], []
        for q in members(configuration.away):
            counted_until.append(NEVER)
            if configuration.driving >> q & 1:
                continue
            place, a = configuration.places[q], configuration.whereabouts[q]
            cost += self._passengers[q].onward(place, pending)
            at_hand |= household.at_place[place] & household.people[q].activities & household.away
            if configuration.waiting_at_doors >> q & 1:
                continue
            if lift := tasks.lifts.get(a):
                todo, counted_until[-1] = todo | lift.fetch_now, lift.surely_over
            elif a in tasks.any_time_calls:
                at_visits.append((q, a))
        for a in each(pending):
            goal = household.activities[a].goal
            if lift := tasks.lifts.get(a):
                cost += lift.cost
                todo |= lift.fetch if at_hand >> a & 1 else lift.fetch | lift.bring
            else:
                todo |= tasks.visits[goal].lenient if goal & pending & at_hand else tasks.visits[goal].task
        demands = [_Demand(todo, cost)]
        demands += [self._with_fetch(demands[0], q, a) for q, a in at_visits]
        return _Situation(demands, counted_until, left)

    def _with_fetch(self, demand: _Demand, q: int, a: int) -> _Demand:
        """A demand that also has someone leave a visit that is done, by a call or on their own.

        The visit's own task stands for that, so that the route needs no new table. Its cost is taken off again, and so
        is whatever its price is above this person's surcharge.
        """
        task, call = self._tasks.visits[1 << a].task, self._tasks.any_time_calls[a]
        surcharge = self._passengers[q].surcharge(a, arriving=False)
        too_much = 0.0 if surcharge == math.inf else max(0.0, self._tasks.price[task] - call - surcharge)
        return demand if too_much == math.inf else _Demand(demand.todo | task, demand.cost - call - too_much)
