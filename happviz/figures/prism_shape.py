"""A prism's outline as filled regions: one in the plane of rows and time, or a wall over each road."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from happviz.figures import theme as t
from happviz.figures import trapezoids
from happviz.figures.trapezoids import Trapezoid
from happviz.figures.view import View
from happviz.spacetime.outline import Band, Outline
from happviz.spacetime.person_prism import Span

# Rough sizes on the page. A shape is grown by a margin of so many pixels, so that even a single path shows.
_DAY_PIXELS, _ROW_PIXELS, _WALL_PIXELS = 800, 28, 200
_FLAT_MARGIN, _WALL_MARGIN = 1.6, 0.8
_STAY_HALF_HEIGHT = 0.11  # in rows
_MOST_WALLS = 12


class _Stay(NamedTuple):
    """The steps at which one can be on a row, and the row's place or activity in words."""

    row: int
    steps: Span
    where: str


def _between(y: float, steps: Span, other_y: float, other_steps: Span) -> Trapezoid:
    """The trapezoid from some steps at one height to some steps at another."""
    if y <= other_y:
        return Trapezoid(y, other_y, *steps, *other_steps)
    return Trapezoid(other_y, y, *other_steps, *steps)


def _union(pieces: Iterable[Trapezoid], horizon: int, y_pixels: float, margin: float) -> list[Trapezoid]:
    """Pieces over (step, y), grown by `margin` pixels and joined. A unit of y is `y_pixels` high."""
    dx, dy = margin * horizon / _DAY_PIXELS, margin / y_pixels
    return trapezoids.union(part for piece in trapezoids.fewer(pieces) for part in trapezoids.grown(piece, dx, dy))


def _bands(view: View, outline: Outline) -> list[Band]:
    """The roads between places that are drawn. In a large network, a band joins each place to the next in reach."""
    if view.small:
        return outline.bands
    found = {band for band in outline.bands if band.tail in view.places and band.head in view.places}
    if len(found) < len(set(outline.bands)):
        for phase in outline.phases:
            found |= {Band(a, b, phase[a], phase[b]) for a, b in pairwise(p for p in view.places if p in phase)}
    return sorted(found)


def region(view: View, outline: Outline, colour: str, name: str) -> list[t.Spec]:
    """Traces of the flat prism of the person `name`: the shape, a line on each row while in reach, and hover text."""
    row = view.place_rows
    pieces = [_between(row[band.tail], band.leaves, row[band.head], band.arrives) for band in _bands(view, outline)]
    stays = [_Stay(row[place], span, f"at {place}") for place in view.places for span in outline.presence(place)]
    for stop in dict.fromkeys(outline.stops):
        door = view.rows["activity", stop.activity]
        for (first, last), shift in ((stop.goes, stop.access), (stop.returns, -stop.access)):
            pieces.append(_between(row[stop.place], (first, last), door, (first + shift, last + shift)))
        stays.append(_Stay(door, stop.at_door, f"at {view.titles[stop.activity]}"))
    pieces += [_between(y - _STAY_HALF_HEIGHT, steps, y + _STAY_HALF_HEIGHT, steps) for y, steps, _ in stays]
    rings = trapezoids.outline(_union(pieces, view.scenario.horizon, _ROW_PIXELS, _FLAT_MARGIN))
    shape = [[(round(step, 3), round(y, 3)) for step, y in ring] for ring in rings]
    bars = [[(first, y), (last, y)] for y, (first, last), _ in stays]
    hover = [t.safe(f"{name} can be {stay.where} from {view.clock.window(stay.steps)}") for stay in stays]
    return [
        t.lines(shape, t.tint(colour, 0.75), 1.2, fill="toself", fillcolor=t.tint(colour, 0.14)),
        t.lines(bars, t.tint(colour, 0.3), 2),
        t.hover_points([((first + last) / 2, y) for y, (first, last), _ in stays], hover),
    ]


def _main_roads(view: View, roads: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """The shortest roads that still join all places, by Kruskal's method."""
    kept: list[tuple[str, str]] = []
    joined_to: dict[str, set[str]] = {}
    for a, b in sorted(roads, key=lambda road: math.dist(view.positions[road[0]], view.positions[road[1]])):
        if b not in joined_to.get(a, {a}):
            piece = joined_to.get(a, {a}) | joined_to.get(b, {b})
            joined_to |= dict.fromkeys(piece, piece)
            kept.append((min(a, b), max(a, b)))
    return sorted(kept)


def _over_road(points: Iterable[t.Point], start: t.Point, end: t.Point) -> list[t.Point]:
    """Points (step, share of the way along a road) as (x, y, step)."""
    (x, y), dx, dy = start, end[0] - start[0], end[1] - start[1]
    return [(round(x + share * dx, 4), round(y + share * dy, 4), round(step, 3)) for step, share in points]


def walls(view: View, outline: Outline, colour: str) -> tuple[list[t.Spec], bool]:
    """Traces of a wall over each road while it is within reach, and whether roads were left out to keep it legible."""
    pieces: dict[tuple[str, str], list[Trapezoid]] = {}
    for band in _bands(view, outline):
        a, b = sorted((band.tail, band.head))
        tail_at, head_at = (1 if place == b else 0 for place in (band.tail, band.head))
        pieces.setdefault((a, b), []).append(_between(tail_at, band.leaves, head_at, band.arrives))
    roads = list(pieces) if len(pieces) <= _MOST_WALLS else _main_roads(view, pieces)
    corners: list[t.Point] = []
    edges = []
    for a, b in roads:
        ends = view.positions[a], view.positions[b]
        shape = _union(pieces[a, b], view.scenario.horizon, _WALL_PIXELS, _WALL_MARGIN)
        edges += [_over_road(ring, *ends) for ring in trapezoids.outline(shape)]
        corners += _over_road((corner for triangle in trapezoids.triangles(shape) for corner in triangle), *ends)
    mesh: t.Spec = {"type": "mesh3d", "color": colour, "opacity": 0.16, "hoverinfo": "skip"}
    mesh |= {"lighting": {"ambient": 1, "diffuse": 0, "specular": 0}}
    mesh |= {axis: [point[i] for point in corners] for i, axis in enumerate("xyz")}
    mesh |= {axis: list(range(i, len(corners), 3)) for i, axis in enumerate("ijk")}
    return [mesh, t.lines(edges, colour, 1.5, opacity=0.6)], len(roads) < len(pieces)
