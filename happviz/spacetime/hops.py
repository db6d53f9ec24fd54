"""The network under everyday rules: each way to take one link by one mode."""

import math
from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple

from happviz.scenario.model import CAR, Link, Scenario
from happviz.spacetime.roads import link_periods


class Hop(NamedTuple):
    """Entered at any step from `first` to `last`, it takes `time` steps at `rate` each, and costs `fare` once."""

    tail: str
    head: str
    first: int
    last: int
    time: int
    rate: float
    fare: float
    link: int
    mode: str


Hops = dict[str, list[Hop]]  # by the place that they leave


def build_hops(scenario: Scenario, modes: Collection[str]) -> Hops:
    """Every hop of the modes with these names, by the place that it leaves."""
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
    every = link.every or 1
    for first, last, time, _ in link_periods(scenario, link):
        if link.departs is None and every == 1:
            yield first, last, time
        else:
            steps = link.departs or range(first + -first % every, last + 1, every)
            yield from ((step, step, time) for step in steps if first <= step <= last and not step % every)
