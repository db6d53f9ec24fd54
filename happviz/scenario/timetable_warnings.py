"""Warnings about timetables that are valid, but may not do what their author expects."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from happviz.scenario.errors import suggest
from happviz.scenario.model import Line, Link, Scenario
from happviz.scenario.plan import HouseholdPlan, Leg

_MOST_OF_A_KIND = 3
_MOST_PLACES_COMPARED = 300


def timetable_warnings(scenario: Scenario) -> list[str]:
    """A few sentences each on times between two steps, on what never runs, and on stops that look misspelt."""
    links = [link for link in scenario.listed_links if link.every or link.departs]
    rows: list[Line | Link] = [*scenario.lines, *links]
    kinds = (_between_steps(scenario, rows), _never_running(scenario, rows), _misspelt_stops(scenario))
    return [warning for kind in kinds for warning in _first_few(list(kind))]


def _first_few(warnings: list[str]) -> list[str]:
    shown = warnings[:_MOST_OF_A_KIND]
    if more := len(warnings) - len(shown):
        shown[-1] += f" The same goes for {more:,} more."
    return shown


def _called(row: Line | Link) -> str:
    if isinstance(row, Line):
        return f'Line "{row.name}"'
    return f"The {row.mode} from {row.origin} to {row.destination}"


def _telling_departures(row: Line | Link) -> Sequence[float]:
    """Its listed departures or its first two, from which all others differ by as little as these do."""
    if row.departs or not row.every:
        return row.departs or ()
    first, last = (row.first, row.last) if isinstance(row, Line) else (0, None)
    return [time for time in (first, first + row.every) if last is None or time <= last]


def _between_steps(scenario: Scenario, rows: Iterable[Line | Link]) -> Iterator[str]:
    clock = scenario.clock
    for row in rows:
        if isinstance(row, Link) and row.departs is None and (row.every or 0) < 1:
            continue  # it may be entered at every step
        elapsed = [0, *accumulate(row.run_times)] if isinstance(row, Line) else [0]
        calls = ((index, start + time) for start in _telling_departures(row) for index, time in enumerate(elapsed))
        for index, time in calls:
            if round(time * clock.step_seconds) % clock.step_seconds:
                where = f"calls at {row.stops[index]}" if isinstance(row, Line) else "leaves"
                yield (
                    f"{_called(row)} {where} at {clock.time(time)}, between two steps. Such a departure is moved to "
                    "the step before, and such an arrival to the step after. A smaller step_seconds avoids that."
                )
                break


def _never_running(scenario: Scenario, rows: Iterable[Line | Link]) -> Iterator[str]:
    day = scenario.clock.window((0, scenario.horizon))
    for row in rows:
        if isinstance(row, Line):
            if not _has_a_ride(scenario, row):
                yield f"{_called(row)} never runs from one stop to the next within the day, {day}. Check its timetable."
        elif row.departs and not (listed := [time for time in row.departs if 0 <= time < scenario.horizon]):
            yield f"{_called(row)} never runs: no time in departs lies within the day, {day}."
        elif row.departs and row.every:
            every = round(row.every * scenario.step_seconds)
            if all(round(time * scenario.step_seconds) % every for time in listed):
                yield f"{_called(row)} never runs: no time in departs is a multiple of every. Give just one of the two."


def _has_a_ride(scenario: Scenario, line: Line) -> bool:
    """Whether some run leaves a stop at step 0 or later, and is at the next by the horizon."""
    for direction in (1, -1) if line.two_way else (1,):
        for leaves, arrives in pairwise([0, *accumulate(line.run_times[::direction])]):
            starts = line.departs or ()
            if line.every:  # the first run that has not left this stop when the day begins
                start = max(line.first, (line.first + leaves) % line.every - leaves)
                starts = (start,) if line.last is None or start <= line.last + 1e-9 else ()
            if any(-leaves - 1e-9 <= start <= scenario.horizon - arrives + 1e-9 for start in starts):
                return True
    return False


def _misspelt_stops(scenario: Scenario) -> Iterator[str]:
    """Stops that nothing else names, and that are nearly the name of a place where the line does not call."""
    if not scenario.lines or len(known := scenario.model_copy(update={"lines": ()}).places) > _MOST_PLACES_COMPARED:
        return
    used = {*known, *(h.home for h in scenario.households), *(a.at for h in scenario.households for a in h.activities)}
    lines_at = Counter(stop for line in scenario.lines for stop in set(line.stops))
    for line in scenario.lines:
        for stop in dict.fromkeys(stop for stop in line.stops if stop not in used and lines_at[stop] == 1):
            numbers = re.findall(r"\d+", stop)  # "stop 12" is no slip for "stop 13"
            others = [place for place in known if place not in line.stops and re.findall(r"\d+", place) == numbers]
            if hint := suggest(stop, others):
                yield f'{_called(line)} calls at "{stop}", which nothing else names.{hint}'


def change_warnings(scenario: Scenario, plans: Iterable[HouseholdPlan]) -> list[str]:
    """A sentence if someone goes from one timetabled link straight on to another of its mode, as if on one bus."""

    def timetabled(leg: Leg) -> bool:
        return leg.link is not None and bool(scenario.links[leg.link].every or scenario.links[leg.link].departs)

    for day in (day for plan in plans for day in plan.people):
        for one, other in pairwise(leg for leg in day.legs if leg.kind != "wait"):
            away = one.destination != day.legs[0].origin
            if away and one.mode == other.mode and timetabled(one) and timetabled(other):
                return [
                    f"{day.name} changes from one {one.mode} link to another at {one.destination}, and each link is "
                    f"awaited and paid for by itself. If it is one {one.mode} that goes on, write it in lines, "
                    "with its stops and one fare."
                ]
    return []
