"""Exercises: the student commits to a prediction, tries the change, and is told whether it was right and why."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import anywidget
import traitlets

from happviz.widgets.error_message import error_message
from happviz.widgets.static_files import read_static

YES_NO = ("Yes", "No")


class Question(NamedTuple):
    """One exercise.

    `answer` computes the right one of `choices` (for `YES_NO`, a bool will do) and the reason for it. `load` puts
    the change that the question is about on the page.
    """

    text: str
    answer: Callable[[], tuple[str | bool, str]]
    load: Callable[[], None] | None = None
    choices: Sequence[str] = YES_NO

    def solved(self) -> tuple[str, str]:
        """The right choice, and why."""
        right, why = self.answer()
        if isinstance(right, str):
            return right, why
        return ("Yes" if right else "No"), why


class Predictions(anywidget.AnyWidget):
    """The questions. No answer reaches the browser before its prediction is made."""

    _esm = read_static("dom.js", "predictions.js")
    _css = read_static("predictions.css")
    questions: Any = traitlets.List().tag(sync=True)  # the text and choices of each, without its answer
    feedback: Any = traitlets.Dict().tag(sync=True)  # by a question's index, once its prediction is made

    def __init__(self, questions: Sequence[Question]) -> None:
        shown = [{"text": each.text, "choices": list(each.choices), "loads": bool(each.load)} for each in questions]
        super().__init__(questions=shown)
        self._questions = questions
        self.on_msg(self._on_message)

    def _on_message(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        """Judge the `choice` for the question at `index`. Only the first choice counts; later ones just load again."""
        if content.get("index") not in range(len(self._questions)):
            return
        question, key = self._questions[content["index"]], str(content["index"])
        choice = self.feedback.get(key, {}).get("choice") or content.get("choice")
        if choice not in question.choices:
            return
        try:
            if question.load:
                question.load()
            right, why = question.solved()
            title = f"You were right: {right.lower()}." if choice == right else f"Not so. The answer: {right.lower()}."
            feedback = {"choice": choice, "right": choice == right, "title": title, "why": why}
        except Exception as error:
            feedback = {"title": "This could not be worked out.", "why": error_message(error)}
        self.feedback = self.feedback | {key: feedback}
        self.send({"done": key})
