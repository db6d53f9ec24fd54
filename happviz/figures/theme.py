"""One look for every figure, and the few marks they are all built from.

Figures are assembled as plain dictionaries, which is many times faster than plotly's validating objects. Backgrounds
are transparent and greys are mid-tones, so that a figure reads on a light or a dark page.
"""

import html
import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import update_wrapper
from typing import TYPE_CHECKING, Any, Generic, ParamSpec

from happviz.scenario.clock import Clock

if TYPE_CHECKING:
    import plotly.graph_objects as go

Spec = dict[str, Any]  # a figure, a trace or a part of a layout, as plotly's JSON has it
Point = Sequence[float]
P = ParamSpec("P")

# Okabe and Ito's colours, which colour-blind readers can tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C6D31", "#7B68AE")
PLANS = ("#5B7C99", "#8A5FBF", "#1B9E9E", "#B5793A", "#C2527F", "#6B8E23")  # regimes, apart from people's colours
INK = "#24303c"
GREY = "#7d8793"
FAINT = "rgba(125,135,147,0.22)"
GOLD = "#E69F00"
CLEAR = "rgba(0,0,0,0)"
FONT = "Segoe UI, Helvetica Neue, Roboto, Arial, sans-serif"  # installed ones, so that no page fetches a font


class Drawing(Generic[P]):
    """A figure function. Calling it gives a plotly Figure; `spec` gives the same as a plain dictionary."""

    def __init__(self, spec: Callable[P, Spec]) -> None:
        self.spec = spec
        update_wrapper(self, spec)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> "go.Figure":
        import plotly.graph_objects as go

        return go.Figure(self.spec(*args, **kwargs)).update_layout(template="none", paper_bgcolor="white")


def safe(text: object) -> str:
    """Users' text, escaped so that plotly shows it as typed."""
    return html.escape(str(text), quote=False)


def short(text: str, letters: int = 22) -> str:
    """Users' text as a label: escaped, and cut to fit."""
    return safe(text if len(text) <= letters else text[: letters - 1] + "…")


def tint(colour: str, opacity: float) -> str:
    """A `#rrggbb` colour, see-through."""
    return f"rgba({int(colour[1:3], 16)},{int(colour[3:5], 16)},{int(colour[5:7], 16)},{opacity})"


def plain_text(markup: str) -> str:
    """Plotly's markup as plain words. Users' angle brackets become ones that plotly never reads as a tag."""
    words = html.unescape(re.sub(r"<[^>]*>", "", markup.replace("<br>", " ")))
    return words.translate({ord("<"): "\u2039", ord(">"): "\u203a"})


def figure(data: list[Spec], title: str, height: int, note: str = "", alt: str = "", **layout: Any) -> Spec:
    """Traces with the common layout. `note` is a line under the title.

    `alt`, in plain text, says what the figure shows to those who cannot see it. It is kept in `layout.meta.alt`.
    """
    heading = {"x": 0.005, "xref": "container", "y": 1 - 20 / height, "yanchor": "bottom", "font": {"size": 16}}
    under = f"<br><span style='font-size:12.5px;color:{GREY}'>{note}</span>" if note else ""
    base = {
        "title": heading | {"text": f"<b>{title}</b>{under}"},
        "meta": {"alt": plain_text(f"{title}. {safe(alt) or note}".rstrip(". ") + ".") if title else ""},
        "height": height,
        "font": {"family": FONT, "size": 13, "color": INK},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": {"l": 10, "r": 16, "t": 52 if note else 34, "b": 10},
        "showlegend": False,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": INK, "bordercolor": INK, "font": {"color": "white", "family": FONT}},
    }
    return {"data": data, "layout": base | layout}


def message(title: str, text: str) -> Spec:
    """A figure that only says why there is nothing to draw."""
    words = label(0.5, 0.5, safe(text), xref="paper", yref="paper", font={"color": GREY})
    return figure([], title, 130, alt=text, xaxis=hidden_axis(), yaxis=hidden_axis(), annotations=[words])


def blank() -> Spec:
    """No figure at all."""
    return figure([], "", 20, xaxis=hidden_axis(), yaxis=hidden_axis())


def retitled(spec: Spec, title: str) -> Spec:
    """A figure under another title. An empty title leaves it as it is."""
    if title:
        note = spec["layout"]["title"]["text"].partition("<br>")[1:]
        spec["layout"]["title"]["text"] = f"<b>{title}</b>{''.join(note)}"
        spec["layout"]["meta"]["alt"] = f"{plain_text(title)}. {spec['layout']['meta']['alt']}"
    return spec


def label(x: float, y: float, text: str, **style: Any) -> Spec:
    """An annotation without an arrow."""
    return {"x": x, "y": y, "text": text, "showarrow": False, **style}


def axis(title: str = "", **more: Any) -> Spec:
    """An axis with a faint grid."""
    heading = {"text": title, "standoff": 8, "font": {"size": 12}}
    return {"title": heading, "gridcolor": "rgba(125,135,147,0.14)", "zeroline": False, "automargin": True, **more}


def hidden_axis(**more: Any) -> Spec:
    """An axis for diagrams and maps."""
    return {"visible": False, **more}


def row_axis(names: Sequence[str], **more: Any) -> Spec:
    """An axis with one named row at each of 0, 1, 2..., from the top."""
    rows = list(range(len(names)))
    return axis(
        **{"tickvals": rows, "ticktext": list(names), "range": [len(rows) - 0.4, -0.6], "fixedrange": True, **more}
    )


def time_ticks(clock: Clock, first: float, last: float) -> Spec:
    """The title and ticks of a time axis."""
    if clock.start is None:
        return {"title": {"text": "time (steps)", "standoff": 8, "font": {"size": 12}}}
    seconds = (last - first) * clock.step_seconds
    gap = next((m * 60 for m in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360) if seconds / (m * 60) <= 10), 0)
    gap = gap or 43_200 * math.ceil(seconds / 432_000)
    begin = math.ceil((clock.start + first * clock.step_seconds) / gap) * gap - clock.start
    steps = [s / clock.step_seconds for s in range(begin, int(last * clock.step_seconds) + 1, gap)]
    title = {"text": "time of day", "standoff": 8, "font": {"size": 12}}
    return {"title": title, "tickvals": steps, "ticktext": [clock.time(step) for step in steps]}


def time_axis(clock: Clock, first: float, last: float, **more: Any) -> Spec:
    """An axis of steps, shown as clock times where the scenario has a clock."""
    pad = max(0.5, (last - first) * 0.012)
    return axis(range=[first - pad, last + pad], **more) | time_ticks(clock, first, last)


def _trace(points: Sequence[Sequence[float | None]], mode: str) -> Spec:
    """A scatter trace through points, which is in 3D if they have three coordinates."""
    in_3d = bool(points) and len(points[0]) == 3
    columns = {name: [point[i] for point in points] for i, name in enumerate("xyz" if in_3d else "xy")}
    return {"type": "scatter3d" if in_3d else "scatter", "mode": mode, "hoverinfo": "skip", **columns}


def lines(paths: Iterable[Sequence[Point]], colour: str, width: float, dash: str = "solid", **more: Any) -> Spec:
    """Many polylines, in two or three dimensions, as one trace."""
    points: list[Sequence[float | None]] = []
    for path in paths:
        points += path
        points.append((None,) * len(path[0]))
    return _trace(points, "lines") | {"line": {"color": colour, "width": width, "dash": dash}, **more}


def dots(points: Sequence[Point], hover: Sequence[str] = (), text: Sequence[str] = (), **style: Any) -> Spec:
    """Markers with optional labels and hover phrases. `position` and `font` style the labels; the rest, markers."""
    trace = _trace(points, "markers+text" if text else "markers")
    position, font = style.pop("position", "top center"), style.pop("font", {})
    if text:
        trace |= {"text": list(text), "textposition": position, "textfont": font}
    if hover:
        trace |= {"hovertext": list(hover), "hoverinfo": "text"}
    if trace["type"] == "scatter":
        trace["cliponaxis"] = False
    return trace | {"marker": {"opacity": 1, **style}}


def hover_points(points: Sequence[Point], hover: Sequence[str]) -> Spec:
    """Unseen markers that give lines their hover phrases."""
    return dots(points, hover, size=10, color=CLEAR)


def curve(a: Point, b: Point, bend: float = 0.0, aspect: float = 1.0) -> list[Point]:
    """Nine points from a to b, bowed sideways by `bend` times their distance. `aspect` is a y unit over an x unit."""
    dx, dy = b[0] - a[0], b[1] - a[1]
    shares = [i / 8 for i in range(9)]
    bows = [4 * s * (1 - s) * bend for s in shares]
    return [
        (a[0] + s * dx + w * dy * aspect, a[1] + s * dy - w * dx / aspect) for s, w in zip(shares, bows, strict=True)
    ]


def arrowheads(paths: Sequence[Sequence[Point]], colour: str, at: int = 6, size: int = 10) -> Spec:
    """An arrowhead on each path made by `curve`, at its point number `at`."""
    points = [point for path in paths for point in (path[at - 1], path[at])]
    return dots(
        points, symbol="arrow", angleref="previous", size=[0, size] * len(paths), color=colour, line={"width": 0}
    )


def legend_entry(name: str, colour: str, width: float = 3, dash: str = "solid") -> Spec:
    """A legend entry for a kind of line."""
    line = {"color": colour, "width": width, "dash": dash}
    return {
        "type": "scatter",
        "x": [None],
        "y": [None],
        "mode": "lines",
        "line": line,
        "name": name,
        "showlegend": True,
    }


def with_legend(spec: Spec, entries: list[Spec]) -> Spec:
    """Add a legend above the plot, of these entries alone, with room to wrap in a figure 800 pixels wide."""
    spec["data"] = [*({"showlegend": False} | trace for trace in spec["data"]), *entries]
    widths = [48 + 6.5 * len(entry["name"]) for entry in entries]
    rows = 1 if sum(widths) < 680 else math.ceil(len(widths) / max(1, 680 // max(widths)))
    spec["layout"]["margin"] = spec["layout"]["margin"] | {"t": spec["layout"]["margin"]["t"] + 5 + 19 * rows}
    spec["layout"]["meta"]["legend_rows"] = rows
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False}
    spec["layout"] |= {"showlegend": True, "legend": legend | {"font": {"size": 12}, "bgcolor": CLEAR}}
    return spec
