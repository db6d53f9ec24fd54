"""The tab that shows the model behind the plan: the engine, the size of the 0-1 program and the chosen arcs."""

from collections.abc import Mapping

from happviz.analysis.program_size import TOO_LARGE, size_rows
from happviz.figures.arc_table import arc_rows
from happviz.widgets.solver import ENGINE_NAMES, Solver
from happviz.widgets.tab_panel import TabPage

_ENGINE = "Engine"


def chosen_engine(chosen: Mapping[str, object]) -> str:
    """The engine among a panel's choices."""
    return ENGINE_NAMES.get(str(chosen.get(_ENGINE)), "auto")


def engine_and_program(page: TabPage, solver: Solver) -> None:
    """The engine's picker, and two tables."""
    page.choice(_ENGINE, {name: name for name in ENGINE_NAMES})
    if rows := size_rows(solver.result.scenario):
        page.table(rows)
    else:
        page.text(TOO_LARGE)
    if arcs := arc_rows(solver.result):
        page.heading("The chosen arcs")
        page.table(arcs)
