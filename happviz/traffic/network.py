"""A road graph in the simulation's units: whole steps, vehicles a step, and vehicles of storage."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from happviz.formats.networks.builder import GraphBuilder
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR, Scenario

UNLIMITED = 1e9
JAM_METRES = 7.5  # of lane, for one queued vehicle
JAM_RATIO = 4  # where lengths are unknown: vehicles in a jam over vehicles at capacity and free speed


@dataclass(frozen=True, eq=False)
class QueueNetwork:
    """Link arrays in the graph's order. A link takes its nearest whole number of steps, and at least one."""

    graph: RoadGraph
    step_seconds: int
    time: Any
    rate: Any
    storage: Any
    scale: float = 1.0

    @cached_property
    def star(self) -> tuple[Any, Any]:
        """The open links sorted by tail, and where each node's begin."""
        links = np.flatnonzero((self.rate > 0) & (self.storage > 0))
        links = links[np.argsort(self.graph.tail[links], kind="stable")]
        firsts = np.searchsorted(self.graph.tail[links], np.arange(len(self.graph.names) + 1))
        return links.astype(np.int32), firsts.astype(np.int32)


def queue_network(graph: RoadGraph, step_seconds: int, spatial: bool, capacity_scale: float = 1.0) -> QueueNetwork:
    """With point queues a link holds any number of vehicles; with spatial ones, as many as fit on its lanes."""
    time = np.clip(np.floor(graph.seconds / step_seconds + 0.5), 1, 2**28).astype(np.int32)
    rate = np.nan_to_num(graph.capacity * capacity_scale * step_seconds / 3600, nan=UNLIMITED, posinf=UNLIMITED)
    jam = np.where(
        np.isnan(graph.lane_metres), JAM_RATIO * rate * time, graph.lane_metres * capacity_scale / JAM_METRES
    )
    flowing = np.where(rate < UNLIMITED, np.ceil(rate * (time + 1)), 1)  # any less would cut the link's capacity
    storage = (
        np.minimum(np.maximum(np.floor(jam + 1e-9), flowing), UNLIMITED) if spatial else np.full(len(time), UNLIMITED)
    )
    return QueueNetwork(graph, step_seconds, time, rate, storage.astype(np.int32), capacity_scale)


def graph_of(scenario: Scenario) -> tuple[RoadGraph, dict[str, int]]:
    """A scenario's roads as a graph, and the node of each place."""
    notes = [note for note in scenario.notes if "rounding" not in note.lower()]
    if any(link.times for link in scenario.links):
        notes.append("Travel times that change through the day are not simulated: each link keeps its plain time.")
    if geography := scenario.geography:
        factor = scenario.network.capacity_scale if scenario.network else 1
        graph = replace(geography.graph, capacity=geography.graph.capacity * factor, notes=tuple(notes))
        return graph, geography.nodes
    builder = GraphBuilder(scenario.name)
    for node in scenario.nodes:
        builder.node(node.name, *(() if node.x is None or node.y is None else (node.x, node.y)))
    periods_an_hour = 3600 / (scenario.step_seconds * scenario.capacity_period)
    for link in (link for link in scenario.links if link.mode in (None, CAR)):
        builder.link(
            builder.node(link.origin),
            builder.node(link.destination),
            link.time * scenario.step_seconds,
            two_way=link.two_way,
            capacity=np.nan if link.capacity is None else link.capacity * periods_an_hour,
            lane_metres=np.nan if link.storage is None else link.storage * JAM_METRES,
        )
    builder.closed_nodes = {builder.index[place] for place in scenario.zones}
    return replace(builder.build(), notes=tuple(notes)), builder.index
