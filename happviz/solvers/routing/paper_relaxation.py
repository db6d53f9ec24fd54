"""The routing problem under the paper's rules: a route is a driver's tour. See relaxation.py."""

from happviz.runtime.deadline import Deadline
from happviz.scenario.activity_times import door_times
from happviz.scenario.model import Activity, Person
from happviz.solvers.routing.problem import LiftRules, Stop
from happviz.solvers.routing.relaxation import RoutingRelaxation
from happviz.solvers.routing.trips import LeastTrips, paper_trips
from happviz.spacetime.crews import union


class PaperRelaxation(RoutingRelaxation):
    """Each person drives or rides all day, and passengers' time is free."""

    def trips(self, deadline: Deadline) -> LeastTrips:
        return paper_trips(self.scenario, self.places, deadline)

    def lifted(self) -> int:
        return union(1 << person for person, drivers in enumerate(self.drivers) if drivers)

    def lift_stops(self, own: Stop) -> tuple[Stop, Stop]:
        """The car goes to the door both times, inside the windows."""
        activity, access = self.household.activities[own.activity], self.scenario.access_time
        door = door_times(self.scenario, activity)
        drop_off = own._replace(kind="drop_off", length=2 * access, not_before=0)
        pick_up = drop_off._replace(
            kind="pick_up",
            place=self.places.index(activity.pickup_at or activity.at),
            opens=max(0, door.first_over - access),
            closes=door.last_leave - access,
            cost=2 * access * self.scenario.travel_cost,
        )
        return drop_off, pick_up

    def lift_rules(self) -> LiftRules:
        stays = [activity.duration for activity in self.household.activities]
        return LiftRules(one_driver_all_day=True, passenger_cost=0.0, least_stays=stays, long_stays_cost=True)

    def needs_no_route(self, activity: Activity) -> bool:
        """Even an activity at home is a stop of a tour."""
        return False

    def route_needs_a_vehicle(self, person: Person) -> bool:
        return True

    def most_routes(self) -> int:
        return min(len(self.travellers), len(self.household.vehicles))

    def some_waits_are_cheaper(self) -> bool:
        """Driving about on cheap links may cost less than waiting."""
        scenario = self.scenario
        return scenario.travel_cost < scenario.waiting_cost or any(link.cost is not None for link in scenario.links)
