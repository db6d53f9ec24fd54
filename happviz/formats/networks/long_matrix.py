"""Travel times with one row for each pair of places, as r5r and r5py write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from happviz.formats.delimited import Record, column_name
from happviz.formats.networks.builder import GraphBuilder
from happviz.formats.networks.units import trip_seconds, unit
from happviz.scenario.errors import InputError
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR, Network
from happviz.scenario.words import listing

_ORIGINS = ("from_id", "fromid", "from", "origin", "origin_id", "from_place", "from_zone", "o_zone_id")
_DESTINATIONS = ("to_id", "toid", "to", "destination", "destination_id", "to_place", "to_zone", "d_zone_id")
_MODES = ("mode", "modes", "transport_mode", "transport_modes", "travel_mode")
_TIME = re.compile(
    r"(?P<name>travel_?time|total_time|time|duration|minutes|seconds)"
    r"(?:_p(?P<percentile>\d+))?(?:_?[(\[]?(?P<unit>s|sec|seconds|min|mins|minutes|h|hours)[)\]]?)?"
)
_SAME_MODE = {
    **dict.fromkeys(("auto", "drive", "driving"), CAR),
    **dict.fromkeys(("foot", "walking"), "walk"),
    **dict.fromkeys(("bicycle", "cycle", "cycling"), "bike"),
}
_MOST_MODES = 50


class Header(NamedTuple):
    """The names of all columns, and of those that are read. `unit` is the one that the time's column names, if any."""

    names: list[str]
    origin: str
    destination: str
    time: str
    mode: str
    unit: str
    other_times: list[str]


def long_header(cells: Sequence[str]) -> Header | None:
    """What a row says, if it is the header of such a table. Of several percentiles, that nearest the median is read."""
    names = [column_name(cell) for cell in cells]
    origin, destination, mode = (
        next((n for n in known if n in names), "") for known in (_ORIGINS, _DESTINATIONS, _MODES)
    )
    times = [match for name in names if (match := _TIME.fullmatch(name))]
    if not (origin and destination and times):
        return None
    while not names[-1]:
        names.pop()
    time, *others = sorted(
        times, key=lambda m: (not m[0].startswith(("travel", "total")), abs(int(m["percentile"] or 50) - 50))
    )
    named_unit = time["unit"] or (time["name"] if time["name"] in ("minutes", "seconds") else "")
    return Header(names, origin, destination, time[0], mode, named_unit, [other[0] for other in others])


def _mode_name(text: str) -> str:
    """A cell's mode by the name that scenarios use. A trip by "WALK;TRANSIT" is one by transit."""
    text = unicodedata.normalize("NFKC", text).lower().replace("transportmode.", "")
    parts = [part.strip(" .") for part in re.split(r"""[,;+|\[\]'"]""", text)]
    modes = list(dict.fromkeys(_SAME_MODE.get(part, part) for part in parts if part))
    return "+".join([mode for mode in modes if mode != "walk"] or modes)


def _has_row_numbers(header: Header, rows: Sequence[tuple[int, list[str]]]) -> bool:
    """Whether each row begins with its number, over which R's write.table puts no header."""
    width = len(header.names) + 1
    numbered = (len(cells) == width and cells[0] == str(number) for number, (_, cells) in enumerate(rows, 1))
    return all(numbered) and any(cells[-1].strip() for _, cells in rows)


def _record(header: Header, line: int, cells: Sequence[str], source: str, decimal_comma: bool) -> Record:
    record = Record(source, line, dict(zip(header.names, cells, strict=False)), decimal_comma)
    if any(cell.strip() for cell in cells[len(header.names) :]):
        raise record.error("a cell stands under no header. Is there a stray or unquoted separator?")
    return record


def read_long_matrix(
    header: Header,
    rows: Sequence[tuple[int, list[str]]],
    decimal_comma: bool,
    builder: GraphBuilder,
    network: Network,
) -> RoadGraph:
    """A one-way link for each row of the builder's mode that has a time. All modes number the places alike.

    A table with modes but no row for a car gives its first mode when it is asked for a car's.
    """
    usual = unit("time", network.time_unit or header.unit or "min")
    if _has_row_numbers(header, rows):
        header = header._replace(names=["", *header.names])
    times: dict[str, dict[tuple[int, int], float]] = {}
    names: dict[str, str] = {}
    bare = False
    for line, cells in rows:
        record = _record(header, line, cells, builder.source, decimal_comma)
        if column_name(record.get(header.time)) == header.time:  # tables were joined with their headers
            continue
        ends = builder.node(record.id(header.origin)), builder.node(record.id(header.destination))
        if (said := record.text(header.mode) if header.mode else CAR) not in names:
            names[said] = _mode_name(said)
        of_mode = times.setdefault(names[said], {})
        if len(times) > _MOST_MODES or not names[said]:
            raise record.error(f'{header.mode} = "{said}" is no mode, or there are over {_MOST_MODES} of them.')
        if ends[0] == ends[1]:
            continue
        seconds, has_unit = trip_seconds(record, header.time, usual)
        bare |= not has_unit
        if of_mode.setdefault(ends, seconds) != seconds:
            raise record.error(
                f"the trip from {record.get(header.origin)} to {record.get(header.destination)} has another time in an "
                "earlier row. Keep one departure time, and tell modes apart in a column mode."
            )
    modes = [mode for mode, of_mode in times.items() if min(of_mode.values(), default=math.inf) < math.inf]
    if not modes:
        raise InputError(f"{builder.source} has no trip with a {header.time} between two places.")
    if builder.mode not in modes:
        builder.mode = modes[0]
    for (origin, destination), seconds in times[builder.mode].items():
        if seconds < math.inf:
            builder.link(origin, destination, seconds)
    builder.timed_modes = tuple(modes) if header.mode else ()
    if bare and not (network.time_unit or header.unit):
        builder.notes.append("times were read as minutes, each for one direction. time_unit sets another.")
    builder.notes += _notes(header, modes, builder.index)
    builder.counted["have a time of 0, and take one step"] = sum(
        t == 0 for each in times.values() for t in each.values()
    )
    return builder.build()


def _notes(header: Header, modes: list[str], places: Iterable[str]) -> Iterable[str]:
    spellings: dict[str, str] = {}
    for place in places:
        if (first := spellings.setdefault(unicodedata.normalize("NFKC", place).lower().strip("."), place)) != place:
            yield f'"{first}" and "{place}" were taken as two places.'
            break
    if header.other_times:
        yield f"the times are those of {header.time}, and not of {listing(header.other_times, 'or')}."
    if header.mode:
        yield f"it has times by {listing(modes)}. Each holds all day."
    yield "a trip goes by way of other places where that is faster, or where its own row is blank or absent."
