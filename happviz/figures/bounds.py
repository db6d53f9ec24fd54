"""Lagrangian bounds closing on the optimum."""

from happviz.figures import theme as t
from happviz.scenario.plan import amount
from happviz.scenario.result import Result


@t.Drawing
def bounds(result: Result) -> t.Spec:
    """By iteration of a Lagrangian solve: the cost of the best plan so far, and the best lower bound."""
    title = "The bounds close"
    if not result.history or result.cost is None:
        return t.message(
            title, "There is no feasible plan to close on." if result.history else "No iterations were run."
        )
    steps = list(enumerate(result.history, 1))
    lower = [(i, step.lower) for i, step in steps]
    upper = [(i, step.upper) for i, step in steps if step.upper is not None]
    floor = min(value for _, value in lower)
    relaxed = [(i, step.relaxed) for i, step in steps if step.relaxed >= floor]
    data = [t.dots(relaxed, [f"iteration {i} gives the bound {amount(v)}" for i, v in relaxed], size=5, color=t.GREY)]
    for points, colour, words in (
        (lower, t.PALETTE[0], "no plan costs under"),
        (upper, t.PALETTE[1], "the best plan costs"),
    ):
        if points:
            hover = [f"after iteration {i}, {words} {amount(value)}" for i, value in points]
            data += [
                t.lines([points], colour, 3),
                t.dots(points, hover, size=6 if len(points) < 30 else 2, color=colour),
            ]
    note = f"After iteration {len(steps)}: bound {amount(lower[-1][1])}, plan {amount(result.cost)}"
    xaxis = t.axis("iteration", dtick=max(1, len(steps) // 8))
    spec = t.figure(data, title, 360, note, xaxis=xaxis, yaxis=t.axis("cost"))
    return t.with_legend(spec, [t.legend_entry("best plan", t.PALETTE[1]), t.legend_entry("best bound", t.PALETTE[0])])
