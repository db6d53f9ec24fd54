"""The network under everyday rules: each way to take one link, or one ride on a line, by one mode."""

import math
from collections.abc import Callable, Collection, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from happviz.scenario.model import CAR, Link, Scenario
from happviz.spacetime.roads import link_periods
from happviz.spacetime.timetables import Service, line_services, link_departures


class Hop(NamedTuple):
    """Entered at any step from `first` to `last`, it takes `time` steps at `rate` each, and costs `fare` once.

    It is on the scenario's link with the index `link`, or else a ride on the line with the name `line`.
    """

    tail: str
    head: str
    first: int
    last: int
    time: int
    rate: float
    fare: float
    link: int | None
    mode: str
    line: str | None = None


Hops = dict[str, list[Hop]]  # by the place that they leave


def build_hops(scenario: Scenario, modes: Collection[str]) -> Hops:
    """Every hop on a link of the modes with these names, by the place that it leaves."""
    out: Hops = {place: [] for place in scenario.places}
    for mode in map(scenario.mode, sorted(modes)):
        factor = None if mode.factor is None else Fraction(str(mode.factor))
        for index, link in enumerate(scenario.links):
            if (link.mode or CAR) == mode.name:
                periods, fare = list(_departures(scenario, link)), link.fare
            elif link.mode is None and factor:
                periods, fare = [(0, scenario.horizon, math.ceil(factor * link.time))], 0.0
            else:
                continue
            a, b = link.origin, link.destination
            if a == b:
                continue
            for tail, head in ((a, b), (b, a)) if link.two_way else ((a, b),):
                out[tail] += [Hop(tail, head, *each, mode.cost or 0.0, fare, index, mode.name) for each in periods]
    return out


def _departures(scenario: Scenario, link: Link) -> Iterator[tuple[int, int, int]]:
    """When a link may be entered, as (first step, last step, time taken): whole periods, or single departures."""
    timetable = link_departures(scenario, link) if link.every or link.departs else None
    for first, last, time, _ in link_periods(scenario, link):
        if timetable is None:
            yield first, last, time
        else:
            yield from ((step, step, time + extra) for step, extra in timetable.items() if first <= step <= last)


def services_of(scenario: Scenario, modes: Collection[str]) -> list[Service]:
    """The services of every line of the modes with these names."""
    return [service for line in scenario.lines if line.mode in modes for service in line_services(scenario, line)]


def calls_by_place(services: list[Service]) -> dict[str, list[tuple[int, int]]]:
    """Where each service can be boarded: for each place, the index of a service and that of the stop along it."""
    calls: dict[str, list[tuple[int, int]]] = {}
    for index, service in enumerate(services):
        for position, stop in enumerate(service.stops[:-1]):
            calls.setdefault(stop, []).append((index, position))
    return calls


def ride(service: Service, start: int, board: int, alight: int) -> Hop:
    """The ride on the run that begins at the step `start`, between the stops with the indices `board` and `alight`."""
    line, stops, step = service.line, service.stops, start + service.boards[board]
    time = service.alights[alight] - service.boards[board]
    return Hop(stops[board], stops[alight], step, step, time, service.rate, line.fare, None, line.mode, line.name)


def line_rides(scenario: Scenario, modes: Collection[str]) -> Callable[[str, int], Iterator[Hop]]:
    """A function that gives each ride that begins at a place at a step. A long line has too many to list them all."""
    services = services_of(scenario, modes)
    calls, starts = calls_by_place(services), [set(service.starts) for service in services]

    def rides(place: str, step: int) -> Iterator[Hop]:
        for index, board in calls.get(place, ()):
            service = services[index]
            if (start := step - service.boards[board]) in starts[index]:
                later = range(board + 1, len(service.stops))
                yield from (ride(service, start, board, alight) for alight in later if service.stops[alight] != place)

    return rides


def hops_for_reach(scenario: Scenario, modes: Collection[str]) -> Hops:
    """The hops on links, and on lines from each stop to the next. They say where one can be when, but not the cost.

    So that one can stay aboard, a hop that arrives between two steps ends at the step before, unless the line ends.
    """
    out = build_hops(scenario, modes)
    for service in services_of(scenario, modes):
        aboard = service._replace(alights=(*service.boards[:-1], service.alights[-1]))
        for board, alight in pairwise(range(len(service.stops))):
            hops = (ride(aboard, start, board, alight) for start in service.starts)
            out[service.stops[board]] += [hop for hop in hops if 0 <= hop.first <= scenario.horizon]
    return out
