"""For the city lesson: the map that takes clicks, its downloads, and moving the family to another town."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import marimo as mo
import numpy as np

from happviz.analysis.home_costs import HomeCosts
from happviz.analysis.reach import Reach, anchors
from happviz.figures.home_map import home_map
from happviz.formats.resolve import Resolver
from happviz.runtime.deadline import Deadline
from happviz.scenario.document import to_document
from happviz.scenario.errors import HappvizError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.scenario.schema import Document
from happviz.ui.file_buttons import download
from happviz.widgets.editor import Editor
from happviz.widgets.plot import Plot
from happviz.widgets.solver import Solver
from happviz.widgets.worker import Worker

_ADD = "adds an optional activity"


def _add_activity(document: Document, scenario: Scenario, east: float, north: float) -> None:
    """Add a place to the scenario's document, with an optional activity there for those who drive."""
    nodes, activities = document["nodes"], document["households"][0].setdefault("activities", [])
    taken = {row["name"] for row in (*nodes, *activities)}
    name = next(name for n in range(1, len(taken) + 2) if (name := f"stop {n}") not in taken)
    activity = {"name": name, "at": name, "duration": "30 min", "benefit": 30, "required": False}
    if drivers := [person.name for person in scenario.households[0].people if person.drives]:
        activity["who"] = drivers
    nodes.append({"name": name, "x": east, "y": north})
    activities.append(activity)


class CityMap:
    """A map on which a click moves a place or adds an activity, as an edit that can be undone.

    With a `solver`, the click itself solves and draws a move of home.
    """

    def __init__(self, editor: Editor, solver: Solver | None = None) -> None:
        self.plot = Plot(self._click)
        self._editor, self._solver = editor, solver
        self._action = ""  # the label of the chosen option
        self._engine = "auto"
        self._homes: HomeCosts | None = None

    def show(self, result: Result, homes: HomeCosts | None, engine: str) -> None:
        """Draw a result over the cost from each home. `engine` is the one that the notebook asks the solver for."""
        self._homes, self._engine = homes, engine
        self.plot.show(home_map, result, homes)

    def actions(self, scenario: Scenario) -> mo.ui.dropdown:
        """A dropdown of what a click may do: move one of the scenario's places, or add an activity."""
        home = scenario.households[0].home
        names = sorted((node.name for node in scenario.nodes), key=lambda name: name != home)
        options = {**{f"moves {name}": name for name in names}, _ADD: ""}
        label = next((label for label, name in options.items() if label == self._action), next(iter(options)))
        self._action = label

        def choose(name: str) -> None:
            self._action = f"moves {name}" if name else _ADD

        return mo.ui.dropdown(
            options, value=label, label="A click on the map", allow_select_none=False, on_change=choose
        )

    def _click(self, x: float, y: float) -> None:
        scenario = self._editor.read()
        if self._editor.problems or scenario.geography is None:
            return
        east, north = scenario.geography.graph.unplane(np.array([x, y])).round(5).tolist()
        document = to_document(scenario)
        nodes = document.setdefault("nodes", [])
        if self._action == _ADD:
            _add_activity(document, scenario, east, north)
        for node in nodes:
            if self._action == f"moves {node['name']}":
                node |= {"x": east, "y": north}
        self._editor.load_document(document)
        if self._solver and self._action == f"moves {scenario.households[0].home}":
            # While the edit goes to the browser and back. The notebook then finds the solve and the figure done.
            with suppress(HappvizError):  # the editor will say what is wrong
                moved = Resolver()(document)
                self.plot.show(
                    home_map, self._solver.solve(self._editor, self._engine, adapt=lambda _: moved), self._homes
                )


def has_area(scenario: Scenario, after: str | None, before: str | None) -> bool:
    """Whether there is a potential path area between two activities: the scenario has both, and streets on a map."""
    known = anchors(scenario)
    return bool(scenario.geography and scenario.geography.graph.located and after in known and before in known)


def map_downloads(result: Result, area: Reach | None) -> mo.Html:
    """Buttons for the routes and the area as map layers."""

    def layers(suffix: str) -> bytes:
        from happviz.analysis.map_layers import map_layers

        return map_layers(result, suffix, area)

    buttons = [
        download("GeoJSON", "day.geojson", lambda: layers(".geojson")),
        download("GeoPackage", "day.gpkg", lambda: layers(".gpkg")),
    ]
    return mo.hstack(buttons, justify="start")


def _placed_over(nodes: Sequence[Any], streets: Any) -> list[Document]:
    """The rows of `nodes` with new coordinates: in the same pattern, on junctions in the middle of other streets."""
    old = np.array([(node["x"], node["y"]) for node in nodes], dtype=float).reshape(-1, 2)
    pattern = (old - old.mean(axis=0)) / (np.ptp(old, axis=0) + 1e-9)
    low, high = np.percentile(streets.xy[streets.connected], [10, 90], axis=0)
    spots = [
        streets.xy[streets.nearest(*point)[0]].round(5).tolist() for point in (low + high) / 2 + pattern * (high - low)
    ]
    return [node | {"x": x, "y": y} for node, (x, y) in zip(nodes, spots, strict=True)]


def in_town(scenario: Scenario, town: str, deadline: Deadline) -> Document:
    """The scenario's document with its places moved to another town, whose streets are downloaded."""
    document = to_document(scenario)
    document["network"] = {"place": town} | {k: v for k, v in document.get("network", {}).items() if k == "rush_hour"}
    document.pop("links", None)
    geography = Resolver(progress=deadline.report)(document).geography
    if geography is None or not document.get("nodes"):
        raise HappvizError("This scenario has no places to move.")
    return document | {
        "nodes": _placed_over(document["nodes"], geography.graph),
        "description": f"An invented household in {town}.",
    }


class TownPicker:
    """A box for the name of another town, and a worker that downloads it."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._clicks = self._clicks_served = 0
        self._town = self._typed = ""

    def controls(self) -> tuple[mo.ui.text, mo.ui.button]:
        """The box and its button."""
        box = mo.ui.text(placeholder="Such as Lund, Sweden", label="Town", debounce=False, on_change=self._type)
        return box, mo.ui.button(label="Move there", on_click=self._click)

    def _type(self, town: str) -> None:
        self._typed = town.strip()

    def _click(self, _value: object) -> int:
        self._town, self._clicks = self._typed, self._clicks + 1
        return self._clicks

    def fetch(self, _submitted: object, worker: Worker) -> None:
        """Download the town last asked for, and load it when ready. `_submitted` only ties a cell to the button."""
        if self._town and self._clicks_served != self._clicks:
            document = worker.compute(
                self._clicks, lambda deadline: in_town(self._editor.last_valid, self._town, deadline)
            )
            if document:
                self._clicks_served = self._clicks
                self._editor.load_document(document)
