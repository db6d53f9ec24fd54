"""Variations of a scenario that the ride-sharing lesson explores."""

from happviz.formats.source import load
from happviz.scenario.edit import replaced
from happviz.scenario.model import Scenario, Vehicle

# The cases of Figs. 5 and 8, as changes to the sample of Fig. 4.
TWO_ERRANDS: dict[str, dict[str, object]] = {
    "both are required": {},
    "exactly one of the two": {"a2.group": "errand", "a3.group": "errand"},
    "both are optional": {"a2.required": False, "a3.required": False},
}


def two_errands(case: str) -> Scenario:
    """Fig. 4's household under one of `TWO_ERRANDS`."""
    return load("two_errands", TWO_ERRANDS[case])


def free_roles(scenario: Scenario, spare_cars: int, seats: int) -> Scenario:
    """The first household with more cars of so many seats, where everyone may drive any car or ride with anyone.

    A passenger's activity often has only windows. It gets the duration that they imply, or else whoever drove there
    would be charged for it as waiting.
    """
    household = scenario.households[0]
    taken = {vehicle.name for vehicle in household.vehicles}
    names = [name for n in range(1, len(taken) + spare_cars + 1) if (name := f"v{n}") not in taken][:spare_cars]
    vehicles = tuple(
        car.model_copy(update={"seats": seats}) for car in (*household.vehicles, *(Vehicle(name=n) for n in names))
    )
    people = tuple(
        person.model_copy(
            update={
                "drives": tuple(vehicle.name for vehicle in vehicles),
                "rides_with": tuple(other.name for other in household.people if other is not person),
            }
        )
        for person in household.people
    )
    activities = tuple(
        a.model_copy(update={"duration": max(a.duration, a.end[0] - a.start[1])}) if a.start and a.end else a
        for a in household.activities
    )
    changed = {"vehicles": vehicles, "people": people, "activities": activities}
    return replaced(scenario, ("households", 0), household.model_copy(update=changed))
