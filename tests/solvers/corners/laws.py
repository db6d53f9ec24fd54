"""What must hold between solves of the dp engine. These laws need no reference, so they also test what all share.

More freedom never raises the cost. Each of `FREEDOMS` changes a day so that every plan of the old day is still a plan,
at no higher cost, and says where the rules limit that. The order of rows never changes the cost, and the order of
solves never changes the plan.
"""

import math

import happviz
from happviz.solvers.engines import run_engine
from tests.solvers.corners.claims import TOLERANCE, same_cost
from tests.solvers.corners.days import Day


def wider_start(day, dice):
    activity = dice.choice(day.activities)
    first, last = activity.get("start", [0, day.horizon])
    activity["start"] = [max(0, first - dice.randint(0, 3)), last + dice.randint(0, 3)]


def wider_end(day, dice):
    """Under everyday rules only its last step moves.

    Time is free there until `end[0]`, so an earlier one turns free time into paid waiting.
    """
    activity = dice.choice(day.activities)
    first, last = activity.get("end", [0, day.horizon])
    earlier = 0 if day.everyday else dice.randint(0, 3)
    activity["end"] = [max(0, first - earlier), last + dice.randint(0, 3)]


def longer_hours(day, dice):
    dice.choice(day.people).pop(dice.choice(["depart", "home_by"]), None)


def longer_day(day, dice):
    day.document["horizon"] += dice.randint(1, 3)


def another_mode(day, dice):
    """Only everyday rules have modes."""
    if day.everyday:
        person = dice.choice(day.people)
        person["modes"] = [*person.get("modes", ()), "bike"]


def another_car(day, dice):
    day.vehicles.append({"name": "spare"})
    person = dice.choice(day.people)
    person["drives"] = [*person.get("drives", ()), "spare"]


def another_driver(day, dice):
    person = dice.choice(day.people)
    person["rides_with"] = [name for name in day.names if name != person["name"]]


def another_optional_activity(day, dice):
    at, duration, benefit = dice.choice(day.places), dice.randint(0, 2), dice.choice([-1, 0, 5])
    day.activities.append({"name": "extra", "at": at, "duration": duration, "benefit": benefit, "required": False})


def anyone_may_do_it(day, dice):
    """Not for a joint activity, which would then need everyone."""
    activity = dice.choice(day.activities)
    if not activity.get("together"):
        activity.pop("who", None)


FREEDOMS = (
    wider_start,
    wider_end,
    longer_hours,
    longer_day,
    another_mode,
    another_car,
    another_driver,
    another_optional_activity,
    anyone_may_do_it,
)


def shuffled(document, dice):
    """The same day with its rows, and the names in each cell, in another order."""
    day = Day(document)
    for rows in (day.people, day.vehicles, day.activities, day.links):
        dice.shuffle(rows)
        for row in rows:
            for key in ("who", "drives", "rides_with", "modes", "after"):
                dice.shuffle(row.get(key, []))
    return day.document


def freer(document, dice):
    """The name of a freedom that changes the day, and the day with it."""
    while True:
        day, freedom = Day(document), dice.choice(FREEDOMS)
        freedom(day, dice)
        if day.document != document:
            return freedom.__name__, day.document


def solved(document):
    """The dp engine's proven result."""
    result = run_engine(happviz.load(document), "dp")
    assert result.status in ("optimal", "infeasible"), f"the day ends as {result.status}"
    return result


def _cost(result):
    return math.inf if result.cost is None else result.cost


def broken_laws(document, dice):
    """A sentence for each law that a day breaks, with one freedom and one order of rows."""
    first = solved(document)
    freedom, changed = freer(document, dice)
    if (cost := _cost(solved(changed))) > _cost(first) + TOLERANCE:
        yield f"{freedom} raises the cost from {_cost(first)} to {cost}"
    if not same_cost(cost := _cost(solved(shuffled(document, dice))), _cost(first)):
        yield f"another order of rows changes the cost from {_cost(first)} to {cost}"
    if solved(document).households != first.households:
        yield "the plan changes after other solves"
