"""What the values of the everyday keys must satisfy together, beyond what each one's type asks."""

import math
from collections.abc import Iterator, Mapping

from happviz.scenario.errors import Fault, Location, unknown
from happviz.scenario.model import CAR, Activity, Household, Line, Scenario

_MOST_RUNS = 20_000  # of one line, each way


def check_everyday_values(scenario: Scenario) -> Iterator[Fault]:
    """The faults in the modes, timetables and order of activities of a scenario under everyday rules."""
    floor = f"is below waiting_cost = {scenario.waiting_cost:g}, so people would travel to pass the time."
    if scenario.travel_cost < scenario.waiting_cost:
        yield ("travel_cost",), f"travel_cost = {scenario.travel_cost:g} {floor} Raise it, or lower waiting_cost."
    for index, mode in enumerate(scenario.modes):
        if mode.cost is not None and mode.cost < scenario.waiting_cost:
            yield ("modes", index, "cost"), f"cost = {mode.cost:g} {floor} Raise it, or lower waiting_cost."
        for key in ("factor", "speed", "ways"):
            if mode.name == CAR and getattr(mode, key) is not None:
                yield ("modes", index, key), f"a car has no {key}: it takes a street in the street's own time."
    for index, link in enumerate(scenario.listed_links):
        for key in ("every", "departs"):
            if link.mode is None and getattr(link, key) is not None:
                yield ("links", index, key), f'{key} needs a mode on the same link, such as mode = "bus".'
    for index, line in enumerate(scenario.lines):
        yield from ((("lines", index, key), cause) for key, cause in _line_faults(scenario, line))
    known = scenario.mode_names
    for h, household in enumerate(scenario.households):
        yield from _check_household(("households", h), household, known)


def _line_faults(scenario: Scenario, line: Line) -> Iterator[tuple[str, str]]:
    """The key and the cause of each fault in a line."""
    clock, needed = scenario.clock, len(line.stops) - 1
    if len(line.run_times) != needed:
        cause = f"{len(line.stops)} stops need {needed}: one from each stop to the next"
        yield "run_times", f"run_times lists {len(line.run_times)}, but {cause}."
    if line.every is None and line.departs is None:
        yield "every", 'it has no timetable. Give every, such as "20 min", or list the times in departs.'
    elif line.every is not None and line.departs is not None:
        yield "departs", "give either every or departs, not both."
    elif line.every is None:
        for key in ("first", "last"):
            if getattr(line, key) != Line.model_fields[key].default:
                yield key, f"{key} goes with every. With departs, list just the times at which it leaves."
    elif line.last is not None and line.last < line.first:
        night = ' After midnight, write "25:10" for 1:10.' if clock.start is not None else ""
        yield "last", f"last = {clock.time(line.last)} is before first = {clock.time(line.first)}.{night}"
    elif (min(scenario.horizon, math.inf if line.last is None else line.last) - line.first) / line.every > _MOST_RUNS:
        yield "every", f"every gives over {_MOST_RUNS:,} departures. Lengthen it, or narrow first and last."


def _check_household(where: Location, household: Household, known: list[str]) -> Iterator[Fault]:
    what = "a mode: no link or line names it, and it has no row in modes"
    for index, vehicle in enumerate(household.vehicles):
        yield from unknown((*where, "vehicles", index, "mode"), [vehicle.mode], known, what)
    for index, person in enumerate(household.people):
        cell = (*where, "people", index, "modes")
        if CAR in person.modes:
            yield cell, 'modes cannot hold "car". Name a vehicle in drives, or a driver in rides_with.'
        yield from unknown(cell, [m for m in person.modes if m != CAR], [m for m in known if m != CAR], what)
    named = {activity.name: activity for activity in household.activities}
    groups = {activity.group for activity in household.activities} - named.keys()
    for index, activity in enumerate(household.activities):
        cell = (*where, "activities", index, "after")
        for name in groups.intersection(activity.after):
            yield cell, f'after = "{name}" is a group. Name its activities.'
        yield from unknown(cell, [n for n in activity.after if n not in groups], named, "an activity of this household")
        if activity.name in activity.after:
            yield cell, "after names this activity itself."
            continue
        if _waits_for_itself(activity, named):
            yield cell, "after leads in a circle of activities that take no time. Take one out, or give one a duration."


def _waits_for_itself(activity: Activity, named: Mapping[str, Activity]) -> bool:
    """Whether `after` leads from an activity back to itself, through activities that all take no time."""
    if activity.duration:
        return False
    reached = [activity]
    for each in reached:
        reached += [named[n] for n in each.after if n in named and not named[n].duration and named[n] not in reached]
    return any(activity.name in each.after for each in reached)
