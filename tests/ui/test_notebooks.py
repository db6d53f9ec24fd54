import importlib
import runpy

import pytest

from happviz import ui
from happviz.formats.samples import shipped
from happviz.ui import plot
from happviz.ui.course import LESSONS


@pytest.mark.parametrize("name", [lesson.name for lesson in LESSONS])
def test_every_notebook_runs_and_every_exercise_has_an_answer(name, monkeypatch):
    answers = []
    monkeypatch.setattr(ui, "exercises", lambda questions: answers.extend(answer() for answer in questions.values()))
    monkeypatch.setattr(importlib.import_module("happviz.ui.worker"), "_PATIENCE_SECONDS", 120)
    monkeypatch.setattr(plot, "failure", pytest.fail)
    runpy.run_path(str(shipped("notebooks") / f"{name}.py"))["app"].run()
    assert len(answers) >= 2
    assert all(answers)
