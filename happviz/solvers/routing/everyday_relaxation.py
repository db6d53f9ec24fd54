"""The routing problem under everyday rules: a route is a traveller's whole day, by any means. See relaxation.py."""

from happviz.runtime.deadline import Deadline
from happviz.scenario.activity_times import node_times
from happviz.scenario.model import Activity, Person
from happviz.solvers.routing.problem import LiftRules, Stop
from happviz.solvers.routing.relaxation import RoutingRelaxation
from happviz.solvers.routing.trips import LeastTrips, everyday_trips
from happviz.spacetime.crews import union


class EverydayRelaxation(RoutingRelaxation):
    """Vehicles change hands, anyone may fetch a passenger, and everybody's time counts."""

    def trips(self, deadline: Deadline) -> LeastTrips:
        travellers_ride = any(self.drivers[traveller.person] for traveller in self.travellers)
        return everyday_trips(self.scenario, self.household, self.places, travellers_ride, deadline)

    def lifted(self) -> int:
        """A traveller's activities lie on their own route, even if they get a lift there."""
        return union(1 << person for person, drivers in enumerate(self.drivers) if drivers) & ~self.unaided

    def lift_stops(self, own: Stop) -> tuple[Stop, Stop]:
        """The passenger walks to the door alone, so the vehicle's calls take no time.

        If neither they nor their drivers have anything else to do at the place, they step out of the vehicle with its
        driver at the wheel, and back in likewise, so the windows hold for the driver too. Otherwise they may go
        straight from one activity into the next, or leave or enter the parked car while the driver is busy. All that
        is sure then is that a vehicle arrived with them no later than they began, and that one left with them no
        earlier than they ended. Those two moments are the stops, and they are not `prompt`.
        """
        activity = self.household.activities[own.activity]
        times = node_times(self.scenario, self.household, activity)
        drop_off = own._replace(kind="drop_off", length=0, not_before=0)
        pick_up = drop_off._replace(kind="pick_up", opens=times.not_before, closes=times.leave_by, cost=0.0)
        others_here = [
            other for other in self.household.activities if other.at == activity.at and other is not activity
        ]
        concerned = union(map(self.people_of, others_here)) & (own.passengers | own.travellers)
        if concerned and drop_off.opens <= drop_off.closes and pick_up.opens <= pick_up.closes:
            return drop_off._replace(opens=0, prompt=False), pick_up._replace(
                closes=self.scenario.horizon, prompt=False
            )
        return drop_off, pick_up

    def lift_rules(self) -> LiftRules:
        scenario, household = self.scenario, self.household
        return LiftRules(
            one_driver_all_day=False,
            passenger_cost=min(
                (scenario.mode(vehicle.mode).cost or 0.0 for vehicle in household.vehicles), default=0.0
            ),
            least_stays=[node_times(scenario, household, activity).length for activity in household.activities],
            long_stays_cost=False,
        )

    def needs_no_route(self, activity: Activity) -> bool:
        return activity.at == self.household.home

    def route_needs_a_vehicle(self, person: Person) -> bool:
        return not (person.modes or person.rides_with)

    def most_routes(self) -> int:
        return len(self.travellers)

    def some_waits_are_cheaper(self) -> bool:
        """A joint activity is on its first person's route alone, so the others would seem to wait."""
        return any(each.together and each.at != self.household.home for each in self.household.activities)
