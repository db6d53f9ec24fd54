from copy import deepcopy

import happviz
from happviz.formats.scenarios.tables import to_tables
from happviz.widgets.download_buttons import DOWNLOADS, DownloadButtons
from happviz.widgets.editor import Editor
from happviz.widgets.solver import Solver


def misspelt(tables):
    wrong = deepcopy(tables)
    wrong["activities"][0]["at"] = "nowhere"
    return wrong


def test_wrong_tables_after_a_reload_show_their_own_past_and_export_nothing():
    editor, solver, own = Editor(happviz.load("case_a"), "test", True), Solver(), to_tables(happviz.load("errands"))
    editor.tables, editor.history, editor.restore_count = misspelt(own), [misspelt(own), own, editor.original], 1
    assert solver.solve(editor).scenario == happviz.load("errands")
    for label in DOWNLOADS:
        reply, files = DownloadButtons(solver, DOWNLOADS).make(label)
        assert files == []
        assert '"nowhere" is not a place' in reply["error"]


def test_with_no_valid_past_no_day_is_shown():
    editor, solver = Editor(happviz.load("case_a"), "test", True), Solver()
    editor.tables, editor.restore_count = misspelt(to_tables(happviz.load("errands"))), 1
    assert solver.solve(editor).scenario.name == "No day yet"
    assert not editor.has_day


def test_a_download_waits_for_the_solver_to_catch_up():
    editor, solver = Editor(happviz.load("case_a"), "test", True), Solver()
    exports = DownloadButtons(solver, DOWNLOADS)
    solver.solve(editor)
    typed = to_tables(happviz.load("school_run"))
    assert exports.make("Scenario", {editor.key: typed}) == ({"again": True}, [])  # the edit is still on its way
    editor.tables = typed
    assert exports.make("Scenario") == ({"again": True}, [])
    solver.solve(editor)
    assert exports.make("Scenario")[0] == {"name": "the-school-run.toml"}
