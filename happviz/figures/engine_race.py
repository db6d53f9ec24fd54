"""The engines' times on one scenario."""

import math
from collections.abc import Sequence

from happviz.analysis.effort import Lap
from happviz.figures import theme as t


@t.Drawing
def race(laps: Sequence[Lap]) -> t.Spec:
    """A bar for the time that each engine took, on a logarithmic scale, with how its solve ended."""
    times = [(lap.seconds or 0) * 1000 for lap in laps]
    texts = [f"{ms:,.1f} ms, {lap.ending}" if ms else lap.ending for ms, lap in zip(times, laps, strict=True)]
    bars = {"type": "bar", "orientation": "h", "x": times, "y": list(range(len(laps))), "hoverinfo": "skip"}
    colours = {"color": [t.PALETTE[0] if lap.engine == "dp" else t.tint(t.GREY, 0.6) for lap in laps]}
    words = [
        t.label(math.log10(ms or 0.1), row, text, xanchor="left", xshift=4)
        for row, (ms, text) in enumerate(zip(times, texts, strict=True))
    ]
    xaxis = t.axis("milliseconds (log scale)", type="log", dtick=1, range=[-1, math.log10(max(1, *times)) + 2])
    yaxis = t.row_axis([lap.engine for lap in laps], showgrid=False)
    alt = "; ".join(f"{lap.engine}: {text}" for lap, text in zip(laps, texts, strict=True))
    return t.figure(
        [bars | {"marker": colours}],
        "The race",
        110 + 36 * len(laps),
        alt=alt,
        annotations=words,
        xaxis=xaxis,
        yaxis=yaxis,
    )
