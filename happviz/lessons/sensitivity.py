"""For the sensitivity lesson: the inputs to vary, and the map of two benefits that takes clicks."""

from happviz.analysis.benefits import BenefitMap
from happviz.analysis.sweep_choices import benefits, other_inputs, range_around
from happviz.figures.plan_map import plan_map
from happviz.widgets.editor import Editor
from happviz.widgets.plot import Plot

__all__ = ["ClickableMap", "benefits", "other_inputs", "range_around"]


class ClickableMap:
    """The two-benefit map. A click loads that point into the editor."""

    def __init__(self, editor: Editor) -> None:
        self.plot = Plot(self._load)
        self._editor = editor
        self._map: BenefitMap | None = None

    def show(self, found: BenefitMap | None) -> None:
        """Draw a map, if there is one."""
        self._map = found
        self.plot.show_if(plan_map, found)

    def _load(self, x: float, y: float) -> None:
        if self._map and not self._editor.problems:
            values = (round(2 * x) / 2, round(2 * y) / 2)  # to the nearest half
            self._editor.apply_changes(dict(zip(self._map.paths, values, strict=True)))
