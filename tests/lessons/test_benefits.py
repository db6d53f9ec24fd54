import json

import pytest

import happviz
from happviz.figures.chance_curve import chance_curve
from happviz.figures.estimate_intervals import estimate_intervals
from happviz.figures.pattern_chances import pattern_chances
from happviz.lessons import benefits
from tests.builders import tiny

TRUTH = {"shopping": 16, "gym": 14}


@pytest.fixture(scope="module")
def day():
    return happviz.load("after_work")


def test_a_large_generated_sample_gives_back_its_benefits(day):
    days = benefits.generate_days(benefits.neighbours(day), TRUTH, 5, 3200, seed=1)
    fits = benefits.growing_fits(days, [25, 3200, 6400])
    assert list(fits) == [25, 3200]
    assert {name: each.value for name, each in fits[3200].benefits.items()} == pytest.approx(TRUTH, abs=1)
    assert fits[3200].benefits["gym"].standard_error < fits[25].benefits["gym"].standard_error / 5


def test_a_sample_that_tells_nothing_is_drawn_and_told_without_a_number(day):
    truth = {"shopping": 40, "gym": 40}
    fits = benefits.growing_fits(benefits.generate_days(benefits.neighbours(day), truth, 0.5, 25, seed=1), [25])
    assert json.dumps(estimate_intervals.spec(fits, truth, 0.5)).count("too few to tell") == 3
    assert "±" not in benefits.fit_words(25, fits[25])


def test_a_bus_that_the_best_day_does_not_use_is_still_worth_something(day):
    line = {"name": "9", "stops": ["gym", "Elm Road"], "run_times": ["9 min"], "every": "10 min", "fare": 2}
    with_bus = benefits.with_line(day, line)
    access = benefits.Access(*(happviz.chances(each, 5).households[0] for each in (day, with_bus)))
    assert happviz.solve(with_bus).cost == happviz.solve(day).cost
    assert access.worth > 1


def test_the_s_curve_is_at_a_half_where_the_step_is_if_nothing_else_is_open():
    table = benefits.table_of(tiny([{"name": "a", "at": "shop", "required": False}]))
    step, curve, *_ = chance_curve.spec(table, {"a": 3}, "a", 2)["data"]
    assert step["x"][1:3] == [10, 10]
    assert curve["y"][curve["x"].index(10)] == pytest.approx(0.5)


def test_many_patterns_share_a_last_bar():
    errands = [{"name": f"<b>{n}", "at": "shop", "required": False} for n in range(5)]
    spec = pattern_chances.spec(happviz.chances(tiny(errands), 5).households[0])
    assert sum(spec["data"][0]["x"]) == pytest.approx(1)
    assert spec["layout"]["yaxis"]["ticktext"][-1] == "22 others "
    assert "<b>" not in "".join(spec["layout"]["yaxis"]["ticktext"])
