"""Builds the routing problem of a household, so that its optimum is a lower bound on the household's day.

Why it is a bound: from any real day, read off a route for each traveller. It has their own activities away from home,
at their real times, and the calls that they make for passengers. Then

1. each activity that is performed is on some route, inside its window (`_own_stop`, `_lift_stops`), or at home;
2. each trip of a route is no slower and no dearer than what the traveller really did between those stops (trips.py);
3. what the routes leave out costs nothing or more: passengers' time, a second tour's vehicle cost, the other people
   at a joint activity, and waiting where `waiting_cost` is set to 0.

So the routes are feasible and cost no more than the day. Rules that only forbid days can be ignored: who has which
vehicle, timetables, `after`, `together`, budgets. `KNOWN_KEYS` lists all that this argument has considered.
"""

import math

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Activity, Household, Scenario
from happviz.solvers.known_keys import unknown_keys
from happviz.solvers.routing.problem import HOME, Goal, RoutingProblem, Stop, Traveller, people_in
from happviz.solvers.routing.trips import everyday_trips, paper_trips
from happviz.spacetime.crews import union

KNOWN_KEYS = {
    "settings": "rules horizon travel_cost waiting_cost access_time capacity_period",
    "nodes": "through",
    "modes": "factor cost",
    "links": "origin destination time two_way cost times capacity storage mode fare every departs",
    "households": "home",
    "vehicles": "seats leave_time park_time home mode running_cost",
    "people": "drives rides_with vehicle_cost depart home_by travel_budget modes",
    "activities": "at who start end duration benefit required group pickup_at together after",
}


def routing_problem(scenario: Scenario, household: Household, deadline: Deadline) -> RoutingProblem | None:
    """The routing problem, or None for a day that it declines: with an unknown key, several homes or no traveller."""
    travellers = _travellers(scenario, household)
    if unknown_keys(KNOWN_KEYS, scenario, household) or not household.one_home or not travellers:
        return None
    activities, everyday = household.activities, scenario.everyday
    named = [household.home, *(a.at for a in activities), *(a.pickup_at for a in activities if a.pickup_at)]
    places, unaided = list(dict.fromkeys(named)), union(1 << traveller.person for traveller in travellers)
    drivers = [
        union(1 << d for d, driver in enumerate(household.people) if driver.drives and driver.name in person.rides_with)
        for person in household.people
    ]
    if everyday:
        trips = everyday_trips(scenario, household, places, any(drivers[each.person] for each in travellers), deadline)
        # A traveller's activities lie on their own route, even if they get a lift there.
        drivers = [0 if unaided >> person & 1 else theirs for person, theirs in enumerate(drivers)]
    else:
        trips = paper_trips(scenario, places, deadline)

    def possible(stop: Stop) -> bool:
        return stop.opens <= stop.closes and trips.times[HOME][stop.place] + trips.times[stop.place][HOME] < math.inf

    stops: list[Stop] = []
    at_home: dict[int, float] = {}
    groups: dict[str | int, list[int]] = {}
    for number, activity in enumerate(activities):
        groups.setdefault(activity.group or number, []).append(number)
        if everyday and activity.at == household.home:
            at_home[number] = -activity.benefit
            continue
        who = _people(household, activity)
        if activity.together:
            who &= -who  # the first of them stands for all
        own = _own_stop(scenario, activity, number, places, who & unaided)
        if own.travellers and possible(own):
            stops.append(own)
        if passengers := union(1 << person for person in people_in(who) if drivers[person]):
            lift = _lift_stops(scenario, household, own._replace(passengers=passengers), places, drivers)
            if all(map(possible, lift)):
                stops += lift
    rates = [scenario.mode(vehicle.mode).cost or 0.0 for vehicle in household.vehicles]
    return RoutingProblem(
        everyday=everyday,
        times=trips.times,
        costs=trips.costs,
        steps_paid_for=trips.steps_paid_for,
        waiting_cost=_waiting_cost(scenario, household),
        passenger_cost=min(rates, default=0.0) if everyday else 0.0,
        stops=stops,
        travellers=travellers,
        most_routes=len(travellers) if everyday else min(len(travellers), len(household.vehicles)),
        goals=[Goal(group, any(activities[number].required for number in group)) for group in groups.values()],
        at_home=at_home,
        drivers=drivers,
        least_stays=[a.duration + (2 * scenario.access_time if everyday else 0) for a in activities],
    )


def _people(household: Household, activity: Activity) -> int:
    return union(1 << p for p, person in enumerate(household.people) if person.name in household.who(activity))


def _travellers(scenario: Scenario, household: Household) -> list[Traveller]:
    """Those who drive or have a mode, each with the best of their vehicles in every respect."""
    found = []
    for number, person in enumerate(household.people):
        cars = [vehicle for vehicle in household.vehicles if vehicle.name in person.drives]
        if not (cars or person.modes):
            continue
        prices = [
            dict(person.vehicle_cost).get(car.name, 0) + (car.leave_time + car.park_time) * scenario.travel_cost
            for car in cars
        ]
        needs_no_vehicle = person.modes or (scenario.everyday and person.rides_with)
        found.append(
            Traveller(
                person=number,
                first=scenario.window(person.depart)[0] + min([car.leave_time for car in cars], default=0),
                last=scenario.home_by(person) - min([car.park_time for car in cars], default=0),
                cost=0.0 if needs_no_vehicle else min(prices),
                seats=max([car.seats for car in cars], default=0),
            )
        )
    return found


def _waiting_cost(scenario: Scenario, household: Household) -> float:
    """What each step between two stops costs at least, unless the traveller goes home; 0 where some such step is free.

    Under everyday rules a joint activity is on its first person's route alone, so the others would seem to wait. Under
    the paper's rules, driving about on cheap links may cost less than waiting.
    """
    if scenario.everyday:
        may_be_cheaper = any(a.together and a.at != household.home for a in household.activities)
    else:
        priced_links = any(link.cost is not None for link in scenario.links)
        may_be_cheaper = priced_links or scenario.travel_cost < scenario.waiting_cost
    return 0.0 if may_be_cheaper else scenario.waiting_cost


def _own_stop(scenario: Scenario, activity: Activity, number: int, places: list[str], travellers: int) -> Stop:
    """From the node to the door, through the activity, and back to the node."""
    start, end, access = scenario.window(activity.start), scenario.window(activity.end), scenario.access_time
    return Stop(
        activity=number,
        kind="own",
        place=places.index(activity.at),
        opens=max(0, start[0] - access),
        closes=min(start[1], end[1] - activity.duration) - access,
        length=activity.duration + 2 * access,
        not_before=end[0] + access,
        cost=2 * access * scenario.travel_cost - activity.benefit,
        travellers=travellers,
    )


def _lift_stops(
    scenario: Scenario, household: Household, own: Stop, places: list[str], drivers: list[int]
) -> tuple[Stop, Stop]:
    """The drop-off and the pick-up that replace the stop `own` when one of its `passengers` does the activity.

    Under the paper's rules the car goes to the door both times, inside the windows.

    Under everyday rules the passenger walks to the door alone. If neither they nor their drivers have anything else to
    do at the place, they step out of the vehicle with its driver at the wheel, and back in likewise, so the windows
    hold for the driver too. Otherwise they may go straight from one activity into the next, or leave or enter the
    parked car while the driver is busy. All that is sure then is that a vehicle arrived with them no later than they
    began, and that one left with them no earlier than they ended. Those two moments are the stops, and they are not
    `prompt`.
    """
    activity, access = household.activities[own.activity], scenario.access_time
    start, end = scenario.window(activity.start), scenario.window(activity.end)
    over = max(end[0], start[0] + activity.duration)
    theirs = union(drivers[person] for person in people_in(own.passengers))
    drop_off = own._replace(kind="drop_off", length=0, not_before=0, travellers=theirs)
    pick_up = drop_off._replace(kind="pick_up", place=places.index(activity.pickup_at or activity.at), cost=0.0)
    if not scenario.everyday:
        pick_up = pick_up._replace(opens=max(0, over - access), closes=end[1] - access, length=2 * access)
        return drop_off._replace(length=2 * access), pick_up._replace(cost=2 * access * scenario.travel_cost)
    pick_up = pick_up._replace(opens=over + access, closes=end[1] + access)
    others_here = [a for a in household.activities if a.at == activity.at and a.name != activity.name]
    concerned = union(_people(household, other) for other in others_here) & (own.passengers | theirs)
    if concerned and drop_off.opens <= drop_off.closes and pick_up.opens <= pick_up.closes:
        return drop_off._replace(opens=0, prompt=False), pick_up._replace(closes=scenario.horizon, prompt=False)
    return drop_off, pick_up
