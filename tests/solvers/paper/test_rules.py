"""Each rule that prunes, on a day where it matters: a slightly wrong version of the rule misses that day's optimum.

A file in days/ is named for its rule, and its description says what the rule must allow.
"""

from pathlib import Path

import pytest

import happviz
from happviz.runtime.deadline import Deadline
from happviz.scenario.checker import check
from happviz.solvers.paper.appendix_a import solve_appendix_a
from happviz.solvers.paper.engine import solve_dp
from happviz.solvers.paper.lagrangian import Relaxation
from happviz.solvers.programs.mip import solve_mip
from tests.builders import tiny


def days_of(folder):
    paths = sorted((Path(__file__).parent / "days" / folder).glob("*.toml"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def proven_cost(scenario, outcome):
    assert outcome.plans
    assert outcome.gap_closed
    assert check(scenario, outcome.plans) == pytest.approx(outcome.cost)
    return outcome.cost


def by_search(scenario):
    return proven_cost(scenario, solve_dp(scenario, scenario.households[0], Deadline()))


def by_sweep(scenario):
    return proven_cost(scenario, solve_appendix_a(scenario, scenario.households[0], Deadline()))


def by_program(scenario):
    return proven_cost(scenario, solve_mip(scenario, "cbc", Deadline()))


@days_of("search")
def test_the_search_keeps_the_optimum_of_the_0_1_program(path):
    scenario = happviz.load(path)
    assert by_search(scenario) == pytest.approx(by_program(scenario))


@days_of("appendix_a")
def test_appendix_a_keeps_the_optimum_of_the_0_1_program(path):
    scenario = happviz.load(path)
    assert by_sweep(scenario) == pytest.approx(by_program(scenario))


@days_of("prisms")
def test_the_prisms_keep_the_optimum_of_the_sweep_that_uses_none(path):
    scenario = happviz.load(path)
    assert by_program(scenario) == pytest.approx(by_sweep(scenario))


@days_of("lagrangian")
def test_no_lagrangian_bound_exceeds_the_optimum_of_the_0_1_program(path):
    scenario = happviz.load(path)
    relaxation = Relaxation(scenario, scenario.households[0])
    relaxation.iterate(Deadline())
    assert max(relaxation.lower, relaxation.plain_bound) <= by_program(scenario) + 1e-6


# All engines share the crews, so these costs are worked out by hand. The shop is 5 steps from home.
DRIVER = {"name": "p", "drives": ["first", "second"]}
CHILD = {"name": "child", "rides_with": ["p"]}


@pytest.mark.parametrize("worse", [{"seats": 0}, {"leave_time": 2}, {"park_time": 2}, {"home": "far"}])
def test_cars_that_differ_are_not_taken_for_each_other(worse):
    links = [{"from": "home", "to": "shop", "time": 5}, {"from": "home", "to": "far", "time": 1}]
    cars = [{"name": "first", **worse}, {"name": "second"}]
    scenario = tiny([{"name": "a", "at": "shop", "who": ["child"]}], [DRIVER, CHILD], cars, links=links)
    outcome = solve_dp(scenario, scenario.households[0], Deadline())
    assert proven_cost(scenario, outcome) == 10
    assert outcome.plans[0].tours[0].vehicle == "second"


def test_alike_cars_keep_their_own_costs():
    driver = DRIVER | {"vehicle_cost": {"first": 3, "second": 1}}
    assert by_search(tiny([{"name": "a", "at": "shop"}], [driver], [{"name": "first"}, {"name": "second"}])) == 11


def test_two_passengers_together_narrow_the_day_more_than_either():
    """One must set out by 3 and the other be home by 20, so the car waits 2 for the stops at 10."""
    people = [{"name": "p", "drives": ["car"]}, CHILD | {"depart": [0, 3]}, CHILD | {"name": "other", "home_by": 20}]
    stops = [{"name": f"{who}'s", "at": "shop", "who": [who], "start": [10, 10]} for who in ("child", "other")]
    assert by_search(tiny(stops, people)) == 12


def test_a_passenger_who_stays_home_does_not_narrow_the_day():
    people = [{"name": "p", "drives": ["car"]}, CHILD | {"depart": [0, 0]}]
    assert by_search(tiny([{"name": "a", "at": "shop", "who": ["p"], "start": [20, 20]}], people)) == 10


@pytest.mark.parametrize("solved", [by_search, by_sweep, by_program])
def test_a_loop_road_at_a_home_that_is_a_zone_makes_waiting_free(solved):
    """The car must set out at 0. It drives the loop of 1 step, waits at home, and then drives 10."""
    links = [{"from": "home", "to": "shop", "time": 5}, {"from": "home", "to": "home", "time": 1}]
    driver = {"name": "p", "drives": ["car"], "depart": [0, 0]}
    stop = {"name": "a", "at": "shop", "start": [30, 30]}
    assert solved(tiny([stop], [driver], links=links, nodes=[{"name": "home", "through": False}])) == 11
