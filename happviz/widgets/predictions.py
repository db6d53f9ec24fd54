"""Exercises: the student commits to a prediction, tries the change, and is told whether it was right and why."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import anywidget
import marimo as mo
import traitlets

from happviz.analysis.compare import describe_change
from happviz.api import solve
from happviz.formats.resolve import portable
from happviz.formats.source import Source, load
from happviz.scenario.result import Result
from happviz.scenario.words import cost_sum
from happviz.widgets.editor import Editor
from happviz.widgets.job import failure
from happviz.widgets.static_files import static

YES_NO = ("Yes", "No")
COST_MOVES = ("It falls", "It stays the same", "It rises", "No day is feasible")


class Question(NamedTuple):
    """`answer` computes the right choice (for `YES_NO`, a bool) and why. `load` puts the change on the page."""

    text: str
    answer: Callable[[], tuple[str | bool, str]]
    load: Callable[[], None] | None = None
    choices: Sequence[str] = YES_NO

    def solved(self) -> tuple[str, str]:
        """The right choice, and why."""
        right, why = self.answer()
        return (right if isinstance(right, str) else YES_NO[not right]), why


def cost_move(before: Result, after: Result) -> str:
    """Which of `COST_MOVES` a change brings about."""
    if after.cost is None:
        return COST_MOVES[3]
    return COST_MOVES[0 if before.cost is None else 1 + (after.cost > before.cost) - (after.cost < before.cost)]


class Asker:
    """Makes questions about changes to one sample. Trying one loads it into the editor, where it can be undone."""

    def __init__(self, editor: Editor, source: Source) -> None:
        self._editor, self.source = editor, source

    def loads(self, changes: Mapping[str, Any]) -> Callable[[], None]:
        """A `Question.load` for the sample with some changes."""
        return lambda: self._editor.offer(portable(load(self.source, changes)))

    def ask(
        self,
        text: str,
        changes: Mapping[str, Any],
        judge: Callable[[Result, Result], str | bool],
        choices: Sequence[str] = YES_NO,
        hint: str = "",
    ) -> Question:
        """`judge` picks the right choice from the results before and after. `hint` follows the computed reason."""

        def answer() -> tuple[str | bool, str]:
            before, after = solve(self.source), solve(load(self.source, changes))
            sums = f"Before, {cost_sum(before.households)}. Now {cost_sum(after.households) or 0}."
            said = [describe_change(before, after, with_cost=False), sums * bool(after.households), *after.reasons]
            return judge(before, after), " ".join(filter(None, [*said, hint]))

        return Question(text, answer, self.loads(changes), choices)

    def cost(self, text: str, changes: Mapping[str, Any], hint: str = "") -> Question:
        """Does the cost fall, stay or rise?"""
        return self.ask(text, changes, cost_move, COST_MOVES, hint)

    def feasible(self, text: str, changes: Mapping[str, Any], hint: str = "") -> Question:
        """Is there still a day?"""
        return self.ask(text, changes, lambda _, after: bool(after.households), hint=hint)

    def does(self, text: str, changes: Mapping[str, Any], person: str, *activities: str, hint: str = "") -> Question:
        """Does someone do all of these activities in the best day?"""

        def judge(_before: Result, after: Result) -> bool:
            done = after.households[0].participants if after.households else {}
            return all(person in done.get(name, ()) for name in activities)

        return self.ask(text, changes, judge, hint=hint)


class Predictions(anywidget.AnyWidget):
    """The questions. No answer reaches the browser before its prediction is made."""

    _esm = static("dom.js", "predictions.js")
    _css = static("predictions.css")
    asked: Any = traitlets.List().tag(sync=True)
    told: Any = traitlets.Dict().tag(sync=True)

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__(asked=[{"text": q.text, "choices": list(q.choices), "loads": bool(q.load)} for q in questions])
        self._questions = questions
        self.on_msg(self._try)

    def _try(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        if content.get("index") not in range(len(self._questions)):
            return
        question, key = self._questions[content["index"]], str(content["index"])
        if (choice := self.told.get(key, {}).get("choice") or content.get("choice")) not in question.choices:
            return
        try:
            if question.load:
                question.load()
            right, why = question.solved()
            title = f"You were right: {right.lower()}." if choice == right else f"Not so. The answer: {right.lower()}."
            told = {"choice": choice, "right": choice == right, "title": title, "why": why}
        except Exception as error:
            told = {"title": "This could not be worked out.", "why": failure(error)}
        self.told = self.told | {key: told}
        self.send({"done": key})


def predictions(*questions: Question) -> mo.Html:
    """A lesson's closing exercises."""
    intro = "## Predict, then try\nEach starts from the lesson's own values. Choose your answer first."
    return mo.vstack([mo.md(intro), Predictions(questions)])
