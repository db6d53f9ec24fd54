"""TNTP networks and trip tables."""

import math
import re
import statistics
from collections.abc import Iterator
from pathlib import Path

from happviz.formats.files import decode, read_bytes
from happviz.formats.networks.builder import GraphBuilder
from happviz.formats.networks.units import unit
from happviz.scenario.errors import InputError
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR, Network

_TAG = re.compile(r"<([^>]+)>(.*)")
_TIME_UNIT = re.compile(r"time\s*[(\[]\s*(s|sec|seconds|min|minutes|h|hr|hrs|hours)\s*[)\]]", re.IGNORECASE)


class _TntpFile:
    """The metadata of a file, and its other lines without comments."""

    def __init__(self, path: Path) -> None:
        self.name = path.name
        self.metadata: dict[str, tuple[int, str]] = {}
        self.lines: list[tuple[int, str]] = []
        content = decode(read_bytes(path), path.name)
        self.time_unit = found[1] if (found := _TIME_UNIT.search(content[:5000])) else None  # in a column's header
        for number, line in enumerate(content.split("\n"), 1):
            if text := line.partition("~")[0].strip():
                if tag := _TAG.match(text):
                    self.metadata[" ".join(tag[1].upper().split())] = number, tag[2].strip()
                else:
                    self.lines.append((number, text))

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {cause}")

    def number(self, line: int, text: str, what: str, signed: bool = False) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if math.isnan(value) or (value < 0 and not signed):
            raise self.error(line, f'{what} is "{text}", not a number{"" if signed else " of 0 or more"}.')
        return value

    def whole(self, line: int, text: str, what: str) -> int:
        if not (value := self.number(line, text, what)).is_integer():
            raise self.error(line, f'{what} is "{text}", not a whole number.')
        return int(value)

    def count(self, tag: str) -> int | None:
        return self.whole(*self.metadata[tag], f"<{tag}>") if tag in self.metadata else None

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The fields of each line, less a header of words."""
        for index, (number, text) in enumerate(self.lines):
            fields = text.replace(";", " ").split()
            if fields and not (index == 0 and not any(letter.isdigit() for letter in text)):
                yield number, fields


def _coordinates(path: Path) -> dict[str, tuple[float, float]]:
    stem = re.sub(r"[_.-]?net(work)?$", "", path.stem.lower())
    wanted = re.compile(rf"{re.escape(stem)}[_.-]?nodes?\.tntp")
    beside = sorted(each for each in path.parent.iterdir() if wanted.fullmatch(each.name.lower()))
    if not beside:
        return {}
    file, found = _TntpFile(beside[0]), {}
    for line, fields in file.rows():
        if len(fields) < 3:
            raise file.error(line, "a node needs its number, x and y.")
        x, y = (file.number(line, text, "a coordinate", signed=True) for text in fields[1:3])
        found[str(file.whole(line, fields[0], "the node"))] = x, y
    return found


def _optional(fields: list[str], index: int) -> float:
    try:
        return float(fields[index])
    except (IndexError, ValueError):
        return math.nan


def _unit_note(hours: list[float]) -> str:
    """`hours` are each link's time over its length divided by its speed, which is 1 where times are hours."""
    note = "it states no unit of time, so minutes were assumed."
    if hours and 0.8 < statistics.median(hours) < 1.25:
        return f'{note} Its times are its lengths over its speeds: if those are per hour, set time_unit = "h".'
    return f"{note} time_unit sets another."


def read_tntp(path: Path, network: Network, mode: str = CAR) -> RoadGraph:
    """A `_net.tntp` file, with coordinates from the `_node.tntp` file beside it if there is one."""
    file, builder, xy = _TntpFile(path), GraphBuilder(path.name), _coordinates(path)
    builder.check_size(0, len(file.lines) - 1)
    seconds, hours = unit("time", network.time_unit or file.time_unit or "min"), []
    metres = unit("length", network.length_unit) if network.length_unit else math.nan
    first_through, zones, links = file.count("FIRST THRU NODE") or 1, file.count("NUMBER OF ZONES"), 0

    def node(line: int, text: str) -> int:
        number = file.whole(line, text, "a node")
        index = builder.node(str(number), *xy.get(str(number), ()))
        if number < first_through:
            builder.closed_nodes.add(index)
        if zones is None or number <= zones:
            builder.zones[str(number)] = index
        return index

    for line, fields in file.rows():
        if len(fields) < 5:
            raise file.error(line, "a link needs its two nodes, capacity, length and free-flow time.")
        ends, links = (node(line, fields[0]), node(line, fields[1])), links + 1
        capacity, length, time = (
            file.number(line, text, what)
            for text, what in zip(fields[2:5], ("capacity", "length", "free-flow time"), strict=True)
        )
        if math.isinf(time):
            builder.counted["with an infinite time were left out"] += 1
            continue
        b, speed, toll = (_optional(fields, index) for index in (5, 7, 8))
        hours += [time * speed / length] if speed > 0 and time and length else []
        builder.counted["have a toll, which is not charged"] += toll > 0
        if capacity <= 1 and (b == 0 or (capacity == 1 and b < 0.01)):  # b weighs volume over capacity in the delay
            builder.counted["have a placeholder capacity of 0 or 1 with b near 0, and so no limit"] += 1
            capacity = math.inf
        builder.counted["have a capacity of 0, which closes a road wherever capacity counts"] += capacity == 0
        lanes = max(1, round(capacity / 1800)) if math.isfinite(capacity) else 1
        builder.link(
            *ends,
            time * seconds,
            capacity=capacity if math.isfinite(capacity) else math.nan,
            lane_metres=length * metres * lanes,
        )
    if (stated := file.count("NUMBER OF LINKS")) not in (None, links):
        raise InputError(f"{path.name} says that it has {stated} links, but lists {links}. Is it cut short?")
    builder.notes += [] if network.time_unit or file.time_unit else [_unit_note(hours)]
    return builder.build()


def read_tntp_trips(path: Path) -> Iterator[tuple[int, str, str, float]]:
    """(line, origin, destination, trips) of a `_trips.tntp` file."""
    file, origin, total = _TntpFile(path), None, 0.0
    for line, text in file.lines:
        if text[:6].lower() == "origin":
            origin = str(file.whole(line, text[6:].strip(" \t:;"), "the origin"))
            continue
        fields = text.replace(";", " ").replace(":", " : ").split()
        if fields and (origin is None or len(fields) % 3 or set(fields[1::3]) != {":"}):
            raise file.error(line, 'expected "Origin 1" and then pairs such as "2 : 100.0;".')
        for zone, trips in zip(fields[::3], fields[2::3], strict=True):
            if count := file.number(line, trips, "the number of trips"):
                total += count
                yield line, str(origin), str(file.whole(line, zone, "the destination")), count
    if "TOTAL OD FLOW" in file.metadata:
        stated = file.number(*file.metadata["TOTAL OD FLOW"], "<TOTAL OD FLOW>")
        if abs(total - stated) > 1 + 0.001 * stated:
            raise InputError(
                f"{path.name} says that it has {stated:,.0f} trips, but lists {total:,.0f}. Is it cut short?"
            )
