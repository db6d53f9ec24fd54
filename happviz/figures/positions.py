"""Where each place is drawn."""

import math
from functools import lru_cache

from happviz.scenario.model import Scenario

Positions = dict[str, tuple[float, float]]
_EXACT_LAYOUT_UP_TO = 120


def positions(scenario: Scenario) -> Positions:
    """The scenario's own coordinates, with any missing ones laid out automatically."""
    if (geography := scenario.geography) and geography.graph.located:
        points = geography.graph.plane(geography.graph.xy[list(geography.nodes.values())]).round(4).tolist()
        return dict(zip(geography.nodes, map(tuple, points), strict=True))
    given = {node.name: (node.x, node.y) for node in scenario.nodes if node.x is not None and node.y is not None}
    places = scenario.places
    if len(given) == len(places):
        return given
    pairs = tuple((link.origin, link.destination) for link in scenario.links)
    if not given:
        return dict(_automatic(tuple(places), pairs))
    xs, ys = zip(*given.values(), strict=True)
    reach = max(max(xs) - min(xs), max(ys) - min(ys)) / 3 or 1.0
    neighbours = {a: b for pair in pairs for a, b in (pair, pair[::-1]) if b in given}
    for count, place in enumerate(place for place in places if place not in given):
        x, y = given.get(neighbours.get(place, ""), (sum(xs) / len(xs), sum(ys) / len(ys)))
        given[place] = (x + reach * math.cos(1 + 2.4 * count), y + reach * math.sin(1 + 2.4 * count))
    return given


@lru_cache(maxsize=32)
def _automatic(places: tuple[str, ...], pairs: tuple[tuple[str, str], ...]) -> Positions:
    """A layout that ignores link times, so that editing one does not move the drawing."""
    import networkx as nx

    graph: nx.Graph[str] = nx.Graph()
    graph.add_nodes_from(places)
    graph.add_edges_from(pairs)
    pieces = [min(piece) for piece in nx.connected_components(graph)]
    nx.add_path(graph, pieces)
    layout = nx.kamada_kawai_layout(graph) if len(places) <= _EXACT_LAYOUT_UP_TO else nx.spectral_layout(graph)
    return {place: (round(5 * float(x), 4), round(5 * float(y), 4)) for place, (x, y) in layout.items()}
