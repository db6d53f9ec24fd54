"""Warnings about timetables that are valid, but may not do what their author expects."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from happviz.scenario.errors import suggest
from happviz.scenario.model import Line, Link, Scenario
from happviz.scenario.plan import HouseholdPlan, Leg

_MOST_OF_A_KIND = 3
_MOST_NAMED = 20
_MOST_PLACES_COMPARED = 300


def timetable_warnings(scenario: Scenario) -> list[str]:
    """A few sentences each on what never runs, times between two steps or outside the day, and misspelt stops."""
    rows = _timetabled(scenario)
    running = [row for row in rows if not _why_never(scenario, row)]
    return [
        *never_running(scenario),
        *_first_few(list(_between_steps(scenario, running))),
        *_first_few(list(_outside_the_day(scenario, running))),
        *_first_few(list(_misspelt_stops(scenario))),
    ]


def never_running(scenario: Scenario, modes: Collection[str] | None = None) -> list[str]:
    """Sentences that name each line or link that never runs, or just those of some `modes`."""
    rows = [row for row in _timetabled(scenario) if modes is None or row.mode in modes]
    idle = [(_called(row), why) for row in rows if (why := _why_never(scenario, row))]
    sentences = [f"{called} never runs{why}" for called, why in idle[:_MOST_OF_A_KIND]]
    if others := [called[0].lower() + called[1:] for called, _ in idle[_MOST_OF_A_KIND:]]:
        unnamed = [f"{len(others) - _MOST_NAMED:,} more"] if len(others) > _MOST_NAMED else []
        sentences.append(f"These never run either: {'; '.join(others[:_MOST_NAMED] + unnamed)}.")
    return sentences


def _timetabled(scenario: Scenario) -> list[Line | Link]:
    return [*scenario.lines, *(link for link in scenario.listed_links if link.every or link.departs)]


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
    """Its listed departures or its first two in the day, from which all others differ by as little as these do."""
    if row.departs or not row.every:
        return row.departs or ()
    first, last = (row.first, row.last) if isinstance(row, Line) else (0, None)
    start = max(first, first % row.every)
    return [time for time in (first, start, start + row.every) if last is None or time <= last]


def _divides_a_step(scenario: Scenario, every: float) -> bool:
    return scenario.step_seconds % round(every * scenario.step_seconds) == 0


def _between_steps(scenario: Scenario, rows: Iterable[Line | Link]) -> Iterator[str]:
    clock = scenario.clock
    for row in rows:
        if isinstance(row, Link) and row.departs is None and _divides_a_step(scenario, row.every or 1):
            continue  # one leaves at every step
        elapsed = [0, *accumulate(row.run_times)] if isinstance(row, Line) else [0]
        calls = ((index, start + time) for start in _telling_departures(row) for index, time in enumerate(elapsed))
        for index, time in calls:
            matters = time <= scenario.horizon and (time >= 0 or isinstance(row, Line))
            if matters and round(time * clock.step_seconds) % clock.step_seconds:
                where = f"calls at {row.stops[index]}" if isinstance(row, Line) else "leaves"
                yield (
                    f"{_called(row)} {where} at {clock.time(time)}, between two steps. Such a departure is moved to "
                    "the step before, and such an arrival to the step after. A smaller step_seconds avoids that."
                )
                break


def _outside_the_day(scenario: Scenario, rows: Iterable[Line | Link]) -> Iterator[str]:
    """A sentence for each row with a stated departure before the day begins, or after it ends."""
    clock, day = scenario.clock, scenario.clock.window((0, scenario.horizon))
    for row in rows:
        stated = row.departs or ((row.first, row.last or 0) if isinstance(row, Line) else ())
        if not (outside := [time for time in stated if not 0 <= time <= scenario.horizon]):
            continue
        more = f" and {len(outside) - _MOST_OF_A_KIND:,} more" if len(outside) > _MOST_OF_A_KIND else ""
        times = ", ".join(map(clock.time, outside[:_MOST_OF_A_KIND])) + more
        sentence = f"{_called(row)} has departures outside the day, {day}, which are passed over: {times}."
        if isinstance(row, Line) and len(row.stops) > 2 and outside[0] < 0:
            sentence += " A run that is under way can still be boarded further on."
        if outside[0] < 0 and outside[0] + 86_400 / scenario.step_seconds <= scenario.horizon:
            sentence += ' After midnight, write "25:10" for 1:10.'
        yield sentence


def _why_never(scenario: Scenario, row: Line | Link) -> str:
    """The end of a sentence that begins "... never runs"; empty if it does run."""
    day = scenario.clock.window((0, scenario.horizon))
    if isinstance(row, Line):
        runs = _has_a_ride(scenario, row)
        return "" if runs else f" from one stop to the next within the day, {day}. Check its timetable."
    listed = [time for time in row.departs or (0,) if 0 <= time < scenario.horizon]
    if not listed:
        return f": no time in departs lies within the day, {day}."
    if row.every:
        every = round(row.every * scenario.step_seconds)
        if not (listed := [time for time in listed if round(time * scenario.step_seconds) % every == 0]):
            return ": no time in departs is a multiple of every. Give just one of the two."
    if listed[0] + min([row.time, *(time for _, time in row.times)]) > scenario.horizon + 1e-9:
        return f" to its end within the day, {day}. Check its timetable."
    return ""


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
