"""A person's episodes as lines in a drawing, which says where its places and doors are."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from happviz.analysis.titles import retitled_legs
from happviz.figures.theme import Point, safe
from happviz.figures.view import View
from happviz.scenario.episodes import Episode
from happviz.scenario.plan import Leg
from happviz.scenario.words import episode_words

AtPlace = Callable[[str], Point | None]  # None for a place that the drawing leaves out
AtDoor = Callable[[Leg], Point]  # where the activity of a leg is drawn


class Stretch(NamedTuple):
    """An episode in a drawing. Each point is the drawing's coordinates, followed by a step."""

    episode: Episode
    points: list[Point]


def hover_words(episode: Episode, view: View) -> str:
    """The hover phrase of an episode."""
    words = episode_words(episode._replace(legs=retitled_legs(episode.legs, view.titles)))
    return safe(f"{episode.person} {words}, {view.clock.window((episode.start, episode.end))}")


def stretches(day: Sequence[Episode], at_place: AtPlace, at_door: AtDoor) -> list[Stretch]:
    """One person's episodes as an unbroken line. Places that the drawing leaves out are bridged."""
    legs = [(index, leg) for index, episode in enumerate(day) for leg in episode.legs]
    points: list[list[Point]] = [[] for _ in day]
    last: Point | None = None  # the end of the line so far
    for number, (index, leg) in enumerate(legs):
        _, following = legs[min(number + 1, len(legs) - 1)]
        own, on_the_spot = points[index], leg.kind != "wait" and leg.link is None and leg.line is None
        if leg.activity:
            start: Point | None = at_door(leg)
            end = start
        else:
            start = None if on_the_spot and last else at_place(leg.origin)
            end = at_door(following) if on_the_spot and following.activity else at_place(leg.destination)
        if start is not None:
            begin = (*start, leg.start)
            if last and index and leg.activity and not own:  # a step from the node to the door that takes no time
                points[index - 1].append(begin)
            if leg.activity or not last:
                last = begin
            if not own:
                own.append(last)
            own.append(begin)
        if end is not None:
            if last and not own:
                own.append(last)
            last = (*end, leg.end)
            own.append(last)
    without_repeats = ([point for point, _ in groupby(own)] for own in points)
    return [Stretch(episode, own) for episode, own in zip(day, without_repeats, strict=True) if own]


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
    """The point of a path at a step, which is its first or last point before and after the path."""
    for stretch in path:
        for a, b in zip(stretch.points, stretch.points[1:], strict=False):
            if a[-1] <= step < b[-1]:
                share = (step - a[-1]) / (b[-1] - a[-1])
                return [round(p + share * (q - p), 5) for p, q in zip(a, b, strict=True)]
    return [*(path[0].points[0] if step <= path[0].points[0][-1] else path[-1].points[-1])[:-1], step]
