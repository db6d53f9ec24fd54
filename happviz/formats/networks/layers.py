"""Streets and places from GeoPackage and GeoJSON layers, and layers written back."""

import gzip
import io
import json
import tempfile
import warnings
import zlib
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from happviz.formats.delimited import column_name
from happviz.formats.files import MAX_FILE_BYTES, check_size, decode, read_bytes
from happviz.formats.networks import road_tags
from happviz.formats.networks.builder import GraphBuilder
from happviz.formats.networks.street_links import Street, metres_along
from happviz.formats.networks.units import unit
from happviz.scenario.errors import InputError, suggest
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import Network
from happviz.scenario.validate import Document

_NODE_COLUMNS = ({"u", "v"}, {"a_node", "b_node"}, {"from_node_id", "to_node_id"}, {"source", "target"})


def _geojson(path: Path) -> Any:
    data = read_bytes(path)
    try:
        if path.suffix.lower() == ".gz":
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
            check_size(len(data), path.name)
        content = json.loads(decode(data, path.name))
        crs = (content.get("crs") or {}).get("properties", {}).get("name", "EPSG:4326")
        features = [{"properties": {}, **feature} for feature in content["features"]]
        frame = gpd.GeoDataFrame.from_features(features, crs=crs)
    except (
        OSError,
        EOFError,
        zlib.error,
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        RuntimeError,
        shapely.errors.ShapelyError,
    ) as error:
        raise InputError(f"{path.name} is not a GeoJSON FeatureCollection: {error}.") from None
    frame.attrs["credit"] = str(content.get("attribution", ""))
    return frame


def _geopackage(path: Path, layer: str | None, wanted: str) -> Any:
    if not read_bytes(path).startswith(b"SQLite format 3"):
        raise InputError(f"{path.name} is not a GeoPackage.")
    try:
        layers = dict(gpd.list_layers(path).to_numpy())
        fitting = [name for name, kind in layers.items() if ("Line" in str(kind)) == (wanted == "streets") and kind]
        if layer is None and len(fitting or layers) != 1:
            raise InputError(
                f"{path.name} has several layers that could hold the {wanted}. Name one: {', '.join(layers)}."
            )
        if layer is not None and layer not in layers:
            raise InputError(f'{path.name} has no layer "{layer}".{suggest(layer, layers)}')
        return gpd.read_file(path, layer=layer or (fitting or list(layers))[0])
    except RuntimeError as error:
        raise InputError(f"{path.name} cannot be read as a GeoPackage: {error}") from None


def read_layer(path: Path, layer: str | None, wanted: str, crs: str | None) -> Any:
    """A layer in degrees, with tidy column names. `crs` applies if the file states none that fits."""
    frame = _geopackage(path, layer, wanted) if path.suffix.lower() == ".gpkg" else _geojson(path)
    frame = frame.rename(columns=lambda name: column_name(str(name)))
    points, owners = shapely.get_coordinates(frame.geometry.to_numpy(), return_index=True)
    for owner in owners[~np.isfinite(points).all(axis=1)]:
        raise InputError(f"{path.name}, feature {owner + 1}: a coordinate is not a finite number.")
    if frame.crs is None or (frame.crs.is_geographic and (np.abs(frame.total_bounds) > 180).any()):
        if crs is None:
            raise InputError(f'{path.name} does not say which coordinates it uses. Set crs, as in crs = "EPSG:32719".')
        try:
            frame = frame.set_crs(int(crs) if crs.isdigit() else crs, allow_override=True)
        except RuntimeError:
            raise InputError(f'network: crs = "{crs}" is not a coordinate reference system.') from None
    return frame.to_crs(4326)


def read_street_layer(path: Path, network: Network) -> RoadGraph:
    """Lines as streets. They meet at their ends, and also at shared inner points unless they name their end nodes."""
    frame, builder = read_layer(path, network.layer, "streets", network.crs), GraphBuilder(path.name)
    noded = any(pair <= set(frame.columns) for pair in _NODE_COLUMNS)
    lines = frame.explode()
    lines = lines[(lines.geom_type == "LineString") & ~lines.is_empty]
    if other := len(frame) - lines.index.nunique():
        builder.notes.append(f"{other:,} features that are not lines were left out.")
    columns = [column for column in road_tags.KEYS if column in lines.columns]
    kinds: dict[str, tuple[Street, int] | None] = {}
    rows = []
    for number, line, cells in zip(
        lines.index, lines.geometry.to_numpy(), lines[columns].to_numpy(dtype=object).tolist(), strict=True
    ):
        if (key := repr(cells)) not in kinds:
            tags = dict(zip(columns, cells, strict=True))
            # Among OpenStreetMap's lines, one with no road type is a river, a fence or the like.
            road = road_tags.drivable(tags) and ("highway" not in tags or bool(road_tags.road_types(tags)))
            try:
                kinds[key] = (
                    (Street(tags, unit("speed", network.speed_unit or "km/h")), road_tags.direction(tags))
                    if road
                    else None
                )
            except ValueError as error:
                raise InputError(f"{path.name}, feature {number + 1}: {error}") from None
        if kind := kinds[key]:
            rows.append((number, line, *kind))
        else:
            builder.counted["not open to cars were left out"] += 1
    shapes = [shapely.get_coordinates(line).round(7) for _, line, _, _ in rows]
    uses: dict[tuple[float, ...], int] = {}
    for point in (tuple(point) for shape in shapes if not noded for point in shape.tolist()):
        uses[point] = uses.get(point, 0) + 1
    times = frame["travel_time"].to_dict() if "travel_time" in frame.columns else {}
    for (number, _, street, way), drawn in zip(rows, shapes, strict=True):
        shape = drawn[::-1] if way < 0 else drawn
        points = shape.tolist()
        cuts = [0, *(i for i in range(1, len(points) - 1) if uses.get(tuple(points[i]), 0) > 1), len(points) - 1]
        given = road_tags.amount(times, number) * unit("time", network.time_unit or "s") if times else np.nan
        for a, b in pairwise(cuts):
            tail, head = (builder.node("{} {}".format(*points[i]), *points[i]) for i in (a, b))
            metres = metres_along(shape[a : b + 1])
            seconds = given * metres / (metres_along(shape) or 1) if given >= 0 else np.nan
            street.add(builder, (tail, head), metres, not way, shape[a : b + 1], seconds)
    osm = {"osmid", "osm_id", "highway"}.intersection(frame.columns)
    return builder.build("4326", frame.attrs.get("credit") or road_tags.OSM_CREDIT * bool(osm))


def read_places(path: Path, network: Network) -> list[Document]:
    """Named features as places, in degrees. A building or a park is a point inside it."""
    frame = read_layer(path, network.places_layer, "places", network.crs)
    if "name" not in frame.columns:
        raise InputError(f'{path.name} has no column "name" to call its places by.')
    places = []
    for number, (name, blank, geometry) in enumerate(
        zip(frame["name"], frame["name"].isna(), frame.geometry, strict=True), 1
    ):
        if blank or not str(name).strip() or geometry is None or geometry.is_empty:
            raise InputError(f"{path.name}, feature {number}: a place needs a name and a position.")
        point = geometry.representative_point()
        places.append({"name": str(name).strip(), "x": point.x, "y": point.y})
    return places


def write_layers(layers: Mapping[str, list[dict[str, Any]]], suffix: str, credit: str) -> bytes:
    """Records with a `geometry` in degrees, as a GeoPackage's layers or as one GeoJSON file with a `layer` column."""
    credited = {"credit": credit} if credit else {}
    if suffix != ".gpkg":
        features = [
            {
                "type": "Feature",
                "geometry": row["geometry"].__geo_interface__,
                "properties": {"layer": name} | {k: v for k, v in row.items() if k != "geometry"},
            }
            for name, rows in layers.items()
            for row in rows
        ]
        return json.dumps({"type": "FeatureCollection", "attribution": credit, "features": features}).encode()
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        path = Path(folder, "layers.gpkg")
        for name, rows in layers.items():
            if rows:
                gpd.GeoDataFrame([row | credited for row in rows], crs=4326).to_file(path, layer=name)
        return path.read_bytes()
