"""GMNS networks: node.csv, link.csv and an optional config.csv."""

import math
import re
import statistics
from pathlib import Path
from typing import Any

import numpy as np

from happviz.formats.delimited import Record, read_delimited
from happviz.formats.networks import road_tags
from happviz.formats.networks.builder import GraphBuilder, look_like_degrees, to_degrees
from happviz.formats.networks.street_links import metres_along
from happviz.formats.networks.units import unit
from happviz.scenario.errors import InputError
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import Network

_CARS = {"all", "auto", "car", "cars", "sov", "hov", "hov2", "hov3+", "vehicle", "motor", "drive", "a", "p"}
_USUAL_SPEED_UNIT = {"m": "km/h", "km": "km/h", "mi": "mph", "ft": "mph"}


def _for_cars(record: Record) -> bool:
    uses = {use for use in re.split(r"[,;\s]+", record.get("allowed_uses").lower()) if use}
    return not uses or bool(uses & _CARS)


def _read_nodes(folder: Path, builder: GraphBuilder) -> None:
    for record in read_delimited(folder / "node.csv", ["node_id"]):
        if (name := record.text("node_id")) in builder.index:
            raise record.error(f"node_id {name} is listed twice.")
        index = builder.node(name, record.number("x_coord", math.nan), record.number("y_coord", math.nan))
        if record.get("zone_id"):
            centroid = record.get("node_type").lower() == "centroid"
            builder.zones[record.get("zone_id")] = (
                index if centroid else builder.zones.get(record.get("zone_id"), index)
            )


def _ends(record: Record, builder: GraphBuilder) -> tuple[int, int]:
    def node(column: str) -> int:
        name = record.text(column)
        if (found := builder.index.get(name, builder.index.get(name.removesuffix(".0")))) is None:  # as pandas saves 1
            raise record.error(f'{column} = "{name}" is not in node.csv.')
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


def read_gmns(folder: Path, network: Network) -> RoadGraph:
    """The links that a car may use. Lengths are checked against the coordinates."""
    builder = GraphBuilder(folder.name or "GMNS")
    settings = read_delimited(folder / "config.csv", []) if (folder / "config.csv").exists() else []
    config = settings[0] if settings else Record("config.csv", 1, {})
    _read_nodes(folder, builder)
    xy: Any = np.array(builder.xy).reshape(-1, 2)
    crs = config.get("crs") or ("4326" if look_like_degrees(xy) else network.crs)
    degrees = None if not crs else xy if crs.upper() in ("4326", "EPSG:4326") else to_degrees(xy, crs, "config.csv")
    records = read_delimited(folder / "link.csv", ["from_node_id", "to_node_id"])
    ends = [_ends(record, builder) for record in records]
    straight = [math.nan if degrees is None else metres_along(degrees[list(pair)]) for pair in ends]
    lengths = [record.number("length", math.nan, least=0) for record in records]
    ratios = [metres / length for metres, length in zip(straight, lengths, strict=True) if metres > 0 and length > 0]
    written = any(length > 0 for length in lengths)
    length_name = (
        _length_unit(config.get("long_length") or None, network.length_unit, ratios, builder) if written else "m"
    )
    length_unit = unit("length", length_name, "config.csv")
    if not (speed_name := network.speed_unit or config.get("speed")):
        speed_name = "km/h" if length_unit in (1, 1000) else "mph"
        builder.notes.append(f"no unit of speed is stated; {speed_name} was assumed, to go with its lengths.")
    speed_unit = unit("speed", speed_name, "config.csv")

    for record, pair, crow, length in zip(records, ends, straight, lengths, strict=True):
        if not _for_cars(record):
            builder.counted["not open to cars were left out"] += 1
            continue
        if math.isnan(metres := crow if math.isnan(length) else length * length_unit):
            raise record.error("length is blank, and there are no coordinates to measure it by.")
        speed = record.number("free_speed", 0, least=0) * speed_unit
        lanes, capacity = max(1.0, record.number("lanes", 1, least=0)), record.number("capacity", 0, least=0)
        builder.counted["had no length and were measured straight"] += math.isnan(length)
        builder.counted["had no speed and got one by road type"] += not speed
        builder.link(
            *pair,
            metres / (speed or road_tags.typical({"highway": record.get("facility_type")})[0] / 3.6),
            two_way=not record.flag("directed", default=True),
            capacity=capacity * (lanes if network.capacity_per == "lane" else 1) or math.nan,
            lane_metres=metres * lanes,
            metres=metres,
            motorway=road_tags.is_motorway({"highway": record.get("facility_type")}),
        )
    builder.counted["have no capacity, and so no limit"] += sum(math.isnan(link[3]) for link in builder.links)
    return builder.build(crs)
