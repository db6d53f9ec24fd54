"""The routing methods on days larger than the 0-1 program can take, against the exact searches."""

import math

import pytest

import happviz
from benchmarks.loose import loose
from happviz.runtime.deadline import Deadline
from happviz.scenario.checker import check
from happviz.scenario.model import Activity
from happviz.solvers.engines import run_engine
from happviz.solvers.routing.local_search import LocalSearch
from happviz.solvers.routing.pinning import pinned
from happviz.solvers.routing.subsets_with_lifts import best_routes_with_lifts
from happviz.solvers.rule_sets import routing_problem
from happviz.solvers.stages import TO_THE_END, Stage, solve_in_stages
from tests.builders import assert_optimum, tiny


def alone(method, scenario, household=None):
    return solve_in_stages(
        scenario, household or scenario.households[0], Deadline(), stages=[Stage(method, TO_THE_END)]
    )


def problem_of(scenario):
    return routing_problem(scenario, scenario.households[0], Deadline())


def open_day(seed):
    """Alike people, open windows or wide ones, and a day that is short enough to bind."""
    document = loose(seed, 1 + seed % 2, seed % 3, 4, size=4)
    for number, activity in enumerate(document["households"][0]["activities"]):
        activity["duration"] //= 8
        if seed % 4 > 1:
            activity["start"] = [3 * number, 3 * number + 9]
    return document | {"horizon": 22, "waiting_cost": seed % 5 / 4}


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(n, marks=pytest.mark.slow) for n in range(4, 16))])
def test_on_open_days_of_alike_people_cp_sat_proves_what_appendix_a_does(seed):
    scenario = happviz.load(open_day(seed))
    found = alone("cp-sat", scenario)
    assert found.gap_closed
    assert_optimum(run_engine(scenario, "appendix"), found.cost if found.plans else None)


@pytest.mark.parametrize("seed", range(12))
def test_subsets_agree_with_the_search_where_waiting_is_free(seed):
    scenario = happviz.load(loose(seed, 1 + seed % 2, seed % 3, 6, width=60) | {"waiting_cost": 0})
    assert problem_of(scenario).suits_subsets
    assert best_routes_with_lifts(problem_of(scenario), math.inf, Deadline()).bound == alone("search", scenario).cost


@pytest.mark.parametrize("seed", range(10))
def test_lifts_under_everyday_rules_are_bounded_from_below(seed):
    document = loose(seed, 1 + seed % 2, 1 + seed % 2, 5, width=30, size=6) | {"rules": "everyday", "waiting_cost": 0}
    for activity in document["households"][0]["activities"]:
        activity |= {"start": [200, 260], "required": False}
    scenario = happviz.load(document)
    problem = problem_of(scenario)
    assert problem.suits_subsets
    bound = best_routes_with_lifts(problem, 0, Deadline()).bound
    assert problem.cost_without_travel(problem.goals) < bound <= alone("search", scenario).cost


@pytest.mark.parametrize("rules", ["paper", "everyday"])
def test_local_search_fits_open_errands_round_a_job_and_a_school_run(rules):
    document = loose(1, 2, 2, 10) | {"rules": rules}
    document["households"][0]["activities"] += [
        {"name": "work", "at": "place 1", "who": ["adult 1"], "start": [150, 180], "duration": 480},
        {"name": "school", "at": "place 2", "who": ["child 1"], "start": [120, 140], "end": [510, 540]},
    ]
    scenario = happviz.load(document)
    search = LocalSearch(problem_of(scenario))
    for _ in range(100):
        search.try_once()
    (plan,) = alone(
        "search", scenario, pinned(scenario, scenario.households[0], search.problem, search.best_stops(), False)
    ).plans
    assert {"work", "school"} < set(plan.performed)
    assert check(scenario, [plan]) < -250


@pytest.mark.parametrize(("discount", "declined"), [(0, False), (3, True)])
def test_a_day_that_uses_a_new_key_is_declined(discount, declined):
    class Discounted(Activity):
        discount: float = 0

    scenario = tiny()
    errand = Discounted(name="a", at="shop", discount=discount)
    household = scenario.households[0].model_copy(update={"activities": (errand,)})
    assert (routing_problem(scenario, household, Deadline()) is None) == declined
