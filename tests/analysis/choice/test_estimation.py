"""Estimates, against statsmodels' and against the truth that samples were drawn with; and what data cannot give."""

import json
import math
import random

import pandas as pd
import pytest

import happviz
from happviz.analysis.choice.benefit_fit import Choice, fit_benefits
from happviz.analysis.choice.logit import logit
from happviz.analysis.patterns import pattern_tables
from happviz.formats.observed import read_observed
from happviz.runtime.deadline import Deadline
from tests.builders import CASES

OBSERVED = CASES / "choice/observed.csv"
EXPECTED = json.loads((CASES / "choice/estimate.json").read_text())


@pytest.fixture(scope="module")
def town():
    return happviz.load(CASES / "choice/town.toml")


@pytest.fixture
def done(town):
    return read_observed(OBSERVED, town)


def street(distances, activities=({"name": "shop"},)):
    """A household at each of some distances from one shop, where all its optional activities are."""
    links = [{"from": f"{far} away", "to": "shop", "time": far} for far in set(distances)]
    driver = {"vehicles": [{"name": "car"}], "people": [{"name": "p", "drives": ["car"]}]}
    listed = [{"at": "shop", "required": False} | each for each in activities]
    households = [
        {"name": f"h{n}", "home": f"{far} away", "activities": listed, **driver} for n, far in enumerate(distances)
    ]
    return happviz.load({"horizon": 200, "links": links, "households": households})


def shopping(distances, went):
    return happviz.estimate(street(distances), {f"h{n}": ["shop"] * yes for n, yes in enumerate(went)})


def test_the_town_gives_what_statsmodels_does(town):
    found = happviz.estimate(town, OBSERVED)
    for field in ("benefits", "standard_errors", "scale", "log_likelihood"):
        assert found.to_dict()[field] == pytest.approx(EXPECTED[field], abs=1e-4)
    assert list(found.to_frame().name) == ["shop", "gym", "visit", "scale"]
    assert "shop       6.095       0.816  4.495 to 7.695" in found.summary()


def test_two_distances_give_the_answer_on_paper():
    """Three in four go at an effort of 2, and one in four at 6. So the odds are even at 4, and 3 to 1 two below it."""
    found = shopping([1] * 4 + [3] * 4, [1, 1, 1, 0, 1, 0, 0, 0])
    assert (found.benefits["shop"], found.scale) == pytest.approx((4, 2 / math.log(3)))


def test_about_95_in_100_intervals_hold_the_true_value(town):
    truth, scale = EXPECTED["drawn_with"]["benefits"], EXPECTED["drawn_with"]["scale"]
    tables = pattern_tables(town, Deadline())[:40]
    chances = [logit([pattern.cost(truth) for pattern in table.patterns], scale)[0] for table in tables]
    held = dict.fromkeys([*truth, "scale"], 0)
    for seed in range(200):
        dice = random.Random(seed)
        drawn = [(table, dice.choices(table.patterns, each, k=25)) for table, each in zip(tables, chances, strict=True)]
        fit = fit_benefits([Choice("", table, each) for table, patterns in drawn for each in patterns], Deadline())
        for name, value in (fit.benefits | {"scale": fit.scale}).items():
            low, high = value.interval
            held[name] += low <= truth.get(name, scale) <= high
    assert all(181 <= count <= 198 for count in held.values()), held  # 190, give or take three standard deviations


@pytest.mark.parametrize(("all_do", "words"), [(True, "everyone who had the choice"), (False, "no one chose it")])
def test_an_activity_that_all_agree_on_is_named_and_the_others_are_still_estimated(town, done, all_do, words):
    observed = {name: each | {"gym"} if all_do else each - {"gym"} for name, each in done.items()}
    found = happviz.estimate(town, observed)
    assert words in found.to_dict()["unknown"]["gym"]
    assert any(note.startswith("The benefit of gym cannot be estimated") for note in found.notes)

    def settled(household):
        kept = [a.model_copy(update={"required": True}) if a.name == "gym" else a for a in household.activities]
        return household.model_copy(update={"activities": tuple(a for a in kept if all_do or a.name != "gym")})

    no_choice = happviz.estimate(town.model_copy(update={"households": tuple(map(settled, town.households))}), observed)
    assert found.benefits == pytest.approx(no_choice.benefits, rel=1e-4)
    assert found.standard_errors == pytest.approx(no_choice.standard_errors, rel=1e-4)
    assert set(found.benefits) == {"shop", "visit"}


def test_a_required_group_is_known_only_as_differences():
    group = [{"name": "cook", "group": "g", "required": True}, {"name": "shop", "group": "g"}]
    scenario = street([1] * 4 + [3] * 4, group)
    at_home = {f"{each.name}.cook.at": each.home for each in scenario.households}
    went = [1, 1, 1, 0, 1, 0, 0, 0]
    found = happviz.estimate(
        happviz.load(scenario, at_home), {f"h{n}": ["cook", "shop"][yes] for n, yes in enumerate(went)}
    )
    (difference,) = found.to_dict()["differences"]
    assert (found.benefits, found.scale) == ({}, pytest.approx(2 / math.log(3)))
    assert (difference["activity"], difference["less"], difference["value"]) == ("shop", "cook", pytest.approx(4))
    assert "cook and shop are known only as differences" in found.notes[0]


def test_a_benefit_that_the_days_only_bound_is_named():
    """One household takes x before y, and another y before z. So y is neither always nor never chosen."""
    scenario = street([1] * 4 + [3] * 4)
    either = [
        street([1], [{"name": name, "group": "g", "required": True} for name in pair]).households[0]
        for pair in ("xy", "yz")
    ]
    more = tuple(each.model_copy(update={"name": name}) for each, name in zip(either, "AB", strict=True))
    observed = {f"h{n}": "shop" for n in (0, 1, 2, 4)} | {"A": "x", "B": "y"}
    found = happviz.estimate(scenario.model_copy(update={"households": scenario.households + more}), observed)
    assert found.benefits == {"shop": pytest.approx(4)}
    assert "The benefit of y cannot be estimated: these days only bound it" in found.summary()


@pytest.mark.parametrize(
    ("distances", "went", "words"),
    [
        ([2, 2, 2], [1, 1, 0], "The efforts do not identify the scale"),
        ([1, 1, 3, 3], [1, 1, 0, 0], "some values predict every choice perfectly"),
        ([1, 2, 2, 3], [1, 1, 0, 0], "The efforts do not identify the scale"),
        ([1, 1, 1, 3, 3, 3], [1, 0, 0, 1, 1, 0], "The scale comes out negative"),
        ([1, 1, 3, 3], [1, 0, 1, 0], "The scale comes out infinite"),
        ([1, 3], [1, 1], "everyone who had the choice chose it"),
        ([1], [0], "no one chose it"),
        ([150], [0], "No household had a choice"),
    ],
)
def test_no_number_is_given_without_a_scale(distances, went, words):
    found = shopping(distances, went)
    assert (found.benefits, found.standard_errors, found.scale, found.log_likelihood) == ({}, {}, None, None)
    assert words in found.summary()
    assert found.to_frame().empty


def test_a_day_that_is_no_pattern_is_named_and_left_out_and_silent_households_are_counted():
    observed = {f"h{n}": ["shop"] for n in (0, 1, 2, 4, 8)}
    found = happviz.estimate(street([1] * 4 + [3] * 4 + [150]), observed)
    assert (found.left_out, found.benefits) == (("h8",), {"shop": pytest.approx(4)})
    assert "h8 is left out, since its day is no pattern. No day performs exactly shop." in found.notes
    assert "4 households have no row, and are taken to have done only what they must." in found.notes


def test_the_choice_table_gives_the_same_likelihood(town, tmp_path):
    found = happviz.estimate(town, OBSERVED)
    found.export(tmp_path / "long.csv")
    long = pd.read_csv(tmp_path / "long.csv")
    pd.testing.assert_frame_equal(long, found.choice_table())
    earned = sum(long[f"does_{name}"] * value for name, value in found.benefits.items())
    weight = ((earned - long.effort) / found.scale).map(math.exp)
    chance = weight / weight.groupby(long.case).transform("sum")
    assert chance[long.chosen == 1].map(math.log).sum() == pytest.approx(EXPECTED["log_likelihood"], abs=1e-4)


def test_a_balanced_choice_table_lists_what_a_household_cannot_do():
    rows = shopping([1, 150], [1, 0]).choice_rows(balanced=True)
    listed = [(row["case"], row["alternative"], row["chosen"], row["available"]) for row in rows]
    assert listed == [(1, 1, 0, 1), (1, 2, 1, 1), (2, 1, 1, 1), (2, 2, 0, 0)]
