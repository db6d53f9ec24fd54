"""The exact optimal cost as one price varies.

A plan pays a price a whole number of times, so its cost is a line in that price, with a whole slope. The optimal cost
is the lower envelope of all plans' lines. Solve at both ends of the range, then where their two lines cross, and so on.
"""

from collections.abc import Callable
from typing import NamedTuple

from happviz.scenario.errors import LimitError
from happviz.scenario.plan import tidy
from happviz.scenario.result import Result

SolveAt = Callable[[float], Result | None]  # the optimum at a price; None if no day is feasible
_PROBES = (1e-2, 1e-3, 1e-4)  # changes of price over which a slope is measured, until one has no break point in it


class CostLine(NamedTuple):
    """The cost of the plan in `result` at any price."""

    intercept: float
    slope: int
    result: Result

    def at(self, price: float) -> float:
        """The plan's cost at a price."""
        return self.intercept + self.slope * price


class Stretch(NamedTuple):
    """From the price `low` to `high`, the plan of `line` is optimal."""

    low: float
    high: float
    line: CostLine


def lower_envelope(
    solve: SolveAt, times_paid: Callable[[Result], int | None], low: float, high: float
) -> list[Stretch]:
    """The stretches from `low` to `high`, in order; none if no day is feasible. Neighbours may share a line.

    `times_paid` gives a plan's slope. Where it gives None, the slope is measured, which takes two more solves.
    """

    def line_at(price: float) -> CostLine | None:
        if (result := solve(price)) is None:
            return None
        if (slope := times_paid(result)) is None:
            return _measured_line(solve, price, result.cost or 0.0)
        return CostLine((result.cost or 0.0) - slope * price, slope, result)

    def between(a: float, left: CostLine, b: float, right: CostLine) -> list[Stretch]:
        if left.slope <= right.slope:
            return [Stretch(a, b, left)]
        cross = min(b, max(a, (right.intercept - left.intercept) / (left.slope - right.slope)))
        middle = line_at(cross) if left.slope - right.slope > 1 else None  # else no whole slope lies between
        if middle and middle.at(cross) < left.at(cross) - 1e-7:
            return between(a, left, cross, middle) + between(cross, middle, b, right)
        return [Stretch(a, cross, left), Stretch(cross, b, right)]

    if (left := line_at(low)) is None or (right := line_at(high)) is None:
        return []
    stretches = [Stretch(tidy(a), tidy(b), line) for a, b, line in between(low, left, high, right)]
    return [each for each in stretches if each.high > each.low] or stretches[:1]


def _measured_line(solve: SolveAt, price: float, cost: float) -> CostLine:
    """The line of a plan that is optimal at `price`, where the optimum is `cost`, and just above it.

    The optimal cost is concave in the price. So if it is on one line at three prices it is straight between them, and
    the plan found at the middle one has that line.
    """
    for probe in _PROBES:
        middle, far = solve(price + probe), solve(price + 2 * probe)
        if middle and far and middle.cost is not None and far.cost is not None:
            slope = round((middle.cost - cost) / probe)
            line = CostLine(cost - slope * price, slope, middle)
            if max(abs(line.at(price + probe) - middle.cost), abs(line.at(price + 2 * probe) - far.cost)) < 1e-7:
                return line
    raise LimitError(f"The plan changes too close to {price:g} to place the change exactly. Try another range.")
