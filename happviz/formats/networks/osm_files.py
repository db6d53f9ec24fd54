"""What an OpenStreetMap extract holds, from XML or from an Overpass answer."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.parsers import expat

from happviz.formats.files import decode, read_unpacked, read_xml
from happviz.formats.networks.road_tags import is_river
from happviz.scenario.errors import InputError, LimitError

Member = tuple[str, str, str]  # type, id and role
RoadCheck = Callable[[list[str], dict[str, str]], None]  # sees each road's nodes and tags, and may refuse the file
_LARGE_XML = 20_000_000  # bytes


@dataclass
class Extract:
    """The parts that routing needs: every node, and only the ways that are roads, paths or rivers."""

    nodes: dict[str, tuple[float, float]] = field(default_factory=dict)
    barriers: dict[str, dict[str, str]] = field(default_factory=dict)
    ways: dict[str, tuple[list[str], dict[str, str]]] = field(default_factory=dict)
    restrictions: list[tuple[list[Member], dict[str, str]]] = field(default_factory=list)
    rivers: list[list[str]] = field(default_factory=list)
    ferries: int = 0
    check: RoadCheck | None = None

    def add(self, kind: str, name: str, parts: list[Any], tags: dict[str, str]) -> None:
        """Keep an element, with its nodes or members, if its tags make it matter."""
        if kind == "node" and "barrier" in tags:
            self.barriers[name] = tags
        elif kind == "way" and "highway" in tags:
            self.ways[name] = parts, tags
            if self.check:
                self.check(parts, tags)
        elif kind == "way" and is_river(tags):
            self.rivers.append(parts)
        elif kind == "way":
            self.ferries += tags.get("route") == "ferry"
        elif kind == "relation" and tags.get("type", "").startswith("restriction"):
            self.restrictions.append((parts, tags))


def read_osm_xml(path: Path, check: RoadCheck) -> Extract:
    """An XML extract, which may be compressed. What an editor has marked as deleted is left out."""
    xml = read_xml(path)
    if len(xml) > _LARGE_XML:  # the ways come after the nodes, and tell sooner that there are too many
        try:
            _parse(b"<osm>" + xml[xml.find(b"<way ") :], path, Extract(check=check))
        except LimitError:
            raise
        except InputError:
            pass  # reported below, with the right line
    return _parse(xml, path, Extract())


def _parse(xml: bytes, path: Path, extract: Extract) -> Extract:
    parser = expat.ParserCreate()
    element: dict[str, str] = {}
    parts: list[Any] = []
    tags: dict[str, str] = {}

    def start(kind: str, values: dict[str, str]) -> None:
        nonlocal element, parts, tags
        if kind == "nd":
            parts.append(values.get("ref"))
        elif kind == "tag":
            tags[values["k"].strip().lower()] = values.get("v", "")
        elif kind == "member":
            parts.append((values["type"], values["ref"], values.get("role", "")))
        elif kind in ("node", "way", "relation"):
            element, parts, tags = values, [], {}

    def end(kind: str) -> None:
        if (
            kind in ("node", "way", "relation")
            and element.get("action") != "delete"
            and element.get("visible") != "false"
        ):
            if kind == "node":
                extract.nodes[element["id"]] = float(element["lon"]), float(element["lat"])
            extract.add(kind, element["id"], parts, tags)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    try:
        parser.Parse(xml, True)
    except KeyError as error:
        raise InputError(f"{path.name}, line {parser.CurrentLineNumber}: an element has no {error}.") from None
    except (expat.ExpatError, ValueError) as error:
        raise InputError(f"{path.name} is not valid OpenStreetMap XML: {error}.") from None
    return extract


def from_overpass(answer: Any) -> Extract:
    """Overpass's JSON. Raises KeyError, TypeError or ValueError if it is something else."""
    extract = Extract()
    for element in answer["elements"]:
        kind, name = element["type"], str(element["id"])
        if kind == "node":
            extract.nodes[name] = float(element["lon"]), float(element["lat"])
        members = [(each["type"], str(each["ref"]), each.get("role", "")) for each in element.get("members", ())]
        nodes = [str(node) for node in element.get("nodes", ())]
        extract.add(kind, name, [*members, *nodes], dict(element.get("tags", {})))
    return extract


def read_overpass(path: Path) -> Extract:
    """A saved Overpass answer."""
    try:
        return from_overpass(json.loads(decode(read_unpacked(path), path.name)))
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is not an Overpass answer ({error}). Delete it, to download it again.") from None
