"""GeoPackage, GeoJSON and shapefile layers, the places in them, and layers written back."""

import json
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from happviz.formats.delimited import column_name
from happviz.formats.files import decode, read_bytes, read_unpacked
from happviz.formats.networks.builder import MAX_LINKS
from happviz.formats.networks.street_links import KEYS
from happviz.scenario.errors import InputError, LimitError, suggest
from happviz.scenario.fields import composed
from happviz.scenario.model import Network
from happviz.scenario.schema import Document

# A column's other spellings: GDAL writes "_" for ":", and a shapefile keeps ten letters.
_SPELLINGS = {name: key for key in (*sorted(KEYS), "travel_time") for name in (key.replace(":", "_"), key)} | {
    key[:10]: key for key in ("motor_vehicle", "facility_type", "travel_time", "from_node_id")
}
_SPELLINGS |= {key.replace(":", "_")[:10]: key for key in ("oneway:bicycle", "oneway:foot", "public_transport")}
_MALFORMED = (ValueError, KeyError, TypeError, AttributeError, RuntimeError, shapely.errors.ShapelyError)


def _check_count(features: int, path: Path) -> None:
    if features > MAX_LINKS:
        raise LimitError(f"{path.name} has over {MAX_LINKS:,} features. Cut it down to the study area.")


def _read_counted(path: Path, layer: str | None = None) -> Any:
    """Asking for the feature after the last one allowed reads none of the others."""
    _check_count(MAX_LINKS + len(gpd.read_file(path, layer=layer, rows=slice(MAX_LINKS, MAX_LINKS + 1))), path)
    return gpd.read_file(path, layer=layer)


def _check_geometries(features: list[Any], path: Path) -> None:
    """Geopandas does not say which feature it could not read."""
    for number, feature in enumerate(features, 1):
        try:
            if feature["geometry"]:
                shapely.geometry.shape(feature["geometry"])
        except _MALFORMED:
            raise InputError(
                f"{path.name}, feature {number}: its geometry needs a type, and coordinates that are numbers."
            ) from None


def _geojson(path: Path) -> Any:
    features: list[Any] = []
    try:
        text = decode(read_unpacked(path), path.name)
        _check_count(text.count('"Feature"'), path)
        content = json.loads(text)
        crs = (content.get("crs") or {}).get("properties", {}).get("name", "EPSG:4326")
        features = [{"properties": {}, **feature} for feature in content["features"]]
        frame = gpd.GeoDataFrame.from_features(features, crs=crs)
    except _MALFORMED as error:
        _check_geometries(features, path)
        raise InputError(f"{path.name} is not a GeoJSON FeatureCollection: {error}.") from None
    frame.attrs["credit"] = str(content.get("attribution", ""))
    return frame


def _geopackage(path: Path, layer: str | None, wanted: str) -> Any:
    if not read_bytes(path).startswith(b"SQLite format 3"):
        raise InputError(f"{path.name} is not a GeoPackage.")
    try:
        layers = dict(gpd.list_layers(path).to_numpy())
        fitting = [name for name, kind in layers.items() if ("Line" in str(kind)) == (wanted == "streets") and kind]
        layer = layer or ("lines" if wanted == "streets" and {"lines"} == set(fitting) - {"multilinestrings"} else None)
        if layer is None and len(fitting or layers) != 1:
            raise InputError(
                f"{path.name} has several layers that could hold the {wanted}. Name one: {', '.join(layers)}."
            )
        if layer is not None and layer not in layers:
            raise InputError(f'{path.name} has no layer "{layer}".{suggest(layer, layers)}')
        frame = _read_counted(path, layer or (fitting or list(layers))[0])
        if layer == "lines" and "points" in layers and frame.crs:  # as GDAL splits an OpenStreetMap file
            points = gpd.read_file(path, layer="points")
            if "barrier" in points.columns and points.crs:
                frame = pd.concat([frame, points[points["barrier"].notna()].to_crs(frame.crs)], ignore_index=True)
        return frame
    except RuntimeError as error:
        raise InputError(f"{path.name} cannot be read as a GeoPackage: {error}") from None


def _shapefile(path: Path) -> Any:
    beside = {file.suffix.lower() for file in path.parent.iterdir() if file.stem == path.stem}
    if not read_bytes(path).startswith(b"\0\0\x27\x0a"):
        raise InputError(f"{path.name} is not a shapefile.")
    if absent := [suffix for suffix in (".shx", ".dbf") if suffix not in beside]:
        raise InputError(f"{path.name} needs its {' and '.join(absent)} beside it. Copy all of a shapefile's files.")
    try:
        return _read_counted(path)
    except (RuntimeError, ValueError) as error:
        raise InputError(f"{path.name} cannot be read as a shapefile: {error}") from None


def read_layer(path: Path, layer: str | None, wanted: str, crs: str | None) -> Any:
    """A layer in degrees, with tidy column names. `crs` applies if the file states none that fits."""
    if (suffix := path.suffix.lower()) == ".gpkg":
        frame = _geopackage(path, layer, wanted)
    else:
        frame = _shapefile(path) if suffix == ".shp" else _geojson(path)
    frame = frame.rename(columns=lambda name: _SPELLINGS.get(tidy := column_name(str(name)), tidy))
    frame = frame.loc[:, ~frame.columns.duplicated()]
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
        places.append({"name": composed(str(name).strip()), "x": point.x, "y": point.y})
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
