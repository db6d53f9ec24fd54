"""Who may use a way and in which direction, pass a barrier or make a turn, by OpenStreetMap's tags.

The narrowest tag wins. A `mode` here is one of the kinds of `ways` that a scenario's mode may keep to.
"""

import re
from enum import Enum

from happviz.formats.networks import road_tags
from happviz.formats.networks.road_tags import Tags, road_types, values
from happviz.scenario.model import CAR, ON_FOOT

KEYS = {
    CAR: ("motorcar", "motor_vehicle", "vehicle", "access"),
    "bike": ("bicycle", "vehicle", "access"),
    "walk": ("foot", "access"),
    "wheelchair": ("foot", "access"),  # the tag wheelchair says what is possible, and grants no right
}
SIDES = (":forward", ":backward")
_CYCLEWAYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
_SIDEWALKS = ("sidewalk", "sidewalk:left", "sidewalk:right", "sidewalk:both")
OTHER_KEYS = (
    *(*_CYCLEWAYS, *(f"{key}:oneway" for key in _CYCLEWAYS), *_SIDEWALKS, "oneway:bicycle", "oneway:foot"),
    *("conveying", "wheelchair", "ramp", "ramp:bicycle", "ramp:wheelchair", "ferry", "area", "service", "motorroad"),
)
_CLOSED = frozenset(("no", "private", "false", "0"))
_RESERVED = re.compile(
    "agricultural|forestry|emergency|military|psv|bus|taxi|share_taxi|minibus|hov|hgv|goods|delivery|permit|licen[cs]e"
    "|restricted|residents|employees|staff|service|police|disabled|use_sidepath|dismount"
)
_NO_WAY = re.compile(
    "proposed|planned|construction|abandoned|disused|razed|dismantled|raceway|bus_guideway|escape|bus_stop|rest_area"
    "|services|via_ferrata|no|centroid_connector|rail|railway"
)
_FOR_WALKING = "footway|sidewalk|crosswalk|pedestrian|steps|corridor|elevator|escalator|platform|pier"
_SHUT_UNLESS_TAGGED = {
    CAR: re.compile(rf"{_FOR_WALKING}|path|cycleway|bikeway|bridleway|track(_grade\d)?|busway|emergency_bay"),
    "bike": re.compile(f"{_FOR_WALKING}|bridleway|busway|motorway|freeway"),
    **dict.fromkeys(ON_FOOT, re.compile("busway|motorway|freeway")),
}
_STAIRS = frozenset(("steps", "escalator"))
_PASSED_BY_CARS = re.compile(
    "no|gate|lift_gate|swing_gate|sliding_gate|toll_booth|border_control|cattle_grid|entrance|sally_port|checkpoint"
    "|height_restrictor|arch|bump_gate|hampshire_gate|kerb"
)
_WALLS = ("wall", "fence", "hedge", "retaining_wall", "city_wall")
_TOO_NARROW = (*_WALLS, "stile", "turnstile", "full-height_turnstile", "kissing_gate")
_STOPPED_BY = {"walk": _WALLS, "bike": _TOO_NARROW}


class Passage(Enum):
    """How one direction of a way may be taken."""

    CLOSED = "closed"
    OPEN = "open"
    PUSHING = "pushing"  # a bicycle, at a walker's pace


def allowed(tags: Tags, mode: str, side: str = "", narrow: bool = False) -> bool | None:
    """What the access tags say, for one `side` such as ":forward". With `narrow`, plain access=yes says nothing."""
    for key in KEYS[mode]:
        if (said := values(tags, key + side, key)) and said != ["unknown"]:
            if _CLOSED.intersection(said) or all(map(_RESERVED.fullmatch, said)):
                return False
            return None if narrow and key == "access" else True
    return None


def _is_no_way(tags: Tags) -> bool:
    return bool(kinds := road_types(tags)) and all(map(_NO_WAY.fullmatch, kinds))


def _has(tags: Tags, keys: tuple[str, ...]) -> bool:
    """Whether a road has a sidewalk or a cycle lane that is not drawn as a way of its own."""
    return any(values(tags, key) not in ([], ["no"], ["separate"]) for key in keys)


def _ferry_takes(tags: Tags, mode: str, side: str) -> bool:
    """Unless tags say otherwise, a ferry takes walkers and their bicycles, and cars only if it is part of a road."""
    if (said := allowed(tags, mode, side)) is not None:
        return said
    if mode == CAR:
        return road_tags.is_known({"highway": values(tags, "ferry")})
    return mode in ON_FOOT or allowed(tags, "walk", side) is not False


def open_to(tags: Tags, mode: str, side: str = "") -> bool:
    """Whether someone with no special right may drive, ride or walk on a way."""
    kinds = road_types(tags)
    if mode == "wheelchair":
        fit = values(tags, "wheelchair")
        by_ramp = fit in (["yes"], ["designated"]) or values(tags, "ramp:wheelchair") == ["yes"]
        if "no" in fit or (_STAIRS.intersection(kinds) and not by_ramp):
            return False
    if road_tags.is_ferry(tags):
        return _ferry_takes(tags, mode, side)
    if (mode == CAR and values(tags, "area") == ["yes"]) or _is_no_way(tags):
        return False
    shut = bool(kinds) and all(map(_SHUT_UNLESS_TAGGED[mode].fullmatch, kinds))
    if mode == CAR:
        shut |= values(tags, "service") == ["emergency_access"]
    else:
        shut |= values(tags, "motorroad") == ["yes"]
        shut &= not _has(tags, _SIDEWALKS if mode in ON_FOOT else _CYCLEWAYS)
    said = allowed(tags, mode, side, narrow=shut)
    return not shut if said is None else said


def _cycling_direction(tags: Tags) -> int:
    """That of all vehicles, unless a tag for bicycles or a lane against the flow says otherwise."""
    if own := values(tags, "oneway:bicycle"):
        return 0 if own == ["opposite"] else road_tags.direction({"oneway": own})
    way = road_tags.direction({key: value for key, value in tags.items() if not key.startswith("oneway:motor")})
    against = ("no", "-1" if way == 1 else "yes")
    for key in _CYCLEWAYS:
        if any(lane.startswith("opposite") for lane in values(tags, key)):
            return 0
        if values(tags, key) not in (["no"], ["separate"]) and set(values(tags, f"{key}:oneway")) & set(against):
            return 0
    return 0 if allowed({"bicycle": tags.get("bicycle" + SIDES[way == 1])}, "bike") else way


def _walking_direction(tags: Tags) -> int:
    """A plain oneway is for vehicles, and binds walkers only where no vehicle goes: on stairs and in corridors."""
    if own := values(tags, "oneway:foot"):
        return road_tags.direction({"oneway": own})
    if (moving := values(tags, "conveying")) in (["forward"], ["backward"]):
        return 1 if moving == ["forward"] else -1
    indoors = {*_STAIRS, "corridor"}.issuperset(road_types(tags) or [""])
    return road_tags.direction({"oneway": tags.get("oneway")}) if indoors else 0


def direction(tags: Tags, mode: str) -> int:
    """1 if a mode may go only as the way is drawn, -1 if only against that, else 0. Raises ValueError if unclear."""
    if mode == CAR or road_tags.is_ferry(tags):
        return road_tags.direction(tags)
    return _walking_direction(tags) if mode in ON_FOOT else _cycling_direction(tags)


def _may_push(tags: Tags, side: str) -> bool:
    """Whether a bicycle that may not be ridden may be pushed: where tags ask for that, and else where one may walk.

    It is not pushed where bicycles are banned by name, against a one-way rule, or up stairs that have no ramp.
    """
    if said := [word for word in values(tags, "bicycle" + side, "bicycle") if word != "unknown"]:
        return "dismount" in said and not _is_no_way(tags)
    if any(open_to(tags, "bike", each) for each in SIDES) or road_tags.is_ferry(tags):
        return False
    if _STAIRS.intersection(road_types(tags)) and values(tags, "ramp:bicycle", "ramp") != ["yes"]:
        return False
    return passages(tags, "walk")[SIDES.index(side)] is Passage.OPEN


def passages(tags: Tags, mode: str) -> list[Passage]:
    """How a mode may take a way as it is drawn, and against that. Raises ValueError on an unknown oneway value."""
    way, found = direction(tags, mode), []
    for side, against in zip(SIDES, (-1, 1), strict=True):
        if not open_to(tags, mode, side):
            found.append(Passage.PUSHING if mode == "bike" and _may_push(tags, side) else Passage.CLOSED)
        elif way == against:
            found.append(Passage.CLOSED)
        else:
            found.append(Passage.PUSHING if mode == "bike" and "steps" in road_types(tags) else Passage.OPEN)
    return found


def blocks(tags: Tags, mode: str) -> bool:
    """Whether a node's barrier stops a mode. A gate is open unless it is tagged otherwise."""
    if not (kinds := values(tags, "barrier")):
        return False
    locked = values(tags, "locked") == ["yes"]
    if mode == "wheelchair":
        fit = values(tags, "wheelchair")
        in_the_way = kinds[0] in _TOO_NARROW or values(tags, "kerb") == ["raised"]
        return blocks(tags, "walk") or fit == ["no"] or (in_the_way and not fit)
    if mode == "bike" and values(tags, "bicycle") == ["dismount"]:
        return locked
    solid = not _PASSED_BY_CARS.fullmatch(kinds[0]) if mode == CAR else kinds[0] in _STOPPED_BY[mode]
    said = allowed(tags, mode, narrow=solid and mode != "walk")
    if mode == "bike" and said is False and not values(tags, "bicycle"):  # closed to vehicles, but it may be pushed
        return solid or blocks(tags, "walk")
    return solid or locked if said is None else not said


def restriction(tags: Tags) -> str | None:
    """The rule that a turn restriction sets for cars, such as "no_left_turn"."""
    cars = KEYS[CAR][:-1]
    if values(tags, "type")[0].partition(":")[2] not in ("", *cars) or set(cars).intersection(values(tags, "except")):
        return None
    rules = values(tags, *(f"restriction:{kind}" for kind in cars), "restriction")
    return rules[0] if rules and rules[0].startswith(("no_", "only_")) and not rules[0].endswith("_on_red") else None
