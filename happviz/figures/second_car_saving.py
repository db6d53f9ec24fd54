"""What a second car saves, against what it costs."""

from happviz.analysis.second_car import Saving
from happviz.figures import theme as t
from happviz.scenario.plan import amount


@t.Drawing
def saving(found: Saving, words: str) -> t.Spec:
    """The saving as one input varies, with the car's cost as a level. `words` name the input."""
    if not found.points:
        return t.message("What a second car saves", "No day is feasible in this range.")
    colour, (xs, ys) = t.PLANS[1], zip(*found.points, strict=True)
    hover = [f"at {amount(x)} a second car saves {amount(y)}" for x, y in found.points]
    data = [
        t.lines([[(xs[0], found.price), (xs[-1], found.price)]], t.GREY, 2, "dash"),
        t.lines([found.points], colour, 1 if found.stepwise else 3),
        t.dots(found.points, hover, size=6, color=[colour if y > found.price else t.GREY for y in ys]),
    ]
    labels = [
        t.label(xs[0], found.price, "it pays above this line", xanchor="left", yanchor="bottom", font={"color": t.GREY})
    ]
    labels += [t.label(x, found.price, f"<b>{amount(x)}</b>", yanchor="top", yshift=-4) for x, _ in found.flips[:1]]
    line = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": t.GREY, "width": 1.5, "dash": "dot"}}
    shapes = []
    if found.current is not None:
        shapes.append(line | {"x0": found.current, "x1": found.current})
        labels.append(t.label(found.current, 1, "now", yref="paper", xanchor="left", font={"color": t.GREY}))
    axes = {"xaxis": t.axis(t.safe(words), showgrid=False), "yaxis": t.axis("saving a day", rangemode="tozero")}
    note = "Solved at each dot" if found.stepwise else "The break points are exact"
    alt = f"From {amount(min(ys))} to {amount(max(ys))} a day as {words} varies, at a cost of {amount(found.price)}"
    return t.figure(
        data, f"What a second car saves, by {t.safe(words)}", 300, note, alt, shapes=shapes, annotations=labels, **axes
    )
