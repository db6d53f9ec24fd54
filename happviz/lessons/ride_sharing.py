"""For the ride-sharing lesson: a household in which the solver chooses who drives."""

from happviz.scenario.edit import replaced
from happviz.scenario.model import Activity, Scenario, Vehicle


def _with_implied_duration(activity: Activity) -> Activity:
    """The activity, lasting at least from its latest start to its earliest end."""
    if not (activity.start and activity.end):
        return activity
    (_, latest_start), (earliest_end, _) = activity.start, activity.end
    return activity.model_copy(update={"duration": max(activity.duration, earliest_end - latest_start)})


def free_roles(scenario: Scenario, spare_cars: int, seats: int) -> Scenario:
    """The first household with more cars of so many seats, where everyone may drive any car or ride with anyone.

    A passenger's activity often has only windows. It gets the duration that they imply, or else whoever drove there
    would be charged for it as waiting.
    """
    household = scenario.households[0]
    taken = {vehicle.name for vehicle in household.vehicles}
    names = [name for n in range(1, len(taken) + spare_cars + 1) if (name := f"v{n}") not in taken][:spare_cars]
    spares = [Vehicle(name=name) for name in names]
    vehicles = tuple(car.model_copy(update={"seats": seats}) for car in (*household.vehicles, *spares))
    people = tuple(
        person.model_copy(
            update={
                "drives": tuple(vehicle.name for vehicle in vehicles),
                "rides_with": tuple(other.name for other in household.people if other is not person),
            }
        )
        for person in household.people
    )
    activities = tuple(_with_implied_duration(activity) for activity in household.activities)
    changed = {"vehicles": vehicles, "people": people, "activities": activities}
    return replaced(scenario, ("households", 0), household.model_copy(update=changed))
