"""The part of the map of plans in which an observed day is the best."""

from collections.abc import Collection

from happviz.analysis.benefits import BenefitMap, Corner
from happviz.figures import theme as t
from happviz.figures.plan_map import plan_map


@t.Drawing
def explaining_region(found: BenefitMap, performed: Collection[str], nearest: Corner) -> t.Spec:
    """The map with the region of that day in gold, and an arrow from the present benefits to the `nearest` in it."""
    spec = t.retitled(plan_map.spec(found), "Any benefits in the gold region explain the day")
    for region in found.regions:
        if set(region.performed) == set(performed):
            outline = t.lines([[*region.corners, region.corners[0]]], t.GOLD, 4)
            spec["data"].insert(-1, outline | {"fill": "toself", "fillcolor": t.tint(t.GOLD, 0.3)})
    if found.regions and nearest != found.here:
        tail = {"ax": found.here[0], "ay": found.here[1], "axref": "x", "ayref": "y", "startstandoff": 8}
        arrow = {"showarrow": True, "arrowhead": 2, "arrowwidth": 2, "arrowcolor": t.GREY}
        spec["layout"]["annotations"].append(t.label(*nearest, "") | tail | arrow)
        spec["data"][-1]["textposition"] = "bottom left"
    return spec
