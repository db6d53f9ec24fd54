"""Any networkx graph, and GraphML files such as osmnx saves."""

import io
import math
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np

from happviz.formats.files import read_xml
from happviz.formats.networks import road_tags
from happviz.formats.networks.builder import MAX_LINKS, MAX_NODES, GraphBuilder, look_like_degrees, shape_of, to_degrees
from happviz.formats.networks.street_links import NO_TURNS, Streets, metres_along
from happviz.formats.networks.units import unit
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR, ON_FOOT, Network


def read_graphml(path: Path, network: Network, mode: str = CAR) -> RoadGraph:
    """The graph in a GraphML file."""
    xml = read_xml(path)
    if xml.count(b"<edge ") > MAX_LINKS or xml.count(b"<node ") > MAX_NODES:
        raise LimitError(
            f"{path.name} has over {MAX_NODES:,} nodes or {MAX_LINKS:,} links. Cut it down to the study area."
        )
    try:
        graph = nx.read_graphml(io.BytesIO(xml), force_multigraph=True)
    except (nx.NetworkXError, ParseError, ValueError, KeyError, LookupError) as error:
        raise InputError(f"{path.name} is not valid GraphML: {error}.") from None
    return from_networkx(graph, network, path.name, mode)


def from_networkx(graph: Any, network: Network, source: str = "the graph", mode: str = CAR) -> RoadGraph:
    """An edge takes its `travel_time` (seconds), `time` (minutes), `length` over its speed, or `weight` (minutes)."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"graph must be a networkx graph, not {type(graph).__name__}.")
    builder = GraphBuilder(source, mode)
    for name, tags in graph.nodes(data=True):
        pos = (
            tags["pos"]
            if isinstance(tags.get("pos"), tuple | list | np.ndarray)
            else (road_tags.amount(tags, "x", "lon"), road_tags.amount(tags, "y", "lat"))
        )
        if str(name) in builder.index:
            raise InputError(f'{source}: two nodes are both written "{name}".')
        builder.node(str(name), float(pos[0]), float(pos[1]))
    crs = graph.graph.get("crs") or ("4326" if look_like_degrees(np.array(builder.xy).reshape(-1, 2)) else None)
    speed_unit, length_unit = unit("speed", network.speed_unit or "km/h"), unit("length", network.length_unit or "m")
    units = {"travel_time": unit("time", network.time_unit or "s"), "time": unit("time", network.time_unit or "min")}
    osm = "osmnx" in str(graph.graph.get("created_with", "")).lower()
    streets = Streets(builder, speed_unit)
    for name, tags in graph.nodes(data=True):
        streets.barrier(builder.index[str(name)], tags)
    for u, v, tags in graph.edges(data=True):
        osm |= "osmid" in tags
        # osmnx has turned each edge to its direction of travel already.
        if not (street := streets.of({**tags, "oneway": "yes"} if str(tags.get("oneway")) == "-1" else tags)):
            continue
        first = street.sides[0] or street.sides[1]
        if graph.is_directed():
            backward = street.way == -1 or (street.two_way and road_tags.values(tags, "reversed") == ["true"])
            ahead, behind = street.sides[::-1] if backward else street.sides
            # The way back along a two-way street is an edge of its own, but only osmnx is sure to have drawn it.
            drawn_twice = street.two_way and (mode not in ON_FOOT or "reversed" in tags)
            sides = [ahead, None if drawn_twice else behind]
        elif {str(tags.get("from")), str(tags.get("to"))} == {str(u), str(v)}:  # as osmnx undirects a graph
            u, v, sides = tags["from"], tags["to"], street.sides
        else:
            sides = [first, first]
            builder.counted[
                "are one-way in a graph without directions, and were taken as two-way"
            ] += not street.two_way
        ends = builder.index[str(u)], builder.index[str(v)]
        shape = shape_of(tags.get("geometry"), builder.xy[ends[0]], builder.xy[ends[1]], crs, source)
        metres = road_tags.amount(tags, "length") * length_unit
        key = next(
            (key for key in units if key in tags), "weight" if "weight" in tags and "length" not in tags else None
        )
        seconds = road_tags.amount(tags, key) * units.get(key, units["time"]) if key else street.crossing_seconds
        if math.isnan(metres) and not key and crs:
            metres = metres_along(
                to_degrees([builder.xy[end] for end in ends], crs, source) if shape is None else shape
            )
        if not (seconds if key else metres) >= 0:
            raise InputError(f"{source}, edge {u} to {v}: it needs a travel_time, a time or a length of 0 or more.")
        if math.isinf(seconds):
            builder.counted["with an infinite time were left out"] += 1
            continue
        if (given := road_tags.amount(tags, "capacity")) >= 0:
            sides = [side and side._replace(capacity=given) for side in sides]
        street.add(builder, ends, metres, shape, seconds, sides)
    if osm:
        builder.notes.append(NO_TURNS)
    return builder.build(crs, road_tags.OSM_CREDIT * osm)
