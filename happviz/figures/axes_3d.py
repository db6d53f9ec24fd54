"""What the 3D figures share: the network on the floor, with time upward."""

from happviz.figures import theme as t
from happviz.figures.network import road_shapes
from happviz.figures.view import View


def floor(view: View, first: int, last: int) -> list[t.Spec]:
    """The roads and named places at step `first`, and a faint pole up from each place."""
    spots = [view.positions[place] for place in view.places]
    names = [view.place_label(place) for place in view.places]
    roads = [[(*point, first) for point in shape] for shape in road_shapes(view)]
    return [
        *([t.lines(roads, t.GREY, 4 if view.small else 1, opacity=1 if view.small else 0.5)] if roads else []),
        t.lines([[(*spot, first), (*spot, last)] for spot in spots], t.GREY, 1.5, opacity=0.35),
        t.dots([(*spot, first) for spot in spots], names, names, position="bottom center", size=4, color=t.GREY),
    ]


def figure_3d(view: View, data: list[t.Spec], title: str, note: str, first: int, last: int, alt: str = "") -> t.Spec:
    """A 3D figure that turns about its time axis and keeps the map's proportions.

    `data` begins with the traces of `floor`. The upright axis runs from the step `first` to `last`.
    """
    drawn = [(x, y) for trace in data[1:] for x, y in zip(trace["x"], trace["y"], strict=True) if x is not None]
    xs, ys = zip(*(drawn if view.streets else view.positions.values()), strict=True)
    width, depth = max(xs) - min(xs), max(ys) - min(ys)
    side = max(width, depth) or 1.0
    pad = 0.08 * side
    time = {
        "range": [first - 0.04 * (last - first), last],
        "gridcolor": t.FAINT,
        "zeroline": False,
        "showspikes": False,
    }
    ticks = t.time_ticks(view.clock, first, last)
    scene = {
        "xaxis": t.hidden_axis(range=[min(xs) - pad, max(xs) + pad], showspikes=False),
        "yaxis": t.hidden_axis(range=[min(ys) - pad, max(ys) + pad], showspikes=False),
        "zaxis": time | ticks | {"tickangle": 0} | {"title": {"text": ticks["title"]["text"]}},
        "aspectmode": "manual",
        "aspectratio": {"x": 1.35 * (width + 2 * pad) / side, "y": 1.35 * (depth + 2 * pad) / side, "z": 1.05},
        "camera": {"eye": {"x": 0.5, "y": -2.0, "z": 0.7}, "center": {"x": 0, "y": 0, "z": -0.1}},
        "dragmode": "turntable",
    }
    note += f". {t.safe(view.streets.credit)}" if view.streets and view.streets.credit else ""
    return t.figure([trace for trace in data if trace["x"]], title, 560, note, alt, scene=scene)
