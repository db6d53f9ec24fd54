"""The controls that open a blank page, a sample or a file in the editor."""

from collections.abc import Sequence
from typing import Any

import anywidget
import traitlets

from happviz.formats.files import MAX_UPLOAD_BYTES
from happviz.formats.samples import samples
from happviz.formats.source import load, load_upload
from happviz.scenario.model import Scenario
from happviz.widgets.editor import Editor
from happviz.widgets.error_message import error_message
from happviz.widgets.static_files import read_static

NOTHING = "nothing (a blank page)"
BLANK = {
    "name": "My day",
    "rules": "everyday",
    "day_start": "6:00",
    "horizon": "24:00",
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


def starting_point(name: str) -> Scenario:
    """A sample by its name, or for `NOTHING` the blank page."""
    return load(BLANK if name == NOTHING else samples()[name])


class Opener(anywidget.AnyWidget):
    """Each control replaces the editor's tables as one edit, which Undo takes back. A failure is told in place."""

    _esm = read_static("dom.js", "opener.js")
    _css = read_static("widgets.css")
    names = traitlets.List(traitlets.Unicode()).tag(sync=True)  # the blank page, and then the samples
    most_bytes = traitlets.Int(MAX_UPLOAD_BYTES).tag(sync=True)

    def __init__(self, editor: Editor) -> None:
        super().__init__(names=[NOTHING, *samples()])
        self._editor = editor
        self.on_msg(self._on_message)

    def _on_message(self, _widget: object, content: dict[str, Any], buffers: Sequence[bytes]) -> None:
        """Open the `sample`, or the `files`, whose contents are the buffers."""
        reply = {}
        try:
            if "sample" in content:
                scenario = starting_point(content["sample"])
            else:
                scenario = load_upload(dict(zip(content["files"], map(bytes, buffers), strict=True)))
            self._editor.load_scenario(scenario)
        except Exception as error:
            reply = {"error": error_message(error)}
        self.send({"id": content.get("id"), **reply})
