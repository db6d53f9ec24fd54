"""The optimal cost as one input varies."""

from happviz.analysis.sensitivity import Sensitivity
from happviz.figures import theme as t
from happviz.scenario.plan import amount


@t.Drawing
def cost_curve(curve: Sensitivity) -> t.Spec:
    """The cost curve, with each regime shaded and named by its plan. Infeasible stretches are grey."""
    low, high, half = curve.regimes[0].low, curve.regimes[-1].high, 0.5 if curve.stepwise else 0.0
    width = high - low + 2 * half or 1
    plans = list(dict.fromkeys(regime.name for regime in curve.regimes if regime.points))
    data, shapes, words = [], [], []
    for index, regime in enumerate(curve.regimes):
        colour = t.PLANS[plans.index(regime.name) % len(t.PLANS)] if regime.points else t.GREY
        left, right = regime.low - half, regime.high + half
        band = {"type": "rect", "x0": left, "x1": right, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
        shapes.append(band | {"fillcolor": t.tint(colour, 0.11 if regime.points else 0.25), "line": {"width": 0}})
        room, title = int(105 * (right - left) / width), curve.title_of(regime)
        name = t.safe(title)
        style = {"yref": "paper", "yanchor": "top", "font": {"color": colour}, "hovertext": name}
        upright = room < min(len(title), 14)
        text = t.short(title, 30 if upright else room)
        words.append(t.label((left + right) / 2, 1, f"<b>{text}</b>", textangle=-90 if upright else 0, **style))
        if regime.points:
            hover = [f"at {curve.shown(x)} the cost is {amount(y)}: {name}" for x, y in regime.points]
            data += [t.lines([regime.points], colour, 3), t.dots(regime.points, hover, size=6, color=colour)]
        if index and not curve.stepwise and regime.points:
            words.append(t.label(*regime.points[0], f"<b>{amount(regime.low)}</b>", yshift=-15, xshift=-8))
    if curve.current is not None and low <= curve.current <= high:
        line = {"color": t.GREY, "width": 1.5, "dash": "dot"}
        shapes.append(
            {
                "type": "line",
                "x0": curve.current,
                "x1": curve.current,
                "yref": "paper",
                "y0": 0,
                "y1": 0.9,
                "line": line,
            }
        )
        words.append(
            t.label(curve.current, 0, "now", yref="paper", yanchor="bottom", xanchor="left", font={"color": t.GREY})
        )
    costs = [cost for regime in curve.regimes for _, cost in regime.points] or [0]
    spread = max(costs) - min(costs) or 2
    xaxis = t.axis(range=[low - half, low - half + width], showgrid=False)
    xaxis |= t.time_ticks(curve.scenario.clock, low, high) if curve.is_time else {}
    unit = " (steps)" if curve.stepwise and not (curve.is_time and curve.scenario.day_start) else ""
    xaxis["title"] = xaxis["title"] | {"text": t.short(curve.title, 60) + unit}
    yaxis = t.axis("optimal cost", range=[min(costs) - 0.18 * spread, max(costs) + 0.3 * spread])
    note = "Solved at every step" if curve.stepwise else "The break points are exact"
    return t.figure(
        data or [t.hover_points([(low, 0)], [""])],
        f"Cost against {t.short(curve.title, 40)}",
        370,
        note,
        alt="; ".join(
            f"from {curve.shown(r.low)} to {curve.shown(r.high)}: {curve.title_of(r)}" for r in curve.regimes[:8]
        ),
        xaxis=xaxis,
        yaxis=yaxis,
        shapes=shapes,
        annotations=words,
    )
