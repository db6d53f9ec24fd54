"""The optimal cost over a price, on plans whose lines are known."""

from itertools import groupby
from types import SimpleNamespace

import pytest

from happviz.analysis.price_envelope import lower_envelope

LINES = {3: 0, 2: 1, 1: 3, 0: 6}  # each plan's slope, and its cost at a price of 0


def solve(price):
    cost, slope = min((intercept + slope * price, slope) for slope, intercept in LINES.items())
    return SimpleNamespace(cost=cost, slope=slope)


@pytest.mark.parametrize("times_paid", [lambda result: result.slope, lambda _: None], ids=["counted", "measured"])
@pytest.mark.parametrize(
    ("low", "high", "wanted"),
    [
        (0, 9, [(0, 1, 3), (1, 2, 2), (2, 3, 1), (3, 9, 0)]),
        (0.5, 2.5, [(0.5, 1, 3), (1, 2, 2), (2, 2.5, 1)]),  # the ends' slopes differ by two, and a plan lies between
        (0.995, 2, [(0.995, 1, 3), (1, 2, 2)]),  # one end is just short of a break point, and the other on one
    ],
)
def test_every_plan_on_the_envelope_is_found(times_paid, low, high, wanted):
    stretches = lower_envelope(solve, times_paid, low, high)
    by_plan = [list(run) for _, run in groupby(stretches, lambda each: each.line.result.slope)]
    assert [(run[0].low, run[-1].high, run[0].line.slope) for run in by_plan] == wanted


def test_an_infeasible_day_has_no_envelope():
    assert lower_envelope(lambda _: None, lambda _: 0, 0, 1) == []
