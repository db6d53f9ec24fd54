"""One person's cheapest rest of the day, if a vehicle or a lift were there whenever they wanted one.

That is a lower bound on their real part of the cost. Take their real day and keep only their own activities, in order
and at their times, and their calls at home between them. The trips in between are no better than the ways of
travel_bounds.py, and a tour costs no less than their cheapest vehicle. What is dropped costs nothing or more: tours for
others, and waiting for company. A step on the road costs at least as much as waiting, so a detour saves nothing.

The method is a dynamic program backward from the end of the day, over where the person is and what they may still do.
Its values are the labels of cost_to_go.py.
"""

from typing import NamedTuple

from happviz.solvers.everyday.bit_sets import each
from happviz.solvers.everyday.cost_pieces import CostPiece
from happviz.solvers.everyday.cost_to_go import Label, before_event, before_trip, day_is_over, least_value, unbeaten
from happviz.solvers.everyday.indexed_household import HOME
from happviz.solvers.everyday.timing import Readiness
from happviz.solvers.everyday.travel_bounds import TravelBounds

# How a person goes on: from home, as they like, only as a passenger, as a driver, or into an activity on foot or not.
RESTING, FREE, RIDING, DRIVING, AT_DOOR, DRIVER_AT_DOOR = range(6)
_SETTING_OUT = -1
_MOST_KNOWN = 25_000


class Position(NamedTuple):
    """How a person goes on, from where, and by which clock. At a door, `where` is the activity, and else the place."""

    kind: int
    where: int
    clock: int


class TooWideError(Exception):
    """There are so many choices that a bound would take longer than it saves."""


class PersonBound:
    """Call `rest_of_day`. `benefits` and `required` say what is booked to this person of each activity."""

    def __init__(self, travel: TravelBounds, benefits: list[float], required: int) -> None:
        household, person = self._household, self._person = travel.household, travel.person
        self._required = required
        self._ways = {FREE: travel.free, RIDING: travel.riding, DRIVING: travel.driving}
        self._leaving = {FREE: CostPiece(person.depart, person.home_by, -household.waiting, 0.0)}
        # Someone who is free can change modes at each stop, so driving adds nothing unless some drive beats all that.
        if any(
            not any(other_steps <= steps and other_extra <= extra for other_steps, other_extra in free)
            for row, free_row in zip(travel.driving, travel.free, strict=True)
            for drives, free in zip(row, free_row, strict=True)
            for steps, extra in drives
        ):
            self._leaving[DRIVING] = self._leaving[FREE]._replace(cost=min(person.drives.values()))
        self._returning = [CostPiece(0, person.home_by, household.waiting, 0.0)]
        activities = household.activities
        self._pieces = {a: activities[a].share_of_pieces(benefits[a]) for a in each(person.activities)}
        self._in_reach_after = {a: travel.in_reach(activities[a].place, activities[a].not_before) for a in self._pieces}
        self._riders_places = {activities[a].place for a in each(household.riders_activities[travel.p])}
        self._asked = 0
        self._from_place: dict[tuple[int, int, int], list[Label]] = {}
        self._from_door: dict[tuple[int, bool, int], list[Label]] = {}

    def rest_of_day(self, position: Position, todo: int, ready: Readiness) -> float:
        """The least cost of doing the required activities in `todo`, and any others in it that pay, and ending at home.

        Infinite if that cannot be done. Raises TooWideError.
        """
        kind, where, _ = position
        if kind >= AT_DOOR:
            labels = self._door(where, kind == DRIVER_AT_DOOR, todo)
        else:
            labels = self._labels(_SETTING_OUT if kind == DRIVING and where == HOME else kind, where, todo)
        return least_value(labels, ready, self._household.waiting)

    def _labels(self, kind: int, place: int, todo: int) -> list[Label]:
        if (found := self._from_place.get((kind, place, todo))) is None:
            self._asked += 1
            if self._asked > _MOST_KNOWN:
                raise TooWideError
            if not self._asked % 128:
                self._household.deadline.check("looking ahead")
            if kind == RESTING:
                found = self._at_home(todo)
            elif kind == _SETTING_OUT:
                found = self._setting_out(todo)
            else:
                found = self._away(kind, place, todo)
            found = self._from_place[kind, place, todo] = unbeaten(found)
        return found

    def _setting_out(self, todo: int) -> list[Label]:
        """For a driver who has just left home, perhaps only to take or fetch someone."""
        found = self._labels(DRIVING, HOME, todo)[:]
        for place in self._riders_places:
            found += before_trip(self._labels(DRIVING, place, todo), self._ways[DRIVING][HOME][place])
        return found

    def _at_home(self, todo: int) -> list[Label]:
        """Stay in, or set out, or begin an activity at home."""
        found = [] if todo & self._required else [day_is_over()]
        for kind, leaving in self._leaving.items():
            found += before_event(self._labels(kind, HOME, todo), (leaving,))
        for a in each(todo & self._household.at_place[HOME]):
            found += self._door(a, False, todo)
        return found

    def _away(self, kind: int, place: int, todo: int) -> list[Label]:
        """Go to an activity, or home."""
        ways, activities, found = self._ways[kind][place], self._household.activities, []
        for a in each(todo & self._household.away):
            if ways_there := ways[activities[a].place]:
                found += before_trip(self._door(a, kind == DRIVING, todo), ways_there)
        if place != HOME and ways[HOME]:
            found += before_trip(before_event(self._labels(RESTING, HOME, todo), self._returning), ways[HOME])
        return found

    def _door(self, a: int, driving: bool, todo: int) -> list[Label]:
        """For someone on the node of an activity, who begins it next."""
        if (found := self._from_door.get((a, driving, todo))) is None:
            activities, found = self._household.activities, []
            activity = activities[a]
            rest = todo & ~activity.goal
            left = rest & self._in_reach_after[a]
            lost = rest & ~left & self._required
            if not lost or all(left & activities[b].goal for b in each(lost)):
                onward = RESTING if activity.place == HOME else DRIVING if driving else FREE
                labels = self._labels(onward, activity.place, left)
                found = unbeaten(before_event(labels, self._pieces[a], activity.length, activity.not_before))
            self._from_door[a, driving, todo] = found
        return found
