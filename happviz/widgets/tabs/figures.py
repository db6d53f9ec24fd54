"""The tab with every figure of the day."""

from inspect import signature

from happviz import figures
from happviz.figures.theme import Drawing
from happviz.figures.view import View
from happviz.scenario.result import Result
from happviz.widgets.solver import Solver
from happviz.widgets.tab_panel import TabPage

FIGURES: dict[str, Drawing[...]] = {
    "Prism": figures.prism,
    "Prism in 3D": figures.prism_3d,
    "Trajectories": figures.trajectories,
    "Trajectories in 3D": figures.trajectories_3d,
    "Costs": figures.costs,
    "States": figures.state_graph,
    "Arcs at one node": figures.node_arcs,
    "Map": figures.street_map,
    "Physical network": figures.network,
    "Modified network": figures.modified_network,
}


def is_about_one_person(name: str) -> bool:
    """Whether one of `FIGURES` takes a `driver`."""
    return "driver" in signature(FIGURES[name].spec).parameters


def figure_for(name: str, person: str | None) -> Drawing[[Result]]:
    """One of `FIGURES`, for a person if it is about one."""
    about = {"driver": person} if is_about_one_person(name) else {}
    return Drawing(lambda result: FIGURES[name].spec(result, **about))


def any_figure(page: TabPage, solver: Solver) -> None:
    """A choice of figure, and of whom it is about."""
    name = page.choice("Figure", {name: name for name in FIGURES})
    people = View(solver.result).with_prism if is_about_one_person(name) else []
    person = page.choice("Of", {each: each for each in people}) if len(people) > 1 else None
    page.figure(figure_for(name, person), solver.result)
