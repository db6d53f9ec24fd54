"""Plain days of a few kinds, as scenario documents.

They are tiny, so that the 0-1 program solves one in a few hundredths of a second.
"""

import random

HOME = "home"


class Dice(random.Random):
    """A seeded source of the choices that days are made of."""

    def chance(self, probability):
        return self.random() < probability

    def some(self, items):
        """One or more of the items, in their order."""
        chosen = self.sample(range(len(items)), self.randint(1, len(items))) if items else []
        return [items[index] for index in sorted(chosen)]

    def window(self, earliest, latest, widths=(0, 1, 2, 4, 8)):
        """A window that opens between two steps."""
        first = self.randint(earliest, max(earliest, latest))
        return [first, first + self.choice(widths)]


def _document(dice, horizon, places, people, activities, longest_link=2):
    """A household with a car for each name that is driven, on a tree of streets that may have one more."""
    nodes = [HOME, *places]
    pairs = [(dice.choice(nodes[:index]), nodes[index]) for index in range(1, len(nodes))]
    if len(nodes) > 2 and dice.chance(0.5):
        pairs.append(dice.sample(nodes, 2))
    links = [{"from": origin, "to": to, "time": dice.randint(1, longest_link)} for origin, to in pairs]
    vehicles = [{"name": name} for name in sorted({car for person in people for car in person.get("drives", ())})]
    household = {"name": "h", "home": HOME, "vehicles": vehicles, "people": people, "activities": activities}
    return {"horizon": horizon, "links": links, "households": [household]}


def _places(count):
    return [f"place {number}" for number in range(1, count + 1)]


def _activity(dice, number, places, **keys):
    return {
        "name": f"a{number}",
        "at": dice.choice(places),
        "duration": dice.choice([1, 1, 2, 3]),
        "benefit": dice.choice([4, 9, 15, 15, 30]),
        "required": dice.chance(0.25),
        **keys,
    }


def errands(dice):
    """One or two alike drivers, perhaps with children, and errands for anyone. `subsets` applies to these."""
    cars, places = dice.choice([["car"], ["car", "van"]]), _places(dice.randint(1, 3))
    adults = dice.choice([["mum"], ["mum"], ["mum", "dad"]])
    children = dice.choice([[], [], ["ann"], ["ann"], ["ann", "bob"] if len(adults) == 1 else []])
    people = [{"name": name, "drives": list(cars if len(adults) > 1 else cars[:1])} for name in adults]
    people += [{"name": name, "rides_with": list(adults)} for name in children]
    activities = [_activity(dice, number, places) for number in range(dice.randint(2, 3 if children else 5))]
    horizon = dice.randint(7, 11) if children else dice.randint(8, 18)
    if dice.chance(0.4):
        for activity in dice.some(activities):
            activity["start"] = dice.window(1, horizon - 5, widths=(1, 3, 6))
    return _document(dice, horizon, places, people, activities)


def long_errands(dice):
    """One driver, whose long errands with no windows fill much of the day, or more than all of it."""
    places = _places(dice.randint(1, 3))
    activities = [_activity(dice, n, places, duration=dice.randint(2, 9)) for n in range(dice.randint(3, 4))]
    horizon = sum(activity["duration"] for activity in activities) + dice.randint(2, 24)
    return _document(dice, horizon, places, [{"name": "mum", "drives": ["car"]}], activities, longest_link=4)


def school_run(dice):
    """Children who cannot travel alone, each with activities one after the other, often where a parent is busy too."""
    places, horizon = _places(dice.randint(1, 2)), dice.randint(11, 15)
    adults, children = dice.choice([(["mum"], ["ann"])] * 2 + [(["mum"], ["ann", "bob"]), (["mum", "dad"], ["ann"])])
    people = [{"name": name, "drives": [dice.choice(["car", "van"])]} for name in adults]
    people += [{"name": name, "rides_with": dice.some(adults)} for name in children]
    activities = []
    for name in [*children, *adults]:
        step = dice.randint(2, 4)
        for _ in range(dice.randint(1, 2) if name in children else dice.randint(0, 2)):
            activity = _activity(dice, len(activities), places, who=[name], start=dice.window(step, step, (0, 0, 1, 3)))
            if name in adults and dice.chance(0.5):
                activity["duration"] += 3
            step += activity["duration"]
            if dice.chance(0.6):
                activity["end"] = dice.window(step, step + 1, (0, 0, 1, 3))
            step += dice.choice([0, 0, 1, 2])
            if step <= horizon - 1:
                activities.append(activity)
    return _document(dice, horizon, places, people, activities)


def mixed(dice):
    """Up to three people in any roles, and activities with any windows."""
    places, horizon = _places(dice.randint(1, 3)), dice.randint(9, 14)
    names = ["mum", "dad", "ann"][: dice.choice([1, 2, 2, 2, 3])]
    people = [{"name": name} for name in names]
    for number, person in enumerate(people):
        if number == 0 or (number == 1 and dice.chance(0.6)):
            person["drives"] = dice.choice([["car"], ["car"], ["van"], ["car", "van"]])
        if len(names) > 1 and dice.chance(0.4 if "drives" in person else 0.9):
            person["rides_with"] = dice.some([name for name in names[:2] if name != person["name"]])
    activities = [_activity(dice, number, places) for number in range(dice.randint(2, 4))]
    for activity in activities:
        if dice.chance(0.7):
            activity["who"] = dice.some(names)
        if dice.chance(0.8):
            activity["start"] = dice.window(1, horizon - 5)
        if dice.chance(0.3):
            opens = activity.get("start", [2])[0]
            activity["end"] = dice.window(opens + activity["duration"], horizon - 3)
    return _document(dice, horizon, places, people, activities)


def in_order(dice):
    """Short activities that follow one another within a step or two, at home and away. Only for everyday rules."""
    places, step = _places(1), dice.randint(3, 5)
    other = dice.choice([{}, {"rides_with": ["mum"]}])
    people = [{"name": "mum", "drives": ["car"]}, {"name": "ann", **other}]
    activities = []
    for number, share_at_home in enumerate(dice.choice([(0.9, 0.9, 0.1), (0.5, 0.8, 0.7, 0.2)])):
        at = [HOME] if dice.chance(share_at_home) else places
        activity = _activity(dice, number, at, duration=dice.choice([0, 0, 0, 1]))
        if dice.chance(0.9):
            activity["start"] = dice.window(step, step, (0, 0, 0, 1))
        if dice.chance(0.15):
            activity["who"] = [dice.choice(people)["name"]]
        if activities:
            activity["after"] = [activities[-1]["name"]]
        activities.append(activity)
        step += activity["duration"]
    return _document(dice, step + 4, places, people, activities) | {"access_time": dice.choice([0, 1, 1])}


# How often each shape is drawn. The everyday program takes up to a second on long errands, so it gets few of them.
SHAPES = {
    "paper": {errands: 30, long_errands: 25, school_run: 20, mixed: 25},
    "everyday": {errands: 30, long_errands: 1, school_run: 32, mixed: 24, in_order: 13},
}
