"""The buttons that download a day or copy its link. They hand out the day in the tables, or nothing."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import anywidget
import marimo as mo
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
from happviz.widgets.job import failure
from happviz.widgets.solver import Solver
from happviz.widgets.static_files import static

_KEPT_SECONDS = 5
File = tuple[str, str | bytes]  # its name and content. A link has no name


class _NotYetError(Exception):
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
            if edited != self.solver.asked:
                raise _NotYetError
        return self.solver.result.scenario

    @property
    def result(self) -> Result:
        """Its result."""
        if self.scenario and self.solver.working:
            raise _NotYetError
        return self.solver.result

    def named(self, ending: str) -> str:
        """A file name after the scenario and its author."""
        return file_stem(self.scenario, signed=True) + ending


class Exports(anywidget.AnyWidget):
    """A row of buttons. Each makes its file when clicked, or says in place why it cannot."""

    _esm = static("dom.js", "download_buttons.js")
    _css = static("widgets.css")
    labels = traitlets.List(traitlets.Unicode()).tag(sync=True)

    def __init__(self, solver: Solver, makers: Mapping[str, Callable[[ShownDay], File]]) -> None:
        super().__init__(labels=list(makers))
        self._day, self._makers = ShownDay(solver), makers
        self.on_msg(self._answer)

    def _answer(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        reply, files = self.make(str(content.get("want")), content.get("seen"))
        self.send({"id": content.get("id"), **reply}, files)

    def make(self, label: str, seen: Mapping[str, object] | None = None) -> tuple[dict[str, object], list[bytes]]:
        """What the browser is told when a button is clicked, and the file. `seen` holds its tables, by editor."""
        editor = self._day.solver.editor
        if editor is not None and ((seen or {}).get(editor.key) or editor.tables) != editor.tables:
            return {"again": True}, []
        try:
            name, content = self._makers[label](self._day)
        except _NotYetError:
            return {"again": True}, []
        except Exception as error:
            return {"error": failure(error)}, []
        if not name:
            return {"link": content, "here": editor is not None}, []
        return {"name": name}, [content.encode() if isinstance(content, str) else content]


def _report(day: ShownDay) -> File:
    result, editor = day.result, day.solver.editor
    kept = None if editor is None else editor.kept_day()
    return day.named(".html"), report_html(result, kept=solve(kept, time_limit=_KEPT_SECONDS) if kept else None)


def _lp(day: ShownDay) -> File:
    from happviz.solvers.programs.mip import lp_text

    return day.named(".lp"), lp_text(day.scenario)


def _workbook(scenario: Scenario) -> bytes:
    from happviz.formats.scenarios.excel import write_workbook

    return write_workbook(portable(scenario))


DOWNLOADS: dict[str, Callable[[ShownDay], File]] = {
    "Report": _report,
    "Scenario": lambda day: (day.named(".toml"), write_toml(portable(day.scenario))),
    "LP file": _lp,
    "Copy link": lambda day: ("", write_link(day.scenario)),
}
SPREADSHEETS: dict[str, Callable[[ShownDay], File]] = {
    "Workbook": lambda day: (day.named(".xlsx"), _workbook(day.scenario)),
    "Excel template": lambda _: ("template.xlsx", _workbook(load("template"))),
    "Plan CSV": lambda day: (day.named("-plan.csv"), write_csv(day.result.rows(), day.result.columns)),
}


def downloads(solver: Solver) -> mo.Html:
    """The report, the scenario, the LP file and the link of the day that the solver is given."""
    return mo.as_html(Exports(solver, DOWNLOADS))


def spreadsheets(solver: Solver) -> mo.Html:
    """The scenario as a workbook, a template to fill in, and the plan as CSV."""
    return mo.as_html(Exports(solver, SPREADSHEETS))
