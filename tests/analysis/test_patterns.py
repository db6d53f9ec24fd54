"""The table of patterns, against solves of the same days and against the 0-1 program."""

import math
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

import happviz
from benchmarks.choice import errands
from happviz.analysis import patterns, restrict
from happviz.analysis.benefits import benefit_map, margins
from happviz.analysis.patterns import benefits_of, forget_patterns, kept_table, pattern_table, result_from
from happviz.runtime.deadline import Deadline
from happviz.solvers import efforts
from tests.builders import CASES, random_document, random_everyday, tiny

A = {"a1": 20, "a2": 10, "a3": 15, "a4": 20}


def table_of(scenario):
    return pattern_table(scenario, 0, Deadline())


def test_example_a_has_four_patterns():
    table = table_of(happviz.load("case_a"))
    assert [(sorted(p.performed), p.cost(A), p.proven) for p in table.patterns] == [
        (["a1", "a2"], 24, True),
        (["a1", "a3"], 25, True),
        (["a1", "a2", "a4"], 26, True),
        (["a1", "a3", "a4"], 27, True),
    ]
    assert table.choices == ("a2", "a3", "a4")
    assert [table.break_point(name, A) for name in A] == [None, 9, 16, 22]
    assert table.best(A | {"a3": 17, "a4": 23}).performed == {"a1", "a3", "a4"}


def test_a_pattern_may_be_feasible_when_a_smaller_one_is_not():
    table = table_of(happviz.load(CASES / "choice/after_school_club.toml"))
    assert table.find(["lessons", "call"]) is None
    assert table.find(["lessons", "call", "club"]).proven
    assert table.choices == ("shopping", "swim")


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("document", [random_document, random_everyday])
def test_the_table_answers_as_a_solve_does_at_any_benefits(document, seed):
    scenario, dice = happviz.load(document(seed)), random.Random(seed)
    table = table_of(scenario)
    for _ in range(3):
        benefits = {f"{name}.benefit": dice.choice([-3, 0, 7.5, 20, 60]) for name in table.activities}
        changed = happviz.load(scenario, benefits)
        assert kept_table(changed, 0) is table
        solved, looked_up = happviz.solve(changed), result_from(changed, [table])
        assert (looked_up.status, looked_up.cost) == (solved.status, pytest.approx(solved.cost))


def test_a_dearer_pattern_is_a_checked_plan_that_is_not_called_optimal():
    scenario = happviz.load("case_a")
    table = table_of(scenario)
    result = result_from(scenario, [table], {0: table.find(["a1", "a3", "a4"])})
    assert (result.status, result.cost, result.bound, result.performed) == ("feasible", 27, 24, ["a1", "a3", "a4"])


def test_a_table_is_kept_only_while_efforts_cannot_change():
    table = table_of(happviz.load("case_a"))
    renamed = happviz.load("case_a", {"answer": "yes", "household.name": "next door"})
    assert kept_table(renamed, 0) is table
    assert result_from(renamed, [table]).households[0].name == "next door"
    for change in ({"a4.duration": 19}, {"waiting_cost": 2}, {"a4.required": True}, {"home-meeting.time": 11}):
        assert kept_table(happviz.load("case_a", change), 0) is None


def test_too_many_patterns_are_refused_before_any_solve(monkeypatch):
    monkeypatch.setattr(patterns, "efforts_of", None)
    many = [{"name": f"e{n}", "at": "shop", "required": False} for n in range(15)]
    with pytest.raises(happviz.LimitError, match="32,768 possible sets of activities, and the limit is 16,384"):
        table_of(tiny(many))


def test_capacity_is_refused():
    with pytest.raises(happviz.InputError, match="ignore congestion"):
        table_of(happviz.load("case_c"))


def test_a_table_that_ran_out_of_time_says_so_and_is_not_kept():
    forget_patterns()
    scenario = happviz.load(CASES / "weekdays/weekday_3.toml")
    table = pattern_table(scenario, 0, Deadline(0))
    assert not table.proven
    assert "For 16 of 16 sets" in table.notes[0]
    assert table.lower_bound(benefits_of(scenario.households[0])) == -math.inf
    assert result_from(scenario, [table]).status == "unknown"
    assert kept_table(scenario, 0) is None


def benefit_answers(scenario):
    """The break points, the map of the last two benefits and the cost curve of the last, as numbers."""
    result, deadline = happviz.solve(scenario), Deadline()
    paths = [f"{activity.name}.benefit" for activity in scenario.households[0].activities]
    regions = benefit_map(scenario, *paths[-2:], deadline).regions
    curve = happviz.sensitivity(scenario, paths[-1], -10, 90)
    return (
        {each.path: each.threshold for each in margins(result, deadline)},
        [(region.does, region.corners, round(region.cost_at_zero, 6)) for region in regions],
        [regime.points for regime in curve.regimes],
    )


@pytest.mark.parametrize("source", ["case_a", "case_b", "errands", CASES / "choice/after_school_club.toml"])
def test_a_kept_table_replaces_each_further_solve_and_changes_no_number(source, monkeypatch):
    scenario = happviz.load(source)
    forget_patterns()
    monkeypatch.setattr(patterns, "_SETS_IN_A_SOLVE", 0)
    by_solving = benefit_answers(scenario)
    assert kept_table(scenario, 0) is None
    table_of(scenario)
    monkeypatch.setattr(restrict, "run_engine", None)
    assert benefit_answers(scenario) == by_solving
    assert "benefit" in happviz.explain(scenario, scenario.households[0].activities[-1].name)


@pytest.mark.parametrize("rules", ["paper", "everyday"])
def test_many_errands_share_one_search_and_each_pattern_has_its_plan(rules, monkeypatch):
    scenario = errands(rules, 240, count=9)
    with monkeypatch.context() as patch:
        patch.setattr(efforts, "solve_in_stages", None)
        table = table_of(scenario)
    assert (len(table.patterns), table.proven) == (512, True)
    assert result_from(scenario, [table]).cost == happviz.solve(scenario).cost
    assert len(result_from(scenario, [table], {0: table.patterns[-1]}).performed) == 9


def test_a_table_from_a_worker_can_be_sent_however_long_its_routes_and_still_gives_plans():
    links = [{"from": "home", "to": "0", "time": 1, "times": [[5, 2]]}]
    links += [{"from": str(n), "to": str(n + 1), "time": 1} for n in range(600)]
    scenario = tiny([{"name": "a", "at": "600", "required": False, "benefit": 2000}], links=links, horizon=1300)
    with ThreadPoolExecutor(1) as pool:
        tables = pickle.loads(pickle.dumps(patterns.pattern_tables(scenario, Deadline(), pool)))
    result = result_from(scenario, tables)
    assert (result.status, result.cost) == ("optimal", 1 + 600 + 600 + 2 - 2000)
