"""Table 2's 3^n states against those really needed."""

from happviz.analysis.effort import first_activities, states_needed
from happviz.figures import theme as t
from happviz.scenario.model import Scenario


@t.Drawing
def state_counts(scenario: Scenario) -> t.Spec:
    """For the first n activities: the states that could exist, and those that the dp engine creates."""
    counts = list(range(1, len(scenario.households[0].activities) + 1))
    series = [
        ("3<sup>n</sup> possible (Table 2)", [3**n for n in counts], t.GREY, "top left"),
        (
            "created by the dp engine",
            [states_needed(first_activities(scenario, n)) for n in counts],
            t.PALETTE[0],
            "bottom right",
        ),
    ]
    data = []
    for _, values, colour, side in series:
        points = list(zip(counts, values, strict=True))
        data += [
            t.lines([points], colour, 2.5),
            t.dots(points, text=[f"{v:,}" for v in values], position=side, color=colour, size=8),
        ]
    yaxis = t.axis("states (log scale)", type="log", dtick=1)
    made = max(series[1][1], default=0)
    alt = f"{len(counts)} activities allow {3 ** len(counts):,} states. The dp engine creates at most {made:,}"
    spec = t.figure(data, "States for one car", 360, alt=alt, xaxis=t.axis("activities, n", dtick=1), yaxis=yaxis)
    return t.with_legend(spec, [t.legend_entry(name, colour) for name, _, colour, _ in series])
