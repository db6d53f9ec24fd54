"""What an OpenStreetMap extract holds: a file, which pyosmium reads, or an Overpass answer."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from happviz.formats.files import decode, read_bytes, read_unpacked, read_xml
from happviz.formats.networks import road_tags
from happviz.scenario.errors import InputError

Member = tuple[str, str, str]  # type, id and role
RoadCheck = Callable[[list[str], dict[str, str]], None]  # sees each road's nodes and tags, and may refuse the file
NOTE = "happviz_note"  # the key under which a saved download says what place it is of

_KINDS = {"n": "node", "w": "way", "r": "relation"}
_KEYS = ("highway", "railway", "public_transport", "man_made", "route", "waterway", "natural", "type")
_ROOT = re.compile(rb"<osm(?=[\s/>])[^>]*?(?=/?>)")
_DELETED = re.compile(rb"""<(node|way|relation)\s[^<>]*\baction\s*=\s*["']delete["'][^<>]*?(/?)>""")
# What libosmium refuses and routing does not need: Overpass's extra geometry, and who edited an element when.
_NEEDLESS = re.compile(
    rb"""<center\b[^<>]*/>|<nd(?:\s+l(?:at|on)\s*=\s*["'][^"']*["'])*\s*/>"""
    rb"""|\s(?:timestamp|uid|changeset|version(?!="0\.6"))\s*=\s*["'][^"']*["']"""
)


class Group(NamedTuple):
    """A relation that makes one thing of several ways: a square, a lake or a ferry's route."""

    ways: list[str]
    tags: dict[str, str]


@dataclass
class Extract:
    """The parts that routing needs. `members` has the nodes of each way of a group, whatever its own tags."""

    nodes: dict[str, tuple[float, float]] = field(default_factory=dict)
    barriers: dict[str, dict[str, str]] = field(default_factory=dict)
    ways: dict[str, tuple[list[str], dict[str, str]]] = field(default_factory=dict)
    restrictions: list[tuple[list[Member], dict[str, str]]] = field(default_factory=list)
    rivers: list[list[str]] = field(default_factory=list)
    squares: list[Group] = field(default_factory=list)
    waters: list[Group] = field(default_factory=list)
    ferry_routes: list[Group] = field(default_factory=list)
    members: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add_way(self, name: str, nodes: Callable[[], list[str]], tags: dict[str, str]) -> None:
        """Keep a way if it can be travelled, or is water. Only then are its `nodes` asked for."""
        if "highway" in tags or road_tags.other_way(tags):
            self.ways[name] = nodes(), tags
        elif road_tags.is_river(tags):
            self.rivers.append(nodes())

    def add_relation(self, members: list[Member], tags: dict[str, str]) -> None:
        """Keep a relation if it is a turn restriction or a group."""
        kind = tags.get("type", "")
        ways = [name for what, name, role in members if what == "way" and not role.startswith(("platform", "stop"))]
        if kind.startswith("restriction"):
            self.restrictions.append((members, tags))
        elif road_tags.is_ferry(tags):
            self.ferry_routes.append(Group(ways, tags))
        elif kind == "multipolygon" and ("highway" in tags or road_tags.other_way(tags)):
            self.squares.append(Group(ways, tags | {"area": "yes"}))
        elif kind == "multipolygon" and road_tags.is_river(tags):
            self.waters.append(Group(ways, tags))

    def grouped(self) -> set[str]:
        """The ids of the ways of all groups."""
        return {name for group in (*self.squares, *self.waters, *self.ferry_routes) for name in group.ways}


def _tidy(tags: Iterable[tuple[str, str]]) -> dict[str, str]:
    return {key.strip().lower(): value for key, value in tags}


def _elements(source: Any, kinds: Any, keys: Iterable[str] = (), *before: Any) -> Iterator[Any]:
    """One pass over a file, for the elements of some kinds that have one of `keys`. `before` sees all of them."""
    import osmium

    reader: Any = osmium.FileProcessor(source, kinds)
    for handler in before:
        reader.with_filter(handler)
    if spellings := [spelled for key in keys for spelled in (key, key.title(), key.capitalize(), key.upper())]:
        reader.with_filter(osmium.filter.KeyFilter(*spellings))
    return (element for element in reader if element.visible)


def _node_ids(way: Any, extract: Extract) -> list[str]:
    """A way's nodes. The locations that it holds itself, as after `osmium add-locations-to-ways`, are kept."""
    names = []
    for node in way.nodes:
        names.append(name := str(node.ref))
        if node.location.valid():
            extract.nodes[name] = node.lon, node.lat
    return names


def _read_ways(source: Any, extract: Extract, check: RoadCheck) -> None:
    from osmium.osm import RELATION, WAY

    for element in _elements(source, WAY | RELATION, _KEYS):
        name, tags = str(element.id), _tidy(element.tags)
        if element.is_relation():
            extract.add_relation([(_KINDS[each.type], str(each.ref), each.role) for each in element.members], tags)
            continue
        extract.add_way(name, partial(_node_ids, element, extract), tags)
        if name in extract.ways:
            check(*extract.ways[name])
    if grouped := set(map(int, extract.grouped())):
        extract.members = {str(way.id): _node_ids(way, extract) for way in _elements(source, WAY) if way.id in grouped}


def _read_nodes(source: Any, extract: Extract) -> None:
    """Find the barriers, and locate the nodes of the ways. All other nodes stay in libosmium's compact table."""
    import osmium

    lines = (*(nodes for nodes, _ in extract.ways.values()), *extract.rivers, *extract.members.values())
    wanted = {int(name) for line in lines for name in line if name not in extract.nodes}
    table = osmium.index.create_map("flex_mem")
    filler = osmium.NodeLocationsForWays(table)
    filler.ignore_errors()
    for node in _elements(source, osmium.osm.NODE, ["barrier"], filler):
        extract.barriers[str(node.id)] = _tidy(node.tags)
    with osmium.io.Reader(osmium.io.FileBuffer(b"w1 Nn1\n", "opl")) as one_way:
        osmium.apply(one_way, filler)  # the table is sorted, and so can be searched, only once a way has come by

    def keep(number: int, location: Any) -> None:
        if not location.valid():
            raise ValueError(f"node {number} has no latitude and longitude in degrees")
        extract.nodes[str(number)] = location.lon, location.lat

    for number in wanted:
        with suppress(KeyError):  # it lies beyond the edge of the extract
            if number >= 0:
                keep(number, table.get(number))
    if min(wanted, default=0) < 0:  # an editor gives new nodes negative ids, which the table cannot hold
        for node in _elements(source, osmium.osm.NODE):
            if node.id < 0 and node.id in wanted:
                keep(node.id, node.location)


def _read(data: bytes, form: str, check: RoadCheck) -> Extract:
    """The ways come first, since they tell soonest that a file is too large."""
    import osmium

    source, extract = osmium.io.FileBuffer(data, form), Extract()
    with osmium.io.Reader(source, osmium.osm.NOTHING) as reader:
        if reader.header().has_multiple_object_versions:
            raise ValueError("it holds the map's history or changes, and not one state of it")
    _read_ways(source, extract, check)
    _read_nodes(source, extract)
    return extract


def read_osm_file(path: Path, check: RoadCheck) -> Extract:
    """An extract in PBF, or in XML that may be compressed. What an editor has marked as deleted is left out."""
    import osmium

    refusals, binary = (
        (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError),
        path.suffix.lower() == ".pbf",
    )
    try:
        if binary:
            return _read(read_bytes(path), "pbf", check)
        xml = _ROOT.sub(b'<osm version="0.6"', read_xml(path), count=1)
        if b"delete" in xml:
            xml = _DELETED.sub(rb'<\1 id="0" visible="false"\2>', xml)
        with suppress(*refusals):
            return _read(xml, "osm", check)
        return _read(_NEEDLESS.sub(b"", xml), "osm", check)
    except refusals as error:
        cause = str(error).removeprefix("PBF error: ").rstrip(".")
        if not binary:
            raise InputError(f"{path.name} is not valid OpenStreetMap XML: {cause}.") from None
        whole = re.search("required feature|not implemented|not supported|history", cause)
        advice = (
            "Save it as a plain extract, with the osmium tool." if whole else "If it was cut short, fetch it again."
        )
        raise InputError(f"{path.name} cannot be read as OpenStreetMap PBF: {cause}. {advice}") from None


def from_overpass(answer: Any) -> Extract:
    """Overpass's JSON. Raises KeyError, TypeError or ValueError if it is something else."""
    extract, lines = Extract(), {}
    for element in answer["elements"]:
        kind, name, tags = element["type"], str(element["id"]), _tidy(dict(element.get("tags", {})).items())
        if kind == "node":
            extract.nodes[name] = float(element["lon"]), float(element["lat"])
            if "barrier" in tags:
                extract.barriers[name] = tags
        elif kind == "way":
            lines[name] = [str(node) for node in element.get("nodes", ())]
            extract.add_way(name, lines[name].copy, tags)
        else:
            members = element.get("members", ())
            extract.add_relation([(each["type"], str(each["ref"]), each.get("role", "")) for each in members], tags)
    extract.members = {name: lines[name] for name in extract.grouped() if name in lines}
    return extract


def read_overpass(path: Path) -> Extract:
    """A saved Overpass answer."""
    try:
        answer = json.loads(decode(read_unpacked(path), path.name))
        extract = from_overpass(answer)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is not an Overpass answer ({error}). Delete it, to download it again.") from None
    older = f"an earlier version fetched them, without ferries, platforms or lakes. Delete {path.name} from the cache."
    if note := str(answer.get(NOTE, older)):
        extract.notes.append(note)
    return extract
