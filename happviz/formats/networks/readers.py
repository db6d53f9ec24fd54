"""Finds the reader for a network file. Each file is read once while it stays unchanged."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import lru_cache
from pathlib import Path

from happviz.scenario.errors import InputError
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR, Network

SUFFIXES = (".tntp", ".graphml", ".osm", ".xml", ".gpkg", ".geojson", ".json", ".shp", ".gz", ".bz2", ".pbf")
GMNS_FILES = ("node.csv", "link.csv", "config.csv")
_COMPANIONS = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".tntp": (".tntp",)}
_READ_WITH = ("layer", "crs", "length_unit", "speed_unit", "time_unit", "capacity_per")


def read_network(path: Path, network: Network, mode: str = CAR) -> RoadGraph:
    """The ways open to a car, or to "walk", "wheelchair" or "bike", in a file or a GMNS folder."""
    if not path.exists():
        raise InputError(f"The network file {path} does not exist.")
    if path.name.lower() in GMNS_FILES:
        path = path.parent
    path = path.resolve()
    options = Network.model_construct(**{key: getattr(network, key) for key in _READ_WITH})
    with _turn_at(path):
        return _read(path, options, mode, tuple(stamp(file) for file in _files_read(path) if file.exists()))


@lru_cache(maxsize=32)
def _turn_at(_path: Path) -> AbstractContextManager[object]:
    """A lock, so that visitors who want one file at the same time wait for one reading of it."""
    return threading.Lock()


def _files_read(path: Path) -> list[Path]:
    """The files that a reader may open: a folder's tables, or a file and its companions."""
    if path.is_dir():
        return [file for file in sorted(path.iterdir()) if file.suffix.lower() == ".csv"]
    if companions := _COMPANIONS.get(path.suffix.lower()):
        return [path, *(file for file in sorted(path.parent.iterdir()) if file.suffix.lower() in companions)]
    return [path]


def stamp(file: Path) -> tuple[object, ...]:
    """What changes when a file does. Copying and unpacking keep the time of writing, so that alone is not enough."""
    stat = file.stat()
    return file.name, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns, stat.st_ino


def _reader(path: Path) -> Callable[[Path, Network, str], RoadGraph]:
    name = path.name.lower()
    if path.is_dir():
        from happviz.formats.networks.gmns import read_gmns

        return read_gmns
    if name.endswith(".tntp"):
        from happviz.formats.networks.tntp import read_tntp

        return read_tntp
    if name.endswith(".graphml"):
        from happviz.formats.networks.graphml import read_graphml

        return read_graphml
    if name.endswith((".osm", ".xml", ".osm.bz2", ".osm.gz", ".xml.bz2", ".xml.gz", ".pbf", ".overpass.json.gz")):
        from happviz.formats.networks.osm import read_osm

        return read_osm
    if name.endswith((".gpkg", ".geojson", ".json", ".geojson.gz", ".geojson.bz2", ".json.gz", ".shp")):
        from happviz.formats.networks.street_layer import read_street_layer

        return read_street_layer
    if name.endswith((".csv", ".tsv", ".txt", ".xlsx")):
        from happviz.formats.networks.matrix import read_matrix

        return read_matrix
    unpack = " Unpack it first." if name.endswith((".zip", ".gz", ".bz2")) else ""
    raise InputError(
        f"{path.name} is not a known kind of network.{unpack} "
        "Use a GMNS folder, .tntp, .graphml, .osm, .osm.pbf, .gpkg, .geojson, .shp, or a matrix of times."
    )


@lru_cache(maxsize=6)
def _read(path: Path, options: Network, mode: str, _stamps: object) -> RoadGraph:
    return _reader(path)(path, options, mode)
