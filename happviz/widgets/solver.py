"""Solving from a notebook, with the answer in words."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import marimo as mo

from happviz.analysis.compare import describe_change
from happviz.api import solve
from happviz.runtime.deadline import Deadline
from happviz.scenario.cache_keys import cache_key
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.scenario.words import activity_titles, cost_sum
from happviz.widgets.editor import Editor
from happviz.widgets.job import TIME_LIMIT, offer
from happviz.widgets.long_solves import solve_considerately
from happviz.widgets.worker import Action, Worker

_TONES = {"optimal": "good", "feasible": "unsure"}


class Solver(Worker):
    """Solves a scenario and says what changed since the last one."""

    result: Result
    editor: Editor | None = None  # downloads check it against `asked`, so as to hand out no other day
    asked: Scenario | None = None
    _last: Result | None = None
    _change = ""

    def solve(
        self,
        source: Scenario | Editor,
        engine: str = "auto",
        against: Result | None = None,
        adapt: Callable[[Scenario], Scenario] | None = None,
    ) -> Result:
        """The result, or one without a plan while there is none.

        `adapt` changes the scenario first. The change is told from `against`, if given.
        """
        scenario = source if isinstance(source, Scenario) else source.read()
        self.editor, self.asked = None if isinstance(source, Scenario) else source, scenario
        scenario = adapt(scenario) if adapt else scenario
        result = self.run(
            (cache_key(scenario), engine),
            lambda progress: solve_considerately(scenario, engine, TIME_LIMIT, progress, _offer),
            shared=True,
        )
        self.result = result or Result(scenario, "unknown", engine, 0.0)
        if result and self.error:
            self.say(result.headline, cost_sum(result.households), self.error, tone="unsure")
        if result is None or self.working or self.error:
            return self.result
        before = against or self._last
        if before and result is not before:
            self._change = (
                describe_change(before, result) if result.households and _is_edit(before.scenario, scenario) else ""
            )
        self._last = result
        if not isinstance(source, Scenario) and source.problems:
            self.say(
                "This edit is not applied yet",
                source.problems[0]["message"],
                tone="bad",
                small="The figures show the last valid day." if source.has_day else "There is no day to show yet.",
            )
            return result
        lines = (cost_sum(result.households), self._change or _performed(result), *result.reasons, *result.notes)
        small = f"{result.engine}, {result.seconds * 1000:,.1f} ms"
        self.say(
            result.headline,
            *lines,
            tone=_TONES.get(result.status, "bad"),
            small=small,
            actions=_repairs(source, result),
        )
        return result

    def _headline(self, so_far: Result) -> str:
        return so_far.headline


def _offer(result: Result) -> None:
    """A solve that moves to another process starts again, and its first plans may be worse."""

    def standing(each: Result) -> tuple[float, float]:
        return each.cost or 0.0, math.inf if each.bound is None else -each.bound

    offer(result, lambda before: standing(result) < standing(before))


def _performed(result: Result) -> str:
    scenario = result.scenario
    titles = activity_titles(scenario.households[0], scenario.description) if len(scenario.households) == 1 else {}
    names = [titles.get(name, name) for name in result.performed]
    listed = (
        f"Performed: {', '.join(names) or 'nothing'}."
        if len(names) <= 12
        else f"{len(names)} activities are performed."
    )
    return listed if result.households else ""


def _is_edit(before: Scenario, after: Scenario) -> bool:
    """Whether one scenario is a change of the other, not the same one or quite another."""
    return before.name == after.name and before != after


def _repairs(source: Scenario | Editor, result: Result) -> list[Action]:
    if isinstance(source, Scenario):
        return []
    return [(repair.words, partial(source.offer_changes, repair.changes)) for repair in result.repairs]


def solve_within(scenario: Scenario, engine: str, deadline: Deadline) -> Result:
    """A solve for `Worker.compute`."""
    return solve(scenario, engine, time_limit=deadline.left, progress=deadline.report)


def solver() -> Any:
    """A reactive Solver."""
    return mo.ui.anywidget(Solver())
