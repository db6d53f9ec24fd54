"""What the values of the everyday keys must satisfy together, beyond what each one's type asks."""

from collections.abc import Iterator, Mapping

from happviz.scenario.errors import Fault, Location, unknown
from happviz.scenario.model import CAR, Activity, Household, Scenario


def check_everyday_values(scenario: Scenario) -> Iterator[Fault]:
    """The faults in the modes, timetables and order of activities of a scenario under everyday rules."""
    floor = f"is below waiting_cost = {scenario.waiting_cost:g}, so people would travel to pass the time."
    if scenario.travel_cost < scenario.waiting_cost:
        yield ("travel_cost",), f"travel_cost = {scenario.travel_cost:g} {floor} Raise it, or lower waiting_cost."
    for index, mode in enumerate(scenario.modes):
        if mode.cost is not None and mode.cost < scenario.waiting_cost:
            yield ("modes", index, "cost"), f"cost = {mode.cost:g} {floor} Raise it, or lower waiting_cost."
        for key in ("factor", "speed"):
            if mode.name == CAR and getattr(mode, key) is not None:
                yield ("modes", index, key), f"a car has no {key}: it takes a street in the street's own time."
    for index, link in enumerate(scenario.listed_links):
        for key in ("every", "departs"):
            if link.mode is None and getattr(link, key) is not None:
                yield ("links", index, key), f'{key} needs a mode on the same link, such as mode = "bus".'
    known = scenario.mode_names
    for h, household in enumerate(scenario.households):
        yield from _check_household(("households", h), household, known)


def _check_household(where: Location, household: Household, known: list[str]) -> Iterator[Fault]:
    what = "a mode: no link names it, and it has no row in modes"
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
