"""The straight lines by which one crosses a square or a platform that is drawn as an area."""

from collections.abc import Collection, Sequence
from itertools import combinations

import numpy as np
import shapely

Point = tuple[float, float]
_MOST_POINTS = 40  # of one square, since each two of them are tried
_SLACK_DEGREES = 2e-7  # coordinates are rounded, so a line along a straight edge may stray outside by so much


def crossings(outline: Sequence[Sequence[Point]], entrances: Collection[Point]) -> list[tuple[Point, Point]]:
    """The pairs of points that see each other across the area within some lines, which may include holes.

    A shortest way across runs between `entrances`, and bends only at corners that jut into the area. Where those are
    too many, an even choice of them is kept, and the edge leads to the rest.
    """
    lines = [shapely.LineString(line) for line in outline if len(line) > 1]
    if len(entrances) < 2 or not lines:
        return []
    area = shapely.build_area(shapely.GeometryCollection(lines))
    if area.is_empty or not area.is_valid:
        return []
    doors = _evenly([point for line in outline for point in line if point in entrances], _MOST_POINTS)
    points = doors + _evenly([point for point in _jutting(area) if point not in entrances], _MOST_POINTS - len(doors))
    edges = {frozenset(line[n : n + 2]) for line in outline for n in range(len(line) - 1)}
    if not (pairs := [pair for pair in combinations(points, 2) if frozenset(pair) not in edges]):
        return []
    shapely.prepare(area := area.buffer(_SLACK_DEGREES, join_style="mitre"))
    return [pair for pair, clear in zip(pairs, area.covers(shapely.linestrings(pairs)), strict=True) if clear]


def _evenly(points: list[Point], most: int) -> list[Point]:
    points = list(dict.fromkeys(points))
    return points if len(points) <= most else [points[n * len(points) // most] for n in range(most)]


def _jutting(area: shapely.Geometry) -> list[Point]:
    """The corners at which the edge turns right, when it is followed with the area on the left."""
    corners: list[Point] = []
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area))):
        points = shapely.get_coordinates(ring)[:-1]
        before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
        turns_right = before[:, 0] * after[:, 1] < before[:, 1] * after[:, 0]
        corners += [(x, y) for x, y in points[turns_right].tolist()]
    return corners
