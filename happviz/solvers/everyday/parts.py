"""Splits a household into groups of people who can have nothing to do with each other."""

from happviz.scenario.model import Household
from happviz.solvers.everyday.indexed_household import Cast, each, members


def parts_of(cast: Cast) -> list[Household]:
    """People belong together if they share a vehicle, a goal or an `after`, or one could drive the other anywhere."""
    people, errands = cast.people, cast.errands
    ties = [1 << p for p in range(len(people))]
    ties += [sum(1 << p for p, person in enumerate(people) if v in person.drives) for v in range(len(cast.cars))]
    for errand in errands:
        ties.append(0)
        for other in each(errand.goal | errand.earlier):
            ties[-1] |= errands[other].who
    for q, rider in enumerate(people):
        places = {errands[a].place for a in each(rider.errands)} - {0}
        for driver in members(rider.rides_with):
            cars = [cast.cars[v] for v in people[driver].drives]
            if any(car.seats and row[place] for car in cars for row in car.trips for place in places):
                ties.append(1 << q | 1 << driver)
    groups: list[int] = []
    for tie in filter(None, ties):
        joined = sum(group for group in groups if group & tie) | tie
        groups = [*(group for group in groups if not group & tie), joined]
    return [_part(cast, group) for group in sorted(groups)] if len(groups) > 1 else [cast.household]


def _part(cast: Cast, group: int) -> Household:
    household = cast.household
    names = {household.people[p].name for p in members(group)}
    people = tuple(
        person.model_copy(update={"rides_with": tuple(name for name in person.rides_with if name in names)})
        for person in household.people
        if person.name in names
    )
    vehicles = tuple(v for v in household.vehicles if any(v.name in person.drives for person in people))
    activities = tuple(a for a, errand in zip(household.activities, cast.errands, strict=True) if errand.who & group)
    return household.model_copy(update={"people": people, "vehicles": vehicles, "activities": activities})
