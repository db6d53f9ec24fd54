"""Lines in the figure of the network: each as one thick stroke through its stops, with its name."""

import math
from collections.abc import Sequence
from itertools import cycle, islice, pairwise

from happviz.figures import theme as t
from happviz.figures.day_paths import joined
from happviz.figures.view import View
from happviz.scenario.model import Line
from happviz.scenario.plan import amount
from happviz.scenario.words import line_words

_COLOURS = (*t.PLANS[1:], t.PLANS[0])  # the first of these is too near the streets' grey
_MOST_LISTED = 8


def line_description(view: View, line: Line) -> str:
    """The hover phrase of a line: its stops, timetable and fare."""
    clock, stops = view.clock, list(line.stops)
    if len(stops) > _MOST_LISTED:
        stops[_MOST_LISTED - 2 : -1] = ["…"]
    words = f"{line_words(line.name, line.mode)}: {', '.join(stops)}{' and back' if line.two_way else ''}"
    if line.every:
        words += f", every {clock.span(line.every)} from {clock.time(line.first)}"
        if line.last is not None:
            words += f" to {clock.time(line.last)}"
    if line.departs:
        words += f", at {', '.join(map(clock.time, line.departs[:_MOST_LISTED]))}"
        if len(line.departs) > _MOST_LISTED:
            words += ", …"
    if line.fare:
        words += f", fare {amount(line.fare)}"
    return t.safe(words)


def stop_to_stop(view: View) -> list[list[t.Point]]:
    """A straight curve from each stop of each line to the next."""
    pairs = (pair for line in view.scenario.lines for pair in pairwise(line.stops))
    return [t.curve(view.positions[a], view.positions[b]) for a, b in pairs]


def line_marks(view: View, curves: Sequence[list[t.Point]], timed: bool) -> tuple[list[t.Spec], list[t.Spec]]:
    """The traces and labels of all lines, given `curves` in the order of `stop_to_stop`.

    A line's name stands on its longest curve. If `timed`, each curve is labelled with its steps.
    """
    traces, labels, remaining = [], [], iter(curves)
    for line, colour in zip(view.scenario.lines, cycle(_COLOURS)):
        own, hover = list(islice(remaining, len(line.run_times))), line_description(view, line)
        stops = [view.positions[stop] for stop in line.stops]
        traces += [
            t.lines(joined(own), colour, 4.5),
            t.dots(stops, list(map(t.safe, line.stops)), size=7, color="white", line={"color": colour, "width": 2}),
        ]
        if not line.two_way:
            traces.append(t.arrowheads(own, colour, at=7, size=15))
        longest = max(own, key=lambda curve: math.dist(curve[0], curve[-1]))
        for curve, steps in zip(own, line.run_times, strict=True):
            words = [f"<b>{t.short(line_words(line.name, line.mode))}</b>"] if curve is longest else []
            if timed:
                words.append(amount(steps))
            if words:
                style = {"bgcolor": colour, "borderpad": 2, "font": {"size": 12, "color": "white"}}
                labels.append(t.label(curve[4][0], curve[4][1], ": ".join(words), hovertext=hover, **style))
    return traces, labels
