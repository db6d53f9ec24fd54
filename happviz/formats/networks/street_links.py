"""A street as links, by the same rules whichever file it came from."""

import math
from typing import Any, NamedTuple

import numpy as np

from happviz.formats.networks import access, road_tags
from happviz.formats.networks.access import SIDES, Passage
from happviz.formats.networks.builder import TRAVELLERS, GraphBuilder
from happviz.formats.networks.road_tags import Tags, values
from happviz.scenario.geography import KM_PER_DEGREE
from happviz.scenario.model import CAR, ON_FOOT

NO_TURNS = "it has no turn restrictions, so every turn is allowed. An .osm or .osm.pbf file has them."
_MAJOR_SPEED = 45  # km/h
_FERRY_SPEED = 15  # km/h, where no duration is given
_ACCESS = tuple(dict.fromkeys(key for keys in access.KEYS.values() for key in keys))
_CONDITIONAL = (*_ACCESS, "oneway", "oneway:bicycle", "maxspeed")
KEYS = frozenset(
    (
        *(*road_tags.KEYS, *access.OTHER_KEYS, *_ACCESS, "bridge", "tunnel", "toll"),
        *(key + side for key in (*_ACCESS, "maxspeed", "lanes") for side in SIDES),
        *(f"{key}:conditional" for key in _CONDITIONAL),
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
    pushed: bool


class Street:
    """What a street's tags say for one mode. `sides` are as drawn and against that; a closed one is None.

    `way` is the direction for cars, by which layers and graphs decide whether to hold a street once or twice.
    """

    def __init__(self, tags: Tags, speed_unit: float, mode: str) -> None:
        (usual_speed, lane_capacity), kinds = road_tags.typical(tags), road_tags.road_types(tags)
        self.major = usual_speed >= _MAJOR_SPEED or not kinds
        self.motorway = mode == CAR and road_tags.is_motorway(tags)
        self.ferry, self.area = road_tags.is_ferry(tags), road_tags.is_area(tags)
        self.crossing_seconds = road_tags.duration(tags) if self.ferry else math.nan
        apart = set(values(tags, "bridge") + values(tags, "tunnel")) - {"no", "f", "0", "false", "building_passage"}
        self.no_stopping = self.motorway or bool(apart) or "ramp" in kinds or values(tags, "motorroad") == ["yes"]
        self.no_stopping |= self.ferry or values(tags, "highway", "fclass") == ["trunk_link"]
        self.way = road_tags.direction(tags)
        self.two_way = not self.way
        self.sides: list[Side | None] = []
        for side, other, passage in zip(SIDES, SIDES[::-1], access.passages(tags, mode), strict=True):
            limit = _FERRY_SPEED / 3.6 if self.ferry else road_tags.speed_limit(tags, speed_unit, side)
            total, own, opposite = (road_tags.amount(tags, "lanes" + each) for each in ("", side, other))
            lanes = next((max(1.0, n) for n in (own, total - opposite, total / (1 + self.two_way)) if n > 0), 1.0)
            speed = usual_speed / 3.6 if math.isnan(limit) else limit
            capacity = lanes * lane_capacity if kinds and not self.ferry else math.nan
            pushed = passage is Passage.PUSHING and not self.ferry
            found = Side(speed, math.isnan(limit) and mode == CAR, lanes, capacity, pushed)
            self.sides.append(None if passage is Passage.CLOSED else found)
        self.warnings = [words for words, holds in self._warnings(tags, mode).items() if holds]

    def _warnings(self, tags: Tags, mode: str) -> dict[str, object]:
        """What may be said of its links, and whether that holds."""
        also = {CAR: ("oneway", "maxspeed"), "bike": ("oneway", "oneway:bicycle")}.get(mode, ())
        conditions = (f"{key}:conditional" for key in (*access.KEYS[mode], *also))
        for_all = {
            "have rules for certain hours, which are not read": values(tags, *conditions),
            "are by ferry, with no wait for it and no fare": self.ferry,
            "are for pushing a bicycle, at a walker's pace": any(side and side.pushed for side in self.sides),
        }
        if mode != CAR:
            return for_all
        local = values(tags, *access.KEYS[CAR])[:1] in (["destination"], ["customers"])
        return for_all | {
            "change direction during the day, and were taken as two-way": values(tags, "oneway") == ["reversible"],
            "are for local traffic only, but may be driven through here": local,
            "have a toll, which is not charged": values(tags, "toll")[:1] not in ([], ["no"], ["0"], ["0.0"]),
            "are motorway ramps with no oneway tag, and were taken as two-way": (
                values(tags, "highway") == ["motorway_link"] and not self.way and not values(tags, "oneway")
            ),
        }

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
            builder.counted_for_mode[warning] += 1
        if self.ferry and math.isnan(seconds):
            builder.counted_for_mode[f"are by a ferry with no duration, at an assumed {_FERRY_SPEED} km/h"] += 1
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
                    pushed=side.pushed,
                    ferry=self.ferry,
                )


def _differs_without_a_car(tags: Tags) -> bool:
    """Whether some mode cannot just take a way as cars do: unless it is a motorway, and on foot in both directions."""
    by_car = [Passage.CLOSED] * 2 if road_tags.is_motorway(tags) else access.passages(tags, CAR)
    on_foot = [Passage.OPEN] * 2 if Passage.OPEN in by_car else by_car
    return any(access.passages(tags, mode) != (on_foot if mode in ON_FOOT else by_car) for mode in ("bike", *ON_FOOT))


class Streets:
    """Turns tags into streets for one builder, and tells it what was left out."""

    def __init__(self, builder: GraphBuilder, speed_unit: float) -> None:
        self.builder, self.speed_unit = builder, speed_unit
        self._known: dict[str, Street | None] = {}
        self._left_out = f"not open to {TRAVELLERS[builder.mode]} were left out"

    def of(self, tags: Tags, strict: bool = False) -> Street | None:
        """None for a way that is closed. An unknown oneway value raises ValueError if `strict`, else is two-way."""
        read = {key: value for key, value in tags.items() if key in KEYS}
        if (key := repr(read)) not in self._known:
            try:
                street = self._street(read)
            except ValueError:
                if strict and self.builder.mode == CAR and access.open_to(read, CAR):
                    raise
                street = self._street({k: v for k, v in read.items() if "oneway" not in k} | {"oneway": "no"})
                street.warnings.append("have a oneway value that is not known, and were taken as two-way")
            self._known[key] = street if any(street.sides) else None
        self.builder.counted[self._left_out] += self._known[key] is None
        return self._known[key]

    def _street(self, tags: Tags) -> Street:
        street = Street(tags, self.speed_unit, self.builder.mode)
        try:
            self.builder.has_paths = self.builder.has_paths or _differs_without_a_car(tags)
        except ValueError:  # in another mode's tag, which is noted when that mode's ways are read
            self.builder.has_paths = True
        return street

    def barrier(self, node: int, tags: Tags) -> None:
        """Close a node, if its tags say so."""
        if access.blocks(tags, self.builder.mode):
            self.builder.barriers.add(node)
        if "barrier" in tags and any(access.blocks(tags, mode) for mode in access.KEYS):
            self.builder.has_paths = True
