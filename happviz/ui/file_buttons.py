"""Buttons that download a file."""

from collections.abc import Callable, Mapping, Sequence

import marimo as mo

from happviz.formats.delimited import write_csv
from happviz.widgets.download_buttons import DOWNLOADS, SPREADSHEETS, DownloadButtons
from happviz.widgets.error_message import error_message
from happviz.widgets.solver import Solver


def download(label: str, filename: str, content: Callable[[], str | bytes]) -> mo.Html:
    """A button that makes its file when clicked. If that fails, the file says why."""

    def data() -> bytes:
        try:
            made = content()
        except Exception as error:
            made = f"This file could not be made. {error_message(error)}\n"
        return made.encode() if isinstance(made, str) else made

    return mo.download(data, filename=filename, label=label, mimetype="application/octet-stream")


def csv_download(label: str, filename: str, rows: Sequence[Mapping[str, object]]) -> mo.Html:
    """A button for records as CSV."""
    return download(label, filename, lambda: write_csv(rows))


def downloads(solver: Solver) -> mo.Html:
    """Buttons for the report, the scenario, the LP file and the link of the day that a solver was last given."""
    return mo.as_html(DownloadButtons(solver, DOWNLOADS))


def spreadsheets(solver: Solver) -> mo.Html:
    """Buttons for that day as a workbook, for a template to fill in, and for the plan as CSV."""
    return mo.as_html(DownloadButtons(solver, SPREADSHEETS))
