"""The regional simulation: its convergence (Fig. 15), its queues on the map, and one link's cumulative curves."""

from typing import TYPE_CHECKING

from happviz.figures import theme as t
from happviz.figures.network import map_axes

if TYPE_CHECKING:
    from happviz.traffic.simulation import Simulation

_LOOKS = {
    "optimal": ("toward the system optimum", t.PALETTE[0]),
    "equilibrium": ("toward user equilibrium", t.PALETTE[1]),
}
_QUEUE_SIZES = ((5, "#F0C050", 3), (25, "#E69F00", 5), (100, "#D55E00", 8), (300, "#8E2A00", 11))


@t.Drawing
def trip_time_index(*simulations: "Simulation") -> t.Spec:
    """Time on the road over free-flow time, by iteration, for one simulation or several."""
    data, keys = [], []
    for simulation in simulations:
        (name, colour), points = _LOOKS[simulation.objective], list(enumerate(simulation.trip_time_index, 1))
        data += [
            t.lines([points], colour, 2.5),
            t.dots(points, [f"iteration {i}: {value:.3f}" for i, value in points], size=5, color=colour),
        ]
        keys.append(t.key(f"{name}: {points[-1][1]:.3f}", colour))
    axes: t.Spec = {"xaxis": t.axis("iteration"), "yaxis": t.axis("trip time over free-flow time")}
    alt = "; ".join(
        f"{_LOOKS[s.objective][0]} it goes from {s.trip_time_index[0]:.2f} to {s.trip_time_index[-1]:.2f}"
        for s in simulations
    )
    return t.with_legend(t.figure(data, "Trip time index", 340, alt=alt, **axes), keys)


def link_name(simulation: "Simulation", link: int) -> str:
    """A link by its two nodes."""
    graph = simulation.network.graph
    return f"{graph.names[graph.tail[link]]} to {graph.names[graph.head[link]]}"


@t.Drawing
def queue_map(simulation: "Simulation", minute: float) -> t.Spec:
    """The queues at a minute. Each is drawn on the half of its link where it stands."""
    import numpy as np

    from happviz.figures.streets import backdrop, credit

    graph, queues = simulation.network.graph, simulation.queues()
    if not graph.located:
        return t.message("Queues", "This network has no coordinates.")
    now = queues[min(len(queues) - 1, max(0, round(minute / simulation.bin_minutes) - 1))]
    points, data, keys = graph.plane(graph.xy), [], []
    heads, middles = points[graph.head], (points[graph.head] + points[graph.tail]) / 2
    for (least, colour, width), (most, *_) in zip(_QUEUE_SIZES, [*_QUEUE_SIZES[1:], (np.inf,)], strict=True):
        links = np.flatnonzero((now >= least) & (now < most)).tolist()
        data.append(t.lines([[middles[link].tolist(), heads[link].tolist()] for link in links], colour, width))
        data.append(
            t.hints(
                middles[links].tolist(),
                [t.safe(f"{link_name(simulation, link)}: {now[link]:,} vehicles queue") for link in links],
            )
        )
        keys.append(t.key(f"{least}+", colour, width))
    axes, note = (
        map_axes([points.min(axis=0).tolist(), points.max(axis=0).tolist()], 0.03),
        f"{now.sum():,} vehicles are queueing",
    )
    return t.with_legend(
        t.figure(
            data, f"Queues at minute {minute:g}", 430, note, images=[backdrop(graph)], annotations=credit(graph), **axes
        ),
        keys,
    )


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
    return t.with_legend(spec, [t.key(name, colour) for name, _, colour in curves])
