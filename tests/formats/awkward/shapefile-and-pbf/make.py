"""Writes the one street of streets.geojson as a shapefile and as an .osm.pbf file."""

from pathlib import Path

import geopandas

frame = geopandas.read_file("streets.geojson")
frame.to_file("streets.shp")


def varint(n):
    return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + varint(n >> 7)


def field(number, value):
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    return varint(number << 3 | 2) + varint(len(value)) + value


def deltas(*values):
    """Values that never fall, each as its signed difference from the one before."""
    return b"".join(varint(2 * (b - a)) for a, b in zip((0, *values), values, strict=False))


def block(kind, data):
    blob = field(1, data)
    header = field(1, kind) + field(3, len(blob))
    return len(header).to_bytes(4, "big") + header + blob


lons, lats = ([round(degrees * 1e7) for degrees in axis] for axis in frame.geometry[0].xy)
words = field(1, b"".join(field(1, word) for word in (b"", b"highway", b"residential")))
nodes = field(2, field(1, deltas(1, 2)) + field(8, deltas(*lats)) + field(9, deltas(*lons)))
way = field(3, field(1, 101) + field(2, varint(1)) + field(3, varint(2)) + field(8, deltas(1, 2)))
Path("streets.osm.pbf").write_bytes(
    block(b"OSMHeader", field(4, b"OsmSchema-V0.6") + field(4, b"DenseNodes"))
    + block(b"OSMData", words + field(2, nodes))
    + block(b"OSMData", words + field(2, way))
)
