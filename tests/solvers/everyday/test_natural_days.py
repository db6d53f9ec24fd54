"""Days as people write them. Each optimum here was also reached with the route bound and insertion switched off."""

import pytest

import happviz
from benchmarks.natural_days import natural_day
from happviz.runtime.deadline import Deadline
from happviz.scenario.checker import check
from happviz.solvers.stages import TO_THE_END, Stage, solve_in_stages
from tests.builders import CASES, assert_optimum

OPTIMA = {
    "student": 112,
    "house_share_bikes": 140,
    "car_free_couple": 14,
    "after_school_club": 97,
    "couple_one_car_4_errands": 121,
    "single_parent_three_children": 169,
}


def by_insertion(scenario, rounds):
    found = solve_in_stages(scenario, scenario.households[0], Deadline(), stages=[Stage("insertion", rounds)])
    assert check(scenario, found.plans) == pytest.approx(found.cost)
    assert not found.gap_closed
    return found.cost


@pytest.mark.parametrize("name", OPTIMA)
def test_it_is_proven(name):
    assert_optimum(happviz.solve(CASES / "natural" / f"{name}.toml"), OPTIMA[name])


def test_a_family_with_one_car_is_proven():
    assert_optimum(happviz.solve(natural_day("family, one car", 1)), 133)


def test_insertion_builds_a_plan_and_then_improves_it():
    scenario = happviz.load(CASES / "natural" / "couple_one_car_8_errands.toml")
    assert by_insertion(scenario, 20) < by_insertion(scenario, 1) <= 175


@pytest.mark.slow
def test_insertion_beats_the_best_cost_known_for_a_family_of_five():
    assert by_insertion(happviz.load(CASES / "natural" / "family_of_five.toml"), 1) < 295.5


def test_insertion_keeps_groups_orders_and_optional_errands():
    day = natural_day("one parent", 0)
    errands = [each for each in day["households"][0]["activities"] if "start" not in each]
    errands[0]["group"] = errands[1]["group"] = "either"
    errands[2] |= {"required": False, "benefit": -5}
    errands[3]["after"] = [errands[0]["name"], errands[1]["name"]]
    scenario = happviz.load(day)
    exact = solve_in_stages(scenario, scenario.households[0], Deadline(), stages=[Stage("search", TO_THE_END)])
    assert exact.cost <= by_insertion(scenario, 4) <= 1.1 * exact.cost
