"""A street as links, by the same rules whichever file it came from."""

import math
from typing import Any, NamedTuple

import numpy as np

from happviz.formats.networks import access, road_tags
from happviz.formats.networks.builder import GraphBuilder
from happviz.formats.networks.road_tags import Tags, values
from happviz.scenario.geography import KM_PER_DEGREE
from happviz.scenario.model import CAR

NO_TURNS = "it has no turn restrictions, so every turn is allowed. An .osm or .osm.pbf file has them."
_MAJOR_SPEED = 45  # km/h
_SIDES = (":forward", ":backward")
_BY_SIDE = (*access.KEYS[CAR], "maxspeed", "lanes")
_CONDITIONS = tuple(f"{key}:conditional" for key in (*access.KEYS[CAR], "oneway", "maxspeed"))
KEYS = frozenset(
    (
        *road_tags.KEYS,
        *(key for keys in access.KEYS.values() for key in keys),
        *(key + side for key in _BY_SIDE for side in _SIDES),
        *_CONDITIONS,
        *("area", "service", "motorroad", "bridge", "tunnel", "toll", "oneway:bicycle"),
    )
)


def metres_between(a: Any, b: Any) -> float:
    """The distance between two points in longitude and latitude."""
    return math.hypot((b[0] - a[0]) * math.cos(math.radians(a[1])), b[1] - a[1]) * KM_PER_DEGREE * 1000


def metres_along(degrees: Any) -> float:
    """The length of a line of longitudes and latitudes."""
    steps = np.diff(degrees, axis=0)
    return (
        float(np.hypot(steps[:, 0] * math.cos(math.radians(degrees[0][1])), steps[:, 1]).sum()) * KM_PER_DEGREE * 1000
    )


class Side(NamedTuple):
    """One direction of a street."""

    speed: float  # metres a second
    assumed: bool
    lanes: float
    capacity: float


class Street:
    """What a street's tags say, worked out once. `sides` are as drawn and against that; a closed one is None."""

    def __init__(self, tags: Tags, speed_unit: float, mode: str) -> None:
        (usual_speed, lane_capacity), kinds = road_tags.typical(tags), road_tags.road_types(tags)
        self.major = usual_speed >= _MAJOR_SPEED or not kinds
        self.motorway = mode == CAR and road_tags.is_motorway(tags)
        apart = set(values(tags, "bridge") + values(tags, "tunnel")) - {"no", "f", "0", "false", "building_passage"}
        self.no_stopping = self.motorway or bool(apart) or "ramp" in kinds or values(tags, "motorroad") == ["yes"]
        self.no_stopping |= values(tags, "highway", "fclass") == ["trunk_link"]
        way = road_tags.direction(tags)
        if mode == "walk" or (mode == "bike" and values(tags, "oneway:bicycle") == ["no"]):
            way = 0
        self.two_way = not way
        self.sides: list[Side | None] = []
        for side, other, against in zip(_SIDES, _SIDES[::-1], (-1, 1), strict=True):
            limit = road_tags.speed_limit(tags, speed_unit, side)
            total, own, opposite = (road_tags.amount(tags, "lanes" + each) for each in ("", side, other))
            lanes = next((max(1.0, n) for n in (own, total - opposite, total / (1 + self.two_way)) if n > 0), 1.0)
            speed = usual_speed / 3.6 if math.isnan(limit) else limit
            found = Side(speed, math.isnan(limit), lanes, lanes * lane_capacity if kinds else math.nan)
            self.sides.append(found if way != against and access.open_to(tags, mode, side) else None)
        local = values(tags, *access.KEYS[CAR])[:1] in (["destination"], ["customers"])
        warnings = {
            "have rules for certain hours, which are not read": values(tags, *_CONDITIONS),
            "change direction during the day, and were taken as two-way": values(tags, "oneway") == ["reversible"],
            "are for local traffic only, but may be driven through here": local,
            "have a toll, which is not charged": values(tags, "toll")[:1] not in ([], ["no"], ["0"], ["0.0"]),
            "are motorway ramps with no oneway tag, and were taken as two-way": (
                values(tags, "highway") == ["motorway_link"] and not way and not values(tags, "oneway")
            ),
        }
        self.warnings = [words for words, holds in warnings.items() if holds]

    def add(
        self,
        builder: GraphBuilder,
        ends: tuple[int, int],
        metres: float,
        shape: Any,
        seconds: float = math.nan,
        sides: list[Side | None] | None = None,
    ) -> None:
        """Add its `sides` between two nodes. Without `seconds`, their time follows from length and speed."""
        sides = sides or self.sides
        builder.counted["had no speed and got one by road type"] += math.isnan(seconds) and any(
            side and side.assumed for side in sides
        )
        for warning in self.warnings:
            builder.counted[warning] += 1
        for side, step in zip(sides, (1, -1), strict=True):
            if side:
                tail, head = ends[::step]
                builder.link(
                    tail,
                    head,
                    metres / side.speed if math.isnan(seconds) else seconds,
                    capacity=side.capacity,
                    lane_metres=metres * side.lanes,
                    shape=None if shape is None else shape[::step],
                    major=self.major,
                    metres=metres,
                    motorway=self.motorway,
                    no_stopping=self.no_stopping,
                )


class Streets:
    """Turns tags into streets for one builder, and tells it what was left out."""

    def __init__(self, builder: GraphBuilder, speed_unit: float) -> None:
        self.builder, self.speed_unit = builder, speed_unit
        self._known: dict[str, Street | None] = {}

    def of(self, tags: Tags, strict: bool = False) -> Street | None:
        """None for a way that is closed. An unknown oneway value raises ValueError if `strict`, else is two-way."""
        read, mode = {key: value for key, value in tags.items() if key in KEYS}, self.builder.mode
        if (key := repr(read)) not in self._known:
            try:
                street = Street(read, self.speed_unit, mode)
            except ValueError:
                if strict and access.open_to(read, mode):
                    raise
                street = Street({**read, "oneway:motorcar": "no"}, self.speed_unit, mode)
                street.warnings.append("have a oneway value that is not known, and were taken as two-way")
            self._known[key] = street if any(street.sides) else None
            walkable = any(street.sides) and not street.motorway
            self.builder.has_paths |= any(access.open_to(read, other) != walkable for other in ("walk", "bike"))
            self.builder.has_paths |= values(read, "oneway:bicycle") == ["no"]
        self.builder.counted["not open to cars were left out"] += self._known[key] is None
        return self._known[key]

    def barrier(self, node: int, tags: Tags) -> None:
        """Close a node, if its tags say so."""
        if access.blocks(tags, self.builder.mode):
            self.builder.barriers.add(node)
            self.builder.has_paths = True
