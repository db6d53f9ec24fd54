"""Days and tours laid out as lines in some drawing."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from happviz.figures.theme import Point, safe
from happviz.scenario.clock import Clock
from happviz.scenario.episodes import Episode
from happviz.scenario.plan import Leg, Tour
from happviz.scenario.words import episode_words

AtPlace = Callable[[str], Point | None]  # None for a place that the drawing leaves out
AtDoor = Callable[[Leg], Point]


class Stretch(NamedTuple):
    """An episode in a drawing. Points end with their step."""

    episode: Episode
    points: list[Point]


def hover_words(episode: Episode, clock: Clock) -> str:
    """The hover phrase of an episode."""
    return safe(f"{episode.person} {episode_words(episode)}, {clock.window((episode.start, episode.end))}")


def stretches(day: Sequence[Episode], at_place: AtPlace, at_door: AtDoor) -> list[Stretch]:
    """One person's episodes as an unbroken line. Places that the drawing leaves out are bridged."""
    legs = [(index, leg) for index, episode in enumerate(day) for leg in episode.legs]
    points: list[list[Point]] = [[] for _ in day]
    last: Point | None = None
    for (index, leg), (_, following) in zip(legs, [*legs[1:], legs[-1]] if legs else [], strict=True):
        on_the_spot = leg.kind != "wait" and leg.link is None
        door = leg if leg.activity else following if on_the_spot and following.activity else None
        start = at_door(leg) if leg.activity else None if on_the_spot and last else at_place(leg.origin)
        if start is not None:
            if last and index:  # a step from the node to the door, or back, that takes no time
                points[index - 1] += [(*start, leg.start)] * (bool(leg.activity) and not points[index])
            last = last if last and not leg.activity else (*start, leg.start)
            points[index] += [last] * (not points[index]) + [(*start, leg.start)]
        if (end := at_door(door) if door else at_place(leg.destination)) is not None:
            points[index] += [last] * (not points[index]) if last else []
            points[index].append(last := (*end, leg.end))
    return [Stretch(episode, list(dict.fromkeys(own))) for episode, own in zip(day, points, strict=True) if own]


def tour_line(tour: Tour, at_place: AtPlace, at_door: AtDoor) -> list[Point]:
    """A tour under the paper's rules, with its visits to each door."""
    line: list[Point] = []
    for index, leg in enumerate(tour.legs):
        if leg.kind == "access" and (following := tour.legs[index + 1]).activity:
            end: Point | None = at_door(following)
        else:
            end = at_door(leg) if leg.activity else at_place(leg.destination)
        if end is not None:
            line += [(*end, leg.start)] * (not line) + [(*end, leg.end)]
    return line


def joined(pieces: Sequence[Sequence[Point]]) -> list[list[Point]]:
    """Touching pieces as one line, so that corners are closed."""
    lines: list[list[Point]] = []
    for piece in pieces:
        if lines and tuple(lines[-1][-1]) == tuple(piece[0]):
            lines[-1] += piece[1:]
        else:
            lines.append(list(piece))
    return lines


def position_at(path: Sequence[Stretch], step: float) -> Point:
    """Where someone is at a step."""
    for stretch in path:
        for a, b in zip(stretch.points, stretch.points[1:], strict=False):
            if a[-1] <= step < b[-1]:
                share = (step - a[-1]) / (b[-1] - a[-1])
                return [round(p + share * (q - p), 5) for p, q in zip(a, b, strict=True)]
    return [*(path[0].points[0] if step <= path[0].points[0][-1] else path[-1].points[-1])[:-1], step]
