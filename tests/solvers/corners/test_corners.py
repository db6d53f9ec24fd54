"""The first few hundred corner days, and proof that the examination can fail."""

import math
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

import happviz
from happviz.solvers import methods
from happviz.solvers.outcome import NO_PLAN_EXISTS, Outcome
from tests.builders import document
from tests.solvers.corners import command, reference
from tests.solvers.corners.claims import CLAIMANTS, set_up_for_tiny_days
from tests.solvers.corners.days import day_of
from tests.solvers.corners.examine import examine, second_opinion
from tests.solvers.corners.laws import solved

ONE_ERRAND = document([{"name": "errand", "at": "shop"}], horizon=12)  # it costs 10


@pytest.fixture(scope="module", autouse=True)
def _set_up():
    with set_up_for_tiny_days():
        yield


@pytest.mark.parametrize("first", [100, 175, *(pytest.param(n, marks=pytest.mark.slow) for n in range(250, 550, 75))])
def test_no_method_claims_anything_false_and_no_law_is_broken(first):
    findings = {seed: examine(day_of(seed)) for seed in range(first, first + 75)}
    assert {seed: each.faults for seed, each in findings.items() if each.faults} == {}

    counts = sum((each.counts for each in findings.values()), Counter())
    assert [(name, kind) for name, each in CLAIMANTS.items() for kind in each.gives if counts[name, kind] < 10] == []
    assert counts["best plan has several activities"] > counts["days"] / 2


def test_a_dive_gives_each_plan_at_its_true_cost():
    activities = [
        {"name": "a1", "at": "shop", "start": [3, 4], "end": [6, 6]},
        {"name": "a2", "at": "shop", "who": ["bob"], "start": [6, 7], "end": [9, 12]},
        {"name": "a3", "at": "shop", "duration": 1},
    ]
    people = [{"name": "mum", "drives": ["car"]}, {"name": "bob", "rides_with": ["mum"]}]
    links = [{"from": "home", "to": "shop", "time": 2}]
    day = document(activities, people, rules="everyday", horizon=13, links=links)
    assert examine(day, ["search, diving first"]).faults == []


@pytest.mark.parametrize("seed", range(10))
def test_cbc_agrees_with_the_reference(seed):
    assert second_opinion(day_of(seed), reference.optimum(happviz.load(day_of(seed)))) == []


def test_another_process_that_solves_in_the_opposite_order_gives_the_same_plans():
    script = (
        "from tests.solvers.corners.days import day_of; from tests.solvers.corners.laws import solved\n"
        "for seed in reversed(range(60)): print(solved(day_of(seed)).households)"
    )
    root = Path(__file__).parents[3]
    printed = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, text=True, check=True)
    assert printed.stdout.splitlines()[::-1] == [str(solved(day_of(seed)).households) for seed in range(60)]


@pytest.mark.parametrize(
    ("lie", "words"),
    [
        (lambda true: [Outcome(bound=10.001), true], "bound of 10.001 exceeds"),
        (lambda true: [NO_PLAN_EXISTS], "bound of inf exceeds"),
        (lambda true: [true._replace(cost=9, bound=9)], "cost of 9 beats"),
        (lambda true: [true._replace(cost=11), true], "for a plan that costs 10"),
        (lambda true: [true._replace(bound=-math.inf)], "does not end by proving"),
        (lambda true: [true._replace(plans=(replace(true.plans[0], tours=()),))], "PlanError"),
    ],
)
def test_each_kind_of_false_claim_is_caught(lie, words, monkeypatch):
    search = methods.METHODS["search"]
    monkeypatch.setitem(methods.METHODS, "search", lambda attempt: lie(list(search(attempt))[-1]))
    assert words in " ".join(fault.what for fault in examine(ONE_ERRAND, ["search"]).faults)


def test_the_command_writes_a_failing_day_and_a_smaller_one(tmp_path, monkeypatch, capsys):
    errands = [{"name": name, "at": "shop", "duration": 1} for name in "ab"]
    monkeypatch.setattr(command, "day_of", lambda _: document(errands, horizon=12))
    monkeypatch.setitem(methods.METHODS, "subsets", lambda _: [NO_PLAN_EXISTS])
    assert command.main(["--days", "1", "--first-seed", "7", "--folder", str(tmp_path)]) == 1
    assert "seed 7: subsets: its bound of inf exceeds the optimum of 10" in capsys.readouterr().out
    sizes = [len(happviz.load(tmp_path / name).households[0].activities) for name in ("7.toml", "7_shrunk.toml")]
    assert sizes == [2, 1]
