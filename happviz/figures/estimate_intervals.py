"""Estimates with their 95% intervals, as the sample grows."""

from collections.abc import Mapping

from happviz.analysis.choice.benefit_fit import BenefitFit
from happviz.analysis.patterns import Benefits
from happviz.figures import theme as t
from happviz.scenario.plan import amount

_GAP = 0.035  # between panels, as a share of the width


@t.Drawing
def estimate_intervals(fits: Mapping[int, BenefitFit], true_benefits: Benefits, true_scale: float) -> t.Spec:
    """A panel for each benefit and for the scale, with a row for each size of sample and a line at the true value."""
    panels = [
        (f"benefit of {t.short(name)}", truth, [fit.benefits.get(name) for fit in fits.values()])
        for name, truth in true_benefits.items()
    ]
    panels.append(("scale", true_scale, [fit.scale for fit in fits.values()]))
    data, words, shapes, axes, said = [], [], [], {}, []
    for number, (name, truth, values) in enumerate(panels):
        suffix, colour = str(number + 1) if number else "", t.PLANS[number % len(t.PLANS)]
        ref = f"x{suffix}"
        # The axis does not follow the intervals, so that it holds still and a wild one hides no other.
        reach = truth if number == len(true_benefits) else 2 * true_scale + 3
        domain = [number / len(panels) + _GAP * bool(number), (number + 1) / len(panels)]
        axes[f"xaxis{suffix}"] = t.axis(name, domain=domain, range=[truth - reach, truth + reach], fixedrange=True)
        line = {"color": t.GREY, "width": 1.5, "dash": "dot"}
        ends = {"xref": ref, "x0": truth, "x1": truth, "yref": "paper", "y0": 0, "y1": 1}
        shapes.append({"type": "line", "line": line, **ends})
        words.append(t.label(truth, 1, f"true: {amount(truth)}", xref=ref, yref="paper", yanchor="bottom"))
        for row, (size, found) in enumerate(zip(fits, values, strict=True)):
            if found is None:
                words.append(t.label(truth, row, " too few to tell", xref=ref, xanchor="left", font={"color": t.GREY}))
                continue
            low, high = found.interval
            said.append(f"{size:,} households: {name} {found.value:.1f}, from {low:.1f} to {high:.1f}")
            fill = colour if low <= truth <= high else "white"
            dot = t.dots([(found.value, row)], said[-1:], size=10, color=fill, line={"width": 2, "color": colour})
            bar = t.lines([[(low, row), (high, row)]], t.tint(colour, 0.6), 4)
            data += [bar | {"xaxis": ref}, dot | {"xaxis": ref, "cliponaxis": True}]
        data.append(t.hover_points([(truth, 0)], [f"the true {name}"]) | {"xaxis": ref})
    yaxis = t.row_axis([f"{size:,} " for size in fits], showgrid=False)
    yaxis["title"]["text"] = "households observed"
    spec = t.figure(
        data,
        "Estimates close in on the truth",
        170 + 28 * len(fits),
        "A bar is a 95% interval. A hollow dot marks one that misses",
        alt="; ".join(each for each in said if each.startswith(f"{max(fits):,} ")) or "The sample gives no estimate",
        yaxis=yaxis,
        shapes=shapes,
        annotations=words,
        **axes,
    )
    spec["layout"]["margin"]["t"] += 22
    return spec
