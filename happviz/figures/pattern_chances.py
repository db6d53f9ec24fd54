"""A household's patterns by their chance."""

from happviz.analysis.choice.logit import HouseholdChances, percent
from happviz.analysis.choice.observed_day import pattern_words
from happviz.figures import theme as t
from happviz.scenario.plan import amount

_MOST_BARS = 10


@t.Drawing
def pattern_chances(chances: HouseholdChances) -> t.Spec:
    """A bar for each of the likeliest patterns, and one for all the others together."""
    title = "How likely is each day?"
    if not chances.patterns:
        return t.message(title, "No day is feasible.")
    shown, rest = chances.patterns[:_MOST_BARS], chances.patterns[_MOST_BARS:]
    names = [pattern_words(each.performed) for each in shown]
    shares = [each.probability for each in shown]
    costs = [f"cost {amount(each.cost)}" for each in shown]
    sums = [f"{amount(each.effort)} effort - {amount(each.effort - each.cost)} benefit" for each in shown]
    hover = [f"{t.safe(name)}: {cost} = {terms}" for name, cost, terms in zip(names, costs, sums, strict=True)]
    if rest:
        names.append(f"{len(rest):,} others")
        shares.append(sum(each.probability for each in rest))
        costs.append(f"cost {amount(rest[0].cost)} or more")
        hover.append(f"{len(rest):,} dearer patterns together")
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": shares,
        "y": list(range(len(shares))),
        "marker": {"color": [t.PLANS[0], *[t.tint(t.PLANS[0], 0.55)] * (len(shares) - 1)]},
        "hovertext": hover,
        "hoverinfo": "text",
    }
    words = []
    for row, (share, cost) in enumerate(zip(shares, costs, strict=True)):
        inside = {"xanchor": "right", "xshift": -4, "font": {"color": "white"}}
        place = inside if share > 0.55 else {"xanchor": "left", "xshift": 4}
        words.append(t.label(share, row, f"<b>{t.safe(percent(share))}</b>, {cost}", **place))
    return t.figure(
        [bars],
        title,
        max(320, 110 + 30 * len(shares)),
        "The cheapest is the likeliest, but not certain",
        alt="; ".join(f"{name}: {percent(share)}" for name, share in zip(names, shares, strict=True)),
        xaxis=t.axis("chance", range=[0, 1], tickformat=".0%", fixedrange=True),
        yaxis=t.row_axis([t.short(name, 28) + " " for name in names], showgrid=False),
        annotations=words,
    )
