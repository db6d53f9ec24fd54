import json
from itertools import pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import happviz
from happviz.analysis.benefits import benefit_map, margins
from happviz.analysis.compare import side_by_side
from happviz.analysis.conflict import FeasibilityQuestions
from happviz.analysis.crowding import responses
from happviz.analysis.restrict import all_activities, anyone, proven, restrict
from happviz.cli import main
from happviz.runtime.deadline import Deadline
from tests.builders import CASES, random_document, tiny

seeds = st.integers(0, 10**6)


@pytest.mark.parametrize(
    ("sample", "activity", "point"), [("case_a", "a3", 16), ("case_a", "a4", 22), ("case_b", "a3", 17)]
)
def test_the_break_points_of_the_examples(capsys, sample, activity, point):
    assert main(["sensitivity", sample, f"{activity}.benefit", "--range", "0", "40", "--json"]) == 0
    below, above = json.loads(capsys.readouterr().out)["regimes"]
    assert (below["from"], below["to"], above["from"], above["to"]) == (0, point, point, 40)
    assert activity in set(above["performed"]) - set(below["performed"])


@settings(max_examples=60)
@given(seeds, st.sampled_from([("a0.benefit", -10, 60), ("waiting_cost", 0, 3)]))
def test_regimes_match_direct_solves_on_both_sides_of_each_break(seed, varied):
    scenario, (path, low, high) = happviz.load(random_document(seed)), varied
    regimes = happviz.sensitivity(scenario, path, low, high).regimes
    assert (regimes[0].low, regimes[-1].high) == (low, high)
    assert all(a.high == b.low and a.performed != b.performed for a, b in pairwise(regimes))
    for regime in regimes:
        assert (regime.performed is None) == (proven(scenario, Deadline()) is None)
        for ((x0, y0), (x1, y1)), share in product(pairwise(regime.points), (0.001, 0.5, 0.999)):
            direct = happviz.solve(happviz.load(scenario, {path: x0 + share * (x1 - x0)}))
            assert direct.cost == pytest.approx(y0 + share * (y1 - y0), abs=1e-6)
            assert path == "waiting_cost" or ("a0" in direct.performed) == ("a0" in regime.performed)


def test_a_sweep_marks_the_infeasible_stretch():
    regimes = happviz.sensitivity("case_b", "a1.duration", 50, 80).regimes
    assert [(r.low, r.high, r.performed) for r in regimes] == [(50, 64, ["a1", "a2", "a4"]), (65, 80, None)]


def test_a_window_is_swept_by_the_clock():
    curve = happviz.sensitivity("errands", "check-up.start_last", "10:25", "10:40")
    assert [(curve.shown(r.low), r.performed is None) for r in curve.regimes] == [("10:25", True), ("10:30", False)]


@pytest.mark.parametrize(
    ("path", "low", "words"),
    [("a1.at", 0, "cannot be varied"), ("a1.benefit", 99, "ends before"), ("link1.time", 0, "between 1 and")],
)
def test_a_wrong_range_is_refused(path, low, words):
    with pytest.raises(happviz.InputError, match=words):
        happviz.sensitivity("case_a", path, low, 9)


@settings(max_examples=40)
@given(seeds)
def test_each_corner_of_the_map_has_the_cost_of_a_direct_solve(seed):
    document = random_document(seed)
    document["households"][0]["activities"].append({"name": "b", "at": "n1", "required": False, "group": "g"})
    for row in benefit_map(happviz.load(document), "a0.benefit", "b.benefit", Deadline()).rows():
        direct = happviz.solve(happviz.load(document, {key: row[key] for key in ("a0.benefit", "b.benefit")}))
        assert direct.cost == pytest.approx(row["cost"], abs=1e-6)


def test_the_ranking_of_example_a():
    ranked = margins(happviz.solve("case_a"), Deadline())
    assert [(m.name, m.threshold) for m in ranked] == [("a2", 9), ("a3", 16), ("a4", 22), ("a1", None)]


def test_why_an_activity_is_left_out():
    assert "would be done above a benefit of 22 (it has 20)" in happviz.explain("case_a", "a4")
    blocked = happviz.explain(happviz.load("case_a", {"a4.start": [80, 82]}), "a4")
    assert "swim (a4) must begin by 82" in blocked
    assert "meeting (a1) must last 60 steps" in blocked


def test_table_9_is_explained_by_activity_6_and_the_deadline(outside):
    for source in ("table_9", outside / "data/phoenix/table9_6.csv"):
        result = happviz.solve(source)
        assert result.reasons[0] == (
            "These cannot all hold: a6 is required; a6 must not end before 110; "
            "driver 1 and driver 2 must be home by 121."
        )
        assert "13 steps between home and a6" in result.reasons[1]
        assert result.repair == {"driver 1.home_by": 123, "driver 2.home_by": 123}
        assert happviz.solve(happviz.load(source, result.repair)).status == "optimal"


@pytest.mark.parametrize("kind", ["solo", "ride", "choice", "timed", "budget"])
def test_the_repair_of_each_infeasible_case_solves(kind):
    source = CASES / f"{kind}_08.toml"
    assert happviz.solve(happviz.load(source, happviz.solve(source).repair)).status == "optimal"


@settings(max_examples=60)
@given(seeds, st.sampled_from([{}, {"day_start": "7:00"}]))
def test_a_conflict_is_minimal_and_its_repair_solves(seed, clock):
    document = random_document(seed) | clock
    for activity in document["households"][0]["activities"]:
        activity["required"] = True
    result = happviz.solve(document)
    if result.status == "infeasible":
        assert happviz.solve(happviz.load(document, result.repair)).status == "optimal"
        questions = FeasibilityQuestions(result.scenario, 0, Deadline())
        goals = questions.conflict().goals
        assert not questions.feasible(goals)
        assert all(questions.feasible([other for other in goals if other != goal]) for goal in goals)


def test_the_repair_is_the_smallest_change():
    result = happviz.solve(tiny([{"name": "a", "at": "shop", "start": [0, 2]}]))
    assert result.repair == {"a.start": [0, 5]}


def test_a_missing_road_is_named():
    links = [{"from": "home", "to": "shop", "time": 5, "two_way": False}]
    assert "No road leads from shop to home." in happviz.solve(tiny([{"name": "a", "at": "shop"}], links=links)).reasons


@settings(max_examples=25)
@given(seeds)
def test_the_next_best_plans_are_those_of_a_full_enumeration(seed):
    scenario = happviz.load(random_document(seed, most_activities=3))
    keys = list(all_activities(scenario))
    outcomes = product(*([None, *anyone(scenario, key)] for key in keys))
    plans = (
        proven(restrict(scenario, {k: [who] for k, who in zip(keys, each, strict=True)}), Deadline())
        for each in outcomes
    )
    assert [plan.cost for plan in happviz.alternatives(scenario, 6)] == pytest.approx(
        sorted(p.cost for p in plans if p)[:6]
    )


def test_two_scenarios_side_by_side():
    rows = side_by_side(happviz.solve("case_a"), happviz.solve(happviz.load("case_a", {"a4.benefit": 23})))
    differing = {row["what"]: (row["kept"], row["now"]) for row in rows if row["kept"] != row["now"]}
    assert (differing["cost"], differing["swim (a4)"], differing["a4.benefit"]) == (
        ("24", "23"),
        ("left out", "done by p1"),
        ("20", "23"),
    )


def test_a_saved_report_loads_back_as_its_scenario(tmp_path):
    result = happviz.solve(happviz.load("school_run", {"name": "</script> & <b>"}))
    happviz.write_report(result, tmp_path / "day.html")
    assert happviz.load(tmp_path / "day.html") == result.scenario


@pytest.mark.parametrize(("begins", "kind"), [(8, "leaves earlier"), (10, "unchanged"), (12, "leaves later")])
def test_a_response_says_which_way_a_departure_moved(begins, kind):
    before, after = (happviz.solve(tiny([{"name": "a", "at": "shop", "start": [t, t]}])) for t in (10, begins))
    assert [each.kind for each in responses(before, after)] == [kind]


def test_a_repair_of_several_households_takes_the_longest_horizon_that_any_needs():
    household = {"home": "home", "vehicles": [{"name": "car"}], "people": [{"name": "p", "drives": ["car"]}]}
    day = {
        "horizon": 10,
        "links": [{"from": "home", "to": "near", "time": 6}, {"from": "home", "to": "far", "time": 8}],
        "households": [
            household | {"name": f"to {at}", "activities": [{"name": "a", "at": at}]} for at in ("near", "far")
        ],
    }
    repair = happviz.solve(day).repair
    assert repair == {"horizon": 16}
    assert happviz.solve(happviz.load(day, repair)).status == "optimal"
