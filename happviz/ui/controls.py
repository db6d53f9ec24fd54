"""The controls that every lesson about a household starts with."""

from typing import Any, NamedTuple

import marimo as mo

from happviz.formats.resolve import portable
from happviz.formats.source import load
from happviz.ui.panels import sidebar
from happviz.widgets.download_buttons import downloads
from happviz.widgets.editor import Editor
from happviz.widgets.solver import Solver, solver

ENGINE_NAMES = {
    "auto": "auto",
    "CBC": "cbc",
    "HiGHS": "highs",
    "dp": "dp",
    "Lagrangian": "lagrangian",
    "Appendix A": "appendix",
}
_FROM_THE_PAPER = ("three_places", "case_a", "case_b", "case_c")


class Desk(NamedTuple):
    """A cell runs again when a control that it names changes.

    So a notebook names the three `controls` (editor, solver and engine picker) for the one cell that solves. Cells that
    build the page use the other fields, and stay as they are through every edit.
    """

    controls: tuple[Any, Any, mo.ui.dropdown]
    editor: Editor
    solver: Solver
    tables: mo.Html
    sidebar: mo.Html


def desk(sample: str, lesson: str, engine: str = "CBC", tab: str = "activities", studio: bool = False) -> Desk:
    """An editor on a sample, open at a tab, and a sidebar with the verdict, benefits, engine and downloads.

    Edits survive a reload. In a `studio` they also survive closing the browser, and the canvas is always in view.
    """
    reset = "Reset to the paper" if sample in _FROM_THE_PAPER else "Reset"
    editor: Any = mo.ui.anywidget(
        Editor(portable(load(sample)), lesson, studio, reset_label=reset, open_tab=tab, spread=studio)
    )
    verdict: Any = solver()
    picker = mo.ui.dropdown(ENGINE_NAMES, value=engine, label="Engine", allow_select_none=False)
    beside = sidebar(verdict, editor.sliders, picker, downloads(verdict.widget))
    return Desk((editor, verdict, picker), editor.widget, verdict.widget, mo.as_html(editor), beside)
