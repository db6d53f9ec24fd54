"""The cheapest rest of one route: the tours of some drivers, end to end, that settle some tasks of route_tasks.py.

It is a dynamic program backward over the place and the tasks that are left, with the labels of cost_to_go.py. A route
has the best of its drivers' hours and vehicles in every respect.
"""

import math

from happviz.solvers.everyday.bit_sets import each, members
from happviz.solvers.everyday.cost_pieces import CostPiece
from happviz.solvers.everyday.cost_to_go import (
    Label,
    before_event,
    before_spare_time,
    before_trip,
    day_is_over,
    least_value,
    unbeaten,
)
from happviz.solvers.everyday.indexed_household import HOME
from happviz.solvers.everyday.person_bound import TooWideError
from happviz.solvers.everyday.route_tasks import RouteTasks
from happviz.solvers.everyday.state_space import StateSpace
from happviz.solvers.everyday.timing import Readiness
from happviz.solvers.everyday.travel_bounds import merged, ways_aboard

_MOST_LABELS = 600_000  # some seconds of work, and about 150 MB


class Route:
    """Call `rest`. `clocks` are those of the vehicles that its `drivers` may take."""

    def __init__(self, space: StateSpace, tasks: RouteTasks, drivers: int) -> None:
        self._household = household = space.household
        self._tasks, self._least_drive = tasks, space.least_drive
        self.drivers, people = drivers, [household.people[p] for p in members(drivers)]
        depart, home_by = min(person.depart for person in people), max(person.home_by for person in people)
        tour_cost = min(cost for person in people for cost in person.drives.values())
        self._leaving = [CostPiece(depart, home_by, -household.waiting, tour_cost)]
        self._returning = [CostPiece(0, home_by, household.waiting, 0.0)]
        driven = [household.vehicles[v] for v in sorted({v for person in people for v in person.drives})]
        self._ways = merged(len(household.places), [ways_aboard(household, v, v.running_cost, True) for v in driven])
        self.clocks = [vehicle.clock for vehicle in driven]
        self._in_reach: dict[tuple[int, int], int] = {}
        self._labels_kept = 0
        self._prices: dict[int, float] = {}
        self._from_home: dict[int, list[Label]] = {}
        self._from_place: dict[tuple[int, int], list[Label]] = {}
        self._next_stops: dict[int, list[tuple[int, list[Label]]]] = {}

    def rest(self, place: int, on_tour: bool, todo: int, ready: Readiness) -> float:
        """The least cost of settling some tasks or leaving them, from a place. Raises TooWideError."""
        in_reach = todo & self._tasks_in_reach(place, ready if isinstance(ready, int) else ready[0])
        if (price := self._price(todo & ~in_reach)) == math.inf:
            return price
        labels = self._away(place, in_reach) if on_tour else self._at_home(in_reach)
        return price + least_value(labels, ready, self._household.waiting)

    def _tasks_in_reach(self, place: int, step: int) -> int:
        if (found := self._in_reach.get((place, step))) is None:
            found = 0
            for stop in self._tasks.stops:
                if step + self._least_drive[place][stop.place] <= stop.pieces[-1].last:
                    found |= stop.settles
            self._in_reach[place, step] = found
        return found

    def _price(self, tasks: int) -> float:
        if (found := self._prices.get(tasks)) is None:
            found = self._prices[tasks] = sum(self._tasks.price[1 << task] for task in each(tasks))
        return found

    def _at_home(self, todo: int) -> list[Label]:
        """End the day, or make a stop at home, or begin a tour."""
        if (found := self._from_home.get(todo)) is None:
            found = [day_is_over(price)] if (price := self._price(todo)) < math.inf else []
            setting_out: list[Label] = []
            for place, labels in self._stops(todo):
                if place == HOME:
                    found += labels
                else:
                    setting_out += before_trip(labels, self._ways[HOME][place])
            found = self._from_home[todo] = unbeaten(found + before_event(setting_out, self._leaving))
        return found

    def _away(self, place: int, todo: int) -> list[Label]:
        """Drive to a stop, or home."""
        if (found := self._from_place.get((place, todo))) is None:
            if self._labels_kept > _MOST_LABELS:
                raise TooWideError
            ways = self._ways[place]
            found = before_trip(before_event(self._at_home(todo), self._returning), ways[HOME])
            for there, labels in self._stops(todo):
                if there != HOME:
                    found += before_trip(labels, ways[there])
            found = self._from_place[place, todo] = unbeaten(found)
            self._labels_kept += len(found)
        return found

    def _stops(self, todo: int) -> list[tuple[int, list[Label]]]:
        """The place of each stop that could come next, and the rest of the route for someone who is there."""
        if (found := self._next_stops.get(todo)) is not None:
            return found
        self._household.deadline.check("looking ahead")
        found = []
        for needs, settles, place, pieces, length, not_before, spare in self._tasks.stops:
            if not todo & needs:
                continue
            rest = todo & ~settles
            left = rest & self._tasks_in_reach(place, max(not_before, pieces[0].first))
            if (price := self._price(rest & ~left)) == math.inf:
                continue
            labels = self._at_home(left) if place == HOME else self._away(place, left)
            if spare:
                labels = before_spare_time(labels, spare, self._household.waiting)
            priced = [piece._replace(cost=piece.cost + price) for piece in pieces] if price else pieces
            found.append((place, unbeaten(before_event(labels, priced, length, not_before))))
        self._next_stops[todo] = found
        return found
