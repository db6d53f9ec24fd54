"""Who may use a way, pass a barrier or make a turn, by OpenStreetMap's tags. The narrowest tag wins."""

import re

from happviz.formats.networks.road_tags import Tags, road_types, values
from happviz.scenario.model import CAR

KEYS = {
    CAR: ("motorcar", "motor_vehicle", "vehicle", "access"),
    "bike": ("bicycle", "vehicle", "access"),
    "walk": ("foot", "access"),
}
_CLOSED = frozenset(("no", "private", "false", "0"))
_RESERVED = re.compile(
    "agricultural|forestry|emergency|military|psv|bus|taxi|share_taxi|minibus|hov|hgv|goods|delivery|permit|licen[cs]e"
    "|restricted|residents|employees|staff|service|police|disabled|use_sidepath|dismount"
)
_NO_WAY = re.compile(
    "proposed|planned|construction|abandoned|disused|razed|dismantled|raceway|bus_guideway|escape|bus_stop|rest_area"
    "|services|via_ferrata|no|centroid_connector|rail|railway"
)
_FOR_WALKING = "footway|sidewalk|crosswalk|pedestrian|steps|corridor|elevator|escalator|platform"
_SHUT_UNLESS_TAGGED = {
    CAR: re.compile(rf"{_FOR_WALKING}|path|cycleway|bikeway|bridleway|track(_grade\d)?|busway|emergency_bay"),
    "bike": re.compile(f"{_FOR_WALKING}|bridleway|busway|motorway|freeway"),
    "walk": re.compile("busway|motorway|freeway"),
}
_PASSED_BY_CARS = re.compile(
    "no|gate|lift_gate|swing_gate|sliding_gate|toll_booth|border_control|cattle_grid|entrance|sally_port|checkpoint"
    "|height_restrictor|arch|bump_gate|hampshire_gate|kerb"
)
_STOP_EVERYONE = {"bike": ("wall", "fence", "stile", "turnstile", "kissing_gate"), "walk": ("wall", "fence")}


def allowed(tags: Tags, mode: str, side: str = "", narrow: bool = False) -> bool | None:
    """What the access tags say, for one `side` such as ":forward". With `narrow`, plain access=yes says nothing."""
    for key in KEYS[mode]:
        if (said := values(tags, key + side, key)) and said != ["unknown"]:
            if _CLOSED.intersection(said) or all(map(_RESERVED.fullmatch, said)):
                return False
            return None if narrow and key == "access" else True
    return None


def open_to(tags: Tags, mode: str, side: str = "") -> bool:
    """Whether someone with no special right may use a way."""
    kinds = road_types(tags)
    if (mode == CAR and values(tags, "area") == ["yes"]) or (kinds and all(map(_NO_WAY.fullmatch, kinds))):
        return False
    shut = bool(kinds) and all(map(_SHUT_UNLESS_TAGGED[mode].fullmatch, kinds))
    shut |= values(tags, "service") == ["emergency_access"] if mode == CAR else values(tags, "motorroad") == ["yes"]
    said = allowed(tags, mode, side, narrow=shut)
    return not shut if said is None else said


def blocks(tags: Tags, mode: str) -> bool:
    """Whether a node's barrier stops a mode. A gate is open unless it is tagged otherwise."""
    if not (kinds := values(tags, "barrier")):
        return False
    solid = not _PASSED_BY_CARS.fullmatch(kinds[0]) if mode == CAR else kinds[0] in _STOP_EVERYONE[mode]
    said = allowed(tags, mode, narrow=solid and mode == CAR)
    return solid or values(tags, "locked") == ["yes"] if said is None else not said


def restriction(tags: Tags) -> str | None:
    """The rule that a turn restriction sets for cars, such as "no_left_turn"."""
    cars = KEYS[CAR][:-1]
    if values(tags, "type")[0].partition(":")[2] not in ("", *cars) or set(cars).intersection(values(tags, "except")):
        return None
    rules = values(tags, *(f"restriction:{kind}" for kind in cars), "restriction")
    return rules[0] if rules and rules[0].startswith(("no_", "only_")) and not rules[0].endswith("_on_red") else None
