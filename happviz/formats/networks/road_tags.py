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
KEYS = (
    *("highway", "link_type", "fclass", "facility_type", "lanes", "junction", "area"),
    *("maxspeed", "speed", "speed_kph", "free_speed", "speed_ab", "oneway", "one_way", "direction"),
    *("access", "motorcar", "motor_vehicle", "vehicle"),
)
UNKNOWN_TYPE = (30, 600)
_NOT_FOR_CARS = re.compile(
    "footway|path|pedestrian|steps|cycleway|bridleway|track|corridor|elevator|platform|proposed|planned|construction"
    "|abandoned|razed|raceway|busway|bus_guideway|escape|escalator|bus_stop|rest_area|services|via_ferrata|no|centroid_connector"
)
_SPEED = re.compile(r"(\d+(?:\.\d+)?)\s*(mph)?")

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
    return [kind.removesuffix("_link") for kind in values(tags, "highway", "link_type", "fclass", "facility_type")]


def is_motorway(tags: Tags) -> bool:
    """Whether it is closed to those who walk or cycle."""
    return bool({"motorway", "freeway"}.intersection(road_types(tags)))


def typical(tags: Tags) -> tuple[int, int]:
    """The usual speed and lane capacity of a road's type."""
    return next((ROAD_TYPES[kind] for kind in road_types(tags) if kind in ROAD_TYPES), UNKNOWN_TYPE)


def drivable(tags: Tags) -> bool:
    """Whether a private car may use it."""
    kinds = road_types(tags)
    barred = {"no", "private"}.intersection(values(tags, "motorcar", "motor_vehicle", "vehicle", "access"))
    return (
        not barred
        and values(tags, "area") != ["yes"]
        and not (kinds and all(_NOT_FOR_CARS.fullmatch(k) for k in kinds))
    )


def speed_limit(tags: Tags, unit: float) -> float:
    """Metres a second, or NaN. `unit` applies to numbers that name none."""
    if (known := amount(tags, "speed_kph")) > 0:
        return known / 3.6
    found = [
        m
        for text in values(tags, "maxspeed", "speed", "free_speed", "speed_ab")
        if (m := _SPEED.match(text)) and float(m[1])
    ]
    return sum(float(m[1]) * (0.44704 if m[2] else unit) for m in found) / len(found) if found else math.nan


def direction(tags: Tags) -> int:
    """1 if it is one-way as drawn, -1 if against that, 0 if two-way. Raises ValueError on a value it does not know."""
    said = values(tags, "oneway", "one_way") or [
        v for v in values(tags, "direction") if v in ("1", "-1", "0", "1.0", "-1.0", "0.0")
    ]
    if not said:
        return int(
            values(tags, "junction") in (["roundabout"], ["circular"]) or values(tags, "highway") == ["motorway"]
        )
    word = said[0].removesuffix(".0")
    for way, words in (
        (1, "yes true 1 y f ft"),
        (-1, "-1 reverse t tf"),
        (0, "no false 0 n b both reversible alternating"),
    ):
        if word in words.split():
            return way
    raise ValueError(f'oneway = "{said[0]}" is none of yes, no and -1.')
