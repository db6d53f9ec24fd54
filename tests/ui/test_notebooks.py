import importlib
import runpy
from pathlib import Path

import pytest

from happviz import ui
from happviz.formats.samples import shipped
from happviz.ui.course import LESSONS
from happviz.widgets import plot

RELEASED = sorted((Path(__file__).parents[1] / "saved").glob("notebooks_*/*.py"))  # teachers hold copies of these
NOTEBOOKS = [shipped("notebooks") / f"{lesson.name}.py" for lesson in LESSONS]


def reason(question):
    right, why = question.solved()
    assert right in question.choices
    return why


@pytest.mark.parametrize("path", NOTEBOOKS + RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_every_notebook_runs_and_every_exercise_has_an_answer(path, monkeypatch):
    answers = []
    monkeypatch.setattr(ui, "exercises", lambda questions: answers.extend(answer() for answer in questions.values()))
    monkeypatch.setattr(ui, "predictions", lambda *questions: answers.extend(map(reason, questions)))
    monkeypatch.setattr(importlib.import_module("happviz.widgets.worker"), "_PATIENCE_SECONDS", 120)
    monkeypatch.setattr(plot, "failure", pytest.fail)
    runpy.run_path(str(path))["app"].run()
    assert len(answers) >= 2
    assert all(answers)
