"""Seeded example days that leave `who`, and the windows or most of them, blank."""

import math
import random
from itertools import combinations
from typing import Any


def loose(
    seed: int, adults: int, children: int, errands: int, width: int | None = None, size: int = 22
) -> dict[str, Any]:
    """Each errand has its own place in a square of `size` minutes. Half are required. Windows are `width` wide."""
    rng = random.Random(seed)
    spots = {"home": (size / 2, size / 2)}
    spots |= {f"place {n}": (rng.uniform(0, size), rng.uniform(0, size)) for n in range(1, errands + 1)}
    links = [{"from": a, "to": b, "time": 1 + round(math.dist(spots[a], spots[b]))} for a, b in combinations(spots, 2)]
    grown, cars = ([f"{word} {n}" for n in range(1, adults + 1)] for word in ("adult", "car"))
    people = [{"name": name, "drives": cars} for name in grown]
    people += [{"name": f"child {n}", "rides_with": grown} for n in range(1, children + 1)]
    activities = [
        {"name": f"errand {n}", "at": f"place {n}", "duration": rng.choice([15, 30, 45, 60])}
        | {"benefit": rng.randint(10, 60), "required": rng.random() < 0.5}
        | ({"start": [opens := rng.randint(180, 440), opens + width]} if width else {})
        for n in range(1, errands + 1)
    ]
    household = {"name": "h", "home": "home", "vehicles": [{"name": car} for car in cars], "people": people}
    return {"horizon": 840, "links": links, "households": [household | {"activities": activities}]}
