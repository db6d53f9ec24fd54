"""Seeded example days, written as people write them: jobs and school with hours, and errands with none."""

import math
import random
from itertools import combinations
from typing import Any

Row = dict[str, Any]
_ERRANDS = {"food": 35, "chemist": 10, "post": 10, "baker": 5, "tools": 20, "keys": 5, "bank": 15, "returns": 10}
_OTHER_PLACES = ("home", "office", "depot", "school", "college", "nursery", "pitch", "lake")
# Adults, cars, children, errands, and whether it is a working day.
KINDS = {
    "commuter": (1, 1, 0, 7, True),
    "couple, one car": (2, 1, 0, 6, True),
    "couple, two cars": (2, 2, 0, 6, True),
    "one parent": (1, 1, 2, 4, True),
    "family, one car": (2, 1, 1, 4, True),
    "family, two cars": (2, 2, 2, 3, True),
    "Saturday": (2, 1, 2, 5, False),
}


def _streets(dice: random.Random, places: list[str]) -> list[Row]:
    """Places on a plane, with a street between two unless a third is nearer to both."""
    at = {place: (dice.uniform(-8, 8), dice.uniform(-8, 8)) for place in places} | {"home": (0, 0)}
    at |= {place: (2 * at[place][0], 2 * at[place][1]) for place in ("office", "depot")}

    def minutes(a: str, b: str) -> int:
        return 2 + round(math.dist(at[a], at[b]))

    return [
        {"from": a, "to": b, "time": minutes(a, b)}
        for a, b in combinations(places, 2)
        if all(minutes(a, b) < 0.85 * (minutes(a, c) + minutes(c, b)) for c in places if c not in (a, b))
    ]


def _working_day(dice: random.Random, adults: list[str], children: list[str]) -> list[Row]:
    hours = (dice.choice(["8 h", "7 h"]), dice.choice(["5 h", "6 h"]))
    rows: list[Row] = [
        {"name": f"job of {name}", "at": place, "who": [name], "start": start, "duration": length}
        for name, place, start, length in zip(
            adults, ("office", "depot"), (["8:15", "9:15"], ["9:00", "10:00"]), hours, strict=False
        )
    ]
    care = (("nursery", ["7:45", "8:45"], ["16:00", "18:00"]), ("school", ["8:10", "8:35"], ["15:30", "17:45"]))
    for name, (place, start, end) in zip(children, care, strict=False):
        rows.append({"name": f"day of {name}", "at": place, "who": [name], "start": start, "end": end})
    return rows


def _day_off(dice: random.Random, children: list[str]) -> list[Row]:
    kick_off = dice.choice(["9:30", "10:00", "11:00"])
    outing = {"start": ["13:30", "16:00"], "duration": "2 h", "required": False, "benefit": 150}
    return [
        {"name": "match", "at": "pitch", "who": children[:1], "start": [kick_off, kick_off], "duration": "90 min"},
        {"name": "party", "at": "college", "who": children[-1:], "start": ["10:30", "10:45"], "duration": "2 h"},
        {"name": "outing", "at": "lake", "together": True} | outing,
    ]


def natural_day(kind: str, seed: int) -> Row:
    """A day of one of `KINDS`, in minutes from 6:30 to 22:00."""
    dice = random.Random(f"{kind} {seed}")
    adult_count, car_count, child_count, errand_count, works = KINDS[kind]
    adults, cars = ["A", "B"][:adult_count], ["car", "van"][:car_count]
    children = ["C", "D"][:child_count]
    errands = dice.sample(sorted(_ERRANDS), errand_count)
    people: list[Row] = [
        {"name": name, "drives": cars, "rides_with": [other for other in adults if other != name], "modes": ["walk"]}
        for name in adults
    ]
    people += [{"name": name, "rides_with": adults} for name in children]
    activities = _working_day(dice, adults, children) if works else _day_off(dice, children)
    activities += [{"name": name, "at": name, "duration": _ERRANDS[name]} for name in errands]
    if children:
        activities.append({"name": "meal", "at": "home", "together": True, "start": ["18:30", "19:30"], "duration": 40})
    vehicles = [{"name": name, "running_cost": dice.choice([0, 0, 0.25])} for name in cars]
    household = {"name": "example", "home": "home", "vehicles": vehicles, "people": people, "activities": activities}
    links = _streets(dice, [*_OTHER_PLACES, *errands])
    return {"rules": "everyday", "day_start": "6:30", "horizon": "22:00", "links": links, "households": [household]}
