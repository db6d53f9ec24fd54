"""Units of length, speed and time as network files and users name them."""

import math
import re
from dataclasses import replace

from happviz.formats.delimited import Record
from happviz.scenario.clock import seconds_of_day
from happviz.scenario.errors import InputError

_MILE = 1609.344
_UNITS = {
    "length": {
        **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0),
        **dict.fromkeys(("km", "kilometer", "kilometers", "kilometre", "kilometres"), 1000.0),
        **dict.fromkeys(("ft", "foot", "feet"), 0.3048),
        **dict.fromkeys(("mi", "mile", "miles"), _MILE),
    },
    "speed": {**dict.fromkeys(("km/h", "kmh", "kph", "kmph", "km/hr"), 1 / 3.6), "mph": _MILE / 3600, "m/s": 1.0},
    "time": {
        **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
        **dict.fromkeys(("min", "mins", "minute", "minutes"), 60.0),
        **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
    },
}
_EXAMPLES = {"length": "m, km, ft or mi", "speed": "km/h, mph or m/s", "time": 's, min, h or "0.01 h"'}
_NO_TRIP = ("", "-", "--", "\N{EN DASH}", "x", "na", "n/a", "#n/a", "<na>", "nan", "nat", "inf", "null", "none")


def amount_in(record: Record, column: str, kind: str) -> tuple[float, float | None]:
    """A cell's number, NaN if it is blank, and the size of its unit if it names one, as "35 mph" does."""
    found = re.fullmatch(r"([\d.,]+)\s*([a-z/]+)", record.get(column).lower())
    if not found or found[2] not in _UNITS[kind]:
        return record.number(column, math.nan, least=0), None
    return replace(record, cells={column: found[1]}).number(column), _UNITS[kind][found[2]]


def trip_seconds(record: Record, column: str, usual: float) -> tuple[float, bool]:
    """The seconds in a cell of a matrix, infinite for no trip, and whether it needed no `usual` unit to say so."""
    if (text := record.get(column)).lower() in _NO_TRIP:
        return math.inf, True
    if ":" in text and (clock := seconds_of_day(text.removeprefix("0 days "))) is not None:  # pandas writes the days
        return clock, True
    amount, own = amount_in(record, column, "time")
    return amount * (own or usual), bool(own)


def unit(kind: str, text: str, where: str = "network") -> float:
    """Metres, metres a second or seconds in one unit of length, speed or time."""
    match = re.fullmatch(r"(\d*\.?\d+)?\s*([a-z/]+)", text.strip().lower())
    if not match or match[2] not in _UNITS[kind] or not float(match[1] or 1):
        raise InputError(f'{where}: "{text}" is not a unit of {kind}. Use {_EXAMPLES[kind]}.')
    return float(match[1] or 1) * _UNITS[kind][match[2]]
