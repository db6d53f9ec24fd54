"""The limits that a household's day must respect, each of which can be put in words and eased."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from happviz.scenario.edit import replaced, value_at
from happviz.scenario.errors import Location
from happviz.scenario.fields import MAX_HORIZON
from happviz.scenario.model import Scenario
from happviz.scenario.words import listing

_VERBS = {"start": "begin", "end": "end", "depart": "set out"}
_WORDS = {
    ("start", 0): "must not begin before {time}",
    ("start", 1): "must begin by {time}",
    ("end", 0): "must not end before {time}",
    ("end", 1): "must end by {time}",
    ("duration", 0): "must last {span}",
    ("depart", 0): "must not set out before {time}",
    ("depart", 1): "must set out by {time}",
    ("home_by", 1): "must be home by {time}",
    ("travel_budget", 1): "may drive at most {span}",
    ("seats", 1): "can take {value} passenger(s)",
    ("horizon", 1): "ends at {time}",
}


class Limit(NamedTuple):
    """A lower (`side` 0) or upper (`side` 1) bound, held by one or more rows. Rows that share a value ease together."""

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
        return max(0, far_horizon(scenario) - self.value) if self.side else self.value

    def eased(self, scenario: Scenario, by: int) -> Scenario:
        """The scenario with this bound moved outward."""
        value = self.value + (by if self.side else -by)
        for row in self.rows:
            held: Any = value_at(scenario, (*row, self.key))
            new = value if isinstance(held, int) else (held[0], value) if self.side else (value, held[1])
            scenario = replaced(scenario, (*row, self.key), new)
        return scenario

    def words(self, scenario: Scenario, closes: "Limit | None" = None) -> str:
        """Such as "p1 and p2 must be home by 121". `closes` is the other end of its window."""
        names = listing([value_at(scenario, row).name if row else "the day" for row in self.rows])
        clock = scenario.clock
        if closes:
            return f"{names} must {_VERBS[self.key]} between {clock.time(self.value)} and {clock.time(closes.value)}"
        phrase = _WORDS[self.key, self.side].format(
            time=clock.time(self.value), span=clock.span(self.value), value=self.value
        )
        return f"{names} {phrase.replace('(s)', '' if self.value == 1 else 's')}"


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
    far = 2 * latest + sum(a.duration + 4 * (roads + scenario.access_time) for a in activities)
    timetabled = any(link.every for link in scenario.links)  # each departure until then is a trip to work out
    return min(MAX_HORIZON, far, 2 * latest + sum(a.duration for a in activities) if timetabled else far)


def limits_of(scenario: Scenario, h: int) -> list[Limit]:
    """A household's limits, the most natural ones to blame last."""
    household = scenario.households[h]

    def held(table: str, *keys: str) -> Iterator[Limit]:
        for key in keys:
            for index, row in enumerate(getattr(household, table)):
                value = getattr(row, key)
                sides = enumerate(value) if isinstance(value, tuple) else [(int(key != "duration"), value)]
                yield from (
                    Limit((("households", h, table, index),), key, s, v) for s, v in sides if v is not None and (s or v)
                )

    shared: dict[tuple[str, int, int], Limit] = {}
    for limit in (*held("vehicles", "seats"), *held("people", "travel_budget", "depart", "home_by")):
        same = shared.get(limit[1:])
        shared[limit[1:]] = limit._replace(rows=(*same.rows, *limit.rows)) if same else limit
    horizon = Limit(((),), "horizon", 1, scenario.horizon)
    return [horizon, *shared.values(), *held("activities", "duration", "end", "start")]
