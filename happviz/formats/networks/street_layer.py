"""A layer's lines as streets."""

import re
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from happviz.formats.networks import road_tags
from happviz.formats.networks.builder import GraphBuilder
from happviz.formats.networks.layers import read_layer
from happviz.formats.networks.squares import crossings
from happviz.formats.networks.street_links import KEYS, NO_TURNS, Side, Street, Streets, metres_along
from happviz.formats.networks.units import unit
from happviz.scenario.errors import InputError
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR, Network

_NODE_COLUMNS = ({"u", "v"}, {"a_node", "b_node"}, {"from_node_id", "to_node_id"}, {"source", "target"})
_OTHER_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"\s*=>\s*"((?:[^"\\]|\\.)*)"')


def _tags(frame: Any) -> list[dict[str, Any]]:
    """Each feature's columns, and the tags that GDAL packs into `other_tags`."""
    columns = [
        column
        for column in frame.columns
        if column in (*KEYS, "barrier", "locked", "kerb", "waterway", "natural", "other_tags", "all_tags")
    ]
    rows = []
    for cells in frame[columns].to_numpy(dtype=object).tolist():
        tags = {
            column: cell
            for column, cell in zip(columns, cells, strict=True)
            if str(cell) not in ("nan", "None", "<NA>", "")
        }
        for packed in (tags.pop(column) for column in ("other_tags", "all_tags") if column in tags):
            if isinstance(packed, str) and packed.startswith("{"):
                packed = re.sub(r'"\s*:\s*"', '"=>"', packed)
            tags = dict(packed if isinstance(packed, dict) else _OTHER_TAG.findall(str(packed))) | tags
        rows.append(tags)
    return rows


class _StreetRow(NamedTuple):
    number: int
    street: Street
    shape: Any
    sides: list[Side | None]


def _lines(frame: Any, tags: list[dict[str, Any]]) -> Any:
    """Every single line, by its feature's number. A square or a lake gives its edges, and is tagged as an area."""
    shapes = frame.geometry.copy()
    polygons = shapes.index[shapes.geom_type.isin(["Polygon", "MultiPolygon"])]
    if areas := [n for n in polygons if road_tags.road_types(tags[n]) or road_tags.is_river(tags[n])]:
        shapes.loc[areas] = shapes.loc[areas].boundary
    for number in areas:
        tags[number]["area"] = "yes"
    lines = shapes.explode()
    return lines[(lines.geom_type == "LineString") & ~lines.is_empty]


def _street_rows(frame: Any, tags: list[dict[str, Any]], streets: Streets) -> list[_StreetRow]:
    """The open streets. Where a two-way one is there twice, each row is one direction."""
    lines = _lines(frame, tags)
    if other := len(frame) - lines.index.nunique():
        streets.builder.notes.append(f"{other:,} features that are not lines were left out.")
    rows: list[_StreetRow] = []
    single: dict[bytes, _StreetRow] = {}
    typed = "highway" in frame.columns
    for number, line in zip(lines.index, lines.to_numpy(), strict=True):
        try:  # among OpenStreetMap's lines, one with no road type is a river, a fence or the like
            street = streets.of(
                tags[number] if not typed or road_tags.road_types(tags[number]) else {"highway": "no"}, True
            )
        except ValueError as error:
            raise InputError(f"{streets.builder.source}, feature {number + 1}: {error}") from None
        if not street:
            if road_tags.is_river(tags[number]):
                streets.builder.rivers.append(shapely.get_coordinates(line))
            elif road_tags.is_ferry(tags[number]):
                streets.builder.closed_landings += [line.coords[end][:2] for end in (0, -1)]
            continue
        shape = shapely.get_coordinates(line).round(7)
        row = _StreetRow(number, street, shape, list(street.sides))
        if street.two_way:
            if twin := single.pop(shape[::-1].tobytes(), None):
                twin.sides[1] = row.sides[1] = None
            elif (twin := single.get(shape.tobytes())) and tags[twin.number] == tags[number]:
                twin.sides[1] = row.sides[0] = None
                del single[shape.tobytes()]
            else:
                single[shape.tobytes()] = row
            streets.builder.counted["have a row for each direction, and were taken as one street"] += (
                single.get(shape.tobytes()) is not row
            )
        rows.append(row)
    return rows


def _across_squares(rows: list[_StreetRow], uses: Counter[Any]) -> list[_StreetRow]:
    """A row for each line by which a square is crossed. Their ends are added to the `uses` of points, as junctions."""
    squares: dict[int, list[_StreetRow]] = defaultdict(list)
    for row in rows:
        if row.street.area:
            squares[row.number].append(row)
    added = []
    for rings in squares.values():
        outline = [[(x, y) for x, y in ring.shape.tolist()] for ring in rings]
        own = Counter(point for line in outline for point in line)
        for pair in crossings(outline, {point for point, count in own.items() if uses[point] > count}):
            added.append(rings[0]._replace(shape=np.array(pair)))
            uses.update(pair)
    return added


def read_street_layer(path: Path, network: Network, mode: str = CAR) -> RoadGraph:
    """Lines as streets. They meet at their ends, and also at shared inner points unless they name their end nodes."""
    frame, builder = read_layer(path, network.layer, "streets", network.crs), GraphBuilder(path.name, mode)
    tags, streets = _tags(frame), Streets(builder, unit("speed", network.speed_unit or "km/h"))
    rows = _street_rows(frame, tags, streets)
    barriers = {
        tuple(shapely.get_coordinates(point)[0].round(7).tolist()): own
        for point, own in zip(frame.geometry.to_numpy(), tags, strict=True)
        if "barrier" in own and isinstance(point, shapely.Point) and not point.is_empty
    }
    uses = Counter(dict.fromkeys(barriers, 2))
    if not any(pair <= set(frame.columns) for pair in _NODE_COLUMNS):
        uses.update(tuple(point) for row in rows for point in row.shape.tolist())
        rows += _across_squares(rows, uses)
    times: Any = frame["travel_time"].to_dict() if "travel_time" in frame.columns else {}
    for number, street, shape, sides in rows:
        points = shape.tolist()
        cuts = [0, *(i for i in range(1, len(points) - 1) if uses[tuple(points[i])] > 1), len(points) - 1]
        given = np.nan
        if times:
            given = (
                road_tags.amount({"time": times[number]}, "time")
                * unit("time", network.time_unit or "s")
                / (metres_along(shape) or 1)
            )
        if street.ferry and not given >= 0:
            given = street.crossing_seconds / (metres_along(shape) or 1)
        for a, b in pairwise(cuts):
            tail, head = (builder.node("{} {}".format(*points[i]), *points[i]) for i in (a, b))
            metres = metres_along(shape[a : b + 1])
            street.add(builder, (tail, head), metres, shape[a : b + 1], given * metres if given >= 0 else np.nan, sides)
    for point, own in barriers.items():
        if (node := builder.index.get("{} {}".format(*point))) is not None:
            streets.barrier(node, own)
    osm = {"osmid", "osm_id", "highway"}.intersection(frame.columns)
    if osm:
        builder.notes.append(NO_TURNS if barriers else NO_TURNS.replace("restrictions", "restrictions or barriers"))
    if unread := [column for column in ("capacity", "time", "minutes") if column in frame.columns]:
        builder.notes.append(f"the column {' and '.join(unread)} is not read. A link's seconds go in travel_time.")
    return builder.build("4326", frame.attrs.get("credit") or (road_tags.OSM_CREDIT if osm else ""))
