"""Travel tables: every way between two places that could be part of a best day."""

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


class TravelTables:
    """The trips of one network, found when first asked for and kept. `tours` keeps what was searched on them."""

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
        horizon, rate = self.scenario.horizon, self.scenario.travel_cost
        if self.roads.plain:
            found = self.roads.fastest(source, targets)
            return [[Trip(f[0], f[0] * rate, 0, horizon, f[0], f[1])] if (f := found.get(t)) else [] for t in targets]
        profile = self._profile(source, home, budget, deadline)
        return [[Trip(0, 0.0, 0, horizon, 0, ())] * (target == source) + profile.get(target, []) for target in targets]

    def loops(self, home: str, budget: bool, deadline: Deadline) -> list[Trip]:
        """The ways to leave home and be back, after which waiting there is free."""
        if not self.roads.plain:
            return self._profile(home, home, budget, deadline).get(home, [])
        loop, scenario = self.roads.loop(home), self.scenario
        return [Trip(loop[0], loop[0] * scenario.travel_cost, 0, scenario.horizon, loop[0], loop[1])] if loop else []

    def _profile(self, source: str, home: str, budget: bool, deadline: Deadline) -> dict[str, list[Trip]]:
        """Trips of one link or more to every place, for every step of departure at once.

        One trip beats another if, leaving no earlier and arriving no later, it is no dearer once the steps it saves
        are paid for as waiting. So a slower trip survives where its links are cheaper than waiting.
        """
        if (key := (source, home, budget)) in self._profiles:
            return self._profiles[key]
        waiting, horizon = self.scenario.waiting_cost, self.scenario.horizon
        detours = self._via_home(source, home) if waiting and not self._priced else {}
        moves = {place: [m for road in out for m in road_moves(road)] for place, out in self.roads.out.items()}
        kept: dict[str, list[Trip]] = {}
        order = count()
        heap: list[tuple[int, float, int, int, str, Trip]] = [(0, 0.0, 0, 0, source, Trip(0, 0.0, 0, horizon, 0, ()))]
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
        if len(self._profiles) > 400:
            self._profiles.clear()
        self._profiles[key] = kept
        return kept

    def _via_home(self, source: str, home: str) -> dict[str, tuple[int, float]]:
        """For each place, a time and cost within which one can surely get there by way of home, where waiting is free.

        A trip that is longer and dearer is useless. This is what stops endless circling on cheap links.
        """

        def worst(route: Sequence[Road]) -> tuple[int, float]:
            times = sum(max(period.time for period in road.periods) for road in route)
            return times, sum(max(period.cost for period in road.periods) for road in route)

        there = self.roads.loop(home) if source == home else self.roads.fastest(source, [home]).get(home)
        if there is None:
            return {}
        time, cost = worst(there[1])
        onward = {place: worst(route) for place, (_, route) in self.roads.fastest(home, self.roads.out).items()}
        return {place: (time + more, cost + extra) for place, (more, extra) in onward.items()}


def _extend(trip: Trip, move: Move, waiting: float, horizon: int) -> Trip | None:
    time, cost, first, last, driven, _ = trip
    if move.first > last + time:  # even the latest departure must wait for this period of the link
        first, cost, time = last, cost + waiting * (move.first - last - time), move.first - last
    else:
        first, last = max(first, move.first - time), min(last, move.last - time)
    if first > last or first + time + move.time > horizon:
        return None
    return Trip(time + move.time, cost + move.cost, first, last, driven + move.time, (trip, move))


def _beaten(trip: Trip, rivals: Sequence[Trip], waiting: float, budget: bool) -> bool:
    """Rivals are no longer than the trip, since trips are settled shortest first."""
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


_kept: list[TravelTables] = []


def _network(scenario: Scenario) -> tuple[object, ...]:
    return scenario.horizon, scenario.travel_cost, scenario.waiting_cost, scenario.links, scenario.nodes, scenario.zones


def tables_for(scenario: Scenario) -> TravelTables:
    """The tables of a scenario's network. An edit that leaves the network alone finds them ready."""
    network = _network(scenario)
    for tables in list(_kept):
        if _network(tables.scenario) == network:
            return tables
    tables = TravelTables(scenario)
    _kept[:] = [tables, *_kept[: _NETWORKS_KEPT - 1]]
    return tables


def forget_tables() -> None:
    """Drop all that is kept, so that the next solve can be timed cold."""
    _kept.clear()
