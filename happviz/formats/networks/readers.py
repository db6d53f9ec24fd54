"""Finds the reader for a network file. Each file is read once while it stays unchanged."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from happviz.scenario.errors import InputError
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import Network

_READ_WITH = ("layer", "crs", "length_unit", "speed_unit", "time_unit", "capacity_per")


def read_network(path: Path, network: Network) -> RoadGraph:
    """GMNS (a folder or its link.csv), TNTP, GraphML, OpenStreetMap XML, GeoPackage or GeoJSON."""
    if path.suffix.lower() == ".csv" and path.exists():
        path = path.parent
    if not path.exists():
        raise InputError(f"The network file {path} does not exist.")
    files = [path / name for name in ("node.csv", "link.csv", "config.csv")] if path.is_dir() else [path]
    stamps = tuple((stat.st_mtime_ns, stat.st_size) for file in files if file.exists() and (stat := file.stat()))
    options = Network.model_construct(**{key: getattr(network, key) for key in _READ_WITH})
    return _read(path.resolve(), options, stamps)


def _reader(path: Path) -> Callable[[Path, Network], RoadGraph]:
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
    if name.endswith((".osm", ".xml")):
        from happviz.formats.networks.osm import read_osm

        return read_osm
    if name.endswith((".gpkg", ".geojson", ".json", ".geojson.gz")):
        from happviz.formats.networks.layers import read_street_layer

        return read_street_layer
    raise InputError(
        f"{path.name} is not a known kind of network. Use a GMNS folder, .tntp, .graphml, .osm, .gpkg or .geojson."
    )


@lru_cache(maxsize=6)
def _read(path: Path, options: Network, _stamps: object) -> RoadGraph:
    return _reader(path)(path, options)
