"""Puts each place on the nearest point of a street where one can stop, and cuts that street there."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import compress, pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from happviz.formats.networks.builder import TRAVELLERS
from happviz.scenario.errors import InputError
from happviz.scenario.geography import RoadGraph

FAR_KM = 0.25
_DETOUR_KM = 0.5  # a street on the right bank may be this much further off than one across the water
_NEARER_KM = 0.05  # by this much, a street that was passed over deserves a note
_SAME_METRES = 1.0
Point = tuple[float, float]
Places = tuple[tuple[str, Point], ...]


class Snapped(NamedTuple):
    """The graph with a node for each place, those nodes, and what the user should know."""

    graph: RoadGraph
    nodes: dict[str, int]
    notes: tuple[str, ...]


class _StreetIndex:
    """A graph's links as lines on the plane, and those on which one can stop."""

    def __init__(self, graph: RoadGraph) -> None:
        shapes = [graph.shape(link) for link in range(len(graph.tail))]
        points = graph.plane(np.concatenate(shapes))
        owners = np.repeat(np.arange(len(shapes)), list(map(len, shapes)))
        drawn = np.bincount(owners, np.isnan(points).any(axis=1)) == 0
        points[graph.ferry[owners]] = graph.plane(graph.xy[graph.tail[owners[graph.ferry[owners]]]])
        no_stopping = graph.no_stopping & ~graph.ferry  # a ferry stands for its landing, where one can stop
        self.lines = shapely.linestrings(np.nan_to_num(points), indices=owners)
        self.part = np.where(graph.parts[graph.tail] == graph.parts[graph.head], graph.parts[graph.tail], -1)
        choices = (drawn & ~no_stopping & (self.part >= 0), drawn & (self.part >= 0), drawn & ~no_stopping)
        self.usable = next((each for each in choices if each.any()), drawn)
        self.rivers = shapely.STRtree([shapely.LineString(graph.plane(line)) for line in graph.rivers])
        self.largest = int(np.bincount(self.part[self.usable] + 1).argmax()) - 1

    def _index(self, chosen: Any) -> tuple[Any, Any]:
        return np.flatnonzero(chosen), shapely.STRtree(self.lines[chosen])

    @cached_property
    def anywhere(self) -> tuple[Any, Any]:
        return self._index(self.usable)

    @cached_property
    def connected(self) -> tuple[Any, Any]:
        return self._index(self.usable & (self.part == self.largest))

    def _across(self, links: Any, points: Any) -> Any:
        """Whether a river lies between each link and its point."""
        crossings = self.rivers.query(shapely.shortest_line(self.lines[links], points), "crosses")
        return np.isin(np.arange(len(links)), crossings[0])

    def nearest(self, among: tuple[Any, Any], points: Any) -> tuple[Any, Any, Any]:
        """Each point's nearest link on its own bank, how far that is, and whether only the other bank has one."""
        links = among[0][among[1].nearest(points)]
        across = self._across(links, points)
        for index in np.flatnonzero(across):
            point = points[index]
            near = among[0][among[1].query(point, "dwithin", self.lines[links[index]].distance(point) + _DETOUR_KM)]
            if len(near := near[~self._across(near, point)]):
                links[index], across[index] = near[shapely.distance(self.lines[near], point).argmin()], False
        return links, shapely.distance(self.lines[links], points), across


_kerbs = lru_cache(maxsize=4)(_StreetIndex)


def snap(graph: RoadGraph, located: Mapping[str, Point], others: Iterable[int] = ()) -> Snapped:
    """Places go on streets, or on nodes where links are schematic and have no length.

    They keep to the largest connected part, unless they and the nodes of the `others` all lie in another.
    """
    if not located:
        return Snapped(graph, {}, ())
    for name, (x, y) in located.items():
        if graph.geographic and not (abs(x) <= 180 and abs(y) <= 180):
            raise InputError(
                f'place "{name}": x and y are not a longitude and a latitude. Set crs to their reference system.'
            )
    if math.isnan(graph.xy[graph.connected].sum()):
        raise InputError(
            f'place "{next(iter(located))}" has coordinates, but the network has none. Name one of its nodes.'
        )
    if np.isnan(graph.metres).any():
        found = {name: graph.nearest(*point) for name, point in located.items()}
        notes = [
            note for name, (_, gap) in found.items() for note in _distance_warnings(graph, name, located[name], gap)
        ]
        return Snapped(graph, {name: node for name, (node, _) in found.items()}, tuple(notes))
    kept = _on_streets(graph.uncut or graph, tuple(located.items()), frozenset(graph.parts[list(others)].tolist()))
    return kept._replace(nodes=dict(kept.nodes))


def _distance_warnings(graph: RoadGraph, name: str, point: Point, gap: float) -> list[str]:
    if not graph.geographic or gap <= FAR_KM:
        return []
    swapped = ""
    if graph.nearest(*point[::-1])[1] < gap / 10:
        swapped = " Its latitude and longitude look swapped: x is the longitude."
    return [f'The place "{name}" is far from a road: {gap:,.1f} km from the nearest on which one can stop.{swapped}']


def _ferry_warnings(graph: RoadGraph, name: str, point: Any, link: int, nearest_link: int) -> list[str]:
    """A sentence if a ferry that is closed to the graph's mode would have led nearer to a place than its `link`."""
    if not graph.closed_landings:
        return []
    index, landings = _kerbs(graph), shapely.points(graph.plane(np.array(graph.closed_landings)))
    gap, own_part = index.lines[link].distance(point), index.part[nearest_link]
    links, tree = index.anywhere
    lands_on_its_streets = own_part != index.part[link] and own_part in index.part[links[tree.nearest(landings)]]
    if not lands_on_its_streets and shapely.distance(landings, point).min() + _NEARER_KM > gap:
        return []
    return [
        f'The place "{name}" lies by a ferry that is not tagged as open to {TRAVELLERS[graph.mode]}. '
        f"It was put on a street {gap * 1000:,.0f} m away, with no crossing."
    ]


@lru_cache(maxsize=4)
def _on_streets(graph: RoadGraph, places: Places, parts: frozenset[int]) -> Snapped:
    street_index, located = _kerbs(graph), dict(places)
    points = shapely.points(graph.plane(np.array(list(located.values()))))
    links, gaps, across = nearest_links, least, _ = street_index.nearest(street_index.anywhere, points)
    if len(parts.union(street_index.part[links].tolist())) > 1:
        links, gaps, across = street_index.nearest(street_index.connected, points)
    centroids = {tuple(graph.xy[zone].tolist()): int(zone) for zone in np.flatnonzero(~graph.through)}
    nodes = {}
    notes = [
        f'The place "{name}" was put across a river or other water: no connected street is near on its bank.'
        for name in compress(located, across)
    ]
    added: dict[Point, int] = {}
    names: list[str] = []
    cuts: dict[int, dict[float, int]] = defaultdict(dict)
    for (name, given), point, link, gap, nearest_link, nearer in zip(
        located.items(), points, links.tolist(), gaps, nearest_links, least, strict=True
    ):
        if given in centroids:
            nodes[name] = centroids[given]
            continue
        notes += _distance_warnings(graph, name, given, float(gap))
        notes += _ferry_warnings(graph, name, point, link, nearest_link)
        if graph.geographic and gap > nearer + _NEARER_KM:
            notes.append(
                f'The street nearest to "{name}" has no way to and from the rest of the network. '
                f"The place was put on one {gap * 1000:,.0f} m away."
            )
        line, ends = street_index.lines[link], (int(graph.tail[link]), int(graph.head[link]))
        share = line.project(point, normalized=True) if line.length else 0.0
        if min(share, 1 - share) * graph.metres[link] < _SAME_METRES:
            nodes[name] = ends[1] if share > 0.5 else ends[0]
            continue
        spot = line.interpolate(share, normalized=True)
        nodes[name] = node = added.setdefault((round(spot.x, 7), round(spot.y, 7)), len(graph.names) + len(added))
        if len(added) > len(names):
            names.append(f"at {name}")
        between = ((graph.tail == ends[0]) & (graph.head == ends[1])) | (
            (graph.tail == ends[1]) & (graph.head == ends[0])
        )
        for twin in np.flatnonzero(between & street_index.usable).tolist():
            if street_index.lines[twin].distance(spot) * graph.metres[link] < _SAME_METRES * line.length:
                cuts[twin].setdefault(street_index.lines[twin].project(spot, normalized=True), node)
    return Snapped(_cut(graph, cuts, names, list(added)) if added else graph, nodes, tuple(notes))


def _cut(graph: RoadGraph, cuts: Mapping[int, Mapping[float, int]], names: list[str], spots: list[Point]) -> RoadGraph:
    """New nodes at shares of some links' lengths. A link's first piece keeps its number."""
    xy = np.concatenate([graph.xy, graph.unplane(np.array(spots).reshape(-1, 2))])
    count, shapes = len(graph.tail), list(graph.shapes)
    pieces = {link: [link] for link in cuts}
    copied: list[int] = []
    for link, marks in cuts.items():
        pieces[link] += range(count + len(copied), count + len(copied) + len(marks))
        copied += [link] * len(marks)
    shapes += [None] * len(copied)
    links = np.concatenate([np.arange(count), np.array(copied, dtype=np.int64)])
    columns = {
        name: getattr(graph, name)[links] for name in ("tail", "head", "seconds", "capacity", *graph.OF_A_STREET)
    }
    for link, marks in cuts.items():
        points = graph.shape(link)
        along = np.append(0, np.cumsum(np.hypot(*np.diff(graph.plane(points), axis=0).T)))
        along /= along[-1]
        stops = [(0.0, int(graph.tail[link])), *sorted(marks.items()), (1.0, int(graph.head[link]))]
        for piece, ((start, tail), (end, head)) in zip(pieces[link], pairwise(stops), strict=True):
            columns["tail"][piece], columns["head"][piece] = tail, head
            for name in ("seconds", "metres", "lane_metres"):
                columns[name][piece] *= end - start
            shapes[piece] = np.vstack([xy[tail], points[(along > start) & (along < end)], xy[head]])
    bans = tuple(
        (pieces.get(first, [first])[-1], *(piece for link in via for piece in pieces.get(link, [link])), last)
        for first, *via, last in graph.bans
    )
    through = np.append(graph.through, np.ones(len(spots), dtype=bool))
    return replace(
        graph, names=graph.names + names, xy=xy, through=through, shapes=shapes, bans=bans, uncut=graph, **columns
    )
