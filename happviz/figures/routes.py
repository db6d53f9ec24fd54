"""Each household's roads on a small network (Fig. 7)."""

from happviz.figures import theme as t
from happviz.figures.network import network
from happviz.figures.view import NO_PLAN, View
from happviz.scenario.plan import amount
from happviz.scenario.result import Result

_MOST_DRAWN = 6


@t.Drawing
def routes(result: Result, title: str = "Routes") -> t.Spec:
    """The network, with the links that each household drives in its colour. Closed links are crossed out."""
    if result.cost is None:
        return t.message(title, NO_PLAN)
    view, spec = View(result), network.spec(result)
    lines: list[t.Spec] = []
    plans = result.households[:_MOST_DRAWN]
    for number, plan in enumerate(plans):
        legs = [leg for tour in plan.tours for leg in tour.legs if leg.kind == "drive"]
        paths = [[view.positions[leg.origin], view.positions[leg.destination]] for leg in legs]
        lines.insert(0, t.lines(paths, t.PALETTE[number], 5 + 6 * number))
    for link, words in zip(result.scenario.links, spec["layout"]["annotations"], strict=False):
        words["text"] = "closed" if link.capacity == 0 else words["text"]
    costs = " + ".join(
        f"<span style='color:{t.PALETTE[n]}'>{t.short(p.name, 8)} {amount(p.cost)}</span>" for n, p in enumerate(plans)
    )
    kept = {key: spec["layout"][key] for key in ("xaxis", "yaxis", "annotations")}
    places = spec["data"][-1] | {"text": [f"<b>{t.short(place, 10)}</b>" for place in view.places]}
    return t.figure([*spec["data"][:-1], *lines, places], f"{title}: {amount(result.cost)}", 270, costs, **kept)
