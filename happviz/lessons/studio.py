"""What the studio's released notebooks call. Today's uses `widgets/working_area.py`."""

import marimo as mo

from happviz.analysis.compare import side_by_side
from happviz.report.differences import first_differences
from happviz.scenario.result import Result
from happviz.ui.layout import table, text
from happviz.widgets.editor import Editor
from happviz.widgets.plot import Plot
from happviz.widgets.solver import solve_within
from happviz.widgets.tabs.figures import FIGURES, figure_for
from happviz.widgets.worker import Worker

__all__ = ["FIGURES", "comparison", "keep_buttons", "kept_result", "show_figure"]


def show_figure(plot: Plot, name: str, result: Result, driver: str | None) -> None:
    """Draw one of `FIGURES`, for a driver if it is about one."""
    plot.show(figure_for(name, driver), result)


def keep_buttons(editor: Editor) -> tuple[mo.ui.button, mo.ui.button]:
    """Buttons that keep the day for comparison, and forget it."""
    return (
        mo.ui.button(
            label="Keep this day", on_click=lambda _: editor.keep(editor.last_valid) if editor.has_day else None
        ),
        mo.ui.button(label="Forget the kept day", on_click=lambda _: editor.keep(None)),
    )


def kept_result(editor: Editor, worker: Worker) -> Result | None:
    """The result of the day that the editor keeps. None if it keeps none, or while the worker solves it."""
    if (day := editor.kept_day()) is None:
        return None
    return worker.compute(day, lambda deadline: solve_within(day, "auto", deadline))


def comparison(kept: Result | None, result: Result) -> mo.Html:
    """A piece of page with each input that differs between two days, and a table of their outcomes."""
    if kept is None:
        return text("")
    rows = [row for row in side_by_side(kept, result) if row["kind"] == "outcome"]
    changes = first_differences(kept.scenario, result.scenario)
    return mo.vstack([*map(text, changes), table(rows)], gap=0)
