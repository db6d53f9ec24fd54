"""Pieces of page that every lesson has."""

import html
import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import marimo as mo

from happviz.analysis.compare import describe_change
from happviz.api import solve
from happviz.figures.arc_table import arc_rows
from happviz.figures.view import View
from happviz.formats.delimited import write_csv
from happviz.formats.source import Source, load
from happviz.report.html_parts import table_html
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.cache_keys import kept_by_scenario
from happviz.scenario.edit import without_benefits
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.scenario.words import home_words
from happviz.solvers.rule_sets import build_program
from happviz.widgets.job import failure

_COUNTING_SECONDS = 0.3


def text(words: str) -> mo.Html:
    """A paragraph that shows users' text as typed. (`mo.md` would interpret it.)"""
    return mo.Html(f"<p style='margin:4px 0;white-space:pre-line'>{html.escape(words)}</p>")


def table(rows: Sequence[Mapping[str, object]], empty: str = "There is nothing to list.") -> mo.Html:
    """Records as a plain table."""
    return mo.Html(f"<div style='max-height:430px;overflow:auto'>{table_html(rows)}</div>") if rows else text(empty)


def sidebar(*controls: object) -> mo.Html:
    """A result and its controls, which stay in view: beside the figures, or on a narrow screen below them."""
    first, *rest = [mo.as_html(control) for control in controls] or [mo.Html("")]
    home = "<a class='happviz-home' href='../'>← happviz lessons</a>"
    others = "".join(f"<div>{control.text}</div>" for control in rest)
    panel = f"<div class='happviz-side'><div>{first.text}</div><div class='happviz-controls'>{others}{home}</div></div>"
    side = mo.sidebar(mo.Html(panel), width="290px")
    side.__dict__["_controls"] = controls  # marimo drops a control that nothing in Python refers to
    return side


def beside(*items: object, widths: Sequence[float] | None = None) -> mo.Html:
    """Items side by side, each shrinking to its share."""
    shares = widths or [1] * len(items)
    cells = "".join(
        f"<div style='flex:{w} 1 {w * 230}px;min-width:0'>{mo.as_html(i).text}</div>"
        for i, w in zip(items, shares, strict=True)
    )
    return mo.Html(f"<div style='display:flex;flex-wrap:wrap;gap:12px'>{cells}</div>")


class Chooser:
    """Makes dropdowns over names that edits may change, and remembers the choice while it still exists."""

    def __init__(self, label: str, first: str | None = None) -> None:
        self._label = label
        self._chosen = first

    def among(self, names: Iterable[str]) -> mo.ui.dropdown:
        """A dropdown over these names."""
        options = list(names)
        value = self._chosen if self._chosen in options else next(iter(options), None)
        return mo.ui.dropdown(
            options, value=value, label=self._label, allow_select_none=not options, on_change=self._choose
        )

    def _choose(self, name: str | None) -> None:
        self._chosen = name


def drivers(result: Result) -> list[str]:
    """Who has a prism in the household that is drawn: those who may drive, or under everyday rules, everyone."""
    return View(result).with_prism


def passenger_activities(result: Result) -> list[str]:
    """The activities of the household that is drawn that a passenger may do, or with no passengers, all of them."""
    household = result.scenario.households[0]
    riders = {person.name for person in household.people if person.rides_with}
    return [a.name for a in household.activities if not riders or a.who is None or riders.intersection(a.who)]


def at_home(result: Result) -> mo.Html:
    """Why people stay home, or go home in the middle of the day."""
    scenario = result.scenario
    return text(
        " ".join(home_words(scenario, scenario.households[0], result.households[0]) if result.households else [])
    )


def arcs(result: Result) -> mo.Html:
    """The chosen arcs (Tables 5 and 8)."""
    return table(arc_rows(result), "There is no plan, so no arc is chosen.")


@kept_by_scenario(32)
def _size(scenario: Scenario) -> list[dict[str, object]]:
    """No rows for a program that is too large. If the machine was only busy, it raises and so nothing is kept."""
    began = time.thread_time()
    try:
        program = build_program(scenario, Deadline(_COUNTING_SECONDS))
    except LimitError:
        return []
    except OutOfTimeError:
        if time.thread_time() - began < _COUNTING_SECONDS / 2:
            raise
        return []
    counts = {"Binary variables": len(program.costs), **Counter(row.family for row in program.constraints)}
    return [{"The model's size": name, "count": f"{count:,}"} for name, count in counts.items()]


def model_size(result: Result) -> mo.Html:
    """The number of variables, and of constraints in each family."""
    rows = []
    with suppress(OutOfTimeError):
        rows = _size(without_benefits(result.scenario, *result.scenario.households))
    return table(rows, "This 0-1 program is too large to count at each edit.")


def download(label: str, filename: str, content: Callable[[], str | bytes]) -> mo.Html:
    """A button that makes its file when clicked. If that fails, the file says why."""

    def data() -> bytes:
        try:
            made = content()
        except Exception as error:
            made = f"This file could not be made. {failure(error)}\n"
        return made.encode() if isinstance(made, str) else made

    return mo.download(data, filename=filename, label=label, mimetype="application/octet-stream")


def csv_download(label: str, filename: str, rows: Sequence[Mapping[str, object]]) -> mo.Html:
    """A button for records as CSV."""
    return download(label, filename, lambda: write_csv(rows))


def what_if(source: Source, changes: Mapping[str, Any]) -> str:
    """What some changes do to a scenario's plan, in words."""
    after = solve(load(source, changes))
    return " ".join([describe_change(solve(source), after), *after.reasons])


def exercises(questions: Mapping[str, Callable[[], str]]) -> mo.Html:
    """Questions whose folded answers are computed when opened."""

    def answer(compute: Callable[[], str]) -> mo.Html:
        def computed() -> mo.Html:
            try:
                return text(compute())
            except Exception as error:
                return text(failure(error))

        return mo.lazy(computed, show_loading_indicator=True)

    folded = mo.accordion({question: answer(compute) for question, compute in questions.items()}, multiple=True)
    return mo.vstack(
        [mo.md("## Predict, then try\nEach starts from the lesson's own values. Open it for the answer."), folded]
    )
