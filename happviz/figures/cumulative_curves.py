"""One link of the regional simulation: the vehicles that have reached its end, and those that have left."""

from typing import TYPE_CHECKING

from happviz.figures import theme as t

if TYPE_CHECKING:
    from happviz.traffic.simulation import Simulation


def link_name(simulation: "Simulation", link: int) -> str:
    """A link by its two nodes."""
    graph = simulation.network.graph
    return f"{graph.names[graph.tail[link]]} to {graph.names[graph.head[link]]}"


@t.Drawing
def cumulative_curves(simulation: "Simulation", link: int | None = None) -> t.Spec:
    """The vehicles that have reached a link's end, and those that have left it. By default, the most delaying link."""
    link = simulation.worst_links(1)[0] if link is None else link
    loading, data = simulation.loading, []
    curves = (("have reached its end", loading.reached, t.PALETTE[0]), ("have left", loading.left, t.PALETTE[1]))
    for _, counts, colour in curves:
        totals = [0, *counts[:, link].cumsum().tolist()]
        data.append(t.lines([[(n * simulation.bin_minutes, total) for n, total in enumerate(totals)]], colour, 2.5))
    data[1] |= {"fill": "tonexty", "fillcolor": t.tint(t.GOLD, 0.25)}
    axes = {"xaxis": t.axis("minutes"), "yaxis": t.axis("vehicles so far")}
    spec = t.figure(
        data,
        f"The link {t.short(link_name(simulation, link), 40)}",
        430,
        "The gap: upward the queue, sideways the delay",
        alt=f"{totals[-1]:,} vehicles leave this link. The gap between arrivals and departures is its queue",
        **axes,
    )
    return t.with_legend(spec, [t.legend_entry(name, colour) for name, _, colour in curves])
