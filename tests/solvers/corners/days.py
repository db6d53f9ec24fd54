"""The day of a seed: a plain shape, changed by some of the `CORNERS` of the rules.

To cover a new scenario key, write a function that sets it, under `@corner`. Each corner has dice of its own, so a new
one leaves the days that it does not touch as they were.
"""

import copy
import math
from collections.abc import Callable
from typing import NamedTuple

from tests.solvers.corners.shapes import HOME, SHAPES, Dice

BOTH, PAPER, EVERYDAY = ("paper", "everyday"), ("paper",), ("everyday",)
AWKWARD = (1 / 3, math.pi / 10, 0.5, 1 / 7)


class Day:
    """A scenario document of one household, with its tables at hand. A change to them changes the document."""

    def __init__(self, document):
        self.document = copy.deepcopy(document)
        household = self.document["households"][0]
        self.links, self.horizon = self.document["links"], self.document["horizon"]
        self.people, self.vehicles, self.activities = (household[key] for key in ("people", "vehicles", "activities"))
        self.everyday = self.document.get("rules") == "everyday"

    @property
    def places(self):
        return sorted({link[end] for link in self.links for end in ("from", "to")})

    @property
    def names(self):
        return [person["name"] for person in self.people]


class Corner(NamedTuple):
    """A `change` that is made to this `share` of the days under some `rules`."""

    change: Callable[[Day, Dice], None]
    share: float
    rules: tuple[str, ...]


CORNERS: list[Corner] = []


def corner(share, rules=BOTH):
    return lambda change: CORNERS.append(Corner(change, share, rules))


def day_of(seed):
    """A scenario document. Three in five follow the everyday rules."""
    dice = Dice(seed)
    rules = "everyday" if dice.chance(0.6) else "paper"
    (shape,) = dice.choices(list(SHAPES[rules]), list(SHAPES[rules].values()))
    day = Day({"name": f"{shape.__name__} {seed}", "rules": rules, **shape(dice)})
    boldness = dice.choice([0.4, 1, 1, 1.8])  # some days stay nearly plain, and on some many corners meet
    for change, share, its_rules in CORNERS:
        own_dice = Dice(f"{seed} {change.__name__}")
        if rules in its_rules and own_dice.chance(share * boldness):
            change(day, own_dice)
    return day.document


@corner(0.15)
def one_place(day, dice):
    for activity in day.activities:
        activity["at"] = day.activities[0]["at"]


@corner(0.25)
def at_home(day, dice):
    dice.choice(day.activities)["at"] = HOME


@corner(0.3)
def zero_lengths(day, dice):
    for activity in dice.some(day.activities):
        activity["duration"] = 0


@corner(0.3)
def access_time(day, dice):
    day.document["access_time"] = 1
    day.document["horizon"] = day.horizon = day.horizon + 2


@corner(0.15)
def late_ends(day, dice):
    activity = dice.choice(day.activities)
    activity["end"] = dice.window(activity.get("start", [2])[0] + activity["duration"], day.horizon - 2)


@corner(0.12)
def groups(day, dice):
    for activity in dice.sample(day.activities, min(2, len(day.activities))):
        activity["group"] = "either"


@corner(0.15)
def ties(day, dice):
    """A twin of an activity, and benefits that may just pay for a trip."""
    day.activities[-1] = copy.deepcopy(day.activities[0]) | {"name": day.activities[-1]["name"]}
    benefit = dice.choice([2, 4, 6, 8])
    for activity in day.activities:
        activity["benefit"] = benefit


@corner(0.1)
def no_benefit(day, dice):
    dice.choice(day.activities)["benefit"] = dice.choice([0, -2])


@corner(0.2)
def awkward_benefits(day, dice):
    for activity in dice.some(day.activities):
        activity["benefit"] += dice.choice(AWKWARD)


@corner(0.55)
def cheap_waiting(day, dice):
    day.document["waiting_cost"] = dice.choice([0, 0, 0, *AWKWARD])


@corner(0.15)
def dear_travel(day, dice):
    day.document["travel_cost"] = 1 + dice.choice(AWKWARD)


@corner(0.1, PAPER)
def dear_waiting(day, dice):
    day.document["waiting_cost"] = 2


@corner(0.1)
def tight_horizon(day, dice):
    day.document["horizon"] = day.horizon = day.horizon - dice.randint(1, 2)


@corner(0.2)
def own_hours(day, dice):
    for person in dice.some(day.people):
        if dice.chance(0.5):
            person["depart"] = dice.window(0, 2, widths=(0, 2, day.horizon))
        else:
            person["home_by"] = day.horizon - dice.randint(1, 3)


@corner(0.15)
def few_seats(day, dice):
    for vehicle in dice.some(day.vehicles):
        vehicle["seats"] = dice.choice([0, 1, 1])


@corner(0.2)
def vehicle_costs(day, dice):
    cost = dice.choice([1, 3, 1 / 3])
    for person in dice.some([person for person in day.people if "drives" in person]):
        person["vehicle_cost"] = dict.fromkeys(dice.some(person["drives"]), cost)


@corner(0.1)
def drivers_ride_too(day, dice):
    drivers = [person for person in day.people if "drives" in person]
    if len(drivers) > 1:
        for person in drivers:
            person["rides_with"] = [other["name"] for other in drivers if other is not person]


@corner(0.1)
def one_way_streets(day, dice):
    """A street is quicker in one direction, or a new one leads one way only."""
    origin, to = dice.sample(day.places, 2)
    day.links.append({"from": origin, "to": to, "time": 1, "two_way": False})


@corner(0.15)
def rush_hour(day, dice):
    begins = dice.randint(1, max(1, day.horizon // 2))
    for link in dice.some(day.links):
        link["times"] = [[begins, dice.randint(1, 5)], [begins + dice.randint(1, 4), dice.randint(1, 2)]]


@corner(0.15)
def zones(day, dice):
    day.document["nodes"] = [{"name": place, "through": False} for place in dice.some(day.places)]


@corner(0.15, PAPER)
def priced_links(day, dice):
    for link in dice.some(day.links):
        link["cost"] = dice.choice([0, 0.5, 5])


@corner(0.15, PAPER)
def leaving_and_parking(day, dice):
    for vehicle in dice.some(day.vehicles):
        vehicle |= {"leave_time": dice.randint(0, 1), "park_time": dice.randint(0, 1)}


@corner(0.05, PAPER)
def vehicle_elsewhere(day, dice):
    dice.choice(day.vehicles)["home"] = dice.choice(day.places)


@corner(0.1, PAPER)
def travel_budget(day, dice):
    dice.choice(day.people)["travel_budget"] = dice.randint(2, 8)


@corner(0.15, PAPER)
def fetched_elsewhere(day, dice):
    dice.choice(day.activities)["pickup_at"] = dice.choice(day.places)


@corner(0.2, EVERYDAY)
def walking(day, dice):
    day.document["modes"] = [{"name": "walk", "factor": dice.choice([1, 1.5, 2]), "cost": dice.choice([1, 2])}]
    for person in dice.some(day.people):
        person["modes"] = ["walk"]


@corner(0.15, EVERYDAY)
def timetables(day, dice):
    origin, to = dice.sample(day.places, 2)
    timetable = dice.choice([{}, {"every": dice.randint(2, 5)}, {"departs": dice.sample(range(day.horizon), 3)}])
    day.links.append({"from": origin, "to": to, "time": dice.randint(1, 2), "mode": "bus", **timetable})
    for person in dice.some(day.people):
        person["modes"] = [*person.get("modes", ()), "bus"]


@corner(0.12, EVERYDAY)
def quick_but_dear(day, dice):
    """Two activities at fixed times, and between them a slow way that fills the gap and a quick one with a fare."""
    first, second = day.activities[0], day.activities[-1]
    away = [place for place in day.places if place != HOME]
    if first is second or len(away) < 2:
        return
    (first["at"], second["at"]), person = dice.sample(away, 2), dice.choice(day.people)
    begins, gap = dice.randint(2, 3), dice.randint(2, 3)
    for activity, step in ((first, begins), (second, begins + gap)):
        activity.update(who=[person["name"]], start=[step, step], duration=0)
        activity.pop("end", None)
    ends = {"from": first["at"], "to": second["at"]}
    slow, quick = ({"mode": "tram"}, {"mode": "tram", "fare": 0.5}) if dice.chance(0.6) else ({}, {"fare": 0.5})
    day.links += [ends | slow | {"time": gap}, ends | quick | {"time": 1}]
    day.links += [{"from": HOME, "to": place, "time": 2} | slow for place in ends.values()]
    if slow:
        person["modes"] = [*person.get("modes", ()), "tram"]


@corner(0.15, EVERYDAY)
def fares(day, dice):
    for link in dice.some(day.links):
        link["fare"] = dice.choice([1, 3, 1 / 3])


@corner(0.2, EVERYDAY)
def running_costs(day, dice):
    cost = dice.choice([1, *AWKWARD])
    for vehicle in dice.some(day.vehicles):
        vehicle["running_cost"] = cost


@corner(0.05, EVERYDAY)
def bicycle(day, dice):
    day.vehicles[-1] |= {"mode": "bike", "seats": dice.randint(0, 1)}


@corner(0.08, EVERYDAY)
def dear_driving(day, dice):
    day.document["modes"] = [*day.document.get("modes", ()), {"name": "car", "cost": 2}]


@corner(0.2, EVERYDAY)
def together(day, dice):
    dice.choice(day.activities).update(together=True, who=dice.sample(day.names, min(2, len(day.names))))


@corner(0.25, EVERYDAY)
def after(day, dice):
    order = dice.sample(day.activities, len(day.activities))
    for activity in order:
        activity.pop("after", None)
    for position in dice.some(range(1, len(order))):
        order[position]["after"] = [dice.choice(order[:position])["name"]]


@corner(0.1, EVERYDAY)
def after_through_an_instant(day, dice):
    """Two activities are put in order by a third that takes no time, usually at home."""
    if len(day.activities) > 1:
        for activity in day.activities:
            activity.pop("after", None)
        first, last = dice.sample(day.activities, 2)
        at = dice.choice([HOME, HOME, first["at"]])
        instant = {"name": "instant", "at": at, "who": dice.some(day.names), "after": [first["name"]], "benefit": 5}
        day.activities.append(instant | {"duration": 0, "required": dice.chance(0.5)})
        last["after"] = ["instant"]


@corner(0.3, EVERYDAY)
def preferred_times(day, dice):
    """A time or a window, which may lie outside `start` or past the horizon."""
    for activity in dice.some(day.activities):
        step = dice.randint(0, day.horizon + 2)
        activity["prefer"] = dice.choice([step, [step, step + dice.randint(1, 3)]])
        for key in ("early_cost", "late_cost"):
            if dice.chance(0.4):
                dice.choice([activity, day.document])[key] = dice.choice([0, 1, 3, *AWKWARD])


@corner(0.2, EVERYDAY)
def lines(day, dice):
    """A line that may be a loop, call where no link leads, or keep times that fall between steps."""
    places = [*day.places, "halt"]
    stops = dice.sample(places, dice.randint(2, min(4, len(places))))
    stops += stops[:1] * dice.chance(0.3)
    lengths = [1, 1, 2, "30 s", "80 s"] if dice.chance(0.3) else [1, 1, 2]
    timetable = {"every": dice.choice([1, 2, 3, 5, "150 s"]), "first": dice.randint(0, 2)}
    if dice.chance(0.3):
        timetable["last"] = dice.randint(2, day.horizon + 2)
    elif dice.chance(0.4):
        timetable = {"departs": dice.sample(range(day.horizon + 2), 4)}
    line = {"name": "7", "stops": stops, "run_times": [dice.choice(lengths) for _ in stops[1:]], **timetable}
    day.document["lines"] = [line | {"fare": dice.choice([0, 0, 1, 1 / 3]), "two_way": dice.chance(0.6)}]
    if dice.chance(0.3):
        day.document["modes"] = [*day.document.get("modes", ()), {"name": "bus", "cost": 2}]
    for person in dice.some(day.people):
        person["modes"] = list(dict.fromkeys([*person.get("modes", ()), "bus"]))
