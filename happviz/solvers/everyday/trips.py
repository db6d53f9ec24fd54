"""Trip tables: each way between two places that could be part of a best day, by a set of modes or by a vehicle."""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.spacetime.hops import Hop, Hops, build_hops

MAX_TRIPS = 400_000
_NETWORKS_KEPT = 4
_TABLES_KEPT = 200  # of one network
_NETWORK_KEYS = ("horizon", "travel_cost", "waiting_cost", "modes", "links")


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


class Table:
    """The trips of some modes that pass through no `closed` place, found when first asked for."""

    def __init__(self, scenario: Scenario, modes: frozenset[str], closed: frozenset[str], vehicle: bool) -> None:
        self._hops: Hops = build_hops(scenario, modes)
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
        offered: dict[str, list[Trip]] = {source: [start]}
        heap = [(0, 0.0, 0, 0, 0, source, start)]
        while heap:
            *_, number, place, trip = heappop(heap)
            if _beaten(trip[:5], kept.setdefault(place, [])):
                continue
            kept[place].append(trip)
            lead, price, moving, first, due, _ = trip
            for hop in () if lead and place in self._closed else self._hops.get(place, ()):
                _, head, opens, closes, time, rate, fare, _, _ = hop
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
                if not _beaten(more, offered.setdefault(head, [])):
                    offered[head].append(longer := Trip(*more, (trip, hop)))
                    heappush(heap, (*more[:2], arrival, -more[4], next(order), head, longer))
            if number > MAX_TRIPS:
                raise LimitError(f"There are too many ways to travel from {source}. Use fewer departures or links.")
            deadline.check(f"travel tables from {source}")
        return kept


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
