"""The activities' windows, and the axes of a figure with a row for each place and activity."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from happviz.figures import theme as t
from happviz.figures.view import View
from happviz.scenario.activity_times import door_times
from happviz.scenario.model import Activity


class Window(NamedTuple):
    """The steps between which an activity can lie, and its place."""

    activity: str
    place: str
    steps: tuple[int, int]
    hover: str


def step_as_x(paths: Iterable[Sequence[t.Point]]) -> list[list[t.Point]]:
    """Paths of points (row, step) as paths of points (x, y)."""
    return [[(step, row) for row, step in path] for path in paths]


def _window(view: View, activity: Activity) -> Window:
    """From the first step at which an activity may begin to the last at which it can be over, or be left if it says."""
    times, clock = door_times(view.scenario, activity), view.clock
    last = times.last_leave if activity.end else min(times.last_leave, times.over(times.last_begin))
    words = (
        f"can lie from {clock.window((times.first_begin, last))}, "
        f"and begin from {clock.window((times.first_begin, times.last_begin))}"
    )
    return Window(
        activity.name, activity.at, (times.first_begin, last), t.safe(f"{view.titles[activity.name]} {words}")
    )


def _clashing_windows(view: View, activity: Activity) -> list[Window]:
    """The start and end windows as they were given, for an activity that they leave no room for."""
    found = []
    ends = (activity.start, activity.at, "begin"), (activity.end, activity.pickup_at or activity.at, "end")
    for window, place, word in ends:
        if window and window[0] <= view.scenario.horizon:
            steps = view.scenario.window(window)
            hover = t.safe(f"{view.titles[activity.name]} must {word} from {view.clock.window(steps)}, and cannot fit")
            found.append(Window(activity.name, place, steps, hover))
    return found


def windows(view: View) -> list[Window]:
    """The time in which each activity with a start or an end window can really lie."""
    found = []
    for activity in (each for each in view.household.activities if each.start or each.end):
        fits = door_times(view.scenario, activity).possible
        found += [_window(view, activity)] if fits else _clashing_windows(view, activity)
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
