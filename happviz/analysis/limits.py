"""The limits that a household's day must respect, each of which can be put in words and eased."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from happviz.scenario.edit import replaced, value_at
from happviz.scenario.errors import Location
from happviz.scenario.fields import MAX_HORIZON
from happviz.scenario.model import Activity, Scenario
from happviz.scenario.words import listing

Goal = tuple[Activity, ...]  # an activity, or a group of alternatives
LOWER, UPPER = 0, 1  # the sides of a limit, which are also the indices of a window's two ends
WINDOW_VERBS = {"start": "begin", "end": "end", "depart": "set out"}
_WORDS = {
    ("start", LOWER): "must not begin before {time}",
    ("start", UPPER): "must begin by {time}",
    ("end", LOWER): "must not end before {time}",
    ("end", UPPER): "must end by {time}",
    ("duration", LOWER): "must last {span}",
    ("depart", LOWER): "must not set out before {time}",
    ("depart", UPPER): "must set out by {time}",
    ("home_by", UPPER): "must be home by {time}",
    ("travel_budget", UPPER): "may drive at most {span}",
    ("seats", UPPER): "can take {value} passenger(s)",
    ("horizon", UPPER): "ends at {time}",
}


class Limit(NamedTuple):
    """A bound on the LOWER or UPPER `side`, held by one or more rows. Rows that share a value ease together."""

    rows: tuple[Location, ...]
    key: str
    side: int
    value: int

    @property
    def is_time(self) -> bool:
        """Whether it is a window or a deadline."""
        return self.key not in ("duration", "travel_budget", "seats")

    def most_ease(self, scenario: Scenario) -> int:
        """An easing after which it no longer binds."""
        return max(0, far_horizon(scenario) - self.value) if self.side == UPPER else self.value

    def eased(self, scenario: Scenario, by: int) -> Scenario:
        """The scenario with this bound moved outward."""
        value = self.value + (by if self.side == UPPER else -by)
        for row in self.rows:
            held: Any = value_at(scenario, (*row, self.key))
            new: object = value
            if isinstance(held, tuple):
                new = (held[LOWER], value) if self.side == UPPER else (value, held[UPPER])
            scenario = replaced(scenario, (*row, self.key), new)
        return scenario

    def words(self, scenario: Scenario, closes: "Limit | None" = None) -> str:
        """Such as "p1 and p2 must be home by 121". `closes` is the other end of its window."""
        names = listing([value_at(scenario, row).name if row else "the day" for row in self.rows])
        clock = scenario.clock
        if closes:
            return (
                f"{names} must {WINDOW_VERBS[self.key]} between {clock.time(self.value)} and {clock.time(closes.value)}"
            )
        phrase = _WORDS[self.key, self.side].format(
            time=clock.time(self.value), span=clock.span(self.value), value=self.value
        )
        return f"{names} {phrase.replace('(s)', '' if self.value == 1 else 's')}"


class Easing(NamedTuple):
    """A limit, and how many steps or seats it is moved outward by."""

    by: int
    limit: Limit


class Conflict(NamedTuple):
    """Required goals and limits that cannot all hold. No smaller set of these goals conflicts, nor of these limits."""

    goals: list[Goal]
    limits: list[Limit]
    alone: Scenario  # with every other limit lifted

    @property
    def activities(self) -> list[Activity]:
        """The activities of all its goals."""
        return [activity for goal in self.goals for activity in goal]


def limit_words(scenario: Scenario, limits: list[Limit]) -> list[str]:
    """Each limit in words, with the two ends of one window together."""
    ends: dict[object, list[Limit]] = {}
    for limit in limits:
        ends.setdefault((limit.rows, limit.key), []).append(limit)
    return [first.words(scenario, *rest) for first, *rest in (sorted(pair) for pair in ends.values())]


def far_horizon(scenario: Scenario) -> int:
    """A horizon long enough to do everything, one thing after another."""
    activities = [activity for household in scenario.households for activity in household.activities]
    latest = max([scenario.horizon, *(window[0] for a in activities for window in (a.start, a.end) if window)])
    roads = sum(max([link.time, *(time for _, time in link.times)]) for link in scenario.links[:200])
    roads += sum(math.ceil(sum(line.run_times)) for line in scenario.lines)
    far = 2 * latest + sum(a.duration + 4 * (roads + scenario.access_time) for a in activities)
    # Each departure until then is a trip to work out.
    timetabled = any(link.every for link in scenario.links) or any(line.every for line in scenario.lines)
    return min(MAX_HORIZON, far, 2 * latest + sum(a.duration for a in activities) if timetabled else far)


def limits_of(scenario: Scenario, h: int) -> list[Limit]:
    """The limits of the household with the index `h`, the most natural ones to blame last."""
    household = scenario.households[h]

    def held(table: str, *keys: str) -> Iterator[Limit]:
        for key in keys:
            for index, row in enumerate(getattr(household, table)):
                value = getattr(row, key)
                sides = (
                    enumerate(value) if isinstance(value, tuple) else [(LOWER if key == "duration" else UPPER, value)]
                )
                for side, bound in sides:
                    if bound is not None and (side == UPPER or bound > 0):
                        yield Limit((("households", h, table, index),), key, side, bound)

    shared: dict[tuple[str, int, int], Limit] = {}
    for limit in (*held("vehicles", "seats"), *held("people", "travel_budget", "depart", "home_by")):
        bound = limit.key, limit.side, limit.value
        same = shared.get(bound)
        shared[bound] = limit._replace(rows=(*same.rows, *limit.rows)) if same else limit
    horizon = Limit(((),), "horizon", UPPER, scenario.horizon)
    return [horizon, *shared.values(), *held("activities", "duration", "end", "start")]
