"""The operations on labels, against the same functions written out step by step."""

import math
import random

import pytest

from happviz.solvers.everyday.cost_pieces import CostPiece
from happviz.solvers.everyday.cost_to_go import before_event, before_spare_time, before_trip, least_value, unbeaten

STEPS = range(16)


def random_labels(dice, count=4):
    spans = [sorted(dice.choices(STEPS, k=2)) for _ in range(count)]
    return [(dice.randint(0, 12), free, latest, dice.choice([0, 0.5, 1, 1, 3])) for free, latest in spans]


def value(labels, step):
    costs = [base + slope * max(0, step - free) for base, free, latest, slope in labels if step <= latest]
    return min(costs, default=math.inf)


def table(labels):
    return [value(labels, step) for step in STEPS]


@pytest.mark.parametrize("seed", range(10))
def test_each_operation_gives_the_function_that_it_should(seed):
    dice = random.Random(seed)
    for _ in range(60):
        labels = random_labels(dice)
        assert table(unbeaten(labels[:])) == table(labels) == [least_value(labels, step, 1) for step in STEPS]

        ways = [(dice.randint(0, 5), dice.randint(0, 3)) for _ in range(2)]
        expected = [min(extra + value(labels, step + steps) for steps, extra in ways) for step in STEPS]
        assert table(before_trip(labels, ways)) == expected

        piece = CostPiece(*sorted(dice.choices(STEPS, k=2)), dice.choice([-2, -1, -0.5, 0, 1, 2.5]), 7)
        length, not_before = dice.randint(0, 3), dice.randint(0, 9)
        begins = {
            begin: piece.cost + piece.weight * begin + value(labels, max(begin + length, not_before))
            for begin in range(piece.first, piece.last + 1)
        }
        expected = [min((cost for begin, cost in begins.items() if begin >= step), default=math.inf) for step in STEPS]
        assert table(before_event(labels, [piece], length, not_before)) == expected

        spare = dice.randint(1, 5)
        expected = [min(value(labels, step + stay) - stay for stay in range(spare + 1)) for step in STEPS]
        assert table(before_spare_time(labels, spare, 1)) == expected

        at = dice.randint(0, 6)
        step, cap = at + dice.randint(0, 3), dice.randint(4, 9)
        pulled = min(value(labels, max(step, at + steps)) - steps for steps in range(cap + 1))
        assert least_value(labels, (step, at, cap), 1) == pulled
