"""The report of one or more simulations."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from happviz.figures.cumulative_curves import cumulative_curves
from happviz.figures.queue_map import queue_map
from happviz.figures.trip_time_index import trip_time_index
from happviz.report.html_parts import table_html
from happviz.report.page import Heading, Section, render

if TYPE_CHECKING:
    from happviz.traffic.simulation import Simulation


def simulation_html(simulations: Sequence["Simulation"]) -> str:
    """Convergence, the worst minute's queues and the worst link. The maps are of the first simulation."""
    first = simulations[0]
    rows = [
        {
            "objective": each.objective,
            "vehicles": each.vehicles,
            "arrived": each.arrived,
            "no route": each.unreachable,
            "stuck": each.stuck,
        }
        | {"first index": each.trip_time_index[0], "last index": each.trip_time_index[-1]}
        for each in simulations
    ]
    peak = (int(first.queues().sum(axis=1).argmax()) + 1) * first.bin_minutes
    sections = [
        Section("Convergence", figures=[trip_time_index.spec(*simulations)], tables=[("Vehicles", table_html(rows))]),
        Section("Queues at their worst", figures=[queue_map.spec(first, peak), cumulative_curves.spec(first)]),
    ]
    graph = first.network.graph
    about = (
        f"{len(graph.names):,} nodes and {len(graph.tail):,} links, in steps of {first.network.step_seconds} seconds."
    )
    return render(
        Heading(
            "A regional simulation",
            about,
            first.headline,
            "feasible" if first.arrived < first.vehicles else "optimal",
            graph.notes,
        ),
        sections,
    )
