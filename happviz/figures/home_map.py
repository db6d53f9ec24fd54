"""The city, coloured by the cost of the day from each possible home."""

from functools import lru_cache

import numpy as np

from happviz.analysis.home_costs import HomeCosts
from happviz.analysis.reach import on_grid
from happviz.figures import theme as t
from happviz.figures.street_map import shading, street_map
from happviz.figures.view import Subject
from happviz.scenario.plan import amount, tidy
from happviz.scenario.result import Result

_SHADES = [[0, "rgba(20,150,120,0.7)"], [0.35, "rgba(170,215,150,0.55)"], [0.6, "rgba(250,235,170,0.5)"]]
_SHADES += [[1, "rgba(150,110,175,0.5)"]]
_HEIGHT = 535  # all that a 1280 by 720 screen has under the lesson's question


def _star_words(subject: Subject, homes: HomeCosts) -> str:
    """The cost from the best home found, and how the present one compares."""
    least = homes.solved[homes.best]
    words = f"the best home found, at {amount(least)}"
    if isinstance(subject, Result) and subject.households and (saving := tidy(subject.households[0].cost - least)):
        words += f", which is {amount(abs(saving))} {'less' if saving > 0 else 'more'} than from here"
    return words


@lru_cache(maxsize=4)
def _colours(homes: HomeCosts) -> t.Spec:
    """The heatmap, which stays the same while the home moves."""
    xs, ys, costs = on_grid(homes.graph, homes.costs, np.isfinite(homes.costs), np.fmin, 70)
    return shading(xs, ys, costs) | {
        "zmin": float(np.nanmin(costs)),
        "zmax": float(np.nanpercentile(costs, 95)),
        "colorscale": _SHADES,
        "hovertemplate": "from here the day costs about %{z}<extra></extra>",
        "colorbar": {"title": {"text": "cost"}, "thickness": 12, "len": 0.6, "outlinewidth": 0},
    }


@t.Drawing
def home_map(subject: Subject, homes: HomeCosts | None) -> t.Spec:
    """The day on the map, over the cost from each home, if that is known yet. A star marks the cheapest."""
    spec = street_map.spec(subject)
    if not spec["data"]:
        return spec
    title, note, layout = "The day on the map", "The cost from other homes is not known", spec["layout"]
    if homes is not None:
        best, spot = _star_words(subject, homes), homes.graph.plane(homes.graph.xy[homes.best]).tolist()
        star = t.dots([spot], [best], symbol="star", size=19, color=t.GOLD, line={"color": t.INK, "width": 1})
        spec["data"] = [dict(_colours(homes)), *spec["data"], star | {"showlegend": False}]
        title = "The cost of the day from each home"
        note = f"Star: {best}. Colours are estimated from {len(homes.solved)} solved homes"
    heading = t.figure([], title, _HEIGHT, note)["layout"]
    layout["meta"] = {"alt": f"{heading['meta']['alt']} {layout['meta']['alt']}"}
    layout |= {key: heading[key] for key in ("title", "height", "margin")}
    layout["legend"] |= {"orientation": "v", "yanchor": "top"}  # on the map, so that it takes none of its height
    return spec
