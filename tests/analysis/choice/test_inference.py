"""Inferred benefits, against the expected changes and against HiGHS on the whole program."""

import random
from fractions import Fraction

import pytest
from scipy.optimize import linprog

import happviz
from happviz.analysis.choice import inference
from happviz.analysis.choice.covering import Need, least_cover
from happviz.analysis.choice.inference import infer_benefits
from happviz.analysis.patterns import forget_patterns, pattern_table
from happviz.runtime.deadline import Deadline
from tests.analysis.choice.expected import EXPECTED, scenario_of
from tests.builders import CASES


def infer(source, performed):
    return infer_benefits(happviz.load(source), 0, performed, Deadline())


@pytest.mark.parametrize("from_table", [True, False])
@pytest.mark.parametrize("name", EXPECTED)
def test_the_change_is_the_expected_one_and_makes_the_day_optimal(name, from_table, monkeypatch):
    if not from_table:
        forget_patterns()
        monkeypatch.setattr(inference, "_MOST_SETS_FOR_A_TABLE", 0)
    scenario, expected = scenario_of(name), EXPECTED[name]
    found = infer(scenario, expected["performed"])
    assert (found.status, found.change) == ("optimal", pytest.approx(expected["change"]))
    explained = happviz.load(scenario, {f"{name}.benefit": value for name, value in found.benefits.items()})
    observed = pattern_table(scenario, 0, Deadline()).find(expected["performed"])
    assert observed.cost(found.benefits) == pytest.approx(happviz.solve(explained).cost)


@pytest.mark.parametrize("seed", range(30))
def test_the_simplex_finds_the_least_cover(seed):
    dice, size = random.Random(seed), 2 + seed % 7
    needs = [Need(dice.sample(range(size), dice.randint(1, size)), Fraction(dice.randint(-1, 4))) for _ in range(25)]
    x = least_cover(size, lambda x: next((n for n in needs if sum(x[i] for i in n.members) < n.amount), None))
    rows = [[-(i in need.members) for i in range(size)] for need in needs]
    assert min(x) >= 0
    assert float(sum(x)) == pytest.approx(linprog([1] * size, rows, [-float(need.amount) for need in needs]).fun)


def test_required_activities_may_be_left_out_and_the_best_day_needs_no_change():
    found = infer("case_a", ["a2"])
    assert (found.performed, found.change, found.changed) == (["a1", "a2"], 0, {})
    assert infer("case_a", ["a2", "a4"]).changed == {"a4": 22}


@pytest.mark.parametrize(
    ("source", "performed", "words"),
    [
        ("case_a", ["a2", "a3"], "a2 and a3 are alternatives"),
        ("case_a", ["a4"], "One of a2 and a3 is required"),
        (CASES / "choice/after_school_club.toml", [], "They do fit together with club."),
        (CASES / "choice/after_school_club.toml", ["club", "shopping", "swim"], "swim"),
    ],
)
def test_a_set_that_is_no_pattern_says_what_blocks_it(source, performed, words):
    found = infer(source, performed)
    assert (found.status, found.change, found.benefits) == ("infeasible", None, {})
    assert words in " ".join(found.reasons)


def test_an_unknown_activity_is_an_error_with_the_nearest_name():
    with pytest.raises(happviz.InputError, match=r'no activity "swimm"\. Did you mean "swim"'):
        infer(CASES / "choice/after_school_club.toml", ["swimm"])
