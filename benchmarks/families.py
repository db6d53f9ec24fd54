"""Seeded example families on a grid town."""

import random
from typing import Any


def family(
    seed: int,
    kind: str = "assigned",
    activities: int = 14,
    width: int = 60,
    scale: int = 1,
    side: int = 6,
    open_ends: bool = False,
) -> dict[str, Any]:
    """Two parents, two children and two cars over 18 hours. `scale` divides each minute into so many steps.

    In an "assigned" family a child has 3 activities and a parent 2, either parent may do 4, and half are optional.
    In a "mixed" one a random part of the family may do each. In an "open" one anyone may do anything, or nothing.
    """
    rng = random.Random(seed)
    cells = [(x, y) for x in range(side) for y in range(side)]
    longest = max(2, 36 * scale // side)
    links = [
        {"from": f"{x},{y}", "to": f"{x + dx},{y + dy}", "time": rng.randint(max(1, longest // 3), longest)}
        for x, y in cells
        for dx, dy in ((1, 0), (0, 1))
        if x + dx < side and y + dy < side
    ]
    parents, children = ["parent 1", "parent 2"], ["child 1", "child 2"]
    people = [
        {"name": name, "drives": ["car 1", "car 2"], "rides_with": [p for p in parents if p != name]}
        for name in parents
    ]
    people += [{"name": name, "rides_with": parents} for name in children]
    turns = [children[:1], parents, parents[:1], children[1:], parents, parents[1:], children[:1]]
    turns += [children[1:], parents, parents[:1], children[:1], parents, children[1:], parents[1:]]
    rows: list[dict[str, Any]] = []
    for index in range(activities):
        opens = (30 + 840 * index // activities + rng.randint(0, 30)) * scale
        who = {
            "assigned": turns[index % 14],
            "mixed": rng.sample(parents + children, rng.randint(1, 4)),
            "open": parents + children,
        }
        rows.append(
            {
                "name": f"a{index + 1}",
                "at": "{},{}".format(*rng.choice(cells)),
                "who": who[kind],
                "start": [opens, opens + width * scale],
                "duration": rng.choice([15, 30, 45, 60, 90]) * scale,
                "benefit": rng.randint(20, 90) * scale,
                "required": rng.random() < {"assigned": 0.5, "mixed": 1 / 3, "open": 0}[kind],
            }
        )
        if not open_ends:
            rows[-1]["end"] = [step + rows[-1]["duration"] for step in rows[-1]["start"]]
    vehicles = [{"name": "car 1"}, {"name": "car 2"}]
    home = f"{side // 2},{side // 2}"
    household = {"name": "family", "home": home, "vehicles": vehicles, "people": people, "activities": rows}
    return {
        "horizon": 1080 * scale,
        "access_time": scale,
        "waiting_cost": 0.5,
        "links": links,
        "households": [household],
    }
