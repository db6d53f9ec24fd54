import json
import math
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

import happviz
from benchmarks.families import family
from benchmarks.loose import loose
from happviz.runtime.deadline import Deadline
from happviz.scenario.checker import check
from happviz.solvers import race
from happviz.solvers.engines import run_engine
from happviz.solvers.everyday.engine import solve_everyday
from happviz.solvers.paper.engine import solve_dp
from happviz.solvers.routing import lifts, subsets
from happviz.solvers.routing.local_search import LocalSearch
from happviz.solvers.routing.problem import routing_of
from happviz.solvers.routing.realise import pinned
from tests.builders import assert_optimum, expected_costs, random_document, random_everyday


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(n, marks=pytest.mark.slow) for n in range(quick, slow))]


def race_alone(scenario):
    """What CP-SAT and local search make of a day with no exact search beside them."""
    running = race.Race(
        scenario, scenario.households[0], Deadline(), solve_everyday if scenario.everyday else solve_dp, None
    )
    with suppress(race.SettledError):
        running.finish(running.deadline)
    running.stop()
    return running


def open_day(seed):
    """Alike people, open windows or wide ones, and a day that is short enough to bind."""
    document = loose(seed, 1 + seed % 2, seed % 3, 4, size=4)
    for number, activity in enumerate(document["households"][0]["activities"]):
        activity |= {"duration": activity["duration"] // 8} | (
            {"start": [3 * number, 3 * number + 9]} if seed % 4 > 1 else {}
        )
    return document | {"horizon": 22, "waiting_cost": seed % 5 / 4}


@pytest.mark.parametrize("make", [random_document, random_everyday])
@pytest.mark.parametrize("seed", seeds(6, 60))
def test_its_bound_and_its_plan_enclose_the_optimum(make, seed, monkeypatch):
    monkeypatch.setattr(race, "_MOST_STEPS", 30)
    scenario = happviz.load(make(seed))
    exact, found = (
        (solve_everyday if scenario.everyday else solve_dp)(scenario, scenario.households[0], Deadline()),
        race_alone(scenario),
    )
    cost = math.inf if exact.cost is None else exact.cost
    assert found.lower - 1e-6 <= cost <= found.upper + 1e-6
    assert not found.plan or check(scenario, [found.plan]) == pytest.approx(found.upper)


@pytest.mark.parametrize("seed", seeds(4, 16))
def test_on_open_days_of_alike_people_it_proves_what_appendix_a_does(seed, monkeypatch):
    monkeypatch.setattr(race, "_MOST_STEPS", 30)
    scenario = happviz.load(open_day(seed))
    found = race_alone(scenario)
    assert_optimum(run_engine(scenario, "appendix"), found.outcome().cost)
    assert found.settled


@pytest.mark.parametrize("seed", range(12))
def test_all_sets_at_once_agree_with_the_search_where_waiting_is_free(seed):
    scenario = happviz.load(loose(seed, 1 + seed % 2, seed % 3, 6, width=60) | {"waiting_cost": 0})
    problem, exact = (
        routing_of(scenario, scenario.households[0], Deadline()),
        solve_dp(scenario, scenario.households[0], Deadline()),
    )
    assert problem.suits_subsets
    assert subsets.best_routes(problem, math.inf, Deadline())[0] == (math.inf if exact.cost is None else exact.cost)


@pytest.mark.parametrize("rules", ["paper", "everyday"])
def test_a_day_left_open_is_proven(rules):
    scenario = happviz.load(loose(0, 2, 2, 12) | {"rules": rules})
    alone = happviz.load(loose(0, 1, 0, 12))  # with time to spare, company gains nothing
    assert_optimum(
        happviz.solve(scenario),
        subsets.best_routes(routing_of(alone, alone.households[0], Deadline()), math.inf, Deadline())[0],
    )


def test_public_routing_benchmarks_reach_their_known_costs(outside):
    for name, cost in expected_costs(outside / "hard").items():
        assert_optimum(happviz.solve(outside / "hard" / name), cost)


def test_better_plans_are_offered_with_their_bounds_until_the_proof():
    offered = []
    result = happviz.solve(family(3, "mixed"), improved=offered.append)
    assert_optimum(result, -461)
    assert offered
    assert all(each.status == "feasible" and each.bound <= -461 <= each.cost for each in offered)
    assert [each.cost for each in offered] == sorted((each.cost for each in offered), reverse=True)


def test_a_day_is_still_solved_where_cp_sat_cannot_run(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    monkeypatch.setattr(race, "HEAD_START", 0)
    assert_optimum(happviz.solve("case_b"), 40)


def test_a_day_is_still_solved_when_cp_sat_dies(monkeypatch):
    died = []

    class Dying(race.CpSat):
        def __init__(self, problem):
            super().__init__(problem)
            died.append(self.stop())

    scenario = happviz.load(loose(0, 2, 2, 6))
    cost = happviz.solve(scenario).cost
    monkeypatch.setattr(race, "CpSat", Dying)
    monkeypatch.setattr(race, "HEAD_START", 0)
    result = happviz.solve(scenario)
    assert died
    assert result.engine == "dp"
    assert_optimum(result, cost)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_prints_the_best_plan_so_far(tmp_path):
    happviz.save(happviz.load(loose(0, 2, 2, 24, width=240)), tmp_path / "hard.toml")
    command = [sys.executable, "-m", "happviz", "solve", str(tmp_path / "hard.toml"), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert "not proven optimal" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.stdout.read())
    assert (process.returncode, answer["status"]) == (130, "feasible")
    assert answer["bound"] < answer["cost"]


def test_a_sweep_says_what_it_left_out(monkeypatch):
    from happviz.analysis import curve

    def proven_up_to_7(scenario, deadline, engine):
        if scenario.households[0].activities[0].duration > 7:
            raise happviz.LimitError("out of reach")
        return run_engine(scenario)

    monkeypatch.setattr(curve, "proven", proven_up_to_7)
    found = happviz.sensitivity("case_a", "a1.duration", 0, 30)
    assert found.regimes[-1].high == 7
    assert "Values after 7 were left out" in found.summary()


@pytest.mark.parametrize("seed", range(10))
def test_lifts_under_everyday_rules_are_bounded_from_below(seed):
    document = loose(seed, 1 + seed % 2, 1 + seed % 2, 5, width=30, size=6) | {"rules": "everyday", "waiting_cost": 0}
    for activity in document["households"][0]["activities"]:
        activity |= {"start": [200, 260], "required": False}
    scenario = happviz.load(document)
    problem, exact = (
        routing_of(scenario, scenario.households[0], Deadline()),
        solve_everyday(scenario, scenario.households[0], Deadline()),
    )
    assert problem.suits_subsets
    assert problem.plain_bound < lifts.best_with_lifts(problem, 0, Deadline())[0] <= exact.cost


@pytest.mark.parametrize("rules", ["paper", "everyday"])
def test_local_search_fits_open_errands_round_a_job_and_a_school_run(rules):
    document = loose(1, 2, 2, 10) | {"rules": rules}
    document["households"][0]["activities"] += [
        {"name": "work", "at": "place 1", "who": ["adult 1"], "start": [150, 180], "duration": 480},
        {"name": "school", "at": "place 2", "who": ["child 1"], "start": [120, 140], "end": [510, 540]},
    ]
    scenario = happviz.load(document)
    search = LocalSearch(routing_of(scenario, scenario.households[0], Deadline()))
    for _ in range(100):
        search.step()
    day = pinned(scenario, scenario.households[0], search.visits(), timed=False)
    (plan,) = (solve_everyday if scenario.everyday else solve_dp)(scenario, day, Deadline()).plans
    assert {"work", "school"} < set(plan.performed)
    assert check(scenario, [plan]) < -250
