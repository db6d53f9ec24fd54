"""The activities' windows, and the axes of a figure with a row for each place and activity."""

from collections.abc import Iterable, Sequence
from typing import Any

from happviz.figures import theme as t
from happviz.figures.view import View


def flat(paths: Iterable[Sequence[t.Point]]) -> list[list[t.Point]]:
    """(row, step) points as (x, y)."""
    return [[(point[1], point[0]) for point in path] for path in paths]


def windows(view: View) -> list[tuple[str, str, tuple[int, int], str]]:
    """Each window that is set, as (activity, place, steps, hover phrase)."""
    found = []
    for a in view.household.activities:
        for window, place, word in ((a.start, a.at, "begin"), (a.end, a.pickup_at or a.at, "end")):
            if window and window[0] <= view.scenario.horizon:
                steps = view.scenario.window(window)
                found.append(
                    (a.name, place, steps, t.safe(f"{view.titles[a.name]} may {word} from {view.clock.window(steps)}"))
                )
    return found


def window_bars(view: View) -> t.Spec:
    """The windows as bars on their activities' rows."""
    found, pad = windows(view), view.scenario.horizon / 500
    return {
        "type": "bar",
        "orientation": "h",
        "y": [view.rows["activity", name] for name, *_ in found],
        "base": [first - pad for _, _, (first, _), _ in found],
        "x": [last - first + 2 * pad for _, _, (first, last), _ in found],
        "width": 0.62,
        "marker": {"color": t.tint(t.GOLD, 0.4), "line": {"color": t.GOLD, "width": 1}},
        "hovertext": [words for *_, words in found],
        "hoverinfo": "text",
    }


def row_figure(view: View, data: list[t.Spec], title: str, note: str, alt: str, last: int = 0, **more: Any) -> t.Spec:
    """A figure of the whole day, or up to the step `last` if that is later."""
    xaxis = t.time_axis(view.clock, 0, max(last, view.scenario.horizon), showgrid=False)
    height = max(380, 150 + (28 if len(view.rows) < 18 else 20) * len(view.rows))
    return t.figure(
        data, title, height, note, alt, barmode="overlay", xaxis=xaxis, yaxis=t.row_axis(view.row_labels), **more
    )
