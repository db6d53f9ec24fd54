"""Splits a household into groups of people who can have nothing to do with each other.

The groups' days then add up, and so do their bounds. A lift that can reach none of a passenger's places is no tie: the
passenger could only ride from home to home, and staying there costs no more.
"""

from happviz.scenario.model import Household
from happviz.solvers.everyday.bit_sets import each, mask_of, members
from happviz.solvers.everyday.indexed_household import IndexedHousehold


def parts_of(household: IndexedHousehold) -> list[Household]:
    """People belong together if they share a vehicle, a goal or an `after`, or one could drive the other anywhere."""
    people, activities = household.people, household.activities
    ties = [1 << p for p in range(len(people))]
    ties += [mask_of(p for p, each in enumerate(people) if v in each.drives) for v in range(len(household.vehicles))]
    for activity in activities:
        ties.append(mask_of(p for b in each(activity.goal | activity.earlier) for p in members(activities[b].who)))
    for q, rider in enumerate(people):
        places = {activities[a].place for a in each(rider.activities & household.away)}
        for driver in members(rider.rides_with):
            vehicles = [household.vehicles[v] for v in people[driver].drives]
            if any(vehicle.seats and row[place] for vehicle in vehicles for row in vehicle.trips for place in places):
                ties.append(1 << q | 1 << driver)
    groups: list[int] = []
    for tie in filter(None, ties):
        joined = sum(group for group in groups if group & tie) | tie
        groups = [*(group for group in groups if not group & tie), joined]
    return [_part(household, group) for group in sorted(groups)] if len(groups) > 1 else [household.source]


def _part(household: IndexedHousehold, group: int) -> Household:
    source = household.source
    names = {source.people[p].name for p in members(group)}
    people = tuple(
        person.model_copy(update={"rides_with": tuple(name for name in person.rides_with if name in names)})
        for person in source.people
        if person.name in names
    )
    vehicles = tuple(each for each in source.vehicles if any(each.name in person.drives for person in people))
    activities = tuple(each for a, each in enumerate(source.activities) if household.activities[a].who & group)
    return source.model_copy(update={"people": people, "vehicles": vehicles, "activities": activities})
