"""Chances, against the expected ones."""

import json
import math
from concurrent.futures import ThreadPoolExecutor

import pytest

import happviz
from happviz.analysis.patterns import forget_patterns
from happviz.runtime import deadline
from tests.analysis.choice.expected import EXPECTED, scenario_of
from tests.builders import CASES


@pytest.mark.parametrize("name", EXPECTED)
def test_the_chances_are_the_expected_ones(name):
    expected = EXPECTED[name]
    found = happviz.chances(scenario_of(name), expected["scale"])
    (household,) = found.to_dict()["households"]
    probabilities = [pattern["probability"] for pattern in household["patterns"]]
    assert (found.status, len(probabilities)) == ("optimal", expected["patterns"])
    assert household["logsum"] == pytest.approx(expected["logsum"], abs=1e-6)
    assert household["activities"] == pytest.approx(expected["activities"], abs=1e-6)
    assert probabilities == sorted(probabilities, reverse=True)
    assert found.to_frame().probability.sum() == pytest.approx(1)


@pytest.mark.parametrize("scale", [1e-3, 1e-320])
def test_a_small_scale_gives_the_optimum(scale):
    found = happviz.chances(happviz.load("case_a", {"a1.benefit": 1e6}), scale)
    (household,) = found.households
    assert (household.logsum, household.activities) == (44 - 1e6, {"a1": 1, "a2": 1, "a3": 0, "a4": 0})
    json.dumps(found.to_dict(), allow_nan=False)


@pytest.mark.parametrize("scale", [0, -1, math.nan, math.inf])
def test_a_scale_must_be_positive_and_finite(scale):
    with pytest.raises(happviz.InputError, match="The scale must be more than 0"):
        happviz.chances("case_a", scale)


def test_a_household_with_no_day_has_no_logsum():
    found = happviz.chances(happviz.load("case_a", {"horizon": 30}), 5)
    assert (found.status, found.households[0].logsum) == ("infeasible", None)
    assert "household has no feasible day" in found.summary()


def test_capacity_is_an_error_unless_it_is_ignored():
    with pytest.raises(happviz.InputError, match="--congestion ignore"):
        happviz.chances("case_c", 1)
    assert "roads are ignored" in happviz.chances("case_c", 1, congestion="ignore").notes[-1]


def test_an_executor_gives_the_same_chances():
    town = happviz.load(CASES / "choice/town.toml")
    here = happviz.chances(town, 3).to_dict()
    forget_patterns()
    with ThreadPoolExecutor(2) as pool:
        assert happviz.chances(town, 3, executor=pool).to_dict() == here


def test_progress_is_shown_and_can_stop_the_work(monkeypatch):
    def stop(message):
        raise InterruptedError(message)

    monkeypatch.setattr(deadline, "_REPORT_SECONDS", 0)
    forget_patterns()
    with pytest.raises(InterruptedError, match="0 of 1 households"):
        happviz.chances("case_a", 1, progress=stop)


def test_an_effort_that_is_not_proven_makes_each_answer_say_so(unproven):
    forget_patterns()
    for found in (
        happviz.chances("case_a", 5),
        happviz.infer("case_a", "a3"),
        happviz.estimate("case_a", {"household": "a3"}),
    ):
        assert found.status == "feasible"
        assert "The effort of 4 of 4 patterns is not proven" in found.summary()
