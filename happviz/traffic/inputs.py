"""Turns what the user names into a network and its vehicles."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from happviz.formats.networks.demand import read_demand
from happviz.formats.networks.readers import read_network
from happviz.formats.source import is_network, load
from happviz.scenario.errors import InputError
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import Network, Scenario
from happviz.scenario.result import Result
from happviz.solvers.engines import run_engine
from happviz.traffic.network import graph_of
from happviz.traffic.trips import Trips, from_plans, from_table, generated


def read_inputs(
    network: Any, trips: Any, units: Network, minutes: float, scale: float, seed: int
) -> tuple[RoadGraph, Trips]:
    """`network` is a network file, a networkx graph, a scenario or its result; `trips` a table, a count or "plans"."""
    named = isinstance(network, str | os.PathLike)
    source: Scenario | Result | None = None
    if named and is_network(Path(network)):
        graph = read_network(Path(network), units)
    elif named or isinstance(network, Scenario | Result | dict):
        source = network if isinstance(network, Result) else load(network)
        graph, nodes = graph_of(source.scenario if isinstance(source, Result) else source)
        if given := ", ".join(units.model_dump(exclude_defaults=True)):
            note = f"A scenario's own network table gives its units, so {given} was ignored."
            graph = replace(graph, notes=(*graph.notes, note))
    else:
        from happviz.formats.networks.graphml import from_networkx

        graph = from_networkx(network, units)
    if str(trips) == "plans":
        if source is None:
            raise InputError('"plans" needs a scenario with households in place of the network.')
        result = source if isinstance(source, Result) else run_engine(source, congestion="ignore")
        if not (planned := {plan.name for plan in result.households or result.partial}):
            raise InputError(f"There are no plans to simulate. {result.headline}")
        left_out = [household.name for household in result.scenario.households if household.name not in planned]
        notes = []
        if left_out:
            more = f" and {len(left_out) - 10:,} more" if len(left_out) > 10 else ""
            notes.append(
                f"There is no plan for {', '.join(left_out[:10])}{more}. Only the other households were simulated."
            )
        if scale != 1:
            notes.append(f"Every planned trip is simulated: a scale of {scale:g} applies to capacity alone.")
        return graph, from_plans(result, nodes)._replace(notes=tuple(notes))
    if str(trips).isdigit() and not os.path.exists(str(trips)):
        return graph, generated(graph, round(int(trips) * scale), minutes, seed)
    return graph, from_table(read_demand(Path(str(trips)), graph), minutes, scale, seed)
