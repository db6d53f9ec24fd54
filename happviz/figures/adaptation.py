"""How each household changes its day when roads are congested."""

from collections.abc import Sequence

from happviz.analysis.crowding import RESPONSES, Response
from happviz.figures import theme as t
from happviz.scenario.plan import amount


@t.Drawing
def adaptation(responses: Sequence[Response]) -> t.Spec:
    """A dot for each household, in the row of its largest change."""
    data, names = [], []
    for row, kind in enumerate(RESPONSES):
        found = [response for response in responses if response.kind == kind]
        hover = [t.safe(f"{each.household}: {kind}, at an extra cost of {amount(each.extra_cost)}") for each in found]
        colour = t.GREY if kind == "unchanged" else t.PLANS[row % len(t.PLANS)]
        data.append(t.dots([(n + 1, row) for n in range(len(found))], hover, size=13, color=colour))
        names.append(f"{kind} ({len(found)})")
    most = max(8, *(len(trace["x"]) for trace in data))
    axes = {
        "xaxis": t.axis("households", range=[0.2, most + 0.8], dtick=max(2, most // 5)),
        "yaxis": t.row_axis(names, showgrid=False),
    }
    return t.figure(
        data, "Who gives way?", 360, "Against the day on empty roads. Hover for names", alt=", ".join(names), **axes
    )
