"""Trip tables: TNTP, or GMNS demand.csv."""

from collections.abc import Iterator
from pathlib import Path

from happviz.formats.delimited import read_delimited
from happviz.formats.networks.tntp import read_tntp_trips
from happviz.scenario.errors import InputError
from happviz.scenario.geography import RoadGraph


def _rows(path: Path) -> Iterator[tuple[int, str, str, float]]:
    if path.suffix.lower() == ".tntp":
        yield from read_tntp_trips(path)
        return
    for record in read_delimited(path, ["o_zone_id", "d_zone_id", "volume"]):
        yield record.line, record.id("o_zone_id"), record.id("d_zone_id"), record.number("volume", least=0)


def read_demand(path: Path, graph: RoadGraph) -> list[tuple[int, int, float]]:
    """(origin node, destination node, trips). Where a network names no zones, its nodes serve."""
    zones, rows = graph.zones or graph.index, []
    for line, origin, destination, trips in _rows(path):
        if origin not in zones or destination not in zones:
            unknown = origin if origin not in zones else destination
            raise InputError(f'{path.name}, line {line}: the zone "{unknown}" is not in the network.')
        rows.append((zones[origin], zones[destination], trips))
    return rows
