"""Which plan is optimal at each pair of values of two benefits."""

from happviz.analysis.benefits import BenefitMap
from happviz.analysis.titles import input_title, title_of
from happviz.figures import theme as t

# By whether the plan does the first activity, and the second.
_COLOURS: dict[tuple[bool, ...], str] = dict(
    zip([(False, False), (True, False), (False, True), (True, True)], t.PLANS, strict=False)
)


@t.Drawing
def plan_map(found: BenefitMap) -> t.Spec:
    """One polygon for each plan, and a ring at the present benefits."""
    if not found.regions:
        return t.message("The map of plans", "No day is feasible, whatever the benefits.")
    data, words = [], []
    names = [", ".join(title_of(found.scenario, name) for name in r.performed) or "stay home" for r in found.regions]
    for region, name in zip(found.regions, names, strict=True):
        colour = _COLOURS[region.does]
        outline = t.lines([[*region.corners, region.corners[0]]], colour, 1.5)
        data.append(
            outline
            | {
                "fill": "toself",
                "fillcolor": t.tint(colour, 0.16),
                "hoveron": "fills",
                "hoverinfo": "text",
                "text": t.safe(name),
            }
        )
        xs, ys = zip(*region.corners, strict=True)
        if len(name) > 26:
            name = ", ".join(
                ("with " if yes else "no ") + title_of(found.scenario, p.removesuffix(".benefit"))
                for p, yes in zip(found.paths, region.does, strict=True)
            )
        words.append(
            t.label(sum(xs) / len(xs), sum(ys) / len(ys), f"<b>{t.short(name, 40)}</b>", font={"color": colour})
        )
    data.append(
        t.dots(
            [found.here],
            ["the present benefits"],
            ["now"],
            size=14,
            symbol="circle-open-dot",
            color=t.GREY,
            line={"width": 2},
        )
    )
    xaxis, yaxis = (
        t.axis(t.short(input_title(found.scenario, p), 40), range=list(r), fixedrange=True)
        for p, r in zip(found.paths, found.ranges, strict=True)
    )
    alt = "A region for each of these: " + "; ".join(names)
    return t.figure(
        data, "The map of plans", 420, "The borders are exact", alt, xaxis=xaxis, yaxis=yaxis, annotations=words
    )
