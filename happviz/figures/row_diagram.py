"""The activities' windows, and the axes of a figure with a row for each place and activity."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from happviz.figures import theme as t
from happviz.figures.view import View


class Window(NamedTuple):
    """The first and last step at which an activity may begin, or may end, and the place where it does."""

    activity: str
    place: str
    steps: tuple[int, int]
    hover: str


def step_as_x(paths: Iterable[Sequence[t.Point]]) -> list[list[t.Point]]:
    """Paths of points (row, step) as paths of points (x, y)."""
    return [[(step, row) for row, step in path] for path in paths]


def windows(view: View) -> list[Window]:
    """Each start or end window that the household's activities set."""
    found = []
    for a in view.household.activities:
        for window, place, word in ((a.start, a.at, "begin"), (a.end, a.pickup_at or a.at, "end")):
            if window and window[0] <= view.scenario.horizon:
                steps = view.scenario.window(window)
                hover = t.safe(f"{view.titles[a.name]} may {word} from {view.clock.window(steps)}")
                found.append(Window(a.name, place, steps, hover))
    return found


def window_bars(view: View) -> t.Spec:
    """The windows as bars on their activities' rows."""
    found, pad = windows(view), view.scenario.horizon / 500
    spans = [window.steps for window in found]
    return {
        "type": "bar",
        "orientation": "h",
        "y": [view.rows["activity", window.activity] for window in found],
        "base": [first - pad for first, _ in spans],
        "x": [last - first + 2 * pad for first, last in spans],
        "width": 0.62,
        "marker": {"color": t.tint(t.GOLD, 0.4), "line": {"color": t.GOLD, "width": 1}},
        "hovertext": [window.hover for window in found],
        "hoverinfo": "text",
    }


def row_figure(view: View, data: list[t.Spec], title: str, note: str, alt: str, last: int = 0, **more: Any) -> t.Spec:
    """A figure of the whole day, or up to the step `last` if that is later."""
    xaxis = t.time_axis(view.clock, 0, max(last, view.scenario.horizon), showgrid=False)
    height = max(380, 150 + (28 if len(view.rows) < 18 else 20) * len(view.rows))
    return t.figure(
        data, title, height, note, alt, barmode="overlay", xaxis=xaxis, yaxis=t.row_axis(view.row_labels), **more
    )
