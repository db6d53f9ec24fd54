"""What OpenStreetMap's tags say about a road, in any of the shapes that exports give them."""

import math
import re
from collections.abc import Mapping
from typing import Any

OSM_CREDIT = "© OpenStreetMap contributors"
# road type: (km/h where no limit is given, vehicles an hour a lane)
ROAD_TYPES = {
    "motorway": (100, 2000),
    "freeway": (100, 2000),
    "interstate": (100, 2000),
    "expressway": (80, 1800),
    "trunk": (80, 1800),
    "highway": (80, 1800),
    "ramp": (50, 1500),
    "primary": (50, 1200),
    "arterial": (50, 1200),
    "secondary": (45, 1000),
    "tertiary": (40, 800),
    "collector": (40, 800),
    "unclassified": (35, 600),
    "road": (30, 600),
    "residential": (30, 600),
    "local": (30, 600),
    "service": (15, 300),
    "living_street": (10, 300),
}
_ONE_WAY = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway", "one_way")
KEYS = (
    *("highway", "link_type_name", "link_type", "fclass", "facility_type", "lanes", "junction"),
    *("maxspeed", "speed", "speed_kph", "free_speed", "speed_ab", *_ONE_WAY, "direction", "directed"),
    *("route", "duration", "railway", "public_transport", "man_made"),
)
UNKNOWN_TYPE = (30, 600)
_SPEED = re.compile(r"(?:[a-z]{2}:zone:?)?(\d+(?:\.\d+)?)\s*(mph|km/h|kmh|kph)?")
_DURATIONS = (
    re.compile(r"(?P<h>\d+):(?P<m>\d\d?)(?::(?P<s>\d\d?))?"),
    re.compile(r"(?P<m>\d+(?:\.\d+)?)"),
    re.compile(
        r"(?:p(?:(?P<d>\d+)d)?t?)?(?:(?P<h>\d+(?:\.\d+)?) ?h[a-z]* ?)?"
        r"(?:(?P<m>\d+(?:\.\d+)?) ?m[a-z]* ?)?(?:(?P<s>\d+) ?s)?"
    ),
)
_SECONDS = {"d": 86_400, "h": 3600, "m": 60, "s": 1}

Tags = Mapping[str, Any]


def values(tags: Tags, *keys: str) -> list[str]:
    """The values of the first key that is set. A merged road may have a list, or the text of one."""
    for key in keys:
        value = tags.get(key)
        if value is not None and (
            found := [
                v for v in re.split(r"""\s*[\[\]'",;|]+\s*""", _text(value)) if v not in ("", "nan", "none", "<na>")
            ]
        ):
            return found
    return []


def _text(value: Any) -> str:
    return (
        (",".join(map(str, value)) if hasattr(value, "__len__") and not isinstance(value, str) else str(value))
        .strip()
        .lower()
    )


def amount(tags: Tags, *keys: str) -> float:
    """The mean of a numeric tag's values, or NaN."""
    numbers = []
    for text in values(tags, *keys):
        try:
            numbers.append(float(text))
        except ValueError:
            continue
    return sum(numbers) / len(numbers) if numbers else math.nan


def road_types(tags: Tags) -> list[str]:
    """Such as ["residential"]; a slip road counts as its main road."""
    named = values(tags, "highway", "link_type_name", "link_type", "fclass", "facility_type")
    return [_road_type(kind) for kind in named] or other_way(tags)


def other_way(tags: Tags) -> list[str]:
    """The type of a way that can be travelled though it has no highway tag: a ferry, a platform or a pier."""
    if is_ferry(tags):
        return ["ferry"]
    if "platform" in values(tags, "railway") + values(tags, "public_transport"):
        return ["platform"]
    return ["pier"] if values(tags, "man_made") == ["pier"] else []


def is_ferry(tags: Tags) -> bool:
    """Whether it is a ferry's crossing."""
    return values(tags, "route") == ["ferry"]


def is_area(tags: Tags) -> bool:
    """Whether a closed way is a surface, and not a loop. A platform or a pier is one unless it says otherwise."""
    said = values(tags, "area")
    return said == ["yes"] or (not said and road_types(tags) in (["platform"], ["pier"]))


def duration(tags: Tags) -> float:
    """The seconds of a crossing, or NaN. It is written as minutes, 1:20 or 1:20:00, PT1H20M, or 1 h 20 min."""
    for text in values(tags, "duration")[:1]:
        for match in filter(None, (pattern.fullmatch(text) for pattern in _DURATIONS)):
            return sum(float(count or 0) * _SECONDS[part] for part, count in match.groupdict().items()) or math.nan
    return math.nan


def _road_type(name: str) -> str:
    """A type by its last known word, so that "Minor Arterial" and "Freeway Ramp" have one."""
    kind = name.replace(" ", "_").removesuffix("_link")
    known = [word for word in re.split("[_/-]", kind) if word in ROAD_TYPES and word not in ("road", "highway")]
    return kind if kind in ROAD_TYPES or not known else known[-1]


def is_river(tags: Tags) -> bool:
    """Whether a line is open water that one cannot step over."""
    water = values(tags, "waterway", "natural")[:1] in (["river"], ["canal"], ["riverbank"], ["coastline"], ["water"])
    return water and values(tags, "tunnel") in ([], ["no"])


def is_known(tags: Tags) -> bool:
    """Whether its type has a usual speed."""
    return any(kind in ROAD_TYPES for kind in road_types(tags))


def is_motorway(tags: Tags) -> bool:
    """Whether it is closed to those who walk or cycle."""
    return bool({"motorway", "freeway", "interstate"}.intersection(road_types(tags)))


def typical(tags: Tags) -> tuple[int, int]:
    """The usual speed and lane capacity of a road's type."""
    return next((ROAD_TYPES[kind] for kind in road_types(tags) if kind in ROAD_TYPES), UNKNOWN_TYPE)


def speed_limit(tags: Tags, unit: float, side: str = "") -> float:
    """Metres a second, or NaN, on one `side` such as ":forward". `unit` applies to numbers that name none."""
    if (known := amount(tags, "speed_kph")) > 0:
        return known / 3.6
    found = [
        m
        for text in values(tags, f"maxspeed{side}", "maxspeed", "speed", "free_speed", "speed_ab")
        if (m := _SPEED.match(text)) and float(m[1])
    ]
    return (
        sum(float(m[1]) * (0.44704 if m[2] == "mph" else 1 / 3.6 if m[2] else unit) for m in found) / len(found)
        if found
        else math.nan
    )


def direction(tags: Tags) -> int:
    """1 if it is one-way as drawn, -1 if against that, 0 if two-way. Raises ValueError on a value it does not know."""
    numbered = [v for v in values(tags, "direction") if v in ("1", "-1", "0", "1.0", "-1.0", "0.0")]
    if not (said := values(tags, *_ONE_WAY) or numbered or values(tags, "directed")):
        kind = values(tags, "highway", "link_type_name", "link_type", "fclass")
        return int(values(tags, "junction") in (["roundabout"], ["circular"]) or kind == ["motorway"])
    word = said[0].removesuffix(".0")
    for way, words in (
        (1, "yes true 1 y f ft"),
        (-1, "-1 reverse t tf"),
        (0, "no false 0 n b both reversible alternating"),
    ):
        if word in words.split():
            return way
    raise ValueError(f'oneway = "{said[0]}" is none of yes, no and -1.')
