"""How full the roads are through the day, and their tolls."""

from operator import itemgetter

from happviz.figures import theme as t
from happviz.figures.view import NO_PLAN
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.spacetime.capacity import Cells

_MOST_ROWS = 14
_MOST_TOLLS_WRITTEN, _MOST_PERIODS_WITH_TOLLS_WRITTEN = 45, 40
_SHADES = [[0, "rgba(0,114,178,0.04)"], [0.999, "rgba(0,114,178,0.6)"], [1, t.PALETTE[1]]]


@t.Drawing
def link_loads(result: Result) -> t.Spec:
    """The busiest links by period, as a share of their capacity. Numbers are the tolls that clear them."""
    scenario, cells, title = result.scenario, Cells(result.scenario), "Link loads and tolls"
    if not result.households or not cells.entry:
        return t.message(title, "No link has a capacity." if result.households else NO_PLAN)
    taken = cells.loads(result.households)
    periods = range(cells.periods)
    shares = {
        direction: [taken[first + k] / max(1, cells.room[first + k]) for k in periods]
        for direction, first in cells.entry.items()
    }
    directions = sorted(shares, key=lambda direction: -sum(share**3 for share in shares[direction]))[:_MOST_ROWS]
    tolls = {(toll.link, toll.origin, toll.step): toll.price for toll in result.tolls if toll.kind == "capacity"}
    names, hover, words = [], [], []
    for row, (index, tail) in enumerate(directions):
        link, first = scenario.links[index], cells.entry[index, tail]
        names.append(f"{t.short(tail, 14)} → {t.short(link.destination if tail == link.origin else link.origin, 14)}")
        prices = [tolls.get((index, tail, k * cells.period), 0) for k in periods]
        hover.append(
            [
                f"{names[-1]} from {scenario.clock.time(k * cells.period)}: "
                f"{taken[first + k]} of {cells.room[first + k]} vehicles"
                + (f", toll {amount(round(prices[k], 1))}" if prices[k] else "")
                for k in periods
            ]
        )
        words += [
            (
                price,
                t.label(
                    (k + 0.5) * cells.period,
                    row,
                    f"{price:.1f}",
                    font={"size": 11, "color": "white" if shares[index, tail][k] >= 1 else t.GREY},
                ),
            )
            for k, price in enumerate(prices)
            if price >= 0.05
        ]
    heat: t.Spec = {
        "type": "heatmap",
        "x": [k * cells.period for k in range(cells.periods + 1)],
        "z": [shares[direction] for direction in directions],
    }
    heat |= {
        "zmin": 0,
        "zmax": 1,
        "colorscale": _SHADES,
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
        "text": hover,
        "hoverinfo": "text",
    }
    dearest, note = [], "Darker is fuller; red is full"
    if words and cells.periods <= _MOST_PERIODS_WITH_TOLLS_WRITTEN:
        dearest = [label for _, label in sorted(words, key=itemgetter(0), reverse=True)[:_MOST_TOLLS_WRITTEN]]
        note += ". Numbers: the congestion toll"
    axes = {
        "xaxis": t.time_axis(scenario.clock, 0, scenario.horizon, showgrid=False),
        "yaxis": t.row_axis(names, showgrid=False),
    }
    alt = f"The busiest links are {t.plain_text(', '.join(names[:3]))}. {len(tolls)} periods of links carry a toll"
    return t.figure([heat], title, 120 + 24 * len(directions), note, alt, annotations=dearest, **axes)
