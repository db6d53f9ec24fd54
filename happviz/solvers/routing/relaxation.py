"""Builds the routing problem of a household, so that its optimum is a lower bound on the household's day.

Why it is a bound: from any real day, read off a route for each traveller. It has their own activities away from home,
at their real times, and the calls that they make for passengers. Then

1. each activity that is performed is on some route, inside its window (`_own_stop`, `lift_stops`), or at home;
2. each trip of a route is no slower and no dearer than what the traveller really did between those stops (trips.py);
3. what the routes leave out costs nothing or more: passengers' time, a second tour's vehicle cost, the other people
   at a joint activity, being early or late, and waiting where `waiting_cost` is set to 0.

So the routes are feasible and cost no more than the day. Rules that only forbid days can be ignored: who has which
vehicle, timetables, `after`, `together`, budgets. `KNOWN_KEYS` lists all that this argument has considered.

What differs between the two sets of rules is in paper_relaxation.py and everyday_relaxation.py.
"""

import math
from abc import ABC, abstractmethod

from happviz.runtime.deadline import Deadline
from happviz.scenario.activity_times import node_times
from happviz.scenario.model import Activity, Household, Person, Scenario
from happviz.solvers.known_keys import unknown_keys
from happviz.solvers.routing.problem import HOME, Goal, LiftRules, RoutingProblem, Stop, Traveller, people_in
from happviz.solvers.routing.trips import LeastTrips
from happviz.spacetime.crews import union

KNOWN_KEYS = {
    "settings": "rules horizon travel_cost waiting_cost early_cost late_cost access_time capacity_period",
    "nodes": "through",
    "modes": "factor cost",
    "links": "origin destination time two_way cost times capacity storage mode fare every departs",
    "lines": "stops run_times mode every first last departs fare two_way",
    "households": "home",
    "vehicles": "seats leave_time park_time home mode running_cost",
    "people": "drives rides_with vehicle_cost depart home_by travel_budget modes",
    "activities": "at who start end duration benefit required group pickup_at together after "
    "prefer early_cost late_cost",
}


class RoutingRelaxation(ABC):
    """Call `problem`. `drivers` has, for each person, those with whom they may ride."""

    def __init__(self, scenario: Scenario, household: Household) -> None:
        self.scenario, self.household = scenario, household
        activities, people = household.activities, list(enumerate(household.people))
        named = [household.home, *(a.at for a in activities), *(a.pickup_at for a in activities if a.pickup_at)]
        self.places = list(dict.fromkeys(named))
        self.travellers = [
            self._traveller(number, person) for number, person in people if person.drives or person.modes
        ]
        self.unaided = union(1 << traveller.person for traveller in self.travellers)
        self.drivers = [
            union(1 << number for number, driver in people if driver.drives and driver.name in person.rides_with)
            for person in household.people
        ]

    def problem(self, deadline: Deadline) -> RoutingProblem | None:
        """The routing problem, or None for a day with an unknown key, several homes or no traveller."""
        household = self.household
        if unknown_keys(KNOWN_KEYS, self.scenario, household) or not household.one_home or not self.travellers:
            return None
        trips, lifted = self.trips(deadline), self.lifted()

        def possible(stop: Stop) -> bool:
            round_trip = trips.times[HOME][stop.place] + trips.times[stop.place][HOME]
            return stop.opens <= stop.closes and round_trip < math.inf

        stops: list[Stop] = []
        at_home: dict[int, float] = {}
        groups: dict[str | int, list[int]] = {}
        for number, activity in enumerate(household.activities):
            groups.setdefault(activity.group or number, []).append(number)
            if self.needs_no_route(activity):
                at_home[number] = -activity.benefit
                continue
            who = self.people_of(activity)
            if activity.together:
                who = 1 << people_in(who)[0]  # the first of them stands for all
            own = self._own_stop(number, who & self.unaided)
            if own.travellers and possible(own):
                stops.append(own)
            if passengers := who & lifted:
                theirs = union(self.drivers[person] for person in people_in(passengers))
                lift = self.lift_stops(own._replace(travellers=theirs, passengers=passengers))
                if all(map(possible, lift)):
                    stops += lift
        return RoutingProblem(
            lifts=self.lift_rules(),
            times=trips.times,
            costs=trips.costs,
            steps_paid_for=trips.steps_paid_for,
            waiting_cost=0.0 if self.some_waits_are_cheaper() else self.scenario.waiting_cost,
            stops=stops,
            travellers=self.travellers,
            most_routes=self.most_routes(),
            goals=[Goal(group, any(household.activities[n].required for n in group)) for group in groups.values()],
            at_home=at_home,
            drivers=self.drivers,
        )

    def people_of(self, activity: Activity) -> int:
        """Those who may do an activity."""
        who = self.household.who(activity)
        return union(1 << number for number, person in enumerate(self.household.people) if person.name in who)

    def _traveller(self, number: int, person: Person) -> Traveller:
        """Someone who drives or has a mode, with the best of their vehicles in every respect."""
        scenario = self.scenario
        cars = [vehicle for vehicle in self.household.vehicles if vehicle.name in person.drives]
        prices = [
            dict(person.vehicle_cost).get(car.name, 0) + (car.leave_time + car.park_time) * scenario.travel_cost
            for car in cars
        ]
        return Traveller(
            person=number,
            first=scenario.window(person.depart)[0] + min([car.leave_time for car in cars], default=0),
            last=scenario.home_by(person) - min([car.park_time for car in cars], default=0),
            cost=min(prices) if self.route_needs_a_vehicle(person) else 0.0,
            seats=max([car.seats for car in cars], default=0),
        )

    def _own_stop(self, number: int, travellers: int) -> Stop:
        """From the node to the door, through the activity, and back to the node."""
        activity = self.household.activities[number]
        times = node_times(self.scenario, self.household, activity)
        return Stop(
            activity=number,
            kind="own",
            place=self.places.index(activity.at),
            opens=times.opens,
            closes=times.closes,
            length=times.length,
            not_before=times.not_before,
            cost=2 * times.access * self.scenario.travel_cost - activity.benefit,
            travellers=travellers,
        )

    @abstractmethod
    def trips(self, deadline: Deadline) -> LeastTrips:
        """The least times and costs between the places."""

    @abstractmethod
    def lifted(self) -> int:
        """The people whose activities may be a drop-off and a pick-up on a driver's route."""

    @abstractmethod
    def lift_stops(self, own: Stop) -> tuple[Stop, Stop]:
        """The drop-off and the pick-up that replace the stop `own` when one of its `passengers` does the activity."""

    @abstractmethod
    def lift_rules(self) -> LiftRules:
        """What ties a drop-off to its pick-up, and what a ride costs."""

    @abstractmethod
    def needs_no_route(self, activity: Activity) -> bool:
        """Whether an activity is done without going out."""

    @abstractmethod
    def route_needs_a_vehicle(self, person: Person) -> bool:
        """Whether a traveller pays for a vehicle as soon as their route has a stop."""

    @abstractmethod
    def most_routes(self) -> int:
        """How many travellers can go out."""

    @abstractmethod
    def some_waits_are_cheaper(self) -> bool:
        """Whether a step between two stops can cost less than `waiting_cost` without going home."""
