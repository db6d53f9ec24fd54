"""Play, Pause and a time slider: plotly frames that move each person along their path."""

import math
from collections.abc import Callable

from happviz.figures import theme as t
from happviz.figures.day_paths import Stretch, position_at
from happviz.figures.view import View

_FRAMES = 70


def add_play_controls(
    spec: t.Spec, view: View, paths: dict[str, list[Stretch]], placed: Callable[[t.Point], t.Point]
) -> t.Spec:
    """The figure with a moving dot for each of `paths`. `placed` turns a path's point into the figure's coordinates."""
    first, last = view.shown_steps
    steps = sorted({*range(first, last, math.ceil((last - first) / _FRAMES) or 1), last})

    def people(step: int) -> t.Spec:
        trace = t.dots([placed(position_at(path, step)) for path in paths.values()])
        return {key: trace[key] for key in ("type", "x", "y", "z") if key in trace}

    opening = people(first)
    in_3d, colours = opening["type"] == "scatter3d", [view.colour(name) for name in paths]
    marker = {"size": 7 if in_3d else 13, "color": colours, "line": {"color": "white", "width": 2}}
    style = {"mode": "markers", "hoverinfo": "skip", "showlegend": False}
    spec["data"].append(opening | style | {"marker": marker})
    spec["frames"] = [{"name": str(step), "data": [people(step)], "traces": [len(spec["data"]) - 1]} for step in steps]
    now = {"mode": "immediate", "frame": {"duration": 0, "redraw": in_3d}, "transition": {"duration": 0}}
    play = now | {"frame": {"duration": 110, "redraw": in_3d}, "fromcurrent": True}
    below = {"y": 0, "yanchor": "top"}
    drop = 8 if in_3d else 52
    buttons = [
        {"label": "Play", "method": "animate", "args": [None, play]},
        {"label": "Pause", "method": "animate", "args": [[None], now]},
    ]
    menu = {
        "type": "buttons",
        "direction": "left",
        "showactive": False,
        "x": 0,
        "xanchor": "left",
        "bordercolor": t.GREY,
    }
    slider = {
        "x": 0,
        "len": 1,
        "ticklen": 0,
        "minorticklen": 0,
        "tickcolor": t.CLEAR,
        "font": {"color": t.CLEAR, "size": 1},
    }
    reading = {
        "prefix": "Clock: " if view.clock.start is not None else "Step ",
        "font": {"color": t.GREY, "size": 13},
        "offset": 4,
    }
    marks = [{"label": view.clock.time(step), "method": "animate", "args": [[str(step)], now]} for step in steps]
    spec["layout"] |= {
        "updatemenus": [menu | below | {"buttons": buttons, "pad": {"t": drop + 4}, "font": {"color": t.GREY}}],
        "sliders": [
            slider
            | below
            | {"steps": marks, "currentvalue": reading, "pad": {"t": drop - 6, "l": 135}, "transition": {"duration": 0}}
        ],
        "margin": spec["layout"]["margin"] | {"b": drop + 55},
    }
    return spec
