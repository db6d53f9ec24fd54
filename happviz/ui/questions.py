"""A lesson's closing exercises: questions about a change to a sample, whose answers are computed."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import marimo as mo

from happviz.analysis.benefits import benefit_key, margin
from happviz.analysis.compare import describe_change
from happviz.api import explain, solve
from happviz.formats.resolve import portable
from happviz.formats.source import Source, load
from happviz.runtime.deadline import Deadline
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.scenario.words import cost_sum
from happviz.widgets.editor import Editor
from happviz.widgets.predictions import YES_NO, Predictions, Question

COST_CHANGES = FALLS, STAYS, RISES, INFEASIBLE = ("It falls", "It stays the same", "It rises", "No day is feasible")


def predictions(*questions: Question) -> mo.Html:
    """The questions under their heading, as a piece of page."""
    intro = "## Predict, then try\nEach starts from the lesson's own values. Choose your answer first."
    return mo.vstack([mo.md(intro), Predictions(questions)])


def cost_change(before: Result, after: Result) -> str:
    """Which of `COST_CHANGES` leads from one result to the other."""
    if after.cost is None:
        return INFEASIBLE
    if before.cost is None or after.cost < before.cost:
        return FALLS
    return RISES if after.cost > before.cost else STAYS


def bands(edges: Sequence[float]) -> list[str]:
    """Choices for a number. For the edges (10, 20) they are "Under 10", "10 to 20" and "Over 20"."""
    between = [f"{amount(low)} to {amount(high)}" for low, high in pairwise(edges)]
    return [f"Under {amount(edges[0])}", *between, f"Over {amount(edges[-1])}"]


def band_of(value: float, edges: Sequence[float]) -> str:
    """The first of `bands(edges)` that holds a value."""
    under, *between, over = bands(edges)
    if value < edges[0]:
        return under
    return next((band for band, high in zip(between, edges[1:], strict=True) if value <= high), over)


class QuestionMaker:
    """Makes questions about changes to one sample. Trying one loads it into the editor, where it can be undone.

    In each method, `text` is the question as shown, and `changes` are such as `{"a3.benefit": 17}`. A `hint` is shown
    after the computed reason.
    """

    def __init__(self, editor: Editor, source: Source) -> None:
        self._editor, self.source = editor, source

    def loads(self, changes: Mapping[str, Any]) -> Callable[[], None]:
        """A function for `Question.load`, which puts the sample with some changes into the editor."""
        return lambda: self._editor.load_scenario(portable(load(self.source, changes)))

    def ask(
        self,
        text: str,
        changes: Mapping[str, Any],
        judge: Callable[[Result, Result], str | bool],
        choices: Sequence[str] = YES_NO,
        hint: str = "",
    ) -> Question:
        """Any question whose right choice `judge` can pick from the results before and after the changes."""

        def answer() -> tuple[str | bool, str]:
            before, after = solve(self.source), solve(load(self.source, changes))
            sentences = [describe_change(before, after, with_cost=False)]
            if after.households:
                sentences.append(f"Before, {cost_sum(before.households)}. Now {cost_sum(after.households) or 0}.")
            return judge(before, after), " ".join(filter(None, [*sentences, *after.reasons, hint]))

        return Question(text, answer, self.loads(changes), choices)

    def cost(self, text: str, changes: Mapping[str, Any], hint: str = "") -> Question:
        """Does the cost fall, stay or rise?"""
        return self.ask(text, changes, cost_change, COST_CHANGES, hint)

    def feasible(self, text: str, changes: Mapping[str, Any], hint: str = "") -> Question:
        """Is there still a feasible day?"""
        return self.ask(text, changes, lambda _, after: bool(after.households), hint=hint)

    def does(self, text: str, changes: Mapping[str, Any], person: str, *activities: str, hint: str = "") -> Question:
        """Does the person do all of these activities in the best day?"""

        def judge(_before: Result, after: Result) -> bool:
            participants = after.households[0].participants if after.households else {}
            return all(person in participants.get(name, ()) for name in activities)

        return self.ask(text, changes, judge, hint=hint)


def break_point(
    ask: QuestionMaker, text: str, activity: str, edges: Sequence[float], changes: Mapping[str, Any] | None = None
) -> Question:
    """In which of `bands(edges)` is the benefit at which an activity is just worth doing? Trying it loads 1 more."""
    path, changed = f"{activity}.benefit", dict(changes or {})

    def threshold() -> float:
        scenario = load(ask.source, changed)
        found = margin(solve(scenario), benefit_key(scenario, path), Deadline()).threshold
        return float("inf") if found is None else found

    def answer() -> tuple[str, str]:
        return band_of(threshold(), edges), explain(load(ask.source, changed), activity)

    def load_above_threshold() -> None:
        ask.loads(changed | {path: threshold() + 1})()

    return Question(text, answer, load_above_threshold, bands(edges))
