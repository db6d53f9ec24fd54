"""GMNS networks: node.csv, link.csv and their optional tables."""

import math
import re
import statistics
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from happviz.formats.delimited import Record
from happviz.formats.networks import access, road_tags
from happviz.formats.networks.builder import MAX_NODES, GraphBuilder, look_like_degrees, shape_of, to_degrees
from happviz.formats.networks.gmns_tables import Folder
from happviz.formats.networks.street_links import metres_along, metres_between
from happviz.formats.networks.units import amount_in, unit
from happviz.scenario.errors import InputError
from happviz.scenario.fields import plain_id
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR, ON_FOOT, Network

_USUAL_SPEED_UNIT = {"m": "km/h", "km": "km/h", "mi": "mph", "ft": "mph"}
_TYPE_COLUMNS = ("facility_type", "link_type_name", "highway", "link_type")
_CONNECTOR = re.compile(r"centroid|^(zone[ _])?connector$")
_MOST_A_LANE = 2600  # vehicles an hour
_WHOLE_LINK = (
    f'have over {_MOST_A_LANE:,} an hour a lane as capacity. If that is for all lanes, set capacity_per = "link"'
)


def _read_nodes(folder: Folder, builder: GraphBuilder) -> set[int]:
    """Add the nodes and zones, and return the nodes that are called centroids."""
    centroids = set()
    for record in folder.rows("node", ["node_id"], MAX_NODES):
        if (name := record.id("node_id")) in builder.index:
            raise record.error(f"node_id {name} is listed twice.")
        index = builder.node(name, record.number("x_coord", math.nan), record.number("y_coord", math.nan))
        if "centroid" in record.get("node_type").lower() or record.flag("is_centroid", default=False):
            centroids.add(index)
        if (zone := plain_id(record.get("zone_id"))) and (index in centroids or zone not in builder.zones):
            builder.zones[zone] = index
    return centroids


def _ends(record: Record, builder: GraphBuilder) -> tuple[int, int]:
    def node(column: str) -> int:
        if (found := builder.index.get(record.id(column))) is None:
            raise record.error(f'{column} = "{record.get(column)}" is not in node.csv.')
        return found

    return node("from_node_id"), node("to_node_id")


def _length_unit(stated: str | None, given: str | None, ratios: list[float], builder: GraphBuilder) -> str:
    """The unit that the lengths are really in. `ratios` are straight-line metres over the lengths as written."""
    claimed = given or stated
    if not ratios:
        if claimed is None:
            raise InputError(
                f"{builder.source} has no config.csv, and no coordinates to tell its units by. "
                "Set length_unit and speed_unit."
            )
        return claimed

    def misfit(name: str) -> float:
        return abs(math.log(statistics.median(ratios) / unit("length", name, "config.csv") / 0.95))

    fitting = min(_USUAL_SPEED_UNIT, key=misfit)
    if claimed is None:
        builder.notes.append(f"no unit of length is stated; the coordinates show that lengths are in {fitting}.")
    elif misfit(claimed) > math.log(2.2):
        then = f"They were read as {given}, as asked." if given else f"They were read as {fitting}."
        said = {"ft": "feet", "m": "metres", "mi": "miles"}.get(fitting, fitting)
        builder.notes.append(
            f"lengths are declared as {claimed}, but the coordinates show that they are in {said}. {then}"
        )
    else:
        return claimed
    return given or fitting


def _road_types(folder: Folder, records: list[Record]) -> list[str]:
    """Each link's type: the first that is known among its columns, where link_type.csv may name a number."""
    names = {
        plain_id(row.get("link_type")): row.get("link_type_name") or row.get("name")
        for row in folder.rows("link_type", ["link_type"])
    }

    def kind(*cells: str) -> str:
        given = [text.lower() for cell in cells if (text := names.get(plain_id(cell), cell)) and not text[0].isdigit()]
        known = (each for each in given if road_tags.is_known({"highway": each}) or _CONNECTOR.search(each))
        return next(known, given[0] if given else "")

    rows = [tuple(map(record.get, _TYPE_COLUMNS)) for record in records]
    kinds = {row: kind(*row) for row in set(rows)}
    return [kinds[row] for row in rows]


def _close_centroids(builder: GraphBuilder, named: set[int], ends: list[tuple[int, int]], kinds: list[str]) -> None:
    """No route passes through a centroid: a node that is called one, or a zone's node that has only connectors."""
    on_roads = {node for pair, kind in zip(ends, kinds, strict=True) if not _CONNECTOR.search(kind) for node in pair}
    linked = {node for pair in ends for node in pair}
    if 2 * sum(named.issuperset(pair) for pair in ends) > len(ends) and len(named) > 2:
        builder.notes.append("most links join two centroids, so these were taken as junctions that cars may pass.")
    else:
        builder.closed_nodes = named | (linked.intersection(builder.zones.values()) - on_roads)


def _speed(record: Record) -> tuple[float, float | None]:
    """The speed as written, and its unit if the row names one. osm2gmns keeps the map's own words beside it."""
    speed, own = amount_in(record, "free_speed", "speed")
    for column in ("free_speed_raw", "maxspeed"):
        raw = re.fullmatch(r"(\d+(?:\.\d+)?)\s*(mph|km/h|kph|kmh)", record.get(column).lower())
        if raw and not own and (not speed > 0 or float(raw[1]) == speed):
            return float(raw[1]), unit("speed", raw[2])
    return speed, own


def read_gmns(path: Path, network: Network, mode: str = CAR) -> RoadGraph:
    """The links that a mode may use. Lengths are checked against the coordinates."""
    folder, builder = Folder(path), GraphBuilder(path.name or "GMNS", mode)
    config = next(iter(folder.rows("config", [])), Record("config.csv", 1, {}))
    records = folder.rows("link", ["from_node_id", "to_node_id"])
    centroids = _read_nodes(folder, builder)
    xy: Any = np.array(builder.xy).reshape(-1, 2)
    crs = config.get("crs") or ("4326" if look_like_degrees(xy) else network.crs)
    degrees = to_degrees(xy, crs, "config.csv").tolist() if crs else None
    ends, kinds = [_ends(record, builder) for record in records], _road_types(folder, records)
    straight = [metres_between(degrees[a], degrees[b]) if degrees else math.nan for a, b in ends]
    lengths = [amount_in(record, "length", "length") for record in records]
    speeds = [_speed(record) for record in records]
    bare = [(crow, length) for crow, (length, own) in zip(straight, lengths, strict=True) if length > 0 and not own]
    ratios = [crow / length for crow, length in bare if crow > 0]
    length_name = _length_unit(config.get("long_length") or None, network.length_unit, ratios, builder) if bare else "m"
    length_unit = unit("length", length_name, "config.csv")
    if not (speed_name := network.speed_unit or config.get("speed")):
        usual = length_unit if bare else next((own for _, own in lengths if own), 1)
        speed_name = "km/h" if usual in (1, 1000) else "mph"
        if any(speed > 0 and not own for speed, own in speeds):
            builder.notes.append(f"no unit of speed is stated; {speed_name} was assumed, to go with its lengths.")
    speed_unit, counted = unit("speed", speed_name, "config.csv"), builder.counted
    typical = {kind: road_tags.typical({"highway": kind})[0] / 3.6 for kind in set(kinds)}
    motorways = {kind for kind in typical if road_tags.is_motorway({"highway": kind})}
    open_to = {
        kind: {m for m in access.KEYS if _CONNECTOR.search(kind) or access.open_to({"highway": kind}, m)}
        for kind in typical
    }
    links: dict[str, range] = {}
    closed = Counter[str]()
    drawn = {plain_id(row.get("geometry_id")): row.get("geometry") for row in folder.rows("geometry", ["geometry_id"])}
    rows = zip(records, ends, kinds, straight, lengths, speeds, strict=True)
    for record, pair, kind, crow, (length, own_length), (speed, own_speed) in rows:
        modes = folder.modes(uses) if (uses := record.get("allowed_uses")) else open_to[kind]
        builder.has_paths |= bool(modes) and CAR not in modes
        if CAR not in modes and mode not in modes:
            closed[uses or kind] += 1
            continue
        geometry = record.get("geometry") or drawn.get(plain_id(record.get("geometry_id")))
        shape = shape_of(geometry, builder.xy[pair[0]], builder.xy[pair[1]], crs, "link.csv")
        measured = crow if shape is None else metres_along(shape)
        if math.isnan(metres := measured if math.isnan(length) else length * (own_length or length_unit)):
            raise record.error("length is blank, and there are no coordinates to measure it by.")
        lanes, capacity = record.number("lanes", math.nan, least=0), record.number("capacity", 0, least=0)
        per_lane, connector = network.capacity_per == "lane", bool(_CONNECTOR.search(kind))
        counted["had no length and were measured on the map"] += math.isnan(length)
        counted["had no speed and got one by road type"] += not speed > 0
        counted["have 0 lanes, and were given one"] += lanes == 0
        counted["have a capacity but no lanes, and were given one"] += math.isnan(lanes) and capacity > 0 and per_lane
        counted["do not say whether they are directed, and were taken as one-way"] += not record.get("directed")
        counted["have a toll, which is not charged"] += record.get("toll").lower().strip("0.,") not in (
            "",
            "no",
            "false",
        )
        lanes = lanes if lanes > 1 else 1.0
        counted[_WHOLE_LINK] += per_lane and lanes > 1 and capacity > _MOST_A_LANE and not connector
        first = len(builder.links)
        builder.link(
            pair[0],
            pair[1],
            metres / (speed * (own_speed or speed_unit) if speed > 0 else typical[kind]),
            two_way=mode in ON_FOOT or not record.flag("directed", default=True),
            capacity=capacity * (lanes if per_lane else 1) or math.nan,
            lane_metres=metres * lanes,
            shape=shape,
            metres=metres,
            motorway=kind in motorways,
            no_stopping=kind in motorways or connector or "ramp" in kind,
        )
        links[plain_id(record.get("link_id"))] = range(first, len(builder.links))
    examples = ", ".join(f'"{uses[:40]}"' for uses, _ in closed.most_common(4))
    counted[f"not open to a car with one person were left out, for {examples}"] = closed.total()
    counted["have no capacity, and so no limit"] += sum(math.isnan(link[3]) for link in builder.links)
    _close_centroids(builder, centroids, ends, kinds)
    folder.ban_turns(builder, links)
    builder.notes += folder.unread()
    return builder.build(crs)
