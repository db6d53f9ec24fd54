"""Each household's roads on a small network (Fig. 7)."""

import math

from happviz.figures import theme as t
from happviz.figures.network import map_axes, network
from happviz.figures.view import NO_PLAN, View
from happviz.scenario.plan import HouseholdPlan, Leg, amount
from happviz.scenario.result import Result

_MOST_DRAWN = 6


def _out_and_back(plan: HouseholdPlan) -> tuple[list[Leg], list[Leg]]:
    """The links driven up to each tour's last stop, and those after it."""
    out: list[Leg] = []
    back: list[Leg] = []
    for tour in plan.tours:
        turn = max((stop.start for stop in tour.stops), default=math.inf)
        for leg in (leg for leg in tour.legs if leg.kind == "drive"):
            (out if leg.start < turn else back).append(leg)
    return out, back


def _lane(a: t.Point, b: t.Point, offset: float) -> list[t.Point]:
    """The middle of a link, moved to the right of the direction of travel."""
    dx, dy = b[0] - a[0], b[1] - a[1]
    share = offset / (math.hypot(dx, dy) or 1)
    ends = [(a[0] + s * dx + share * dy, a[1] + s * dy - share * dx) for s in (0.1, 0.9)]
    return t.curve(ends[0], ends[1])


@t.Drawing
def routes(result: Result, title: str = "Routes") -> t.Spec:
    """The network, with an arrow in each household's colour on the links that it drives out, and dots back."""
    if result.cost is None:
        return t.message(title, NO_PLAN)
    view, spec = View(result), network.spec(result)
    at, plans = view.positions, result.households[:_MOST_DRAWN]
    gap = 0.032 * max(max(axis) - min(axis) for axis in zip(*at.values(), strict=True))
    lines, said, users = [], [], dict[tuple[str, str], int]()
    for colour, plan in zip(t.PALETTE, plans, strict=False):
        for legs, width, dash in zip(_out_and_back(plan), (3.5, 1.5), ("solid", "dot"), strict=True):
            paths = []
            for direction in dict.fromkeys((leg.origin, leg.destination) for leg in legs):
                users[direction] = users.get(direction, 0) + 1
                paths.append(_lane(at[direction[0]], at[direction[1]], gap * (users[direction] + 0.2)))
            lines += [t.lines(paths, colour, width, dash), t.arrowheads(paths, colour, 8, int(5 + 2.4 * width))]
            said += [f"{plan.name} goes {'-'.join([legs[0].origin, *(x.destination for x in legs)])}"] if legs else []
    for link, words in zip(result.scenario.links, spec["layout"]["annotations"], strict=False):
        words |= {"text": "closed" if link.capacity == 0 else words["text"], "borderpad": 0}
    costs = " + ".join(
        f"<span style='color:{t.PALETTE[n]}'>{t.short(p.name, 8)} {amount(p.cost)}</span>" for n, p in enumerate(plans)
    )
    kept = {"annotations": spec["layout"]["annotations"]} | map_axes(list(at.values()), 0.09)
    roads = [trace | {"opacity": 0.35} for trace in spec["data"][:-1]]
    places = spec["data"][-1] | {"text": [f"<b>{t.short(place, 10)}</b>" for place in view.places]}
    places["marker"] = places["marker"] | {"color": t.GREY}
    heading, note = f"{title}: {amount(result.cost)}", f"{costs}. Solid: out. Dotted: back"
    return t.figure([*roads, *lines, places], heading, 270, note, "; ".join(said), **kept)
