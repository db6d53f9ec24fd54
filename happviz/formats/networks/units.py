"""Units of length, speed and time as network files and users name them."""

import re

from happviz.scenario.errors import InputError

_MILE = 1609.344
_UNITS = {
    "length": {
        **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0),
        **dict.fromkeys(("km", "kilometer", "kilometers", "kilometre", "kilometres"), 1000.0),
        **dict.fromkeys(("ft", "foot", "feet"), 0.3048),
        **dict.fromkeys(("mi", "mile", "miles"), _MILE),
    },
    "speed": {**dict.fromkeys(("km/h", "kmh", "kph", "kmph"), 1 / 3.6), "mph": _MILE / 3600, "m/s": 1.0},
    "time": {
        **dict.fromkeys(("s", "sec", "second", "seconds"), 1.0),
        **dict.fromkeys(("min", "minute", "minutes"), 60.0),
        **dict.fromkeys(("h", "hr", "hour", "hours"), 3600.0),
    },
}
_EXAMPLES = {"length": "m, km, ft or mi", "speed": "km/h, mph or m/s", "time": 's, min, h or "0.01 h"'}


def unit(kind: str, text: str, where: str = "network") -> float:
    """Metres, metres a second or seconds in one unit of length, speed or time."""
    match = re.fullmatch(r"(\d*\.?\d+)?\s*([a-z/]+)", text.strip().lower())
    if not match or match[2] not in _UNITS[kind] or not float(match[1] or 1):
        raise InputError(f'{where}: "{text}" is not a unit of {kind}. Use {_EXAMPLES[kind]}.')
    return float(match[1] or 1) * _UNITS[kind][match[2]]
