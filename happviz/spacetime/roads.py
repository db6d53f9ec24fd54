"""The physical network as directed roads, and its exact reduction to the places that matter."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import NamedTuple

from happviz.scenario.model import CAR, Household, Link, Scenario

REDUCE_ABOVE = 15  # places; a smaller network is shown and solved as it was drawn

# An extra cost by (link index, place it is entered from), for each step of entry. Infinity closes the link.
Prices = Mapping[tuple[int, str], Sequence[float]]


class Period(NamedTuple):
    """Entered at any step from `first` to `last`, a road takes `time` and costs `cost`."""

    first: int
    last: int
    time: int
    cost: float


class Road(NamedTuple):
    """One direction of a link, or in a reduced network a chain of links."""

    tail: str
    head: str
    periods: tuple[Period, ...]
    links: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Roads:
    """The roads out of each place.

    `plain` says that the fastest route is always the best: no time varies, cost is proportional to time,
    and driving is no cheaper than waiting.
    """

    out: dict[str, list[Road]]
    plain: bool
    zones: frozenset[str]  # routes may start and end on these, but not pass through
    _trees: dict[str, "_Tree"] = field(default_factory=dict, repr=False)
    _loops: dict[str, tuple[int, tuple[Road, ...]] | None] = field(default_factory=dict, repr=False)

    def fastest(self, source: str, targets: Iterable[str]) -> dict[str, tuple[int, tuple[Road, ...]]]:
        """Least time and route to each reachable target, with every road at its fastest. Searches resume."""
        tree = self._trees.pop(source, None) or _Tree(source)  # taken out, so that no two threads share one
        found, routes = {}, tree.routes
        for each in targets:
            if each in routes:
                found[each] = routes[each]
            elif each in tree.settled or tree.reach(self.out, self.zones, each):
                found[each] = routes[each] = tree.route(each)
        self._trees[source] = tree
        return found

    def loop(self, place: str) -> tuple[int, tuple[Road, ...]] | None:
        """The fastest way to leave a place and be back. At home, it makes waiting free."""
        if place not in self._loops:
            back = [
                (found[0] + min(period.time for period in road.periods), (road, *found[1]))
                for road in self.out[place]
                if (road.head == place or road.head not in self.zones)
                and (found := self.fastest(road.head, [place]).get(place))
            ]
            self._loops[place] = min(back, key=lambda each: each[0], default=None)
        return self._loops[place]


class _Tree:
    """Dijkstra's search from one place, grown only as far as it is asked."""

    def __init__(self, source: str) -> None:
        self.settled: set[str] = set()
        self.time = {source: 0}
        self.last: dict[str, Road] = {}
        self.heap = [(0, source)]
        self.routes: dict[str, tuple[int, tuple[Road, ...]]] = {}

    def reach(self, out: Mapping[str, list[Road]], zones: frozenset[str], target: str) -> bool:
        """Grow the tree until it holds `target`. False if no route leads there."""
        settled, times, heap, last = self.settled, self.time, self.heap, self.last
        while heap and target not in settled:
            time, place = heappop(heap)
            if place in settled:
                continue
            settled.add(place)
            for road in () if time and place in zones else out[place]:
                _, head, periods, _ = road
                if head in settled:
                    continue
                arrival = time + (periods[0].time if len(periods) == 1 else min(p.time for p in periods))
                if head not in times or arrival < times[head]:
                    times[head], last[head] = arrival, road
                    heappush(heap, (arrival, head))
        return target in settled

    def route(self, target: str) -> tuple[int, tuple[Road, ...]]:
        """The time and the roads to a place that the tree holds."""
        roads: list[Road] = []
        road = self.last.get(target)
        while road:
            roads.append(road)
            road = self.last.get(road.tail)
        return self.time[target], tuple(roads[::-1])


def link_periods(scenario: Scenario, link: Link) -> tuple[Period, ...]:
    """A link's time and cost through the day."""
    if not link.times:
        return (
            Period(
                0, scenario.horizon, link.time, link.time * scenario.travel_cost if link.cost is None else link.cost
            ),
        )
    changes = [(step, time) for step, time in dict([(0, link.time), *link.times]).items() if step <= scenario.horizon]
    lasts = [step - 1 for step, _ in changes[1:]] + [scenario.horizon]
    return tuple(
        Period(first, last, time, time * scenario.travel_cost if link.cost is None else link.cost)
        for (first, time), last in zip(changes, lasts, strict=True)
    )


def _priced(periods: tuple[Period, ...], prices: Sequence[float]) -> tuple[Period, ...]:
    """Periods with a price added at each step of entry, and without the steps whose price is infinite."""
    runs: list[Period] = []
    for first, last, time, cost in periods:
        for step in range(first, last + 1):
            total = cost + (prices[step] if step < len(prices) else 0)
            if runs and (runs[-1].last, runs[-1].time, runs[-1].cost) == (step - 1, time, total):
                runs[-1] = runs[-1]._replace(last=step)
            elif total < float("inf"):
                runs.append(Period(step, step, time, total))
    return tuple(runs)


def build_roads(scenario: Scenario, prices: Prices | None = None) -> Roads:
    """Every link that a car may take, in each direction it may be driven."""
    out: dict[str, list[Road]] = {place: [] for place in scenario.places}
    plain = not prices and scenario.travel_cost >= scenario.waiting_cost
    by_time: dict[int, tuple[Period, ...]] = {}
    for index, link in enumerate(scenario.links):
        if link.mode is not None and link.mode != CAR:
            continue
        if link.times or link.cost is not None:
            periods, plain = link_periods(scenario, link), False
        else:
            periods = by_time.get(link.time) or by_time.setdefault(link.time, link_periods(scenario, link))
        a, b = link.origin, link.destination
        for tail, head in ((a, b), (b, a)) if link.two_way and a != b else ((a, b),):
            own = _priced(periods, prices[index, tail]) if prices and (index, tail) in prices else periods
            if own:
                out[tail].append(tuple.__new__(Road, (tail, head, own, (index,))))  # twice as quick as Road()
    return Roads(out, plain, scenario.zones)


def homes_of(household: Household) -> list[str]:
    """Where the household's tours start and end."""
    return list(dict.fromkeys([household.home, *(vehicle.home for vehicle in household.vehicles if vehicle.home)]))


def places_of(household: Household) -> list[str]:
    """The household's homes and the places where it may stop."""
    stops = (place for a in household.activities for place in (a.at, a.pickup_at) if place)
    return list(dict.fromkeys([*homes_of(household), *stops]))


def reduce_roads(scenario: Scenario, roads: Roads, household: Household) -> Roads:
    """A large plain network as fastest trips between the household's places; any other network as it is."""
    if not roads.plain or len(roads.out) <= REDUCE_ABOVE:
        return roads
    places = places_of(household)
    out: dict[str, list[Road]] = {}
    for source in places:
        trips = [trip for trip in roads.fastest(source, places).values() if trip[1]]
        if source in homes_of(household) and (loop := roads.loop(source)):
            trips.append(loop)
        out[source] = [_chain(scenario, *trip) for trip in trips if not _passes(trip[1], places)]
    return Roads(out, True, roads.zones)


def _passes(route: tuple[Road, ...], places: Collection[str]) -> bool:
    return any(road.head in places for road in route[:-1])


def _chain(scenario: Scenario, time: int, route: tuple[Road, ...]) -> Road:
    period = Period(0, scenario.horizon, time, time * scenario.travel_cost)
    return Road(route[0].tail, route[-1].head, (period,), tuple(road.links[0] for road in route))
