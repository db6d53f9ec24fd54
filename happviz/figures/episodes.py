"""A tour as each person lives it."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from happviz.figures.theme import Point, safe
from happviz.scenario.clock import Clock
from happviz.scenario.plan import Leg, Tour


class Episode(NamedTuple):
    """A stretch of one person's day. `aboard` is everyone in the car, driver first."""

    person: str
    kind: Literal["drives", "rides", "waits", "is at home", "does"]
    start: int
    end: int
    origin: str
    destination: str
    activity: str | None = None
    aboard: tuple[str, ...] = ()

    def words(self, clock: Clock) -> str:
        """The hover phrase."""
        others = [name for name in self.aboard if name != self.person]
        if self.kind == "does":
            what = f"{self.activity} at {self.origin}"
        elif self.kind in ("drives", "rides"):
            what = f"from {self.origin} to {self.destination}" + (f" with {', '.join(others)}" if others else "")
        else:
            what = f"at {self.origin}" if self.kind == "waits" else ""
        return safe(f"{self.person} {self.kind} {what}".strip() + f", {clock.window((self.start, self.end))}")


def occupied(tour: Tour) -> Iterator[tuple[Leg, tuple[str, ...]]]:
    """Each leg, with who is in the car during it."""
    away: set[str | None] = set()
    for leg in tour.legs:
        if leg.kind == "pick_up":
            away.discard(leg.person)
        elif leg.kind == "drop_off":
            away.add(leg.person)
        yield leg, tuple(name for name in (tour.driver, *tour.passengers) if name not in away)


def episodes(tour: Tour) -> list[Episode]:
    """Everyone's episodes, with the links and access steps of a trip joined."""
    days: dict[str, list[Episode]] = {name: [] for name in (tour.driver, *tour.passengers)}
    dropped: dict[str | None, Leg] = {}
    for leg, aboard in occupied(tour):
        if leg.kind == "drop_off":
            dropped[leg.person] = leg
        elif leg.kind == "pick_up":
            drop, person = dropped.pop(leg.person), str(leg.person)
            days[person].append(Episode(person, "does", drop.end, leg.start, drop.origin, leg.origin, leg.activity))
        for person in aboard:
            episode, day = _episode(tour, leg, person, aboard), days[person]
            if episode.start == episode.end and episode.kind != "does":
                continue
            if day and episode.kind != "does" and (day[-1].kind, day[-1].aboard) == (episode.kind, aboard):
                day[-1] = day[-1]._replace(end=leg.end, destination=leg.destination)
            else:
                day.append(episode)
    return [episode for day in days.values() for episode in day]


def _episode(tour: Tour, leg: Leg, person: str, aboard: tuple[str, ...]) -> Episode:
    episode = Episode(person, "waits", leg.start, leg.end, leg.origin, leg.destination, None, aboard)
    if leg.kind == "activity" and person == tour.driver:
        return episode._replace(kind="does", activity=leg.activity)
    if leg.kind == "wait" and leg.origin == tour.legs[0].origin and leg.cost == 0:
        return episode._replace(kind="is at home")
    if leg.kind in ("leave", "drive", "access", "park"):
        return episode._replace(kind="drives" if person == tour.driver else "rides")
    return episode


class Stretch(NamedTuple):
    """A leg laid out in some drawing. Points end with their step."""

    leg: Leg
    aboard: tuple[str, ...]
    points: list[Point]

    @property
    def still(self) -> bool:
        """Whether the car only waits."""
        return self.leg.kind in ("wait", "stay")


def stretches(tour: Tour, at_place: Callable[[str], Point | None], at_door: Callable[[Leg], Point]) -> list[Stretch]:
    """A tour through a drawing. Places that the drawing leaves out (None) are bridged."""
    result, legs = [], list(occupied(tour))
    last: Point | None = None
    for index, (leg, aboard) in enumerate(legs):
        if leg.kind == "access" and (following := legs[index + 1][0]).activity:
            end: Point | None = at_door(following)
        else:
            end = at_door(leg) if leg.activity else at_place(leg.destination)
        if end is not None:
            point = (*end, leg.end)
            result.append(Stretch(leg, aboard, [last or (*end, leg.start), point]))
            last = point
    return result


def position_at(path: list[Stretch], step: float) -> tuple[Point, Stretch | None]:
    """Where the car is at a step, and on which stretch (None while it is parked)."""
    for stretch in path:
        for a, b in zip(stretch.points, stretch.points[1:], strict=False):
            if a[-1] <= step < b[-1]:
                share = (step - a[-1]) / (b[-1] - a[-1])
                return [round(p + share * (q - p), 5) for p, q in zip(a, b, strict=True)], stretch
    return [*path[0].points[0][:-1], step], None
