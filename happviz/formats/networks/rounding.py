"""From a road graph's exact seconds to a scenario's whole steps: trip by trip, or link by link."""

import math
from collections.abc import Iterable

import numpy as np

from happviz.scenario.errors import LimitError
from happviz.scenario.geography import Geography, RoadGraph
from happviz.scenario.model import Link, Network, Scenario

MAX_TRIP_PLACES = 400
MAX_DISTORTION = 0.10
_FINER_STEPS = (600, 300, 120, 60, 30, 20, 15, 10, 6, 5, 3, 2, 1)
_PLACES_SAMPLED = 12
_DEFAULTS = {name: field.default for name, field in Link.model_fields.items()}
_ONE_WAY = Link.model_construct(None, **(_DEFAULTS | {"two_way": False}))  # copying is quicker than constructing


def _link(origin: str, destination: str, time: int, **more: object) -> Link:
    return _ONE_WAY.model_copy(update={"origin": origin, "destination": destination, "time": time, **more})


def check_trip_places(count: int) -> None:
    """Refuse more places than can be routed between, pair by pair."""
    if count > MAX_TRIP_PLACES:
        raise LimitError(
            f'{count} places are over the limit of {MAX_TRIP_PLACES} for rounding = "trip". Use rounding = "link".'
        )


def trip_links(scenario: Scenario, network: Network, geography: Geography) -> list[Link]:
    """The fastest trip between each two places, rounded up once."""
    nodes = geography.nodes

    def steps(seconds: float) -> int:
        return max(1, math.ceil(seconds / scenario.step_seconds - 1e-6))

    links = []
    for origin, row in zip(nodes, geography.graph.seconds_between(list(nodes.values())).tolist(), strict=True):
        for destination, seconds in zip(nodes, row, strict=True):
            if origin != destination and seconds < math.inf:
                times = tuple((since, steps(seconds * factor)) for since, factor in network.rush_hour)
                links.append(_link(origin, destination, steps(seconds), times=times))
    return links


def _whole_steps(seconds: object, step_seconds: float) -> list[int]:
    steps: list[int] = np.maximum(1, np.floor(np.asarray(seconds) / step_seconds + 0.5)).astype(int).tolist()
    return steps


def graph_links(scenario: Scenario, network: Network, geography: Geography) -> list[Link]:
    """Every link at its nearest whole time. Capacity stays fractional, so that an hour's total is kept."""
    graph, links = geography.graph, []
    names: dict[int, str] = {}
    for place, node in geography.nodes.items():
        if node in names:  # two places at one node
            links.append(_link(names[node], place, 1, two_way=True))
        else:
            names[node] = place
    hours = scenario.capacity_period * scenario.step_seconds / 3600
    capacities = (graph.capacity * hours * network.capacity_scale).tolist()
    slowed = [
        (since, _whole_steps(graph.seconds * factor, scenario.step_seconds)) for since, factor in network.rush_hour
    ]
    rows = zip(
        graph.tail.tolist(),
        graph.head.tolist(),
        _whole_steps(graph.seconds, scenario.step_seconds),
        capacities,
        strict=True,
    )
    for index, (tail, head, time, capacity) in enumerate(rows):
        times = tuple((since, steps[index]) for since, steps in slowed)
        links.append(
            _link(
                names[tail],
                names[head],
                time,
                times=times,
                capacity=None if math.isnan(capacity) else round(capacity, 9),
            )
        )
    return links


def distortion_note(scenario: Scenario, graph: RoadGraph, nodes: Iterable[int]) -> tuple[str, ...]:
    """A warning, with a better step, if rounding each link changes the fastest routes' times by over 10%."""
    sample = list(dict.fromkeys(nodes))[:_PLACES_SAMPLED]
    routes = [route for a in sample for b in sample if (route := graph.route(a, b))]
    seconds = graph.seconds[[link for route in routes for link in route]]
    starts = np.cumsum([0, *map(len, routes[:-1])])
    if not seconds.sum():
        return ()

    def error(step: int) -> float:
        return float(
            np.abs(np.add.reduceat(np.array(_whole_steps(seconds, step)) * step - seconds, starts)).sum()
            / seconds.sum()
        )

    if (now := error(scenario.step_seconds)) <= MAX_DISTORTION:
        return ()
    better = next(
        (step for step in _FINER_STEPS if step < scenario.step_seconds and error(step) <= MAX_DISTORTION), None
    )
    advice = f"step_seconds = {better} keeps that under 10%" if better else 'rounding = "trip" avoids that'
    return (f"Rounding each link to whole steps changes trip times by {now:.0%}. {advice}.",)
