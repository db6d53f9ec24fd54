"""The cost of each time of leaving home, split into its parts."""

from collections.abc import Sequence

from happviz.analysis.departures import Departure
from happviz.figures import theme as t
from happviz.scenario.clock import Clock
from happviz.scenario.plan import amount, tidy

_COLOURS = {"travel": t.PLANS[0], "waiting": t.GREY, "early": t.PLANS[2], "late": t.PLANS[4]}  # from the bottom up


def _hover(departure: Departure, clock: Clock) -> str:
    terms = " + ".join(f"{amount(cost)} {part}" for part, cost in departure.parts.items() if tidy(cost))
    times = f"leave at {clock.time(departure.leaves)}, begin work at {clock.time(departure.begins)}"
    return f"{times}<br>{amount(departure.cost)} = {terms}"


def _part_label(options: Sequence[Departure], part: str, floors: Sequence[float], top: float) -> t.Spec:
    """A part's name, at the centre of as much of it as lies below `top`."""
    heights = [max(0.0, min(each.parts[part], top - floor)) for each, floor in zip(options, floors, strict=True)]
    steps = [each.leaves for each in options]
    centre = sum(step * height for step, height in zip(steps, heights, strict=True)) / (sum(heights) or 1)
    index = min(range(len(steps)), key=lambda i: (not heights[i], abs(steps[i] - centre)))
    style = {"font": {"color": "white", "size": 13}, "bgcolor": _COLOURS[part], "borderpad": 2}
    return t.label(steps[index], floors[index] + heights[index] / 2, f"<b>{part}</b>", **style)


@t.Drawing
def departure_costs(options: Sequence[Departure], chosen: Departure, clock: Clock, shown: range) -> t.Spec:
    """A stacked bar for each departure, on an axis of the steps `shown`, and an arrow at the one that is `chosen`."""
    top = 60 * (1 + int(1.8 * chosen.cost // 60))  # in big jumps, so that the axis holds still through small changes
    data, words, floors = [], [], [0.0] * len(options)
    for part, colour in _COLOURS.items():
        costs = [each.parts[part] for each in options]
        if not any(costs):
            continue
        data.append(
            {
                "type": "bar",
                "name": part,
                "x": [each.leaves for each in options],
                "y": costs,
                "width": 1,
                "marker": {"color": [colour if each == chosen else t.tint(colour, 0.55) for each in options]},
                "hovertext": [_hover(each, clock) for each in options],
                "hoverinfo": "text",
            }
        )
        words.append(_part_label(options, part, floors, top))
        floors = [floor + cost for floor, cost in zip(floors, costs, strict=True)]
    choice = f"leave at {clock.time(chosen.leaves)}, cost {amount(chosen.cost)}"
    arrow = {"showarrow": True, "ax": 0, "ay": -70, "arrowhead": 2, "arrowwidth": 2, "arrowcolor": t.GREY}
    words.append(t.label(chosen.leaves, chosen.cost, f"<b>{choice}</b>", **arrow))
    xaxis = t.time_axis(clock, shown[0], shown[-1], showgrid=False, fixedrange=True)
    xaxis["title"]["text"] = "time of leaving home"
    yaxis = t.axis("cost of the day, in minutes of travel", range=[0, top], fixedrange=True)
    note = "A bar for each minute. The arrow is the solver's choice"
    if len(options) < len(shown):
        note += ". No bar: too late for a window"
    axes = {"xaxis": xaxis, "yaxis": yaxis, "barmode": "stack", "annotations": words}
    return t.figure(data, "The cost of each departure", 380, note, f"The cheapest is to {choice}", **axes)
