"""Seeded example households on any network."""

import random
import statistics
from typing import Any

from happviz.scenario.document import to_document, written
from happviz.scenario.errors import InputError
from happviz.scenario.model import Scenario
from happviz.scenario.schema import TABLES, Document
from happviz.spacetime.roads import build_roads

_PLACES_USED = 200


def populate(scenario: Scenario, count: int, seed: int) -> Document:
    """The scenario's roads and settings with new households. Their times scale with the horizon.

    Everyone wants to begin work near the same step, which is what crowds the roads. Some also shop at one of two
    places, some take a child to school, and some have a second driver. Every activity is optional, with work worth
    so much that it is dropped last; so a plan always exists, however tight the roads.
    """
    if not 1 <= count <= (most := TABLES["households"].most_rows):
        raise InputError(f"The number of households must be from 1 to {most:,}, not {count}.")
    rng, horizon, roads = random.Random(seed), scenario.horizon, build_roads(scenario)
    places = sorted(scenario.zones) if len(scenario.zones) > 1 else list(roads.out)
    places = rng.sample(places, min(len(places), _PLACES_USED))
    centres = places[: max(2, len(places) // 4)]
    times = {a: {b: time for b, (time, _) in roads.fastest(a, places).items()} for a in places}
    near = {
        a: [b for b, time in times[a].items() if a != b and max(time, times[b].get(a, horizon)) <= horizon // 5]
        for a in places
    }
    commutes = [(a, b) for a in places for b in near[a] if b in centres] or [(a, b) for a in places for b in near[a]]
    if not any(a != b and a in times[b] for a in places for b in times[a]):
        raise InputError("No two places have a way there and back. Are the links all one-way, or not connected?")
    if not commutes:
        raise InputError("No two places are within a fifth of the horizon of each other. Lengthen the horizon.")
    trip = statistics.median(times[a][b] for a, b in commutes) * max(scenario.travel_cost, 0.1)

    def step(share: float) -> int:
        return round(share * horizon)

    def window(first: float, last: float) -> Any:
        return written("activities", "start", (step(first), step(last)), scenario.clock)

    def household(number: int) -> Document:
        home, work = rng.choice(commutes)
        people: list[dict[str, Any]] = [{"name": "p1", "drives": ["car 1"]}]
        activities = []

        def add(
            name: str, at: str, who: str, opens: float, width: float, lasts: float, worth: float, **more: object
        ) -> None:
            start = window(opens, opens + width)
            activities.append(
                {
                    "name": name,
                    "at": at,
                    "who": [who],
                    "start": start,
                    "duration": step(lasts),
                    "benefit": round(worth * trip, 1),
                    "required": False,
                    **more,
                }
            )

        add("work", work, "p1", rng.uniform(0.24, 0.3), 0.06, 0.25, rng.uniform(8, 12))
        kind = rng.random()
        if kind < 0.5:
            for index, shop in enumerate(rng.sample(near[home], min(2, len(near[home]))), 1):
                add(f"shop {index}", shop, "p1", 0.58, 0.16, 0.05, rng.uniform(0.8, 2), group="shopping")
        elif kind < 0.7:
            people.append({"name": "child", "rides_with": ["p1"]})
            school = rng.choice(sorted(near[home], key=times[home].__getitem__)[:3])
            add("school", school, "child", 0.1, 0.14, 0, rng.uniform(3, 5), end=window(0.62, 0.8))
        elif kind < 0.85:
            people.append({"name": "p2", "drives": ["car 2"]})
            add("job", rng.choice(near[home]), "p2", rng.uniform(0.24, 0.36), 0.06, 0.2, rng.uniform(8, 12))
        vehicles = [{"name": person["drives"][0]} for person in people if "drives" in person]
        return {"name": f"H{number}", "home": home, "vehicles": vehicles, "people": people, "activities": activities}

    return to_document(scenario) | {"households": [household(number) for number in range(1, count + 1)]}
