"""The tables about travel that all states of one household share."""

from typing import NamedTuple

from happviz.solvers.everyday.bit_sets import each, mask_of
from happviz.solvers.everyday.indexed_household import HOME, IndexedHousehold, IndexedPerson
from happviz.solvers.everyday.timing import NEVER
from happviz.solvers.everyday.travel_bounds import TravelBounds, least_times
from happviz.solvers.everyday.trips import Trip


class LongestTrip(NamedTuple):
    """Of the trips from a place that may be begun until the step `due`, the longest takes `lead` steps."""

    lead: int
    due: int


def _longest_trips(row: list[list[Trip]]) -> list[LongestTrip]:
    longest: dict[int, int] = {}
    for trips in row:
        for trip in trips:
            longest[trip.due] = max(trip.lead, longest.get(trip.due, 0))
    return [LongestTrip(lead, due) for due, lead in longest.items()]


class StateSpace:
    """A household with each person's travel bounds, and with how far ahead a vehicle may have to set out."""

    def __init__(self, household: IndexedHousehold) -> None:
        self.household = household
        people, vehicles, activities = range(len(household.people)), household.vehicles, household.activities
        self.travel = [TravelBounds(household, p) for p in people]
        self.least_drive = least_times([travel.driving for travel in self.travel]) if people else []
        # Of movers who are free at one step, drivers go last, so that vehicles and passengers are idle by then.
        self.mover_order = [vehicle.clock for vehicle in vehicles]
        self.mover_order += sorted(people, key=lambda p: bool(household.people[p].drives))
        # To fetch someone who has yet to begin an activity, one may have to leave home this long before they begin it.
        self.head_start = max(
            [
                trip.lead - activities[a].length
                for p in people
                for v in household.lifts[p]
                for a in each(household.people[p].activities)
                for trip in vehicles[v].trips[HOME][activities[a].place]
            ]
            + [0]
        )
        self.longest_from_home = [
            max((trip.lead for vehicle in vehicles for trip in vehicle.trips[HOME][place]), default=0)
            for place in range(len(household.places))
        ]
        self.longest_round_trip = 2 * max(self.longest_from_home)
        self.longest_trips = [[_longest_trips(row) for row in vehicle.trips] for vehicle in vehicles]  # and by place
        # The last steps at which some trip from home may be begun, as before a rush hour.
        self.closing_steps = sorted({NEVER, *(due for each in self.longest_trips for _, due in each[HOME])})
        self.needs_lift = [self._needs_lift(person) for person in household.people]

    def _needs_lift(self, person: IndexedPerson) -> int:
        """The activities that a person can leave in no way but as a passenger."""
        if person.own_trips:
            return 0
        activities, at_place = self.household.activities, self.household.at_place
        return mask_of(
            a for a in each(person.activities) if person.activities & at_place[activities[a].place] == 1 << a
        )
