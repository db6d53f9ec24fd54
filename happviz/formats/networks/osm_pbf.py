"""OpenStreetMap's PBF format: blocks of protocol buffers, as wiki.openstreetmap.org/wiki/PBF_Format defines them.

GDAL reads it too, but drops the node ids and the members of relations, which turn restrictions need.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from typing import Any

from happviz.formats.files import check_size, read_bytes
from happviz.formats.networks.osm_files import Extract, RoadCheck
from happviz.scenario.errors import InputError

_KINDS = ("node", "way", "relation")
_LARGEST_BLOCK = 32 << 20


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for shift in range(0, 70, 7):
        value, at = value | (data[at] & 127) << shift, at + 1
        if data[at - 1] < 128:
            return value, at
    raise ValueError("a number is too long")


def _fields(data: bytes) -> dict[int, list[Any]]:
    """A message's values by field number."""
    found, at = defaultdict(list), 0
    while at < len(data):
        key, at = _varint(data, at)
        value: Any
        if key & 7 == 0:
            value, at = _varint(data, at)
        else:
            size, at = _varint(data, at) if key & 7 == 2 else ({1: 8, 5: 4}[key & 7], at)
            value, at = data[at : at + size], at + size
        found[key >> 3].append(value)
    if at > len(data):
        raise ValueError("it is cut short")
    return found


def _numbers(values: list[Any]) -> list[int]:
    """A repeated field, packed or not."""
    numbers = []
    for value in values:
        if isinstance(value, int):
            numbers.append(value)
            continue
        at = 0
        while at < len(value):
            number, at = _varint(value, at)
            numbers.append(number)
    return numbers


def _signed(values: list[Any]) -> list[int]:
    """Signed numbers, each stored as its difference from the one before."""
    return list(accumulate(number >> 1 ^ -(number & 1) for number in _numbers(values)))


def _int64(number: int) -> int:
    return number - (number >> 63 << 64)


def _blocks(data: bytes, name: str) -> Iterator[bytes]:
    at = unpacked = 0
    while at < len(data):
        size = int.from_bytes(data[at : at + 4], "big")
        header, at = _fields(data[at + 4 : at + 4 + size]), at + 4 + size
        blob, at = _fields(data[at : at + header[3][0]]), at + header[3][0]
        if at > len(data) or not (blob[1] or blob[3]):
            raise ValueError("it is cut short, or compressed with something other than zlib")
        block = blob[1][0] if blob[1] else zlib.decompressobj().decompress(blob[3][0], _LARGEST_BLOCK)
        check_size(unpacked := unpacked + len(block), f"{name}, unpacked,")
        if header[1] == [b"OSMData"]:
            yield block
        elif b"HistoricalInformation" in _fields(block)[4]:
            raise ValueError("it holds the map's history")


def _has_nodes(block: dict[int, list[Any]]) -> bool:
    """A group holds one kind of element, so its first field tells."""
    return any(group[0] >> 3 in (1, 2) for group in block[2] if group)


def _read_block(block: dict[int, list[Any]], extract: Extract) -> None:
    words = [word.decode(errors="replace") for word in _fields(block[1][0])[1]]
    grain, north, east = (_int64((block[n] or [usual])[0]) for n, usual in ((17, 100), (19, 0), (20, 0)))

    def tags(element: dict[int, list[Any]]) -> dict[str, str]:
        return {words[k]: words[v] for k, v in zip(_numbers(element[2]), _numbers(element[3]), strict=True)}

    def locate(nodes: dict[int, list[Any]]) -> list[str]:
        names = list(map(str, _signed(nodes[1])))
        for name, y, x in zip(names, _signed(nodes[8]), _signed(nodes[9]), strict=True):
            extract.nodes[name] = (east + grain * x) / 1e9, (north + grain * y) / 1e9
        return names

    for group in map(_fields, block[2]):
        for node in map(_fields, group[1]):
            extract.add("node", locate(node)[0], [], tags(node))
        for dense in map(_fields, group[2]):
            pairs = iter(_numbers(dense[10]))  # key, value, key, value, and 0 after each node
            for name in locate(dense):
                found = {}
                while key := next(pairs, 0):
                    found[words[key]] = words[next(pairs, 0)]
                extract.add("node", name, [], found)
        for way in map(_fields, group[3]):
            found = tags(way)
            nodes = list(map(str, _signed(way[8]))) if found.keys() & {"highway", "waterway", "natural"} else []
            extract.add("way", str(_int64(way[1][0])), nodes, found)
        for relation in map(_fields, group[4]):
            columns = zip(_numbers(relation[10]), _signed(relation[9]), _numbers(relation[8]), strict=True)
            members = [(_KINDS[kind], str(name), words[role]) for kind, name, role in columns]
            extract.add("relation", str(relation[1][0]), members, tags(relation))


def read_pbf(path: Path, check: RoadCheck) -> Extract:
    """An .osm.pbf extract. The ways are read first, since they tell soonest that it is too large."""
    extract = Extract(check=check)
    try:
        for block in sorted(map(_fields, _blocks(read_bytes(path), path.name)), key=_has_nodes):
            _read_block(block, extract)
    except (ValueError, LookupError, TypeError, AttributeError, zlib.error) as error:
        cause = f": {error}" if isinstance(error, ValueError) else ""
        raise InputError(f"{path.name} cannot be read as OpenStreetMap PBF{cause}. Download it again.") from None
    return extract
