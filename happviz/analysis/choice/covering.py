"""A small covering program, solved exactly: the least sum of x >= 0 such that each of some sets of x sums to its need.

The simplex method runs on the dual, a packing program with a row for each x and a column for each set. Its prices are
the x. So the sets need never be listed: it is enough to find one that the present prices leave short.

For example, if x0 + x1, x1 + x2 and x0 + x2 must each reach 2, the least sum is 3, with each x at 1.
"""

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from typing import NamedTuple


class Need(NamedTuple):
    """The x with these indices must add up to `amount` or more."""

    members: Collection[int]
    amount: Fraction


def least_cover(size: int, unmet_need: Callable[[Sequence[Fraction]], Need | None]) -> list[Fraction]:
    """The best x. `unmet_need` gives a need, with at least one member, that some x fall short of; or None."""
    x = [Fraction(0)] * size
    # For each row of the basis: its value, and then that row of the basis's inverse.
    rows = [[Fraction(1), *(Fraction(i == j) for j in range(size))] for i in range(size)]
    while True:
        negative = next((i for i in range(size) if x[i] < 0), None)
        need = unmet_need(x) if negative is None else Need([negative], Fraction(0))
        if need is None:
            return x
        column = [sum((row[1 + i] for i in need.members), Fraction(0)) for row in rows]
        # Whole rows are compared, and not just their values. That is the lexicographic rule, which never cycles.
        pivot_row, leaving = min(([each / column[r] for each in rows[r]], r) for r in range(size) if column[r] > 0)
        for r, weight in enumerate(column):
            if weight:
                rows[r] = [own - weight * other for own, other in zip(rows[r], pivot_row, strict=True)]
        rows[leaving] = pivot_row
        shortfall = need.amount - sum(x[i] for i in need.members)
        x = [price + shortfall * step for price, step in zip(x, pivot_row[1:], strict=True)]
