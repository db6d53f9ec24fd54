import itertools
import json

import pytest
import shapely

import happviz
from happviz import figures
from happviz.report.page import report_html
from tests.builders import random_document, tiny

DAY_FIGURES = [
    figures.network,
    figures.modified_network,
    figures.prism,
    figures.prism_3d,
    figures.state_graph,
    figures.node_arcs,
    figures.trajectories,
    figures.trajectories_3d,
    figures.timeline,
    figures.costs,
]


def title(spec):
    return spec["layout"]["title"]["text"]


def points(trace):
    return [point for point in zip(*(trace[axis] for axis in "xyz" if axis in trace), strict=True) if None not in point]


def lines_of(spec, width):
    """The points of all lines of one width."""
    return [point for trace in spec["data"] if trace.get("line", {}).get("width") == width for point in points(trace)]


def assert_bars_add_up(spec, cost):
    (bars,) = spec["data"]
    *parts, total = bars["x"]
    assert sum(parts) == pytest.approx(cost) == total
    assert bars["base"] == pytest.approx([*(sum(parts[:n]) for n in range(len(parts))), 0])


@pytest.fixture(scope="module", params=["paper", "everyday"])
def errand(request):
    """Leave at 2, drive 4 steps east, walk 1 to the door, shop from 7 to 12, and be home at 17. It costs 10 - 3."""
    day = {"rules": request.param, "horizon": 20, "access_time": 1}
    day["nodes"] = [{"name": "home", "x": 0, "y": 0}, {"name": "shop", "x": 8, "y": 0}]
    day["links"] = [{"from": "home", "to": "shop", "time": 4}]
    own = {"vehicles": [{"name": "car"}], "people": [{"name": "Al", "drives": ["car"]}]}
    buy = {"name": "buy", "at": "shop", "start": [7, 7], "duration": 5, "benefit": 3}
    return happviz.solve(day | {"households": [{"name": "h", "home": "home", "activities": [buy], **own}]})


def test_the_network_joins_the_places_where_they_lie(errand):
    spec = figures.network.spec(errand)
    assert lines_of(spec, 2) == [(x, 0) for x in range(9)]
    assert [(words["x"], words["text"]) for words in spec["layout"]["annotations"]] == [(4, "4")]


def test_the_modified_network_leads_from_the_origin_to_the_activity(errand):
    spec = figures.modified_network.spec(errand)
    nodes = [trace for trace in spec["data"] if "hovertext" in trace]
    x = {words: x for trace in nodes for words, x in zip(trace["hovertext"], trace["x"], strict=True)}
    order = ["Al: origin node", "car: vehicle node", "home", "shop", "buy begins: 7 to 7", "buy ends: 0 to 20"]
    assert [x[words] for words in order] == sorted({x[words] for words in order})
    assert [at for at, _ in lines_of(spec, 4)] == [x[words] for words in order[-2:]]
    assert "<b>buy</b> (5, \N{MINUS SIGN}3)" in [words["text"] for words in spec["layout"]["annotations"]]


def test_the_timeline_has_the_activity_between_the_two_drives(errand):
    (bars,) = figures.timeline.spec(errand)["data"]
    spans = [(start, start + length) for start, length in zip(bars["base"], bars["x"], strict=True)]
    assert (spans[0][0], spans[-1][1]) == (2, 17)
    assert all(before[1] == after[0] for before, after in itertools.pairwise(spans))
    assert spans[bars["width"].index(max(bars["width"]))] == (7, 12)


def test_the_cost_is_a_waterfall(errand):
    spec = figures.costs.spec(errand)
    assert spec["data"][0]["x"] == [10, -3, 7]
    assert_bars_add_up(spec, 7)


def test_the_prism_holds_the_window_the_plan_and_the_roads_in_reach(errand):
    spec = figures.prism.spec(errand)
    assert lines_of(spec, 3.5) == [(2, 0), (6, 1), (7, 2), (12, 2), (13, 1), (17, 0)]
    window = spec["data"][0]
    assert window["y"] == [2]
    assert [*window["base"], *window["x"]] == pytest.approx([7 - 0.04, 5 + 0.08])  # from 7 to 12, and a margin
    shape = shapely.Polygon(points(spec["data"][1]))
    assert all(shape.contains(shapely.Point(inside)) for inside in [(1.5, 0.25), (5, 0.9), (15, 0.9), (18, 0.1)])
    assert not any(shape.contains(shapely.Point(outside)) for outside in [(5, 0.25), (2, 0.9), (14, 0.3), (19, 0.9)])


def test_the_prism_in_3d_has_a_wall_while_the_road_is_in_reach(errand):
    spec = figures.prism_3d.spec(errand)
    mesh = next(trace for trace in spec["data"] if trace["type"] == "mesh3d")
    corners = list(zip(mesh["x"], mesh["z"], strict=True))
    faces = zip(mesh["i"], mesh["j"], mesh["k"], strict=True)
    wall = shapely.union_all([shapely.MultiPoint([corners[n] for n in face]).convex_hull for face in faces])
    assert all(wall.intersects(shapely.Point(inside)) for inside in [(2, 2), (6, 4), (6, 15), (2, 18)])
    assert not any(wall.intersects(shapely.Point(outside)) for outside in [(6, 2), (2, 5), (4, 10), (6, 19)])
    assert lines_of(spec, 9) == [(0, 0, 2), (8, 0, 6), (8, 0, 7), (8, 0, 12), (8, 0, 13), (0, 0, 17)]


def test_the_trajectory_and_its_moving_dot_follow_the_plan(errand):
    flat, in_3d = figures.trajectories.spec(errand), figures.trajectories_3d.spec(errand)
    assert lines_of(flat, 17) == [(7, 2), (12, 2)]
    assert {(2, 0), (6, 1), (13, 1), (17, 0)} <= set(lines_of(flat, 3))
    assert lines_of(in_3d, 20) == [(8, 0, 7), (8, 0, 12)]
    for spec, expected in ((flat, [(3, 0.25), (9, 2), (16, 0.25)]), (in_3d, [(2, 0, 3), (8, 0, 9), (2, 0, 16)])):
        dot = {frame["name"]: points(frame["data"][0])[0] for frame in spec["frames"]}
        assert [dot["3"], dot["9"], dot["16"]] == expected


def test_the_plan_comes_back_to_the_node_after_a_stop_that_takes_no_time():
    people = [{"name": "Al", "drives": ["car"]}, {"name": "Bo", "rides_with": ["Al"]}]
    lesson = {"name": "lesson", "at": "shop", "who": ["Bo"], "start": [2, 2], "end": [3, 3]}
    day = tiny([lesson], people, [{"name": "car"}], links=[{"from": "home", "to": "shop", "time": 2}])
    line = lines_of(figures.prism.spec(happviz.solve(day)), 3.5)
    assert line == [(0, 0), (2, 1), (2, 2), (2, 1), (3, 1), (3, 2), (3, 1), (5, 0)]


def test_the_state_graph_marks_the_states_of_the_plan_from_left_to_right():
    boxes = figures.state_graph.spec(happviz.solve("case_b"))["layout"]["annotations"]
    marked = sorted((box["x"], box["text"]) for box in boxes if box["font"]["color"] == "white")
    assert marked == list(enumerate(["[0,0,0]", "[1,0,0]", "[1,0,1]", "[2,0,1]", "[2,0,2]"]))
    assert len(boxes) == 24 + 1  # and the virtual end


def test_the_chosen_service_arc_changes_the_state_at_the_step_of_the_drop_off():
    result = happviz.solve("case_b")
    drop_off = next(leg for leg in result.households[0].tours[0].stops if leg.activity == "a2")
    spec = figures.node_arcs.spec(result, "a2")
    arc, states = lines_of(spec, 5), spec["layout"]["yaxis"]["ticktext"]
    ends = [(step, states[round(row)]) for step, row in (arc[0], arc[-1])]
    assert ends == [(drop_off.start, "[0,0,0]"), (drop_off.start, "[1,0,0]")]


@pytest.mark.parametrize("drawing", DAY_FIGURES, ids=lambda drawing: drawing.__name__)
def test_each_figure_is_valid_plotly(drawing):
    assert len(drawing(happviz.solve("case_b")).data) >= 1


@pytest.mark.parametrize("seed", range(40))
def test_any_household_is_drawn_with_its_places_and_its_plan(seed):
    result = happviz.solve(random_document(seed) | ({"day_start": "6:00"} if seed % 2 else {}))
    specs = {drawing: json.loads(json.dumps(drawing.spec(result), allow_nan=False)) for drawing in DAY_FIGURES}
    for spec in (specs[drawing] for drawing in DAY_FIGURES if drawing is not figures.timeline):
        # either marks, or a sentence on why there are none
        assert any(trace.get("x") for trace in spec["data"]) or spec["layout"]["annotations"][0]["text"].endswith(".")
    assert len(set(points(specs[figures.network]["data"][-1]))) == len(result.scenario.places)
    if result.households:
        assert_bars_add_up(specs[figures.costs], result.households[0].cost)
        (bars,) = specs[figures.timeline]["data"]
        solid = [start for start, height in zip(bars["base"], bars["width"], strict=True) if height > 0.5]
        stops = [leg for tour in result.households[0].tours for leg in tour.stops if leg.kind != "pick_up"]
        assert sorted(solid) == sorted(leg.start for leg in stops)


@pytest.mark.parametrize("keys", [{}, {"people": (), "vehicles": ()}, {"links": [], "nodes": [{"name": "home"}]}])
def test_a_nearly_empty_scenario_can_be_reported(keys):
    assert "Cost 0, proven optimal." in report_html(happviz.solve(tiny(**keys)))


def test_figures_state_their_counts():
    result = happviz.solve("case_b")
    assert "Of 24 states, 8 lie on a feasible day" in title(figures.state_graph.spec(result))
    assert "Of 4,077 arcs, 388 lie on a feasible day" in title(figures.prism.spec(result))


def test_an_infeasible_day_says_so_and_draws_the_gap():
    spec = figures.prism.spec(happviz.solve(happviz.load("case_a", {"a1.start": [2, 3]})))
    assert "No feasible day" in title(spec)
    assert "p1 reaches meeting (a1) at 14 at best, but is due by 3" in title(spec)
    assert spec["layout"]["annotations"][0]["text"] == "<b>11 steps short</b>"


def test_the_arc_table_adds_up_to_the_cost():
    table = figures.arc_table(happviz.solve("case_b"))
    assert table["cost"].sum() == 40
    assert list(dict.fromkeys(table["w'"])) == ["[0,0,0]", "[1,0,0]", "[1,0,1]", "[2,0,1]", "[2,0,2]"]


def test_names_never_reach_plotly_as_markup():
    x = "<i>x</i>"
    people = [{"name": x, "drives": [x]}, {"name": x + "2", "rides_with": [x]}]
    scenario = tiny(
        [{"name": x, "at": x, "who": [x + "2"], "duration": 9}],
        people,
        [{"name": x}],
        links=[{"from": "home", "to": x, "time": 2}],
    )
    for drawing in DAY_FIGURES:
        text = json.dumps(drawing.spec(happviz.solve(scenario)))
        assert "<i>" not in text
        assert "&lt;i&gt;" in text
