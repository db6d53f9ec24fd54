from pathlib import Path

import pytest

import happviz
from happviz import figures
from happviz.figures.map_paths import map_paths
from happviz.figures.view import View
from happviz.lessons.sensitivity import other_inputs
from happviz.report.differences import differences
from happviz.report.input_tables import as_typed, prices
from happviz.report.plan_in_words import three_sentences
from tests.figures.test_figures import DAY_FIGURES, assert_bars_add_up, lines_of, points

CORNERS = {"home": (0, 0), "market": (4, 3), "campus": (8, 0), "park": (4, -3)}


def student(changes=None):
    """Line 7 leaves home at 8:00 and 8:30, passes the market after 6 minutes, and is at the campus after 15."""
    line = {"name": "7", "stops": ["home", "market", "campus"], "run_times": [6, 9], "every": 30, "fare": 2}
    lecture = {"name": "lecture", "at": "campus", "start": ["8:45", "8:45"], "duration": 45, "benefit": 10}
    household = {"name": "h", "home": "home", "people": [{"name": "Al", "modes": ["bus"]}]}
    day = {"rules": "everyday", "day_start": "8:00", "horizon": "11:00", "lines": [line]}
    day["nodes"] = [{"name": name, "x": x, "y": y} for name, (x, y) in CORNERS.items()]
    day["households"] = [household | {"activities": [lecture | {"prefer": "8:40"}]}]
    return happviz.load(day, changes)


@pytest.mark.parametrize(
    ("prefer", "marked", "words"),
    [
        ("8:05", [5], "preferred at 8:05, and begins 40 min late"),
        (["10:20", "10:30"], [140], "preferred from 10:20 to 10:30, and begins 95 min early"),
        (["8:40", "8:50"], [40, 50], "preferred from 8:40 to 8:50, and begins on time"),
    ],
)
def test_the_timeline_marks_the_preferred_time_even_outside_the_plan(prefer, marked, words):
    spec = figures.timeline.spec(happviz.solve(student({"lecture.prefer": prefer})))
    bars, *_, pointers = spec["data"]
    low, high = spec["layout"]["xaxis"]["range"]
    assert pointers["x"] == marked
    assert low < marked[0] < high
    assert [hover for hover in bars["hovertext"] if words in hover and "does lecture" in hover]


@pytest.mark.parametrize(("prefer", "part", "cost"), [("8:40", "late", 12), ("8:55", "early", 6)])
def test_being_early_or_late_has_its_own_bar_and_leaves_the_benefit_whole(prefer, part, cost):
    result = happviz.solve(student({"lecture.prefer": prefer}))
    spec = figures.costs.spec(result)
    bars = dict(zip(spec["layout"]["yaxis"]["ticktext"], spec["data"][0]["x"], strict=True))
    assert (bars[f"Al: {part}"], bars["benefit of lecture"]) == pytest.approx((cost, -10))
    assert_bars_add_up(spec, result.cost)


def test_the_network_draws_a_line_as_one_named_stroke_through_its_stops():
    spec = figures.network.spec(student())
    (stroke,) = (trace for trace in spec["data"] if trace.get("line", {}).get("width") == 4.5)
    assert stroke["x"].count(None) == 1
    assert points(stroke)[::8] == [CORNERS[stop] for stop in ("home", "market", "campus")]
    assert [words["text"] for words in spec["layout"]["annotations"]] == ["<b>bus line 7</b>: 6", "9"]
    assert "every 30 min from 8:00, fare 2" in spec["layout"]["meta"]["alt"]


def test_a_ride_passes_each_stop_when_the_bus_does():
    result = happviz.solve(student())
    there, *_, back = map_paths(View(result))["Al"]
    assert there.points == [(0, 0, 30), (4, 3, 36), (8, 0, 45)]
    assert back.points == [(8, 0, 90), (4, 3, 99), (0, 0, 105)]
    assert (36, View(result).place_rows["market"]) in lines_of(figures.trajectories.spec(result), 3)


def test_a_stop_with_no_street_has_its_row_between_its_neighbours():
    day = student({"7.stops": ["campus", "park", "market", "home"], "7.run_times": [3, 3, 3]})
    assert View(day).places == ["home", "market", "park", "campus"]


def test_a_ride_on_a_loop_goes_the_way_that_its_times_say():
    loop = {"7.stops": ["home", "market", "campus", "park", "home"], "7.run_times": [20, 20, 7, 8]}
    there, *_ = map_paths(View(happviz.solve(student(loop))))["Al"]
    assert there.points == [(0, 0, 30), (4, -3, 38), (8, 0, 45)]


@pytest.mark.parametrize("name", ["both_01", "line_02", "prefer_03"])
def test_every_figure_draws_a_day_with_these_rules(name):
    result = happviz.solve(Path(__file__).parents[1] / "cases" / "timing" / f"{name}.toml")
    assert all(drawing(result).layout.title.text for drawing in DAY_FIGURES)
    assert_bars_add_up(figures.costs.spec(result), result.cost)


def test_a_report_lists_both_among_the_inputs_and_names_the_line_in_the_plan():
    tables = dict(as_typed(student()))
    assert "home, market, campus" in tables["Lines"]
    assert "8:40" in tables["Activities"]
    assert "before a preferred time costs 0.6, and one after it 2.4" in prices(student())
    does, travels, _ = three_sentences(happviz.solve(student()))
    assert "lecture at 8:45 (5 min late)" in does
    assert "30 min on bus line 7" in travels


def test_marking_sees_a_change_of_either():
    changed = student({"7.every": 20, "lecture.prefer": ["8:40", "8:50"], "late_cost": 1})
    assert differences(student(), changed) == [
        "activity lecture: latest preferred 8:40 → 8:50",
        "settings: late cost 2.4 → 1",
        "line 7: every 30 min → 20 min",
    ]
    assert "latest preferred 8:40" in differences(student(), student({"lecture.name": "lab"}))[1]


def test_a_sweep_is_offered_where_it_can_change_the_plan():
    assert {"7.every", "7.fare", "lecture.prefer", "early_cost", "late_cost"} <= {*other_inputs(student())}
    own_cost = other_inputs(student({"lecture.late_cost": 5}))
    assert "lecture.late_cost" in own_cost
    assert "late_cost" not in own_cost
    plain = other_inputs(student({"lecture.prefer": None, "7.every": None, "7.departs": ["8:30", "9:30"]}))
    assert not {"7.every", "lecture.prefer", "early_cost", "late_cost"} & {*plain}
