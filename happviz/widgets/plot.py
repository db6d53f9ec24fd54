"""A place on the page for a figure."""

import json
from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from happviz.figures.theme import Drawing, P, blank, message, retitled
from happviz.report.plotly_script import whole_plotly
from happviz.widgets.error_message import error_message
from happviz.widgets.static_files import read_static


class Plot(anywidget.AnyWidget):
    """Display it once, and call `show` for each new figure: it redraws in place and keeps its 3D camera.

    `on_click` is called with the x and y of a click, in the figure's own units.
    """

    _esm = read_static("dom.js", "fit_figure.js", "plot.js")
    figure = traitlets.Unicode("").tag(sync=True)  # plotly's JSON
    clickable = traitlets.Bool().tag(sync=True)

    def __init__(self, on_click: Callable[[float, float], None] | None = None) -> None:
        super().__init__(clickable=on_click is not None)
        self._on_click = on_click
        self.on_msg(self._on_message)

    def _on_message(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        if content.get("want") == "plotly":
            self.send({"library": whole_plotly()})
        elif "click" in content and self._on_click:
            self._on_click(*map(float, content["click"]))

    def clear(self) -> None:
        """Take up no room."""
        self.figure = json.dumps(blank())

    def show_if(self, drawing: Drawing[Any], subject: object, *more: object, title: str = "") -> None:
        """Draw `drawing(subject, *more)`, under `title` if given. While the subject is None, take up no room."""
        if subject is None:
            self.clear()
        else:
            self.show(Drawing(lambda: retitled(drawing.spec(subject, *more), title)))

    def show(self, drawing: Drawing[P], /, *args: P.args, **kwargs: P.kwargs) -> None:
        """Draw `drawing(*args, **kwargs)` here, or say why that failed."""
        try:
            spec = drawing.spec(*args, **kwargs)
        except Exception as error:
            spec = message("This figure cannot be drawn", error_message(error))
        self.figure = json.dumps(spec, separators=(",", ":"))
