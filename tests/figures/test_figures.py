import json

import pytest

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


@pytest.mark.parametrize("drawing", DAY_FIGURES, ids=lambda drawing: drawing.__name__)
def test_each_figure_is_valid_plotly(drawing):
    assert len(drawing(happviz.solve("case_b")).data) >= 1


@pytest.mark.parametrize("seed", range(40))
def test_any_household_can_be_drawn(seed):
    result = happviz.solve(random_document(seed) | ({"day_start": "6:00"} if seed % 2 else {}))
    assert all(title(json.loads(json.dumps(drawing.spec(result), allow_nan=False))) for drawing in DAY_FIGURES)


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
