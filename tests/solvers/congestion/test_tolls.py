"""The toll bound and the grid's pruning alone, against costs worked out by hand. The shop is 5 steps from home."""

import itertools
import math

import numpy as np
import pytest

import happviz
from happviz.runtime.deadline import Deadline
from happviz.scenario.checker import check
from happviz.scenario.edit import replaced
from happviz.solvers.congestion.grid import RoadGrid
from happviz.solvers.congestion.planner import Planner
from happviz.solvers.congestion.tolls import solve_by_prices
from tests.builders import document, tiny
from tests.solvers.counted_deadline import CountedDeadline


def neighbours(count, window, **limits):
    """Households that all go to the shop, by a limited street of 5 steps or an open one of 8."""
    links = [{"from": "home", "to": "shop", "time": 5, **limits}, {"from": "home", "to": "shop", "time": 8}]
    day = document([{"name": "a", "at": "shop", "start": window}], links=links, capacity_period=50, horizon=24)
    return happviz.load(day | {"households": [day["households"][0] | {"name": f"h{n}"} for n in range(count)]})


@pytest.mark.parametrize(
    ("scenario", "optimum"),
    [
        pytest.param(neighbours(3, [8, 8], capacity=1), 10 + 16 + 16, id="one fits"),
        pytest.param(neighbours(3, [8, 8], capacity=2), 10 + 10 + 16, id="two fit"),
        pytest.param(neighbours(3, [8, 8], capacity=0), 3 * 16, id="closed"),
        pytest.param(neighbours(2, [8, 13], storage=1), 2 * 10, id="one after the other"),
    ],
)
def test_the_bound_rises_to_the_optimum_and_never_above(scenario, optimum):
    outcome = solve_by_prices(scenario, Deadline(), None)
    assert max(step.relaxed for step in outcome.history) <= optimum
    assert outcome.bound > optimum - 0.1
    assert check(scenario, outcome.plans) == pytest.approx(optimum)


def test_a_day_with_an_unknown_key_gets_no_bound():
    scenario = replaced(neighbours(2, [8, 8], capacity=1), ("households", 1, "people", 0, "modes"), ("walk",))
    outcome = solve_by_prices(scenario, Deadline(), None)
    assert (outcome.plans, outcome.bound) == ((), -math.inf)


def test_wherever_time_runs_out_a_proven_plan_is_the_same():
    scenario = neighbours(3, [8, 18], storage=1)
    whole = solve_by_prices(scenario, Deadline(), None)
    assert whole.gap_closed
    for looks in itertools.count():
        deadline = CountedDeadline(looks)
        outcome = solve_by_prices(scenario, deadline, None)
        if outcome.plans:
            assert check(scenario, outcome.plans) == pytest.approx(outcome.cost)
        assert not outcome.gap_closed or outcome.plans == whole.plans
        if deadline.looks >= 0:
            break


def unpriced_cost(scenario):
    grid = RoadGrid(scenario)
    day = Planner(grid, scenario.households[0]).best(grid, np.zeros(len(grid.cells.room)), Deadline())
    return day and day.cost


def test_the_grid_keeps_a_stop_with_no_step_to_spare():
    assert unpriced_cost(tiny([{"name": "a", "at": "shop", "duration": 30}])) == pytest.approx(10)


def test_the_grid_keeps_a_stop_that_is_reached_in_time_only_through_a_zone():
    """The way through the gate takes 2 steps, and the street 5. The car stops at the gate each way."""
    links = [("home", "shop", 5), ("home", "gate", 1), ("gate", "shop", 1)]
    stops = [{"name": "out", "at": "gate"}, {"name": "a", "at": "shop"}, {"name": "back", "at": "gate"}]
    scenario = tiny(
        stops,
        links=[{"from": a, "to": b, "time": time} for a, b, time in links],
        nodes=[{"name": "gate", "through": False}],
        horizon=4,
    )
    assert unpriced_cost(scenario) == pytest.approx(4)
