"""The city, coloured by the cost of the day from each possible home."""

import numpy as np

from happviz.analysis.home_costs import HomeCosts
from happviz.analysis.reach import on_grid
from happviz.figures import theme as t
from happviz.figures.street_map import shading, street_map
from happviz.figures.view import Subject
from happviz.scenario.plan import amount

_SHADES = [[0, "rgba(20,150,120,0.7)"], [0.35, "rgba(170,215,150,0.55)"], [0.6, "rgba(250,235,170,0.5)"]]
_SHADES += [[1, "rgba(150,110,175,0.5)"]]


@t.Drawing
def home_map(subject: Subject, homes: HomeCosts | None) -> t.Spec:
    """The day on the map, over the cost from each home, if that is known yet. A star marks the cheapest."""
    spec = street_map.spec(subject)
    if homes is None or not spec["data"]:
        return spec
    known = np.isfinite(homes.costs)
    xs, ys, costs = on_grid(homes.graph, homes.costs, known, np.fmin, 70)
    shade = shading(xs, ys, costs)
    shade |= {"zmin": float(np.nanmin(costs)), "zmax": float(np.nanpercentile(costs, 95)), "colorscale": _SHADES}
    shade["hovertemplate"] = "from here the day costs about %{z}<extra></extra>"
    shade["colorbar"] = {"title": {"text": "cost"}, "thickness": 12, "len": 0.6, "outlinewidth": 0}
    best = f"the cheapest home found, at a cost of {amount(homes.solved[homes.best])}"
    spot = homes.graph.plane(homes.graph.xy[homes.best]).tolist()
    star = t.dots([spot], [best], symbol="star", size=19, color=t.GOLD, line={"color": t.INK, "width": 1})
    spec["data"] = [shade, *spec["data"], star | {"showlegend": False}]
    note = f"Star: {best}. Colours are estimated from {len(homes.solved)} solved homes"
    heading = t.figure([], "The cost of the day from each home", 490, note)["layout"]
    spec["layout"]["margin"]["t"] += 18
    spec["layout"]["meta"]["alt"] = f"{heading['meta']['alt']} {spec['layout']['meta']['alt']}"
    spec["layout"]["title"] = heading["title"]
    return spec
