"""The effort of every pattern of someone who lives alone, from one dynamic program.

It runs backward from the end of the day, over the place, the way of travel and the set of activities that is left to
do. So all patterns share its tables. Its values are the labels of cost_to_go.py, as in person_bound.py. That gives only
a bound, because it leaves out other people and timetables. This is exact:

- With one person, nobody else needs a vehicle, a lift or company, so a day is a chain of tours and activities.
- Each tour is in one vehicle or by the person's own modes, and each trip is one of the trip tables, with its times.
- One may wait before any trip and any activity, so being ready sooner never costs more, as the labels assume.
- A set is given up only if even the least travel times put one of its activities out of reach.

It declines a day with an `after`. It keeps no plans, and efforts.py finds one when it is asked for.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from happviz.solvers.everyday.bit_sets import each, mask_of
from happviz.solvers.everyday.cost_pieces import CostPiece
from happviz.solvers.everyday.cost_to_go import Label, before_event, before_trip, day_is_over, least_value, unbeaten
from happviz.solvers.everyday.indexed_household import HOME, IndexedHousehold, TripTable
from happviz.solvers.everyday.person_bound import TooWideError
from happviz.solvers.everyday.travel_bounds import TravelBounds, Way
from happviz.solvers.everyday.trips import Trip
from happviz.solvers.known_keys import unknown_keys
from happviz.solvers.outcome import NO_DAY, Effort, EffortSteps, Performed

KNOWN_KEYS = {
    "settings": "rules horizon travel_cost waiting_cost early_cost late_cost access_time capacity_period",
    "nodes": "through",
    "modes": "factor cost",
    "links": "origin destination time two_way times capacity storage mode fare every departs",
    "lines": "stops run_times mode every first last departs fare two_way",
    "households": "home",
    "vehicles": "seats mode running_cost",
    "people": "drives vehicle_cost depart home_by modes",
    "activities": "at who start end duration benefit required group together prefer early_cost late_cost",
}
_MOST_LABELS = 2_000_000  # about 300 MB


class _Connection(NamedTuple):
    """The trips between two places: those that can be begun at `any_time`, and the `timed` ones with their cost."""

    any_time: list[Way]
    timed: list[tuple[Trip, list[CostPiece]]]

    def before(self, labels: list[Label]) -> list[Label]:
        """The labels at its start, given those at its end."""
        found = before_trip(labels, self.any_time)
        for trip, pieces in self.timed:
            found += before_event(labels, pieces, trip.lead, trip.first)
        return found


class _Tour(NamedTuple):
    """One way to make a tour: the cost of `leaving` home, and the connection from each place to each other."""

    leaving: list[CostPiece]
    connections: list[list[_Connection]]


class _RestOfDay:
    """Call `effort`. A tour goes by its index among the ways to make one."""

    def __init__(self, household: IndexedHousehold) -> None:
        self._household, (person,) = household, household.people
        self._returning = [CostPiece(0, person.home_by, household.waiting, 0.0)]
        self._tours = [self._tour(person.own_trips, 0.0, 0.0)] if person.own_trips else []
        for v, tour_cost in person.drives.items():
            if household.twins[v] == v:
                vehicle = household.vehicles[v]
                self._tours.append(self._tour(vehicle.trips, tour_cost, vehicle.rate + vehicle.running_cost))
        travel = TravelBounds(household, 0)
        self._in_reach = travel.in_reach(HOME, 0)
        self._in_reach_after = [travel.in_reach(each.place, each.not_before) for each in household.activities]
        self._from_home: dict[int, list[Label]] = {}
        self._from_door: dict[tuple[int, int, int], list[Label]] = {}
        self._labels_kept = 0

    def _tour(self, trips: TripTable, tour_cost: float, step_cost: float) -> _Tour:
        (person,), horizon = self._household.people, self._household.scenario.horizon

        def connection(here: int, there: int) -> _Connection:
            found = _Connection([(0, 0.0)] if here == there else [], [])
            for trip in trips[here][there]:
                cost = trip.price + trip.moving * step_cost
                if trip.first <= trip.lead and trip.due + trip.lead >= horizon:
                    found.any_time.append((trip.lead, cost))
                else:
                    found.timed.append((trip, [CostPiece(0, trip.due, 0.0, cost)]))
            return found

        places, leaving = (
            range(len(trips)),
            CostPiece(person.depart, person.home_by, -self._household.waiting, tour_cost),
        )
        return _Tour([leaving], [[connection(here, there) for there in places] for here in places])

    def effort(self, todo: int) -> float:
        """The least cost of a day with just these activities; infinite if there is none. Raises TooWideError."""
        return math.inf if todo & ~self._in_reach else least_value(self._at_home(todo), 0, self._household.waiting)

    def _at_home(self, todo: int) -> list[Label]:
        """End the day, or begin a tour, or an activity at home."""
        if (found := self._from_home.get(todo)) is None:
            self._household.deadline.check(f"{len(self._from_home):,} sets of activities are weighed")
            if self._labels_kept > _MOST_LABELS:
                raise TooWideError
            found = [] if todo else [day_is_over()]
            for number, tour in enumerate(self._tours):
                found += before_event(unbeaten(self._to_an_activity(number, HOME, todo)), tour.leaving)
            for a in each(todo & self._household.at_place[HOME]):
                found += self._door(a, 0, todo)
            found = self._from_home[todo] = unbeaten(found)
        return found

    def _to_an_activity(self, tour: int, place: int, todo: int) -> list[Label]:
        """Go on to any activity away from home."""
        connections, activities, found = self._tours[tour].connections[place], self._household.activities, []
        for a in each(todo & self._household.away):
            found += connections[activities[a].place].before(self._door(a, tour, todo))
        return found

    def _door(self, a: int, tour: int, todo: int) -> list[Label]:
        """Begin an activity, from its node, and then go on or home."""
        if (found := self._from_door.get((a, tour, todo))) is None:
            activity, rest = self._household.activities[a], todo & ~(1 << a)
            if rest & ~self._in_reach_after[a]:
                afterwards = []
            elif activity.place == HOME:
                afterwards = self._at_home(rest)
            else:
                homeward = self._tours[tour].connections[activity.place][HOME]
                afterwards = homeward.before(before_event(self._at_home(rest), self._returning))
                afterwards = unbeaten(afterwards + self._to_an_activity(tour, activity.place, rest))
            found = unbeaten(before_event(afterwards, activity.pieces, activity.length, activity.not_before))
            self._from_door[a, tour, todo] = found
            self._labels_kept += len(found)
        return found


def travels_alone(household: IndexedHousehold) -> bool:
    """Whether the day is one for this method."""
    return len(household.people) == 1 and not unknown_keys(KNOWN_KEYS, household.scenario, household.source)


def lone_efforts(household: IndexedHousehold, sets: Iterable[Performed]) -> EffortSteps:
    """The effort of each of some sets. Raises TooWideError."""
    number_of = {activity.name: a for a, activity in enumerate(household.source.activities)}
    rest_of_day = _RestOfDay(household)
    for performed in sets:
        cost = rest_of_day.effort(mask_of(map(number_of.__getitem__, performed)))
        yield performed, NO_DAY if cost == math.inf else Effort(cost, cost)
