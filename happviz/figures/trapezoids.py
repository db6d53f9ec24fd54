"""The union of trapezoids whose parallel sides are level, as an outline or as triangles. Plain Python.

The plane is cut into level strips at each trapezoid's top and bottom, and again wherever two sides cross. Within a
strip the union is then a row of trapezoids that do not touch. The outline is what is left of their sides once the
level sides that they share have cancelled.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

XY = tuple[float, float]
_TOLERANCE = 1e-6
_DECIMALS = 5  # corners are rounded, so that those which meet are equal
_STRAIGHT = 1e-4  # the sine of the largest turn that is no corner


class Trapezoid(NamedTuple):
    """From the level y = `low` to y = `high`, with the x of its left and right side on each."""

    low: float
    high: float
    low_left: float
    low_right: float
    high_left: float
    high_right: float

    def between(self, low: float, high: float) -> "Trapezoid":
        """The part between two levels within its own."""
        bottom, top, left, right, high_left, high_right = self
        left_slope, right_slope = (high_left - left) / (top - bottom), (high_right - right) / (top - bottom)
        return Trapezoid(
            low,
            high,
            left + left_slope * (low - bottom),
            right + right_slope * (low - bottom),
            left + left_slope * (high - bottom),
            right + right_slope * (high - bottom),
        )


def grown(shape: Trapezoid, dx: float, dy: float) -> list[Trapezoid]:
    """All that lies within `dx` sideways and `dy` upward of a trapezoid. Its height is 0, or else over twice `dy`."""
    low, high, low_left, low_right, high_left, high_right = shape
    if high == low:
        left, right = min(low_left, high_left) - dx, max(low_right, high_right) + dx
        return [Trapezoid(low - dy, high + dy, left, right, left, right)]
    if (low_left, low_right) == (high_left, high_right):
        return [Trapezoid(low - dy, high + dy, low_left - dx, low_right + dx, high_left - dx, high_right + dx)]
    # At each level the result spans what the shape spans within dy of that level.
    near_low, near_high = shape.between(low, low + 2 * dy), shape.between(high - 2 * dy, high)
    levels = [
        (low - dy, low_left - dx, low_right + dx),
        (low + dy, min(low_left, near_low.high_left) - dx, max(low_right, near_low.high_right) + dx),
        (high - dy, min(high_left, near_high.low_left) - dx, max(high_right, near_high.low_right) + dx),
        (high + dy, high_left - dx, high_right + dx),
    ]
    return [
        Trapezoid(y0, y1, left0, right0, left1, right1) for (y0, left0, right0), (y1, left1, right1) in pairwise(levels)
    ]


def fewer(shapes: Iterable[Trapezoid]) -> list[Trapezoid]:
    """The same area, with neighbours between the same two levels joined where together they make a trapezoid."""
    kept: list[Trapezoid] = []
    for shape in sorted(set(shapes)):
        if kept and (both := _joined(kept[-1], shape)):
            kept[-1] = both
        else:
            kept.append(shape)
    return kept


def _joined(first: Trapezoid, second: Trapezoid) -> Trapezoid | None:
    """The union of two trapezoids if it is one. On the low level, `first` begins no farther right than `second`."""
    low, high, low_left, low_right, high_left, high_right = first
    if low != second.low or high != second.high:
        return None
    if second.low_left > low_right or not high_left <= second.high_left <= high_right:
        return None
    if second.low_right <= low_right and second.high_right <= high_right:
        return first
    if second.low_right >= low_right and second.high_right >= high_right:
        return Trapezoid(low, high, low_left, second.low_right, high_left, second.high_right)
    return None


def union(shapes: Iterable[Trapezoid]) -> list[Trapezoid]:
    """Trapezoids that do not overlap, and cover what the given ones cover. Each given one has some height."""
    distinct = fewer(shapes)
    levels = sorted({level for shape in distinct for level in (shape.low, shape.high)})
    strips: list[list[Trapezoid]] = [[] for _ in levels[1:]]
    for shape in distinct:
        first, last = bisect_left(levels, shape.low), bisect_left(levels, shape.high)
        for index in range(first, last):
            strips[index].append(shape if last == first + 1 else shape.between(levels[index], levels[index + 1]))
    return [part for strip in strips if strip for part in _union_in_strip(strip)]


def _crossing(low_lead: float, high_lead: float) -> float | None:
    """The share of a strip's height at which two sides cross, given how far one leads the other on each level."""
    if low_lead * high_lead < 0 and abs(low_lead) > _TOLERANCE and abs(high_lead) > _TOLERANCE:
        return low_lead / (low_lead - high_lead)
    return None


def _union_in_strip(strip: list[Trapezoid]) -> list[Trapezoid]:
    """Join trapezoids between the same two levels from left to right. Where sides cross, cut the strip in two."""
    strip.sort(key=lambda shape: shape.low_left + shape.high_left)
    row = [strip[0]]
    for shape in strip[1:]:
        low, high, low_left, low_right, high_left, high_right = row[-1]
        share = (
            _crossing(shape.low_left - low_right, shape.high_left - high_right)
            or _crossing(shape.low_left - low_left, shape.high_left - high_left)
            or _crossing(shape.low_right - low_right, shape.high_right - high_right)
        )
        if share and low < (level := low + share * (high - low)) < high:
            rest = {*row, *strip[strip.index(shape) :]}
            below, above = [each.between(low, level) for each in rest], [each.between(level, high) for each in rest]
            return _union_in_strip(below) + _union_in_strip(above)
        if shape.low_left + shape.high_left > low_right + high_right + _TOLERANCE:
            row.append(shape)
        elif shape.low_right + shape.high_right > low_right + high_right:
            row[-1] = Trapezoid(low, high, low_left, shape.low_right, high_left, shape.high_right)
    return row


def triangles(shapes: Iterable[Trapezoid]) -> Iterator[tuple[XY, XY, XY]]:
    """Two triangles of points (x, y) for each trapezoid."""
    for low, high, low_left, low_right, high_left, high_right in shapes:
        yield (low_left, low), (low_right, low), (high_right, high)
        yield (low_left, low), (high_right, high), (high_left, high)


def outline(shapes: Iterable[Trapezoid]) -> list[list[XY]]:
    """The closed rings of points (x, y) around trapezoids that do not overlap.

    A hole winds the other way than an outer ring, so that plotly leaves it unfilled.
    """
    following: dict[XY, list[XY]] = {}
    level_sides: dict[float, Counter[float]] = {}  # by x, the change in the count of sides that run rightward
    for shape in shapes:
        low, high, low_left, low_right, high_left, high_right = (round(value, _DECIMALS) for value in shape)
        following.setdefault((low_right, low), []).append((high_right, high))
        following.setdefault((high_left, high), []).append((low_left, low))
        for level, start, end in ((low, low_left, low_right), (high, high_right, high_left)):
            if level not in level_sides:
                level_sides[level] = Counter()
            level_sides[level][start] += 1
            level_sides[level][end] -= 1
    for level, changes in level_sides.items():
        rightward = 0
        for left, right in pairwise(sorted(changes)):
            rightward += changes[left]
            start, end = (left, right) if rightward > 0 else (right, left)
            for _ in range(abs(rightward)):
                following.setdefault((start, level), []).append((end, level))
    rings = []
    for first in following:
        while following[first]:
            ring = [first, following[first].pop()]
            while ring[-1] != first:
                ring.append(following[ring[-1]].pop())
            rings.append(_corners(ring))
    return [ring for ring in rings if len(ring) > 3]


def _corners(ring: list[XY]) -> list[XY]:
    """A ring without the points that lie on a straight side."""
    kept = ring[:1]
    for (x, y), (next_x, next_y) in pairwise(ring[1:]):
        in_x, in_y, out_x, out_y = x - kept[-1][0], y - kept[-1][1], next_x - x, next_y - y
        if abs(in_x * out_y - in_y * out_x) > _STRAIGHT * math.hypot(in_x, in_y) * math.hypot(out_x, out_y):
            kept.append((x, y))
    return [*kept, ring[-1]]
