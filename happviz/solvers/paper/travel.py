"""Travel tables: every way between two places that could be part of a best day.

On `plain` roads (constant times, cost in proportion to time, driving no cheaper than waiting) that is the fastest route
alone: a car that takes it and waits for the steps saved is never later, dearer or further driven. On other roads
`_beaten` and `_via_home` say which trips are left out. All three assume that a car may wait on any node for at most
waiting_cost a step, and that other traffic is in the prices or nowhere.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.spacetime.moves import Move, road_moves
from happviz.spacetime.roads import Prices, Road, Roads, build_roads

EPSILON = 1e-9
MAX_TRIPS = 400_000
_NETWORKS_KEPT = 4
_PROFILES_KEPT = 400


class Trip(NamedTuple):
    """Begun at any step from `first` to `last`, it takes `time` steps, `driven` of them on links, and costs `cost`."""

    time: int
    cost: float
    first: int
    last: int
    driven: int
    route: Any  # a tuple of roads, or (the trip before, one more move)

    def moves(self) -> list[Move]:
        """Its links, in order."""
        if not self.route or isinstance(self.route[0], Road):
            return [move for road in self.route for move in road_moves(road)]
        moves, trip = [], self
        while trip.route:
            trip, move = trip.route
            moves.append(move)
        return moves[::-1]


class _Detour(NamedTuple):
    """A time and a cost that some way never exceeds, whenever it is begun."""

    time: int
    cost: float


class TravelTables:
    """The trips of one network, found when first asked for and kept. `tours` keeps what was searched on them.

    Threads share them. So an entry is stored only when it is complete, and is never changed afterwards.
    """

    def __init__(self, scenario: Scenario, prices: Prices | None = None) -> None:
        self.scenario = scenario
        self.roads: Roads = build_roads(scenario, prices)
        self.tours: dict[object, Any] = {}
        self._profiles: dict[object, dict[str, list[Trip]]] = {}
        self._priced = bool(prices)

    def trips(
        self, source: str, targets: Sequence[str], home: str, budget: bool, deadline: Deadline
    ) -> list[list[Trip]]:
        """For each target, the trips from `source` that no other beats, shortest first."""
        if self.roads.plain:
            fastest = self.roads.fastest(source, targets)
            rate, horizon = self.scenario.travel_cost, self.scenario.horizon
            trips: list[list[Trip]] = []
            for target in targets:
                time, route = fastest.get(target, (0, None))
                trips.append([] if route is None else [Trip(time, time * rate, 0, horizon, time, route)])
            return trips
        profile = self._profile(source, home, budget, deadline)
        with_staying = profile | {source: [self._at_any_step(0, ()), *profile.get(source, [])]}
        return [list(with_staying.get(target, [])) for target in targets]

    def _at_any_step(self, time: int, route: tuple[Road, ...]) -> Trip:
        return Trip(time, time * self.scenario.travel_cost, 0, self.scenario.horizon, time, route)

    def loops(self, home: str, budget: bool, deadline: Deadline) -> list[Trip]:
        """The ways to leave home and be back, after which waiting there is free."""
        if not self.roads.plain:
            return list(self._profile(home, home, budget, deadline).get(home, []))
        loop = self.roads.loop(home)
        return [self._at_any_step(*loop)] if loop else []

    def _profile(self, source: str, home: str, budget: bool, deadline: Deadline) -> dict[str, list[Trip]]:
        """Trips of one link or more to every place, for every step of departure at once."""
        key = (source, home, budget)
        if (known := self._profiles.get(key)) is not None:
            return known
        waiting, horizon = self.scenario.waiting_cost, self.scenario.horizon
        detours = self._via_home(source, home) if waiting and not self._priced else {}
        moves = {place: [m for road in out for m in road_moves(road)] for place, out in self.roads.out.items()}
        kept: dict[str, list[Trip]] = {}
        order = count()
        heap: list[tuple[int, float, int, int, str, Trip]] = [(0, 0.0, 0, 0, source, self._at_any_step(0, ()))]
        while heap:
            *_, place, trip = heappop(heap)
            if trip.route:
                if _beaten(trip, kept.setdefault(place, []), waiting, budget):
                    continue
                kept[place].append(trip)
            for move in () if trip.route and place in self.roads.zones else moves[place]:
                if (longer := _extend(trip, move, waiting, horizon)) is None:
                    continue
                time, cost = detours.get(move.head, (horizon + 1, 0.0))
                if longer.time >= time and longer.cost > cost + EPSILON and (not budget or longer.driven >= time):
                    continue
                if not _beaten(longer, kept.get(move.head, ()), waiting, budget):
                    heappush(heap, (longer.time, longer.cost, longer.driven, next(order), move.head, longer))
            if (tried := next(order)) > MAX_TRIPS:
                raise LimitError(
                    f"There are too many ways to travel from {source}. Shorten the horizon, use fewer changes of link "
                    "time, or make waiting no dearer than driving."
                )
            deadline.check(f"travel tables from {source}: {tried:,} trips")
        if len(self._profiles) > _PROFILES_KEPT:
            self._profiles.clear()
        self._profiles[key] = kept
        return kept

    def _via_home(self, source: str, home: str) -> dict[str, _Detour]:
        """For each place, a time and cost within which one can surely get there by way of home, where waiting is free.

        A trip that is longer and dearer is useless: the car can take the detour, spend the spare steps at home, and
        arrive no later. This is what stops endless circling on cheap links. It assumes that the search tries resting
        at home between any two stops, and that no link is ever closed, as prices may close one.
        """

        def at_worst(route: Sequence[Road]) -> _Detour:
            time = sum(max(period.time for period in road.periods) for road in route)
            return _Detour(time, sum(max(period.cost for period in road.periods) for road in route))

        way_home = self.roads.loop(home) if source == home else self.roads.fastest(source, [home]).get(home)
        if way_home is None:
            return {}
        _, route_home = way_home
        back = at_worst(route_home)
        onward = {place: at_worst(route) for place, (_, route) in self.roads.fastest(home, self.roads.out).items()}
        return {place: _Detour(back.time + out.time, back.cost + out.cost) for place, out in onward.items()}


def _extend(trip: Trip, move: Move, waiting: float, horizon: int) -> Trip | None:
    """A trip with one more link. It waits on the way only if it must: waiting before it begins costs no more."""
    time, cost, first, last, driven, _ = trip
    if move.first > last + time:  # even the latest departure must wait for this period of the link
        first, cost, time = last, cost + waiting * (move.first - last - time), move.first - last
    else:
        first, last = max(first, move.first - time), min(last, move.last - time)
    if first > last or first + time + move.time > horizon:
        return None
    return Trip(time + move.time, cost + move.cost, first, last, driven + move.time, (trip, move))


def _beaten(trip: Trip, rivals: Sequence[Trip], waiting: float, budget: bool) -> bool:
    """Whether some rival can stand in for a trip at each of its departures. No rival may be longer than the trip.

    One can if it may leave as late, may arrive as soon, and is no dearer once the steps that it saves are paid for as
    waiting, before or after it. With a budget it must also drive no further. So a slower trip survives where its
    links are cheaper than waiting.
    """
    time, cost, first, last, driven, _ = trip
    net, arrival = cost - waiting * time + EPSILON, first + time
    for r_time, r_cost, r_first, r_last, r_driven, _ in reversed(rivals):
        if (
            r_cost - waiting * r_time <= net
            and r_last >= last
            and r_first + r_time <= arrival
            and (not budget or r_driven <= driven)
        ):
            return True
    return False


_kept: list[tuple[object, TravelTables]] = []


def tables_for(scenario: Scenario) -> TravelTables:
    """The tables of a scenario's network. An edit that leaves the network alone finds them ready."""
    mapped = tuple(scenario.geography.nodes) if scenario.network and scenario.geography else ()
    costs = scenario.travel_cost, scenario.waiting_cost
    key = (scenario.horizon, costs, scenario.links, scenario.nodes, mapped, scenario.zones)
    for other, tables in list(_kept):
        if other == key:
            return tables
    tables = TravelTables(scenario)
    _kept[:] = [(key, tables), *_kept[: _NETWORKS_KEPT - 1]]
    return tables


def forget_tables() -> None:
    """Drop all that is kept, so that the next solve can be timed cold."""
    _kept.clear()
