import itertools
import json
import math
import signal
import subprocess
import sys
import time

import pytest

import happviz
from benchmarks.families import family
from benchmarks.loose import loose
from happviz.runtime.deadline import Deadline
from happviz.solvers import methods, stages
from happviz.solvers.engines import run_engine, status_of
from happviz.solvers.evidence import WrongBoundWarning
from happviz.solvers.outcome import Outcome
from happviz.solvers.paper.travel import forget_tables
from happviz.solvers.routing import cp_sat
from happviz.solvers.stages import TO_THE_END, Stage, solve_in_stages
from tests.builders import CASES, assert_optimum, expected_costs

PROOFS = expected_costs(CASES / "proofs")
SEARCH_LAST = tuple(Stage(name, TO_THE_END) for name in ("cp-sat", "subsets", "search"))


@pytest.mark.parametrize("name", PROOFS)
def test_days_at_the_corners_of_the_rules(name):
    result = happviz.solve(CASES / "proofs" / name)
    assert (result.status, result.cost) == ("optimal", pytest.approx(PROOFS[name], abs=1e-4))


@pytest.mark.parametrize("name", PROOFS)
def test_they_end_the_same_when_the_search_comes_last(name, monkeypatch):
    monkeypatch.setattr(stages, "STAGES", SEARCH_LAST)
    result = happviz.solve(CASES / "proofs" / name)
    assert (result.status, result.cost) == ("optimal", pytest.approx(PROOFS[name], abs=1e-4))


def test_a_child_may_go_from_lessons_straight_into_the_club():
    assert_optimum(happviz.solve(CASES / "natural/after_school_club.toml"), 97)


def test_public_routing_benchmarks_reach_their_known_costs(outside):
    for name, cost in expected_costs(outside / "hard").items():
        assert_optimum(happviz.solve(outside / "hard" / name), cost)


@pytest.mark.parametrize("rules", ["paper", "everyday"])
def test_a_day_left_open_is_proven(rules):
    alone = happviz.load(loose(0, 1, 0, 12))  # with time to spare, company gains nothing
    searched = solve_in_stages(alone, alone.households[0], Deadline(), stages=[Stage("search", TO_THE_END)])
    assert_optimum(happviz.solve(loose(0, 2, 2, 12) | {"rules": rules}), searched.cost)


@pytest.mark.parametrize(
    ("plans", "cost", "bound", "status"),
    [
        (("plan",), 5, 5, "optimal"),
        (("plan",), 5, 5 - 1e-7, "optimal"),
        (("plan",), 5, 5 - 1e-4, "feasible"),
        (("plan",), 5, -math.inf, "feasible"),
        (("plan",), 5, 6, "feasible"),
        (("plan",), 5, math.inf, "feasible"),
        ((), math.inf, math.inf, "infeasible"),
        ((), math.inf, 1e18, "unknown"),
    ],
)
def test_only_a_bound_that_meets_the_cost_is_a_proof(plans, cost, bound, status):
    assert status_of(Outcome(plans, cost, bound)) == status


@pytest.mark.parametrize("order", [("wrong", "local search"), ("local search", "wrong")])
def test_a_bound_above_a_real_plan_is_dropped_and_proves_nothing(order, monkeypatch):
    monkeypatch.setitem(methods.METHODS, "wrong", lambda _: (Outcome(bound=bound) for bound in (1000, 24)))
    monkeypatch.setattr(stages, "STAGES", [Stage(name, 1) for name in order])
    with pytest.warns(WrongBoundWarning, match="lower bound of 1000"):
        result = happviz.solve("case_a")
    assert (result.status, result.cost) == ("feasible", 24)
    assert result.bound < 24
    assert "fault in happviz" in " ".join(result.notes)


def test_any_engines_bound_above_its_own_plan_is_dropped(monkeypatch):
    from happviz.solvers import household

    solve = household.solve_appendix_a
    monkeypatch.setattr(household, "solve_appendix_a", lambda *given: solve(*given)._replace(bound=25))
    with pytest.raises(WrongBoundWarning):  # as pyproject.toml has it for every test
        happviz.solve("case_a", "appendix")
    with pytest.warns(WrongBoundWarning):
        result = happviz.solve("case_a", "appendix")
    assert (result.status, result.cost, result.bound) == ("feasible", 24, None)


@pytest.mark.parametrize("extra", [1 / 3, 1 / 7, math.pi / 10, 0.1234567891])
def test_a_proof_survives_costs_with_many_decimals(extra, monkeypatch):
    document = loose(0, 2, 0, 6, width=60) | {"waiting_cost": extra}
    for activity in document["households"][0]["activities"]:
        activity["benefit"] += extra
    searched = run_engine(happviz.load(document))
    monkeypatch.setattr(stages, "STAGES", [Stage("cp-sat", TO_THE_END)])
    assert_optimum(happviz.solve(document), searched.cost)


@pytest.mark.parametrize(
    "day", [family(3, "open"), family(2, "mixed"), loose(0, 2, 2, 9), loose(1, 2, 1, 9) | {"rules": "everyday"}]
)
def test_the_same_day_gives_the_same_plan_on_a_busy_machine_and_after_other_solves(day, monkeypatch):
    forget_tables()
    first = happviz.solve(day)
    assert first.status == "optimal"
    assert happviz.solve(day, time_limit=10**5).households == first.households  # with its tours remembered

    forget_tables()
    ticks = itertools.count()
    with monkeypatch.context() as busy:  # a second passes at each look at the clock, and CP-SAT answers late
        busy.setattr("happviz.runtime.deadline.time", type("Clock", (), {"monotonic": lambda: next(ticks)}))
        busy.setattr(cp_sat, "wait_for", lambda answer, *_: time.sleep(0.2) or answer.result())
        assert happviz.solve(day, time_limit=10**9).households == first.households


def test_better_plans_are_offered_with_their_bounds_until_the_proof():
    offered = []
    result = happviz.solve(family(3, "mixed"), improved=offered.append)
    assert_optimum(result, -461)
    assert offered
    assert all(each.status == "feasible" and each.bound <= -461 <= each.cost for each in offered)
    assert [each.cost for each in offered] == sorted((each.cost for each in offered), reverse=True)


def test_a_day_is_still_solved_where_cp_sat_cannot_run(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    monkeypatch.setattr(stages, "STAGES", (Stage("cp-sat", TO_THE_END), Stage("search", TO_THE_END)))
    assert_optimum(happviz.solve("case_b"), 40)


def test_a_day_is_still_solved_when_cp_sat_dies(monkeypatch):
    died, start = [], cp_sat.start_worker

    def dying():
        died.append(worker := start())
        worker._process.kill()
        return worker

    monkeypatch.setattr(cp_sat, "start_worker", dying)
    monkeypatch.setattr(stages, "STAGES", (Stage("cp-sat", TO_THE_END), Stage("search", TO_THE_END)))
    result = happviz.solve("case_b")
    assert died
    assert result.engine == "dp"
    assert_optimum(result, 40)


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
    from happviz.analysis import sensitivity as curve

    def proven_up_to_7(scenario, deadline, engine):
        if scenario.households[0].activities[0].duration > 7:
            raise happviz.LimitError("out of reach")
        return run_engine(scenario)

    monkeypatch.setattr(curve, "proven", proven_up_to_7)
    found = happviz.sensitivity("case_a", "a1.duration", 0, 30)
    assert found.regimes[-1].high == 7
    assert "Values after 7 were left out" in found.summary()
