"""A slider for each benefit that can change the plan."""

from typing import Any

import anywidget
import traitlets

from happviz.figures.theme import PALETTE
from happviz.widgets.static_files import read_static


class Sliders(anywidget.AnyWidget):
    """They edit the tables of the editor with the same `key`, in the browser, so Python hears only from the editor."""

    _esm = read_static("dom.js", "cells.js", "table_store.js", "sliders.js")
    _css = read_static("widgets.css")
    key = traitlets.Unicode().tag(sync=True)
    # Each has a household, a name, whether it `is_done`, and the benefit `at` which that changes, or None.
    break_points: Any = traitlets.List().tag(sync=True)
    hint = traitlets.Unicode().tag(sync=True)  # stands beside the heading
    palette = traitlets.List(traitlets.Unicode(), list(PALETTE)).tag(sync=True)
