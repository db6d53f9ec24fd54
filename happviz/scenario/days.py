"""Tours from people's days, and people's days from tours, so that either set of rules gives both."""

from collections.abc import Iterator, Sequence

from happviz.scenario.model import CAR, Household
from happviz.scenario.plan import Day, HouseholdPlan, Leg, LegKind, Tour


def plan_of_days(household: Household, days: Sequence[Day]) -> HouseholdPlan:
    """An everyday plan, with a tour for each time that a vehicle goes out."""
    tours = [_tour(day.name, legs, days) for day in days for legs in _legs_by_tour(day, household.home)]
    return HouseholdPlan(household.name, tuple(sorted(tours, key=lambda tour: tour.legs[0].start)), tuple(days))


def _legs_by_tour(day: Day, home: str) -> Iterator[list[Leg]]:
    """A driver's legs from each time that they take a vehicle until it is home."""
    legs: list[Leg] = []
    for leg in day.legs:
        if leg.kind == "leave" or legs:
            legs.append(leg)
        if leg.kind == "drive" and leg.destination == home:
            yield legs
            legs = []


def _tour(driver: str, legs: list[Leg], days: Sequence[Day]) -> Tour:
    """The driver's legs, with a pick-up or drop-off of no length wherever a passenger gets in or out away from home."""
    leave, last = legs[0], legs[-1]
    riders, stops = [], []
    for day in days:
        aboard = [
            day.name != driver and leg.driver == driver and leave.start <= leg.start < last.end for leg in day.legs
        ]
        if any(aboard):
            riders.append(day.name)
        for index, leg in enumerate(day.legs):
            if aboard[index] and leg.origin != leave.origin and not aboard[index - 1]:
                stops.append(_passenger_stop("pick_up", leg.start, leg.origin, day.name, day.legs[:index][::-1]))
            if aboard[index] and leg.destination != leave.origin and not aboard[index + 1]:
                stops.append(_passenger_stop("drop_off", leg.end, leg.destination, day.name, day.legs[index + 1 :]))
    park = Leg("park", last.end, last.end, last.destination, last.destination, 0.0)
    ordered = sorted([*stops, *legs[1:]], key=lambda leg: (leg.start, leg.kind != "drop_off", leg.kind != "pick_up"))
    return Tour(driver, str(leave.vehicle), tuple(riders), (leave._replace(cost=0.0), *ordered, park), leave.cost)


def _passenger_stop(kind: LegKind, step: int, place: str, person: str, nearest: Sequence[Leg]) -> Leg:
    return Leg(
        kind, step, step, place, place, 0.0, None, next((x.activity for x in nearest if x.activity), None), person
    )


def days_of(plan: HouseholdPlan) -> tuple[Day, ...]:
    """Each person's legs. Under the paper's rules only those who go out have a day, and it carries no cost."""
    return plan.people or tuple(
        _day_on_tour(tour, name) for tour in plan.tours for name in (tour.driver, *tour.passengers)
    )


def _day_on_tour(tour: Tour, name: str) -> Day:
    """The legs of a tour's driver or of one passenger, whose activity lasts from drop-off to pick-up."""
    legs: list[Leg] = []
    dropped: Leg | None = None
    for leg in tour.legs:
        own = leg.person == name
        plain = leg._replace(cost=0.0, activity=None, person=None, vehicle=tour.vehicle, driver=tour.driver)
        if own and leg.kind == "drop_off":
            dropped = leg
        elif own and dropped and leg.kind == "pick_up":
            legs.append(dropped._replace(kind="activity", end=leg.start, destination=leg.origin, cost=0.0))
            dropped = None
        elif own:
            legs.append(leg._replace(cost=0.0))
        elif dropped or (leg.kind == "wait" and leg.origin == tour.legs[0].origin and not leg.cost):
            continue
        elif leg.kind in ("leave", "drive", "access", "park"):
            legs.append(plain._replace(kind="drive" if name == tour.driver else "ride", mode=CAR))
        else:
            legs.append(plain._replace(kind="wait"))
    return Day(name, tuple(leg for leg in legs if leg.end > leg.start or leg.kind == "activity"))
