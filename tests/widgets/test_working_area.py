"""The working area keeps itself up to date, with no notebook around it."""

import copy

import pytest

import happviz
from happviz.formats.scenarios.tables import to_tables
from happviz.widgets import plot, solver, tab_panel, worker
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


def with_benefit(area, name, benefit):
    tables = copy.deepcopy(area.editor.tables)
    next(row for row in tables["activities"] if row["name"] == name)["benefit"] = str(benefit)
    area.editor.tables = tables


def test_a_slider_knows_its_break_point_and_answers_with_no_solve(monkeypatch):
    area = WorkingArea(happviz.load("case_a"), "test")
    points = {each["name"]: (each["at"], each["is_done"]) for each in area.editor.sliders.break_points}
    assert (points["a1"], points["a4"]) == ((None, True), (22, False))
    monkeypatch.setattr(solver, "solve_here_or_apart", lambda *_: pytest.fail("solved again"))
    for benefit, cost in ((21, 24), (23, 23), (30, 16)):
        with_benefit(area, "a4", benefit)
        assert (area.solver.result.status, area.solver.result.cost) == ("optimal", cost)


def test_the_benefits_tab_has_the_break_points_a_curve_and_a_map():
    area = WorkingArea(happviz.load("case_a"), "test")
    area.tabs.open_tab = "Benefits"
    assert ["swim (a4)", "20", "left out; done above 22"] in area.tabs.blocks[-1]["rows"]
    curve, plans = (each.figure for each in area.tabs.plots)
    assert "Cost against benefit of" in curve
    assert "The map of plans" in plans


def test_what_someone_really_did_gets_the_benefits_that_explain_it():
    area = WorkingArea(happviz.load("case_a"), "test")
    area.tabs.open_tab = "I really did this"
    assert "already a best day" in words_in(area)
    ticks = area.tabs.blocks[0]
    area.tabs.chosen = {ticks["label"]: [*ticks["values"], "a4"]}
    assert "change by 2 in all" in words_in(area)
    area.tabs.chosen = {ticks["label"]: ["a2", "a3"]}
    assert "No benefits explain" in words_in(area)


def test_a_hand_out_gives_no_break_point_away():
    for hand_out in (False, True):
        area = WorkingArea(happviz.load("case_a", {"hand_out": hand_out}), "test")
        shown = [area.editor.sliders.break_points]
        for area.tabs.open_tab in ("Why this day?", "Benefits"):
            shown.append(area.tabs.blocks)
        assert ["22" in str(each) for each in shown] == [not hand_out] * 3
