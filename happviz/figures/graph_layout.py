"""Coordinates for a network that has none, in plain Python.

The aim is Kamada and Kawai's: places lie as far apart as there are links between them. It is approached by stress
majorization, which moves each place in turn to where the others would have it. A small network starts on a circle, and
a larger one from pivot MDS: the two main axes of the distances to a few far-apart places. A point is a complex number.
"""

import cmath
import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from operator import mul

Positions = dict[str, tuple[float, float]]
Distances = Callable[[int], list[int]]  # the links from one place to each place, all by number

_HALF_WIDTH = 5
_MOST_FROM_A_CIRCLE = 15  # places
_MOST_REFINED = 120  # places
_MOST_ROUNDS, _MOST_PAIRS_WEIGHED = 400, 150_000
_SETTLED = 1e-4  # the largest move of a round, in links, that ends the refinement
_PIVOTS = 12


def _links_from(source: str, neighbours: dict[str, list[str]]) -> dict[str, int]:
    """The fewest links to each place within reach. (networkx would add a megabyte to a live report, and a second.)"""
    found, queue = {source: 0}, [source]
    for place in queue:
        for other in neighbours[place]:
            if other not in found:
                found[other] = found[place] + 1
                queue.append(other)
    return found


def _joined(places: tuple[str, ...], links: tuple[tuple[str, str], ...]) -> dict[str, list[str]]:
    """Each place's neighbours, with a made-up link from each separate piece of the network to the next."""
    neighbours: dict[str, list[str]] = {place: [] for place in places}

    def join(pairs: Iterable[tuple[str, str]]) -> None:
        for a, b in pairs:
            neighbours.setdefault(a, []).append(b)
            neighbours.setdefault(b, []).append(a)

    join(links)
    firsts, seen = [], set[str]()
    for place in neighbours:
        if place not in seen:
            seen.update(piece := _links_from(place, neighbours))
            firsts.append(min(piece))
    join(pairwise(firsts))
    return neighbours


@lru_cache(maxsize=32)
def lay_out(places: tuple[str, ...], links: tuple[tuple[str, str], ...]) -> Positions:
    """Each place's (x, y), within 5 of the origin. Link times play no part, so that editing one moves nothing."""
    if len(places) < 2:
        return dict.fromkeys(places, (0.0, 0.0))
    neighbours = _joined(places, links)

    @cache
    def distances(source: int) -> list[int]:
        found = _links_from(places[source], neighbours)
        return [found[place] for place in places]

    count = len(places)
    if count <= _MOST_FROM_A_CIRCLE:
        points = [cmath.rect(1, 2 * math.pi * index / count) for index in range(count)]
    else:
        points = _pivot_mds(distances)
    start = list(points)
    if count <= _MOST_REFINED:
        _reduce_stress(points, distances)
    centre = sum(points) / count
    # Moving one place at a time turns the whole a little. It is turned back, so that a square stands upright.
    turn = cmath.phase(sum(was * (now - centre).conjugate() for was, now in zip(start, points, strict=True)))
    points = [(point - centre) * cmath.rect(1, turn) for point in points]
    scale = _HALF_WIDTH / max(max(abs(point.real), abs(point.imag)) for point in points)
    return {
        place: (round(scale * point.real, 4), round(scale * point.imag, 4))
        for place, point in zip(places, points, strict=True)
    }


def _reduce_stress(points: list[complex], distances: Distances) -> None:
    """Move the points, to lessen the sum over all pairs of (distance drawn / distance in links - 1) squared."""
    weights = [[1 / links**2 if links else 0.0 for links in distances(index)] for index in range(len(points))]
    for _ in range(min(_MOST_ROUNDS, _MOST_PAIRS_WEIGHED // len(points) ** 2)):
        largest_move = 0.0
        for index, own_weights in enumerate(weights):
            point, total = points[index], 0j
            for other, links, weight in zip(points, distances(index), own_weights, strict=True):
                away = point - other
                total += weight * (other + away * (links / (abs(away) or 1)))
            points[index] = total / sum(own_weights)
            largest_move = max(largest_move, abs(points[index] - point))
        if largest_move < _SETTLED:
            return


def _pivot_mds(distances: Distances) -> list[complex]:
    """A rough layout, at about one unit a link, from the distances to a few pivots alone."""
    rows = [distances(0)]
    nearest_pivot = rows[0]
    while len(rows) < _PIVOTS:
        rows.append(distances(nearest_pivot.index(max(nearest_pivot))))
        nearest_pivot = list(map(min, nearest_pivot, rows[-1]))
    squares = [_centred([links**2 for links in row]) for row in rows]
    by_place = [_centred(column) for column in zip(*squares, strict=True)]
    by_pivot = list(zip(*by_place, strict=True))
    products = [[_dot(a, b) for b in by_pivot] for a in by_pivot]
    axes: list[list[float]] = []
    coordinates = []
    for _ in "xy":
        axes.append(_main_axis(products, axes))
        values = [_dot(place, axes[-1]) for place in by_place]
        spread = math.sqrt(math.hypot(*values)) or 1  # the values grow with the square of the axis's length
        coordinates.append([value / spread for value in values])
    points = list(map(complex, *coordinates))
    scale = max(rows[0]) / (max(abs(point - points[0]) for point in points) or 1)
    # Places that are equally far from every pivot would coincide, so each is moved a little, in its own direction.
    return [scale * point + cmath.rect(0.05, 2.4 * index) for index, point in enumerate(points)]


def _main_axis(matrix: list[list[float]], earlier: list[list[float]]) -> list[float]:
    """By power iteration, the leading eigenvector of a symmetric matrix at right angles to the `earlier` ones."""
    axis = [math.cos(1 + (1 + len(earlier)) * index) for index in range(len(matrix))]
    for _ in range(50):
        axis = [_dot(row, axis) for row in matrix]
        for other in earlier:
            along = _dot(axis, other)
            axis = [own - along * theirs for own, theirs in zip(axis, other, strict=True)]
        length = math.hypot(*axis) or 1
        axis = [value / length for value in axis]
    return axis


def _centred(values: Sequence[float]) -> list[float]:
    mean = sum(values) / len(values)
    return [value - mean for value in values]


def _dot(a: Sequence[float], b: Sequence[float]) -> float:
    return math.fsum(map(mul, a, b))
