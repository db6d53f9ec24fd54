"""Small scenarios for tests."""

import csv
import random
from pathlib import Path

import pytest

import happviz

CASES = Path(__file__).parent / "cases"


def expected_costs(folder):
    with (folder / "expected.csv").open() as file:
        return {
            row["file"]: None if row["cost"] == "infeasible" else float(row["cost"]) for row in csv.DictReader(file)
        }


def assert_optimum(result, cost):
    assert result.status == ("infeasible" if cost is None else "optimal")
    assert result.cost == (None if cost is None else pytest.approx(cost, abs=1e-5))


def document(activities=(), people=({"name": "p", "drives": ["car"]},), vehicles=({"name": "car"},), **settings):
    """Home and a shop, five steps apart."""
    household = {
        "name": "h",
        "home": "home",
        "vehicles": list(vehicles),
        "people": list(people),
        "activities": list(activities),
    }
    return {"horizon": 40, "links": [{"from": "home", "to": "shop", "time": 5}], "households": [household], **settings}


def tiny(*args, **kwargs):
    return happviz.load(document(*args, **kwargs))


def everyday(*args, **kwargs):
    return tiny(*args, rules="everyday", **kwargs)


def random_document(seed, horizon=26, most_activities=4):
    """A small household that may use any rule but capacity."""
    rng = random.Random(seed)

    def maybe(chance, **values):
        return values if rng.random() < chance else {}

    def window(latest, widths=(0, 1, 3, 8, 20)):
        first = rng.randint(0, latest)
        return [first, first + rng.choice(widths)]

    def some(names):
        return rng.sample(names, rng.randint(1, len(names)))

    places = [f"n{i}" for i in range(rng.randint(2, 4))]
    pairs = [(rng.choice(places[:i]), places[i]) for i in range(1, len(places))]
    pairs += [tuple(rng.sample(places, 2)) for _ in range(rng.randint(0, 2))]
    varied = rng.choice([0, 0, 0.5])
    links = [
        {"from": a, "to": b, "time": rng.randint(1, 4)}
        | maybe(0.1, two_way=False)
        | maybe(varied, cost=rng.choice([0, 1, 2.5, 7]))
        | maybe(varied, times=[[rng.randint(1, 9), rng.randint(1, 7)], [rng.randint(10, 18), rng.randint(1, 3)]])
        for a, b in pairs
    ]
    vehicles = [
        {"name": f"v{i}"}
        | maybe(0.3, seats=rng.randint(0, 1))
        | maybe(0.3, leave_time=1, park_time=rng.randint(0, 1))
        | maybe(0.1, home=rng.choice(places))
        for i in range(rng.randint(1, 2))
    ]
    cars, names = [v["name"] for v in vehicles], [f"p{i}" for i in range(rng.randint(1, 3))]
    people = [
        {"name": name}
        | maybe(0.5 if i else 1, drives=some(cars))
        | (maybe(0.8 if i else 0.3, rides_with=some([n for n in names if n != name])) if len(names) > 1 else {})
        | maybe(0.4, depart=window(2))
        | maybe(0.2, home_by=rng.randint(horizon - 8, horizon + 2))
        | maybe(0.2, travel_budget=rng.randint(2, 12))
        | maybe(0.2, vehicle_cost={rng.choice(cars): rng.randint(1, 5)})
        for i, name in enumerate(names)
    ]
    activities = [
        {"name": f"a{i}", "at": rng.choice(places), "duration": rng.choice([0, 0, 2, 5, 8])}
        | {"benefit": rng.choice([-2, 4, 9.5, 15, 30]), "required": rng.random() < 0.25}
        | maybe(0.8, start=window(horizon - 10))
        | maybe(0.3, end=[(first := rng.randint(8, horizon - 4)), first + rng.choice([0, 3, 12])])
        | maybe(0.7, who=some(names))
        | maybe(0.2, group="g")
        | maybe(0.15, pickup_at=rng.choice(places))
        for i in range(rng.randint(1, most_activities))
    ]
    costs = {"travel_cost": rng.choice([1, 1, 1.5]), "waiting_cost": rng.choice([0, 0.5, 1, 1, 2])}
    household = {"name": "h", "home": "n0", "vehicles": vehicles, "people": people, "activities": activities}
    settings = {"horizon": horizon, "access_time": rng.randint(0, 1), **costs}
    zones = maybe(0.15, nodes=[{"name": name, "through": False} for name in some(places)])
    return {**settings, **zones, "links": links, "households": [household]}


def random_everyday(seed, horizon=20, most_activities=4):
    """A small household that may use any of the everyday rules."""
    rng = random.Random(seed)

    def maybe(chance, **values):
        return values if rng.random() < chance else {}

    def window(least, latest, widths):
        return [first := rng.randint(least, latest), first + rng.choice(widths)]

    def some(names):
        return rng.sample(names, rng.randint(1, len(names)))

    places = [f"n{i}" for i in range(rng.randint(2, 4))]
    pairs = [(rng.choice(places[:i]), places[i]) for i in range(1, len(places))]
    pairs += [tuple(rng.sample(places, 2)) for _ in range(rng.randint(0, 2))]
    links = [
        {"from": a, "to": b, "time": rng.randint(1, 3)}
        | maybe(0.1, two_way=False)
        | maybe(0.15, fare=rng.choice([0.5, 3]))
        | maybe(0.2, times=[[rng.randint(1, 7), rng.randint(1, 6)], [rng.randint(8, 14), rng.randint(1, 3)]])
        for a, b in pairs
    ]
    timetable = rng.choice([{}, {"every": rng.randint(2, 6)}, {"departs": rng.sample(range(horizon), 4)}])
    ends = rng.sample(places, 2)
    links.append({"from": ends[0], "to": ends[1], "time": rng.randint(1, 3), "mode": "bus", "fare": 1} | timetable)
    vehicles = [
        {"name": f"v{i}"} | maybe(0.4, seats=rng.randint(0, 1)) | maybe(0.5, running_cost=0.5) | maybe(0.1, mode="bike")
        for i in range(rng.randint(1, 2))
    ]
    cars, names = [v["name"] for v in vehicles], [f"p{i}" for i in range(rng.randint(1, 3))]
    people = [
        {"name": name}
        | maybe(0.4 if i else 0.9, drives=some(cars))
        | (maybe(0.9 if i else 0.4, rides_with=some([n for n in names if n != name])) if len(names) > 1 else {})
        | maybe(0.4, modes=some(["walk", "bus"]))
        | maybe(0.2, depart=[rng.randint(0, 4), horizon])
        | maybe(0.2, home_by=rng.randint(horizon - 6, horizon + 2))
        | maybe(0.2, vehicle_cost={rng.choice(cars): rng.randint(1, 3)})
        for i, name in enumerate(names)
    ]
    activities = [
        {"name": f"a{i}", "at": rng.choice(places + places[1:]), "duration": rng.choice([0, 1, 2, 4, 7])}
        | {"benefit": rng.choice([-2, 6, 9.5, 15, 30, 30]), "required": rng.random() < 0.2}
        | maybe(0.8, start=window(0, horizon - 6, (0, 1, 3, 8, 20)))
        | maybe(0.3, end=window(6, horizon - 4, (0, 3, 12)))
        | maybe(0.8, who=some(names))
        | maybe(0.15, group="g")
        | maybe(0.2, together=True)
        | (maybe(0.2, after=[f"a{rng.randrange(i)}"]) if i else {})
        for i in range(rng.randint(2, most_activities))
    ]
    household = {"name": "h", "home": "n0", "vehicles": vehicles, "people": people, "activities": activities}
    costs = {"travel_cost": rng.choice([1, 1, 1.5]), "waiting_cost": rng.choice([0, 0.5, 1, 1])}
    settings = {"rules": "everyday", "horizon": horizon, "access_time": rng.choice([0, 0, 1]), **costs}
    zones = maybe(0.15, nodes=[{"name": name, "through": False} for name in some(places)])
    modes = [{"name": "walk", "factor": rng.choice([1.5, 2, 3])} | maybe(0.3, cost=2)]
    return {**settings, **zones, "modes": modes, "links": links, "households": [household]}
