"""The studio's own controls: where to start from, and what to ask about the day."""

from collections.abc import Callable, Sequence
from inspect import signature
from typing import Any

import marimo as mo

from happviz import figures
from happviz.analysis.alternatives import best_plans
from happviz.analysis.compare import describe_change, side_by_side
from happviz.analysis.explain import why_not
from happviz.analysis.restrict import all_activities, performer
from happviz.figures.theme import Drawing
from happviz.formats.files import MAX_UPLOAD_BYTES
from happviz.formats.samples import samples
from happviz.formats.source import load, load_upload
from happviz.report.differences import differences
from happviz.report.page import MOST_DIFFERENCES
from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Scenario
from happviz.scenario.plan import tidy
from happviz.scenario.result import Result
from happviz.ui.panels import table, text
from happviz.widgets.download_buttons import spreadsheets as spreadsheets  # notebooks find it here
from happviz.widgets.editor import Editor
from happviz.widgets.job import failure
from happviz.widgets.plot import Plot
from happviz.widgets.solver import solve_within
from happviz.widgets.worker import Worker

NOTHING = "nothing (a blank page)"
BLANK = {
    "name": "My day",
    "rules": "everyday",
    "day_start": "6:00",
    "horizon": "22:00",
    "waiting_cost": 0.5,
    "nodes": [{"name": "home", "x": 0, "y": 0}],
    "households": [
        {
            "name": "household",
            "home": "home",
            "vehicles": [{"name": "car"}],
            "people": [{"name": "me", "drives": ["car"], "modes": ["walk"]}],
        }
    ],
}
FIGURES: dict[str, Drawing[...]] = {
    "Trajectories": figures.trajectories,
    "Trajectories in 3D": figures.trajectories_3d,
    "Prism": figures.prism,
    "Prism in 3D": figures.prism_3d,
    "States": figures.state_graph,
    "Arcs at one node": figures.node_arcs,
    "Map": figures.street_map,
    "Physical network": figures.network,
    "Modified network": figures.modified_network,
}
_MOST_EXPLAINED = 8


def show_figure(plot: Plot, name: str, result: Result, driver: str | None) -> None:
    """Draw one of `FIGURES`, for a driver if it is about one."""
    drawing = FIGURES[name]
    plot.show(drawing, result, **({"driver": driver} if "driver" in signature(drawing.spec).parameters else {}))


def openers(editor: Editor, notice: Worker) -> tuple[mo.ui.dropdown, mo.ui.file]:
    """A sample picker and an upload button. Either replaces the tables as one edit, which Undo takes back."""

    def open_with(read: Callable[[], Scenario]) -> None:
        try:
            editor.offer(read())
            notice.words = {}
        except Exception as error:
            notice.say(
                "That could not be opened",
                *failure(error).splitlines(),
                tone="bad",
                small="Your tables are as they were.",
            )

    def pick(name: str | None) -> None:
        if name:
            open_with(lambda: load(BLANK if name == NOTHING else samples()[name]))

    def upload(files: Sequence[Any]) -> None:
        if files:
            open_with(lambda: load_upload({file.name: file.contents for file in files}))

    picker = mo.ui.dropdown([NOTHING, *samples()], label="Start from", on_change=pick)
    return picker, mo.ui.file(label="Open a file", multiple=True, max_size=MAX_UPLOAD_BYTES, on_change=upload)


def keepers(editor: Editor) -> tuple[mo.ui.button, mo.ui.button]:
    """Buttons that keep the day for comparison, and forget it."""
    return (
        mo.ui.button(label="Keep this day", on_click=lambda _: editor.keep(editor.valid) if editor.has_day else None),
        mo.ui.button(label="Forget the kept day", on_click=lambda _: editor.keep(None)),
    )


def kept_result(editor: Editor, worker: Worker) -> Result | None:
    """The kept day, solved."""
    if (day := editor.kept_day()) is None:
        return None
    return worker.compute(day, lambda deadline: solve_within(day, "auto", deadline))


def comparison(kept: Result | None, result: Result) -> mo.Html:
    """The two outcomes, and each input that differs."""
    if kept is None:
        return text("")
    rows = [row for row in side_by_side(kept, result) if row["kind"] == "outcome"]
    changes = differences(kept.scenario, result.scenario)[:MOST_DIFFERENCES] or ["The inputs are the same."]
    return mo.vstack([*map(text, changes), table(rows)], gap=0)


def answers(result: Result, deadline: Deadline) -> tuple[list[str], list[dict[str, object]]]:
    """Why each activity is left out, and the next-best plans."""
    if result.status != "optimal":
        return [], []
    scenario = result.scenario
    left_out = [key for key in all_activities(scenario) if performer(result, scenario, key) is None]
    reasons = [why_not(result, key, deadline) for key in left_out[:_MOST_EXPLAINED]]
    reasons += [f"{len(left_out) - len(reasons)} more are left out."] * (len(left_out) > len(reasons))
    plans = best_plans(scenario, 5, deadline)
    unranked = [note for plan in plans[-1:] for note in plan.notes if note not in result.notes]
    return [*(reasons or ["Every activity is performed."]), *unranked], [
        {"rank": rank, "cost": plan.cost, "above the optimum": tidy((plan.cost or 0) - (result.cost or 0))}
        | {"how it differs from the first": describe_change(plans[0], plan, with_cost=False) if rank > 1 else ""}
        for rank, plan in enumerate(plans, 1)
    ]


def explanations(result: Result, worker: Worker) -> mo.Html:
    """The answers as a piece of page."""
    reasons, plans = worker.compute((result.scenario, result.status), lambda deadline: answers(result, deadline)) or (
        [],
        [],
    )
    listed = table(plans, "This needs a proven optimum.")
    return mo.vstack([*map(text, result.reasons or reasons), mo.md("**The next-best plans**"), listed], gap=0.2)
