"""Where each place is drawn."""

import math
from itertools import pairwise

from happviz.figures.graph_layout import Positions, lay_out
from happviz.scenario.model import Scenario


def joined_places(scenario: Scenario) -> list[tuple[str, str]]:
    """The two ends of each link, followed by each two stops that follow each other on a line."""
    ends = [(link.origin, link.destination) for link in scenario.links]
    return ends + [pair for line in scenario.lines for pair in pairwise(line.stops)]


def positions(scenario: Scenario) -> Positions:
    """Each place's (x, y): the scenario's own, or else beside a neighbour that has some, or all laid out anew."""
    if (geography := scenario.geography) and geography.graph.located:
        points = geography.graph.plane(geography.graph.xy[list(geography.nodes.values())]).round(4).tolist()
        return dict(zip(geography.nodes, map(tuple, points), strict=True))
    given = {node.name: (node.x, node.y) for node in scenario.nodes if node.x is not None and node.y is not None}
    places = scenario.places
    if len(given) == len(places):
        return given
    pairs = tuple(joined_places(scenario))
    if not given:
        return dict(lay_out(tuple(places), pairs))
    xs, ys = zip(*given.values(), strict=True)
    reach = max(max(xs) - min(xs), max(ys) - min(ys)) / 3 or 1.0
    neighbours = {a: b for pair in pairs for a, b in (pair, pair[::-1]) if b in given}
    for count, place in enumerate(place for place in places if place not in given):
        x, y = given.get(neighbours.get(place, ""), (sum(xs) / len(xs), sum(ys) / len(ys)))
        given[place] = (x + reach * math.cos(1 + 2.4 * count), y + reach * math.sin(1 + 2.4 * count))
    return given
