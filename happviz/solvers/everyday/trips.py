"""Trip tables: each way between two places that could be part of a best day, by a set of modes or by a vehicle."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import chain, count
from typing import Any, NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.spacetime.hops import Hop, Hops, build_hops, calls_by_place, ride, services_of
from happviz.spacetime.timetables import Service

MAX_TRIPS = 400_000
_NETWORKS_KEPT = 4
_TABLES_KEPT = 200  # of one network
_NETWORK_KEYS = ("horizon", "step_seconds", "travel_cost", "waiting_cost", "modes", "links", "lines")


class Trip(NamedTuple):
    """Begun at a step t up to `due`, it arrives at max(t + `lead`, `first`).

    On one's own it costs `price` more than waiting as long. In a vehicle `price` is the fares, and the `moving` steps
    are kept apart, because what they cost depends on the number aboard.
    """

    lead: int
    price: float
    moving: int
    first: int
    due: int
    route: Any  # (the trip before, one more hop)

    def hops(self) -> list[Hop]:
        """Its links, in order."""
        hops, trip = [], self
        while trip.route:
            trip, hop = trip.route
            hops.append(hop)
        return hops[::-1]


class _Rivals:
    """The trips to one place that a new one is compared with. A timetable gives hundreds, of which few can beat it."""

    def __init__(self) -> None:
        self._loose: list[Trip] = []
        self._timed: list[Trip] = []  # those that arrive at `first` whenever they are begun, in order of `due`
        self._dues: list[int] = []

    def add(self, trip: Trip) -> None:
        if trip.due + trip.lead > trip.first:
            self._loose.append(trip)
        else:
            index = bisect_right(self._dues, trip.due)
            self._dues.insert(index, trip.due)
            self._timed.insert(index, trip)

    def beat(self, trip: tuple[int, float, int, int, int]) -> bool:
        """Whether one beats a trip. A timed one can only if it is due between the trip's `due` and its `first`."""
        if _beaten(trip, self._loose):
            return True
        dues = self._dues
        return bool(dues) and _beaten(trip, self._timed[bisect_left(dues, trip[4]) : bisect_right(dues, trip[3])])


class _Boarding(NamedTuple):
    """A trip that gets on a run at the stop with the index `stop`. Its costs are as if it rode from the first stop."""

    stop: int
    due: int
    price: float
    moving: int


class Table:
    """The trips of some modes that pass through no `closed` place, found when first asked for."""

    def __init__(self, scenario: Scenario, modes: frozenset[str], closed: frozenset[str], vehicle: bool) -> None:
        self._hops: Hops = build_hops(scenario, modes)
        self._services = services_of(scenario, modes)
        self._calls = calls_by_place(self._services)
        self._no_change = _no_change_at(self._services)
        self._closed, self._vehicle = closed, vehicle
        self._horizon, self._waiting = scenario.horizon, scenario.waiting_cost
        self._found: dict[str, dict[str, list[Trip]]] = {}

    def between(self, places: Sequence[str], deadline: Deadline) -> list[list[list[Trip]]]:
        """The trips from each place to each other."""
        for source in places:
            if source not in self._found:
                self._found[source] = self._search(source, deadline)
        return [[self._found[a].get(b, []) if a != b else [] for b in places] for a in places]

    def _search(self, source: str, deadline: Deadline) -> dict[str, list[Trip]]:
        """The unbeaten trips to each place, by a label-setting search in order of length."""
        horizon, waiting, order, vehicle = self._horizon, self._waiting, count(), self._vehicle
        start = Trip(0, 0.0, 0, 0, horizon, None)
        kept: dict[str, list[Trip]] = {}
        settled: dict[str, _Rivals] = defaultdict(_Rivals)
        offered: dict[str, _Rivals] = defaultdict(_Rivals)
        offered[source].add(start)
        boardings: dict[tuple[int, int], list[_Boarding]] = defaultdict(list)
        heap = [(0, 0.0, 0, 0, 0, source, start)]
        while heap:
            *_, number, place, trip = heappop(heap)
            if settled[place].beat(trip[:5]):
                continue
            settled[place].add(trip)
            kept.setdefault(place, []).append(trip)
            lead, price, moving, first, due, _ = trip
            hops: Iterable[Hop] = self._hops.get(place, ())
            if place in self._calls:
                hops = chain(hops, self._rides(place, trip, boardings))
            for hop in () if lead and place in self._closed else hops:
                _, head, opens, closes, time, rate, fare, _, _, _ = hop
                arrival = (first if first > opens else opens) + time
                if first > closes or arrival > horizon:
                    continue
                more = (
                    lead + time,
                    price + fare + (0 if vehicle else time * (rate - waiting)),
                    moving + time if vehicle else 0,
                    arrival,
                    due if due < closes - lead or closes == horizon else closes - lead,
                )
                if not offered[head].beat(more):
                    offered[head].add(longer := Trip(*more, (trip, hop)))
                    heappush(heap, (*more[:2], arrival, -more[4], next(order), head, longer))
            if number > MAX_TRIPS:
                raise LimitError(f"There are too many ways to travel from {source}. Use fewer departures or links.")
            deadline.check(f"travel tables from {source}")
        return kept

    def _rides(self, place: str, trip: Trip, boardings: dict[tuple[int, int], list[_Boarding]]) -> Iterator[Hop]:
        """The rides on lines that could make an unbeaten trip of one that has come to a place.

        `boardings` has those made so far, by service and run, and gains this trip's. Dominance: all who are on one run
        arrive together. So whoever may set out as late and pays no more beats this trip at each stop after their own.
        And once a run is caught even by setting out at `due`, the later runs of its service only arrive later.
        """
        came_by = trip.route[1].line if trip.route else None
        for index, board in self._calls[place]:
            service = self._services[index]
            if service.line.name == came_by and (came_by, place) in self._no_change:
                continue
            starts, ridden = service.starts, service.boards[board]
            price = trip.price - (0 if self._vehicle else ridden * (service.rate - self._waiting))
            moving = trip.moving - ridden if self._vehicle else 0
            for run in range(bisect_left(starts, trip.first - ridden), len(starts)):
                due, last_stop = min(trip.due, starts[run] + ridden - trip.lead), len(service.stops) - 1
                for stop, their_due, their_price, their_moving in boardings[index, run]:
                    if stop < last_stop and their_due >= due and their_price <= price + 1e-9 and their_moving <= moving:
                        last_stop = stop
                if last_stop > board:
                    boardings[index, run].append(_Boarding(board, due, price, moving))
                    for alight in range(board + 1, last_stop + 1):
                        if service.stops[alight] != place:
                            yield ride(service, starts[run], board, alight)
                if due == trip.due:
                    break


def _no_change_at(services: list[Service]) -> set[tuple[str, str]]:
    """Each line's name with each stop at which it never pays to get off it and on again.

    Dominance: one could have boarded the second run where one boarded the first, or got off the first sooner. That
    fails where a line calls twice, as at the end of a loop, and on a line whose runs round to different whole steps.
    """
    counts = Counter(service.line.name for service in services)
    lines = (service.line for service in services if counts[service.line.name] == 1 + service.line.two_way)
    return {(line.name, stop) for line in lines for stop in line.stops if line.stops.count(stop) == 1}


def _beaten(trip: tuple[int, float, int, int, int], rivals: list[Trip]) -> bool:
    """Dominance: a rival may be begun as late, never arrives later, and costs no more whoever is aboard.

    Arriving sooner is never worse, since one may wait on any node and prices are counted over the cost of waiting.
    """
    lead, price, moving, first, due = trip
    for their_lead, their_price, their_moving, their_first, their_due, _ in rivals:
        as_soon = their_first <= first and (their_lead <= lead or due + their_lead <= first)
        if as_soon and their_due >= due and their_price <= price + 1e-9 and their_moving <= moving:
            return True
    return False


def unbeaten(trips: list[Trip]) -> list[Trip]:
    """The trips that no other beats, cheapest first."""
    kept: list[Trip] = []
    for trip in sorted(trips, key=lambda trip: (trip.price, trip.moving, trip.first, -trip.due)):
        if not _beaten(trip[:5], kept):
            kept.append(trip)
    return kept


_kept: list[tuple[dict[str, Any], dict[object, Table]]] = []  # the last few networks, each with its tables


def table_for(scenario: Scenario, modes: frozenset[str], home: str, vehicle: bool) -> Table:
    """A table that an edit finds ready, so long as it leaves the network and the costs alone.

    The table is built from its key and sees nothing else of the scenario, so one solve cannot change another's answer.
    """
    network = {key: getattr(scenario, key) for key in _NETWORK_KEYS}
    tables = next((tables for other, tables in list(_kept) if other == network), None)
    if tables is None:
        tables = {}
        _kept[:] = [(network, tables), *_kept[: _NETWORKS_KEPT - 1]]
    key = modes, scenario.zones | {home}, vehicle
    if (table := tables.get(key)) is None:
        if len(tables) > _TABLES_KEPT:
            tables.clear()
        table = tables[key] = Table(Scenario.model_construct(**network), *key)
    return table


def forget_trips() -> None:
    """Drop all that is kept, so that the next solve can be timed cold."""
    _kept.clear()
