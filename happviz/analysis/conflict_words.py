"""A conflict in words: what cannot all hold, and the travel times and roles behind it."""

from collections.abc import Callable
from itertools import permutations
from typing import NamedTuple

from happviz.analysis.limits import Conflict, limit_words
from happviz.analysis.titles import retitled_activity, retitled_household
from happviz.scenario.model import Household, Person, Scenario
from happviz.scenario.timetable_warnings import never_running
from happviz.scenario.words import activity_titles, listing
from happviz.solvers.paper.travel import tables_for
from happviz.spacetime.person_prism import least_from_home

TravelFacts = Callable[[Scenario, Household, Conflict], list[str]]
_MOST_LISTED = 4  # activities, people or places in one sentence


def conflict_words(scenario: Scenario, household: Household, conflict: Conflict, facts: TravelFacts) -> list[str]:
    """One sentence that lists a conflict's requirements and limits, and then those that `facts` gives."""
    titles = activity_titles(household, scenario.description)
    scenario = retitled_household(scenario, scenario.households.index(household))
    conflict = conflict._replace(goals=[tuple(retitled_activity(a, titles) for a in goal) for goal in conflict.goals])
    wanted, activities = [], conflict.activities
    if singles := [goal[0].name for goal in conflict.goals if len(goal) == 1]:
        wanted.append(f"{listing(singles)} {'is' if len(singles) == 1 else 'are'} required")
    wanted += [f"one of {listing([a.name for a in goal])} is required" for goal in conflict.goals if len(goal) > 1]
    wanted += [f"{a.name} is for {listing(household.who(a))} together" for a in activities if a.together]
    wanted += [f"{a.name} comes after {b.name}" for a in activities for b in activities if b.name in a.after]
    if conflict.limits:
        whose = f"In {household.name}, these" if len(scenario.households) > 1 else "These"
        lead = f"{whose} cannot all hold: {'; '.join(wanted + limit_words(scenario, conflict.limits[::-1]))}."
    else:
        lead = f"No times would make this possible: {'; '.join(wanted)}."
    return [lead, *facts(scenario, household, conflict)]


def car_facts(scenario: Scenario, household: Household, conflict: Conflict) -> list[str]:
    """Where all travel is by car: the driving times between a conflict's places, and who has which role."""
    return [*_driving_times(scenario, household, conflict), *_roles(household, conflict)]


class _TripEnd(NamedTuple):
    """Home or an activity: the node from which one leaves it and the steps to get there, and the same for arriving."""

    name: str
    origin: str
    leaving_steps: int
    destination: str
    arriving_steps: int


def _driving_times(scenario: Scenario, household: Household, conflict: Conflict) -> list[str]:
    """The missing roads, or else the least times from door to door if some limit is part of the conflict."""
    roads, access = tables_for(scenario).roads, scenario.access_time
    car = min(household.vehicles, key=lambda v: v.leave_time + v.park_time, default=None)
    home = car.home if car and car.home else household.home
    ends = [_TripEnd("home", home, car.leave_time if car else 0, home, car.park_time if car else 0)]
    ends += [_TripEnd(a.name, a.pickup_at or a.at, access, a.at, access) for a in conflict.activities[:_MOST_LISTED]]
    times: dict[tuple[str, str], int] = {}
    missing = []
    for first, second in permutations(ends, 2):
        if (trip := roads.fastest(first.origin, [second.destination]).get(second.destination)) is not None:
            times[first.name, second.name] = first.leaving_steps + trip[0] + second.arriving_steps
        elif "home" in (first.name, second.name):
            missing.append(f"No road leads from {first.origin} to {second.destination}.")
    if missing or not times or not conflict.limits:
        return missing
    trips = [
        f"{scenario.clock.span(time)} {f'between {a} and {b}' if times.get((b, a)) == time else f'from {a} to {b}'}"
        for index, ((a, b), time) in enumerate(times.items())
        if times.get((b, a)) != time or (b, a) not in list(times)[:index]
    ]
    return [f"Door to door it takes at least {listing(trips)}."]


def _roles(household: Household, conflict: Conflict) -> list[str]:
    activities, drivers = conflict.activities, [person for person in household.people if person.drives]
    mobile = {p.name for p in household.people if p.drives or any(d.name in p.rides_with for d in drivers)}
    if stranded := [a.name for a in activities if not mobile.intersection(a.who or mobile)]:
        return [f"Nobody who may do {listing(stranded, 'or')} drives, or rides with someone who does."]
    if conflict.limits and len(activities) == 1:
        return []
    able = [f"{a.name} is for {listing(a.who, 'or')}" for a in activities[:_MOST_LISTED] if a.who]
    cars = [f"{person.name} may drive {listing(person.drives, 'or')}" for person in drivers[:_MOST_LISTED]]
    return [f"Roles: {'; '.join(able + cars)}. Each person keeps one role and one car all day."]


def mode_facts(scenario: Scenario, household: Household, conflict: Conflict) -> list[str]:
    """Where people have modes: how each one in a conflict may travel, how long that takes, and what never runs."""
    facts, away = [], [a for a in conflict.activities if a.at != household.home]
    for person in household.people:
        places = list(dict.fromkeys(a.at for a in away if person.name in household.who(a)))
        options = _travel_options(household, person)
        if places and not options:
            facts.append(f"{person.name} has no way to travel: no vehicle to drive, nobody to ride with, and no modes.")
        elif places:
            times = least_from_home(scenario, household, person)
            trips = [
                f"{scenario.clock.span(times[place])} to {place}" if place in times else f"no way leads to {place}"
                for place in places[:_MOST_LISTED]
            ]
            facts.append(f"{person.name} may {listing(options, 'or')}. From home, at best: {'; '.join(trips)}.")
    modes = {mode for person in household.people for mode in person.modes} | {v.mode for v in household.vehicles}
    return facts[:_MOST_LISTED] + (never_running(scenario, modes) if away else [])


def _travel_options(household: Household, person: Person) -> list[str]:
    """Such as ["drive car", "ride with Mum", "go by bus"]."""
    options = []
    if person.drives:
        options.append(f"drive {listing(person.drives, 'or')}")
    if drivers := [other.name for other in household.people if other.drives and other.name in person.rides_with]:
        options.append(f"ride with {listing(drivers, 'or')}")
    return options + ["walk" if mode == "walk" else f"go by {mode}" for mode in person.modes]
