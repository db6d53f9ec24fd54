"""The buttons that download a day or copy its link. They hand out the day in the tables, or nothing."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import anywidget
import traitlets

from happviz.api import solve
from happviz.formats.delimited import write_csv
from happviz.formats.resolve import portable
from happviz.formats.scenarios.share_link import write_link
from happviz.formats.scenarios.toml import write_toml
from happviz.formats.source import load
from happviz.report.page import file_stem, report_html
from happviz.scenario.errors import InputError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.widgets.error_message import error_message
from happviz.widgets.solver import Solver
from happviz.widgets.static_files import read_static

_KEPT_DAY_SECONDS = 5  # for solving the day that the report compares with


class File(NamedTuple):
    """What a button downloads."""

    name: str
    content: str | bytes


class Link(NamedTuple):
    """What a button copies: the part of an address from `#` on."""

    fragment: str


class _NotSolvedYetError(Exception):
    """The solver has yet to catch up with the tables."""


class ShownDay(NamedTuple):
    """The day that a button is about, read when it is clicked."""

    solver: Solver

    @property
    def scenario(self) -> Scenario:
        """The scenario in the tables. While they are wrong there is none."""
        if (editor := self.solver.editor) is not None:
            edited = editor.read()
            if editor.problems:
                raise InputError(f"Nothing was saved, since the tables hold a mistake. {editor.problems[0]['message']}")
            if edited != self.solver.scenario_given:
                raise _NotSolvedYetError
        return self.solver.result.scenario

    @property
    def result(self) -> Result:
        """The scenario's result, once the solver has finished."""
        _ = self.scenario  # raises if the tables are wrong or not yet read
        if self.solver.working:
            raise _NotSolvedYetError
        return self.solver.result

    def file_name(self, ending: str) -> str:
        """A file name made of the scenario's name, its author's and `ending`."""
        return file_stem(self.scenario, signed=True) + ending


Maker = Callable[[ShownDay], File | Link]


class DownloadButtons(anywidget.AnyWidget):
    """A button for each label in `makers`. A click makes its file or link, or says in place why it cannot."""

    _esm = read_static("dom.js", "download_buttons.js")
    _css = read_static("widgets.css")
    labels = traitlets.List(traitlets.Unicode()).tag(sync=True)

    def __init__(self, solver: Solver, makers: Mapping[str, Maker]) -> None:
        super().__init__(labels=list(makers))
        self._day, self._makers = ShownDay(solver), makers
        self.on_msg(self._on_message)

    def _on_message(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        reply, files = self.make(str(content.get("want")), content.get("seen"))
        self.send({"id": content.get("id"), **reply}, files)

    def make(self, label: str, seen: Mapping[str, object] | None = None) -> tuple[dict[str, object], list[bytes]]:
        """The reply to a click, and the file if there is one. The reply `again` tells the browser to ask again soon.

        `seen` holds the tables that the browser shows, by editor key. An edit may still be on its way to Python.
        """
        editor = self._day.solver.editor
        if editor is not None and ((seen or {}).get(editor.key) or editor.tables) != editor.tables:
            return {"again": True}, []
        try:
            made = self._makers[label](self._day)
        except _NotSolvedYetError:
            return {"again": True}, []
        except Exception as error:
            return {"error": error_message(error)}, []
        if isinstance(made, Link):
            return {"link": made.fragment, "here": editor is not None}, []
        return {"name": made.name}, [made.content.encode() if isinstance(made.content, str) else made.content]


def _report(day: ShownDay) -> File:
    result, editor = day.result, day.solver.editor
    kept = None if editor is None else editor.kept_day()
    kept_result = solve(kept, time_limit=_KEPT_DAY_SECONDS) if kept else None
    return File(day.file_name(".html"), report_html(result, kept=kept_result))


def _live_report(day: ShownDay) -> File:
    from happviz.web.live_report import live_report_html

    return File(day.file_name("-live.html"), live_report_html(day.result))


def _lp(day: ShownDay) -> File:
    from happviz.solvers.programs.mip import lp_text

    return File(day.file_name(".lp"), lp_text(day.scenario))


def _workbook(scenario: Scenario) -> bytes:
    from happviz.formats.scenarios.excel import write_workbook

    return write_workbook(portable(scenario))


DOWNLOADS: dict[str, Maker] = {
    "Report": _report,
    "Scenario": lambda day: File(day.file_name(".toml"), write_toml(portable(day.scenario))),
    "LP file": _lp,
    "Copy link": lambda day: Link(write_link(day.scenario)),
}
LIVE_REPORT: dict[str, Maker] = {"Live report": _live_report}
SPREADSHEETS: dict[str, Maker] = {
    "Workbook": lambda day: File(day.file_name(".xlsx"), _workbook(day.scenario)),
    "Excel template": lambda _: File("template.xlsx", _workbook(load("template"))),
    "Plan CSV": lambda day: File(day.file_name("-plan.csv"), write_csv(day.result.rows(), day.result.columns)),
}
