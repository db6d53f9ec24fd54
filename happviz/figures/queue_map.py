"""The regional simulation's queues on the map."""

from typing import TYPE_CHECKING

from happviz.figures import theme as t
from happviz.figures.cumulative_curves import link_name
from happviz.figures.network import map_axes

if TYPE_CHECKING:
    from happviz.traffic.simulation import Simulation

_QUEUE_SIZES = ((5, "#F0C050", 3), (25, "#E69F00", 5), (100, "#D55E00", 8), (300, "#8E2A00", 11))


@t.Drawing
def queue_map(simulation: "Simulation", minute: float) -> t.Spec:
    """The queues at a minute. Each is drawn on the half of its link where it stands."""
    import numpy as np

    from happviz.figures.street_backdrop import backdrop, credit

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
            t.hover_points(
                middles[links].tolist(),
                [t.safe(f"{link_name(simulation, link)}: {now[link]:,} vehicles queue") for link in links],
            )
        )
        keys.append(t.legend_entry(f"{least}+", colour, width))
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
