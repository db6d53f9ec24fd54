"""The working area keeps itself up to date, with no notebook around it."""

import copy

import pytest

import happviz
from happviz.formats.scenarios.tables import to_tables
from happviz.widgets import plot, tab_panel, worker
from happviz.widgets.opener import NOTHING, starting_point
from happviz.widgets.tabs.figures import FIGURES
from happviz.widgets.working_area import WorkingArea


@pytest.fixture(autouse=True)
def wait_for_jobs_and_fail_on_a_broken_tab(monkeypatch):
    monkeypatch.setattr(worker, "_WAIT_SECONDS", 120)
    for module in (plot, tab_panel, worker):
        monkeypatch.setattr(module, "error_message", lambda error: pytest.fail(repr(error)))


def words_in(area):
    return " ".join(block.get("words", "") for block in area.tabs.blocks)


@pytest.mark.parametrize("name", [NOTHING, "student", "case_b", "case_c", "table_9"])
def test_every_tab_and_figure_has_something_to_show(name):
    area = WorkingArea(starting_point(name), "test")
    for title in area.tabs.titles:
        area.tabs.open_tab = title
        assert area.tabs.blocks, title
    area.tabs.open_tab = "Figures"
    for figure in FIGURES:
        area.tabs.chosen = {"Figure": figure}
        assert '"title"' in area.tabs.plots[0].figure


def test_an_edit_reaches_the_verdict_the_timeline_and_the_open_tab():
    area = WorkingArea(happviz.load("school_run"), "test")
    area.tabs.open_tab = "Why this day?"
    assert "workout is done" in words_in(area)
    tables = copy.deepcopy(area.editor.tables)
    tables["activities"][-1]["benefit"] = "-50"
    area.editor.tables = tables
    assert "workout is dropped" in " ".join(area.solver.words["lines"])
    assert "workout" not in area.timeline.figure
    assert "workout is left out" in words_in(area)


def test_a_kept_day_is_compared_and_the_engine_can_be_chosen():
    area = WorkingArea(happviz.load("case_a"), "test")
    area.tabs.open_tab = "Compare"
    area.tabs._on_message(None, {"pressed": "Keep this day"}, [])
    area.editor.tables = to_tables(happviz.load("case_a", {"a4.benefit": 23}))
    assert "→ 23" in words_in(area)
    area.tabs.chosen = {"Engine": "CBC"}
    assert (area.solver.result.engine, area.solver.result.cost) == ("cbc", 23)


def test_the_layout_has_one_place_for_each_widget():
    area = WorkingArea(happviz.load("case_a"), "test")
    html = area.html(lambda name: f"[{name}]")
    assert [html.count(f"[{name}]") for name in area.widgets] == [1] * len(area.widgets)
