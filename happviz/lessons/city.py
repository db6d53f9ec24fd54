"""The controls of the city lesson."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import marimo as mo
import numpy as np

from happviz.analysis.home_costs import HomeCosts, can_move, home_costs, wherever
from happviz.analysis.reach import Reach, anchors, reach
from happviz.formats.resolve import Resolver
from happviz.runtime.deadline import Deadline
from happviz.scenario.document import to_document
from happviz.scenario.errors import HappvizError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.scenario.schema import Document
from happviz.ui.panels import download
from happviz.widgets.editor import Editor
from happviz.widgets.job import TIME_LIMIT
from happviz.widgets.plot import Plot
from happviz.widgets.worker import Worker

ADD = "adds an optional activity"


class CityMap:
    """A map on which a click moves a place or adds an activity, as an edit that can be undone."""

    def __init__(self, editor: Editor) -> None:
        self.plot = Plot(self._click)
        self._editor = editor
        self._action = ""

    def actions(self, scenario: Scenario) -> mo.ui.dropdown:
        """What a click may do."""
        home = scenario.households[0].home
        names = sorted((node.name for node in scenario.nodes), key=lambda name: name != home)
        options = {**{f"moves {name}": name for name in names}, ADD: ""}
        label = next((label for label, name in options.items() if label == self._action), next(iter(options)))
        self._action = label

        def choose(name: str) -> None:
            self._action = f"moves {name}" if name else ADD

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
        if self._action == ADD:
            activities = document["households"][0].setdefault("activities", [])
            taken = {row["name"] for row in (*nodes, *activities)}
            name = next(name for n in range(1, len(taken) + 2) if (name := f"stop {n}") not in taken)
            drivers = [person.name for person in scenario.households[0].people if person.drives]
            nodes.append({"name": name, "x": east, "y": north})
            activities.append(
                {"name": name, "at": name, "duration": "30 min", "benefit": 30, "required": False}
                | ({"who": drivers} if drivers else {})
            )
        for node in nodes:
            if self._action == f"moves {node['name']}":
                node |= {"x": east, "y": north}
        self._editor.offer_document(document)
        with suppress(HappvizError):  # the routes are kept, and are found while the edit goes to the browser and back
            Resolver()(document)


def homes(scenario: Scenario, worker: Worker) -> HomeCosts | None:
    """The cost from each home. It is worked out once for all visitors, and not again when only the home moves."""
    found = worker.run(
        ("homes", wherever(scenario)), lambda report: home_costs(scenario, Deadline(TIME_LIMIT, report)), True
    )
    if found or not can_move(scenario):
        worker.words = {}
    return found


def area_between(scenario: Scenario, after: str | None, before: str | None) -> Reach | None:
    """The potential path area, if the scenario has streets and both ends."""
    known = anchors(scenario)
    located = scenario.geography and scenario.geography.graph.located
    return reach(scenario, str(after), str(before)) if located and after in known and before in known else None


def exports(result: Result, area: Reach | None) -> mo.Html:
    """Buttons for the routes and the area as map layers."""

    def layers(suffix: str) -> bytes:
        from happviz.analysis.map_layers import map_layers

        return map_layers(result, suffix, area)

    buttons = [
        download("GeoJSON", "day.geojson", lambda: layers(".geojson")),
        download("GeoPackage", "day.gpkg", lambda: layers(".gpkg")),
    ]
    return mo.hstack(buttons, justify="start")


def _moved(nodes: Sequence[Any], streets: Any) -> list[Document]:
    """The places in the same pattern, over the middle of other streets."""
    old = np.array([(node["x"], node["y"]) for node in nodes], dtype=float).reshape(-1, 2)
    pattern = (old - old.mean(axis=0)) / (np.ptp(old, axis=0) + 1e-9)
    low, high = np.percentile(streets.xy[streets.connected], [10, 90], axis=0)
    spots = [
        streets.xy[streets.nearest(*point)[0]].round(5).tolist() for point in (low + high) / 2 + pattern * (high - low)
    ]
    return [node | {"x": x, "y": y} for node, (x, y) in zip(nodes, spots, strict=True)]


def in_town(scenario: Scenario, town: str, deadline: Deadline) -> Document:
    """Download a town's streets and put the household there."""
    document = to_document(scenario)
    document["network"] = {"place": town} | {k: v for k, v in document.get("network", {}).items() if k == "rush_hour"}
    document.pop("links", None)
    geography = Resolver(progress=deadline.report)(document).geography
    if geography is None or not document.get("nodes"):
        raise HappvizError("This scenario has no places to move.")
    return document | {
        "nodes": _moved(document["nodes"], geography.graph),
        "description": f"An invented household in {town}.",
    }


class TownPicker:
    """A box for the name of another town, and a worker that downloads it."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._asked = self._offered = 0
        self._town = self._typed = ""

    def controls(self) -> tuple[mo.ui.text, mo.ui.button]:
        """The box and its button."""
        box = mo.ui.text(placeholder="Such as Lund, Sweden", label="Town", debounce=False, on_change=self._type)
        return box, mo.ui.button(label="Move there", on_click=self._ask)

    def _type(self, town: str) -> None:
        self._typed = town.strip()

    def _ask(self, _value: object) -> int:
        self._town, self._asked = self._typed, self._asked + 1
        return self._asked

    def fetch(self, _submitted: object, worker: Worker) -> None:
        """Start or finish the download that was last asked for."""
        if self._town and self._offered != self._asked:
            document = worker.compute(self._asked, lambda deadline: in_town(self._editor.valid, self._town, deadline))
            if document:
                self._offered = self._asked
                self._editor.offer_document(document)
