"""Timetables in whole steps.

A scenario keeps its timetables to the second. A departure between two steps counts at the step before and an arrival at
the step after, so no plan catches a bus that has gone, or gets off one that is not there yet.

The checkers work this out for themselves and must not import this file.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from happviz.scenario.model import Line, Link, Scenario


class Service(NamedTuple):
    """The runs of a line, in one direction, that take the same whole steps from stop to stop.

    The run that begins at a step of `starts` is boarded at `stops[i]` `boards[i]` steps later, and left there
    `alights[i]` steps later. `starts` is sorted, and negative for a run that is under way when the day begins.
    """

    line: Line
    rate: float  # the cost of a step aboard
    stops: tuple[str, ...]
    boards: tuple[int, ...]
    alights: tuple[int, ...]
    starts: list[int]


def line_services(scenario: Scenario, line: Line) -> Iterator[Service]:
    """A line's services: one each way, or several if its departures fall between steps in different ways."""
    step, rate = scenario.step_seconds, scenario.mode(line.mode).cost or 0.0
    by_remainder: dict[int, list[int]] = {}
    for seconds in _line_departures(scenario, line):
        by_remainder.setdefault(seconds % step, []).append(seconds // step)
    for direction in (1, -1) if line.two_way else (1,):
        elapsed = [0, *accumulate(round(time * step) for time in line.run_times[::direction])]
        by_pattern: dict[tuple[tuple[int, ...], tuple[int, ...]], set[int]] = {}
        for remainder, starts in by_remainder.items():
            boards = tuple((remainder + seconds) // step for seconds in elapsed)
            alights = tuple(-(-(remainder + seconds) // step) for seconds in elapsed)
            by_pattern.setdefault((boards, alights), set()).update(starts)
        for (boards, alights), shared in by_pattern.items():
            yield Service(line, rate, line.stops[::direction], boards, alights, sorted(shared))


def _line_departures(scenario: Scenario, line: Line) -> Sequence[int]:
    """The seconds after step 0 at which a line leaves its first stop."""
    step = scenario.step_seconds
    if line.every is None:
        return [round(time * step) for time in line.departs or () if time <= scenario.horizon]
    last = scenario.horizon if line.last is None else min(line.last, scenario.horizon)
    return range(round(line.first * step), round(last * step) + 1, round(line.every * step))


def link_departures(scenario: Scenario, link: Link) -> dict[int, int] | None:
    """The steps at which a link may be entered, in order; None if that is at any step.

    Each has the steps that the link then takes beyond its time: 1 if it leaves only after that step, and else 0.
    """
    step = scenario.step_seconds
    every = round(link.every * step) if link.every else 1
    if link.departs is None and step % every == 0:
        return None
    if link.departs is None and every < step:
        return {start: int(start * step % every > 0) for start in range(scenario.horizon + 1)}
    listed = None if link.departs is None else [round(time * step) for time in link.departs]
    found: dict[int, int] = {}
    for seconds in range(0, scenario.horizon * step + 1, every) if listed is None else listed:
        if seconds >= 0 and not seconds % every:
            found.setdefault(seconds // step, int(seconds % step > 0))
    return found
