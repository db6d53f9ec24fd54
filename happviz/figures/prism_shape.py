"""A prism's outline as filled regions: one in the plane of rows and time, or a wall over each road."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from happviz.figures import theme as t
from happviz.figures.view import View
from happviz.spacetime.outline import Band, Outline

_ROW_PIXELS, _DAY_PIXELS = 28, 800  # roughly, so that an edge is as thick sideways as upward
_MOST_WALLS = 12


def _union(pieces: Iterable[Sequence[t.Point]], horizon: int, height: float, edge: float) -> Any:
    """The convex hulls of some sets of (step, y), joined and grown by `edge` pixels so that a single path shows."""
    import shapely

    scale = (_DAY_PIXELS / horizon, height)
    hulls = shapely.convex_hull([shapely.linestrings(piece) for piece in {tuple(piece) for piece in pieces}])
    grown = shapely.buffer(shapely.transform(hulls, lambda xy: xy * scale), edge, quad_segs=2)
    return shapely.transform(shapely.union_all(grown).simplify(0.2), lambda xy: xy / scale)


def _rings(shape: Any) -> list[list[t.Point]]:
    import shapely

    parts = shapely.get_parts(shapely.normalize(shape))  # holes wind the other way, so they are not filled
    return [shapely.get_coordinates(ring).round(3).tolist() for ring in shapely.get_rings(parts)]


def _corners(band: Band, tail: float, head: float) -> list[t.Point]:
    return [*((step, tail) for step in band.leaves), *((step, head) for step in band.arrives)]


def _bands(view: View, outline: Outline) -> list[Band]:
    """The roads between places that are drawn. In a large network, a band joins each place to the next in reach."""
    if view.small:
        return outline.bands
    found = {band for band in outline.bands if band.tail in view.places and band.head in view.places}
    for phase in () if len(found) == len(set(outline.bands)) else outline.phases:
        found |= {Band(a, b, phase[a], phase[b]) for a, b in pairwise(p for p in view.places if p in phase)}
    return sorted(found)


def region(view: View, outline: Outline, colour: str, name: str) -> list[t.Spec]:
    """The shape, a line on each place while one can be there, and a bar for each activity."""
    row = view.place_rows
    pieces = [_corners(band, row[band.tail], row[band.head]) for band in _bands(view, outline)]
    stays = [(row[place], span, f"at {place}") for place in view.places for span in outline.presence(place)]
    for visit in dict.fromkeys(outline.visits):
        door = view.rows["activity", visit.activity]
        for steps, shift in ((visit.goes, visit.access), (visit.returns, -visit.access)):
            pieces.append([*((s, row[visit.place]) for s in steps), *((s + shift, door) for s in steps)])
        stays.append((door, visit.at_door, f"at {view.titles[visit.activity]}"))
    bars = [[(first, y), (last, y)] for y, (first, last), _ in stays]
    boxes = [[(step, y + side) for step, y in bar for side in (-0.1, 0.1)] for bar in bars]
    shape = _rings(_union([*pieces, *boxes], view.scenario.horizon, _ROW_PIXELS, 2)) if boxes else []
    hover = [t.safe(f"{name} can be {where} from {view.clock.window(span)}") for _, span, where in stays]
    return [
        t.lines(shape, t.tint(colour, 0.75), 1.2, fill="toself", fillcolor=t.tint(colour, 0.14)),
        t.lines(bars, t.tint(colour, 0.3), 2),
        t.hints([((a + b) / 2, y) for y, (a, b), _ in stays], hover),
    ]


def _main_roads(view: View, roads: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """The shortest roads that still join all places."""
    import networkx as nx

    graph: nx.Graph[str] = nx.Graph()
    at = view.positions
    graph.add_weighted_edges_from((a, b, abs(complex(*at[a]) - complex(*at[b]))) for a, b in roads)
    return sorted((min(a, b), max(a, b)) for a, b in nx.minimum_spanning_tree(graph).edges)


def walls(view: View, outline: Outline, colour: str) -> tuple[list[t.Spec], bool]:
    """A wall over each road while it is within reach, and whether roads were left out to keep that legible."""
    import shapely

    pieces: dict[tuple[str, str], list[list[t.Point]]] = {}
    for band in _bands(view, outline):
        a, b = sorted((band.tail, band.head))
        pieces.setdefault((a, b), []).append(_corners(band, band.tail == b, band.head == b))
    roads = list(pieces) if len(pieces) <= _MOST_WALLS else _main_roads(view, pieces)
    corners: list[t.Point] = []
    edges = []
    for a, b in roads:
        (x0, y0), (x1, y1) = view.positions[a], view.positions[b]
        shape = _union(pieces[a, b], view.scenario.horizon, 200, 1)
        triangles = _rings(shapely.constrained_delaunay_triangles(shape))
        for ring, is_edge in (*((each, True) for each in _rings(shape)), *((each, False) for each in triangles)):
            lifted: list[t.Point] = [(round(x0 + s * (x1 - x0), 4), round(y0 + s * (y1 - y0), 4), z) for z, s in ring]
            edges += [lifted] * is_edge
            corners += [] if is_edge else lifted[:3]
    mesh: t.Spec = {"type": "mesh3d", "color": colour, "opacity": 0.16, "hoverinfo": "skip"}
    mesh |= {"lighting": {"ambient": 1, "diffuse": 0, "specular": 0}}
    mesh |= {axis: [point[i] for point in corners] for i, axis in enumerate("xyz")}
    mesh |= {axis: list(range(i, len(corners), 3)) for i, axis in enumerate("ijk")}
    return [mesh, t.lines(edges, colour, 1.5, opacity=0.6)], len(roads) < len(pieces)
