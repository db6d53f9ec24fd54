"""How far each benefit is from changing the plan."""

from collections.abc import Sequence

from happviz.analysis.benefits import Margin
from happviz.figures import theme as t
from happviz.scenario.plan import amount


@t.Drawing
def ranking(margins: Sequence[Margin]) -> t.Spec:
    """A bar from each benefit to its break point, nearest first."""
    title = "How far from another plan?"
    if not margins:
        return t.message(title, "This needs an optimal plan and an activity.")
    moves = [0 if m.threshold is None else m.threshold - m.benefit for m in margins]
    colours = {"color": [t.PLANS[0 if m.performed else 1] for m in margins]}
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": moves,
        "y": list(range(len(moves))),
        "marker": colours,
        "hoverinfo": "skip",
    }
    words = []
    for row, (m, move) in enumerate(zip(margins, moves, strict=True)):
        never = "always done" if m.performed else "never possible"
        text = (
            never
            if m.threshold is None
            else f"{'dropped below' if m.performed else 'done above'} {amount(m.threshold)}"
        )
        words.append(t.label(max(move, 0), row, text, xanchor="left", xshift=5, font={"size": 12}))
    reach = max(map(abs, moves)) or 1
    xaxis = t.axis(
        "change of benefit",
        range=[min(0, *moves) - 0.05 * reach, max(0, *moves) + 1.1 * reach],
        zeroline=True,
        zerolinecolor=t.GREY,
    )
    yaxis = t.row_axis([f"{t.short(m.title)}: {amount(m.benefit)}" for m in margins], showgrid=False)
    return t.figure(
        [bars],
        title,
        120 + 32 * len(margins),
        "One benefit at a time, nearest first",
        alt="; ".join(f"{m.title} is {each['text']}" for m, each in zip(margins, words, strict=True)),
        annotations=words,
        xaxis=xaxis,
        yaxis=yaxis,
    )
