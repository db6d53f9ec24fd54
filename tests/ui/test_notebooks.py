"""Every notebook, today's and the released ones, runs without a browser and gives the right answers."""

import runpy
from pathlib import Path

import pytest

from happviz import load, solve, ui
from happviz.formats.samples import shipped
from happviz.lessons import released_notebooks
from happviz.runtime.deadline import Deadline
from happviz.ui.course import LESSONS
from happviz.widgets import plot, worker

SAVED = Path(__file__).parents[1] / "saved"  # teachers hold copies of these notebooks
NOTEBOOKS = [shipped("notebooks") / f"{lesson.name}.py" for lesson in LESSONS]
NOTEBOOKS += sorted((SAVED / "notebooks_90b250d").glob("*.py"))

# For each exercise, the right choice and a part of the reason.
PREDICTIONS = {
    "prisms": [
        ("It falls", "Now 0 = 17 travel + 1 vehicle - 18 benefit"),
        ("No", "Now 16 = 32 travel + 2 vehicle - 18 benefit"),
        ("No", "horizon = 29"),
    ],
    "sharing_cars": [("Yes", "Now 22 = 82 travel - 60 benefit"), ("No", "Now 24 ="), ("No", "No feasible day")],
    "ride_sharing": [("Yes", "Now 37 ="), ("No", "v1 can take 1 passenger"), ("15 to 19", "above a benefit of 18")],
    "second_car": [
        ("Yes", "It saves 49.5 a day"),
        ("No", "It saves 2 a day"),
        ("Yes", "With one car no day is feasible"),
    ],
    "when_to_leave": [
        ("At the same time", "60 = 60 travel"),
        ("Earlier", "Sam leaves at 8:00: no queue, and 40 min early. 64 = 40 travel + 24 early."),
        ("Later", "Sam leaves at 8:35"),
    ],
    "benefits": [
        ("Yes", "gym could be anything from 23 up"),
        ("It rises", "From 12.1% to 25.7%"),
        ("About half as wide", "square root"),
    ],
    "sensitivity": [
        ("12 to 18", "above a benefit of 16"),
        ("Over 16", "above a benefit of 17"),
        ("No", "horizon = 132"),
    ],
    "algorithms": [("50 to 150", "It creates 64."), ("No", "No benefit would get a7 done"), ("No", "Now -4 =")],
    "city": [("It falls", "Now -84.5 ="), ("10 to 25", "below a benefit of 14"), ("Yes", "beach 51")],
    "congestion": [
        ("It falls", "Before, 20 = 6 for H1 + 14 for H2. Now 18 ="),
        ("It falls", "Now 16 ="),
        ("It stays the same", "Now 20 ="),
    ],
    "simulation": [("It falls by much more", "with 30,000 vehicles, and 2% with half"), ("Yes", "30,000 of 30,000")],
    "studio": [("No day is feasible", "shift must begin by 8:00"), ("Yes", "Now -73 ="), ("No", "[9:00, 9:16]")],
}
# The first release's exercises had no choices. A part of each answer.
FIRST_RELEASE = {
    "prisms": ["Cost 2 to 0.", "Cost 2 to 16.", "horizon = 29"],
    "sharing_cars": ["Cost 24 to 22.", "Cost 24 to 21.", "No feasible day"],
    "ride_sharing": ["Cost 40 to 37.", "v1 can take 1 passenger", "above a benefit of 18"],
    "sensitivity": ["above a benefit of 16", "above a benefit of 17", "104 to 120: no feasible day"],
    "algorithms": ["64 states.", "No benefit would get a7 done", "Cost 0 to -4."],
    "city": ["Cost -113 to -132.", "below a benefit of 11", "beach"],
    "congestion": ["Cost 18 at equilibrium", "Cost 18 to 16.", "Cost 20 at equilibrium"],
    "simulation": ["The trip time index is 1.02.", "30,000 of 30,000"],
    "studio": ["shift must begin by 8:00", "above a benefit of 39", "No benefit would get return books done"],
}
# What each lesson computes in the background, and so must have once its jobs are waited for.
COMPUTED = {
    "congestion": ["cases"],
    "second_car": ["found"],
    "sensitivity": ["found_curve", "found_map", "found_margins", "found_sweep"],
    "simulation": ["runs"],
}


@pytest.fixture(autouse=True)
def wait_for_jobs_and_fail_on_a_broken_figure(monkeypatch):
    monkeypatch.setattr(worker, "_WAIT_SECONDS", 120)
    monkeypatch.setattr(plot, "error_message", lambda error: pytest.fail(repr(error)))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_notebook_runs_and_its_exercises_have_the_right_answers(path, monkeypatch):
    name, questions = path.stem, []
    monkeypatch.setattr(ui, "predictions", lambda *asked: questions.extend(asked))
    _, values = runpy.run_path(str(path))["app"].run()
    assert [each for each in COMPUTED.get(name, []) if not values[each]] == []
    for question, (choice, reason) in zip(questions, PREDICTIONS[name], strict=True):
        right, why = question.solved()
        assert right == choice, question.text
        assert right in question.choices
        assert reason in why


@pytest.mark.parametrize("path", sorted((SAVED / "notebooks_format_1").glob("*.py")), ids=lambda path: path.stem)
def test_so_does_a_notebook_of_the_first_release(path, monkeypatch):
    questions = {}
    monkeypatch.setattr(released_notebooks, "exercises", questions.update)
    runpy.run_path(str(path))["app"].run()
    for answer, expected in zip(questions.values(), FIRST_RELEASE[path.stem], strict=True):
        assert expected in answer()


@pytest.mark.parametrize(("last_to_first", "costs"), [(False, [6, 14]), (True, [14, 6])])
def test_at_equilibrium_whoever_chooses_first_gets_the_shortcut(last_to_first, costs):
    in_notebook = runpy.run_path(str(shipped("notebooks") / "congestion.py"))["three_cases"]
    for three_cases in (in_notebook, released_notebooks.three_cases):
        cases = three_cases(solve(load("case_c")), last_to_first, Deadline(60))
        assert [plan.cost for plan in cases.equilibrium.households] == costs
        assert [result.cost for result in cases] == [12, 18, 20]
