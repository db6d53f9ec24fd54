"""A household's cost, by person and by kind."""

from happviz.figures import theme as t
from happviz.figures.view import NO_PLAN, View
from happviz.scenario.plan import STOPS, amount, tidy
from happviz.scenario.result import Result
from happviz.scenario.words import cost_sum


@t.Drawing
def costs(result: Result, household: str | None = None) -> t.Spec:
    """A waterfall: each person's costs add up, and each benefit takes away."""
    view = View(result, household)
    if view.plan is None:
        return t.message("The cost", NO_PLAN)
    steps = [
        (f"{t.short(name, 14)}: {part}", value, t.tint(view.colour(name), 0.45))
        for name, payer in view.plan.payers.items()
        for part, value in payer.breakdown.items()
        if part != "benefit" and tidy(value)
    ]
    steps += [
        (f"benefit of {t.short(view.titles[str(leg.activity)], 18)}", earned, view.activity_colour(leg.activity))
        for payer in view.plan.payers.values()
        for leg in payer.legs
        if leg.activity and leg.kind in STOPS and (earned := tidy(leg.cost - (leg.early or 0) - (leg.late or 0)))
    ]
    bases, total = [], 0.0
    for _, value, _ in steps:
        bases.append(total)
        total += value
    texts = [("+" if value > 0 else "") + amount(value) for _, value, _ in steps] + [f"<b>{amount(total)}</b>"]
    steps.append(("<b>total</b>", total, t.GREY))
    bases.append(0.0)
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": list(range(len(steps))),
        "base": bases,
        "x": [value for _, value, _ in steps],
        "marker": {"color": [colour for *_, colour in steps]},
        "hovertext": [f"{name}: {amount(value)}" for name, value, _ in steps],
        "hoverinfo": "text",
    }
    words = [
        t.label(max(base, base + value), row, text.replace("-", "\N{MINUS SIGN}"), xanchor="left", xshift=3)
        for row, (base, (_, value, _), text) in enumerate(zip(bases, steps, texts, strict=True))
    ]
    low, high = min(*bases, total), max(*bases, total)
    xaxis = t.axis("cost", range=[low, high + 0.14 * (high - low or 1)], zeroline=True, zerolinecolor=t.GREY)
    yaxis = t.row_axis([name for name, *_ in steps], showgrid=False, ticklabelstandoff=6)
    alt = cost_sum([view.plan]) or "Nothing is paid or earned"
    return t.figure([bars], "The cost", 105 + 27 * len(steps), alt=alt, annotations=words, xaxis=xaxis, yaxis=yaxis)
