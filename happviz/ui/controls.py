"""The widgets as marimo controls, and the set of them that every lesson about a household starts with."""

from typing import Any, NamedTuple

import marimo as mo

from happviz.formats.resolve import portable
from happviz.formats.source import load
from happviz.ui.file_buttons import downloads
from happviz.ui.layout import HOME_LINK, sidebar
from happviz.ui.marimo_internals import PAGE_CSS, keep_alive
from happviz.widgets.editor import Editor
from happviz.widgets.solver import ENGINE_NAMES, Solver
from happviz.widgets.worker import Worker
from happviz.widgets.working_area import AREA_CSS, WorkingArea

_FROM_THE_PAPER = ("three_places", "case_a", "case_b", "case_c")


class LessonControls(NamedTuple):
    """A lesson's editor, solver and sidebar.

    marimo runs a cell again when a control that it names changes. So a notebook unpacks `controls` for the one cell
    that solves. Cells that build the page use the other fields, and stay as they are through every edit.
    """

    controls: tuple[Any, Any, mo.ui.dropdown]  # the editor, the solver and the engine picker, as marimo controls
    editor: Editor
    solver: Solver
    tables: mo.Html  # the editor, to display
    sidebar: mo.Html  # the verdict, benefit sliders, engine picker and downloads, to display


def lesson_controls(
    sample: str, lesson: str, engine: str = "CBC", tab: str = "activities", studio: bool = False
) -> LessonControls:
    """The controls for a sample, with one of `ENGINE_NAMES` chosen and the editor open at `tab`.

    Edits are stored under the `lesson`'s name, and survive a reload. In a `studio` they also survive closing the
    browser, and the canvas is always in view.
    """
    editor = Editor(
        portable(load(sample)),
        lesson,
        persistent=studio,
        reset_label="Reset to the paper" if sample in _FROM_THE_PAPER else "Reset",
        open_tab=tab,
        drawings_pinned=studio,
    )
    reactive_editor, reactive_solver = mo.ui.anywidget(editor), solver()
    picker = mo.ui.dropdown(ENGINE_NAMES, value=engine, label="Engine", allow_select_none=False)
    return LessonControls(
        controls=(reactive_editor, reactive_solver, picker),
        editor=editor,
        solver=reactive_solver.widget,
        tables=mo.as_html(reactive_editor),
        sidebar=sidebar(reactive_solver, editor.sliders, picker, downloads(reactive_solver.widget)),
    )


class Studio(NamedTuple):
    """The working area on a notebook's page. It keeps itself up to date, so no cell need run again."""

    area: WorkingArea
    page: mo.Html  # to display


def working_area(sample: str, name: str) -> Studio:
    """The working area, which opens on a sample. The visitor's day is stored in their browser under `name`."""
    area = WorkingArea(load(sample), name, page_css=PAGE_CSS + AREA_CSS)
    shown = {slot: mo.as_html(widget) for slot, widget in area.widgets.items()}
    page = mo.Html(HOME_LINK + area.html(lambda slot: shown[slot].text))
    keep_alive(page, shown)
    return Studio(area, page)


def worker() -> Any:
    """A `Worker` as a marimo control: cells that name it run again when its job has a new value."""
    return mo.ui.anywidget(Worker(PAGE_CSS))


def solver() -> Any:
    """A `Solver` as a marimo control: cells that name it run again when it has a new result."""
    return mo.ui.anywidget(Solver(PAGE_CSS))
