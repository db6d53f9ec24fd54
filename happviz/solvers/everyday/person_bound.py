"""One person's cheapest rest of the day, if a vehicle or a lift were there whenever they wanted one.

That is a lower bound on their real part of the cost. Take their real day and keep only their own activities, in order
and at their times, and their calls at home between them. The trips in between are no better than the ways of
travel_bounds.py, and a tour costs no less than their cheapest vehicle. What is dropped costs nothing or more: tours for
others, and waiting for company. A step on the road costs at least as much as waiting, so a detour saves nothing.

The method is a dynamic program backward from the end of the day, over where the person is and what they may still do.
Its values are *labels* (cost, free, latest). Such a label says: ready at any step t up to `latest`, the rest costs
`cost` + waiting_cost * max(t, `free`), counted as in timing.py. At home, where waiting is free, it costs `cost`. For
example, 5 steps from home with nothing left to do and due there by 40 is (5, 0, 35) at a cost of 1 a step.
"""

import math
from typing import NamedTuple

from happviz.solvers.everyday.bit_sets import each
from happviz.solvers.everyday.indexed_household import HOME
from happviz.solvers.everyday.timing import NEVER, Readiness
from happviz.solvers.everyday.travel_bounds import TravelBounds

# How a person goes on: from home, as they like, only as a passenger, as a driver, or into an activity on foot or not.
RESTING, FREE, RIDING, DRIVING, AT_DOOR, DRIVER_AT_DOOR = range(6)
_SETTING_OUT = -1
_MOST_KNOWN = 25_000
_Label = tuple[float, int, int]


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
        self._household, self._person = travel.household, travel.person
        self._benefits, self._required = benefits, required
        self._ways = {FREE: travel.free, RIDING: travel.riding, DRIVING: travel.driving}
        self._tour_cost = min(self._person.drives.values(), default=0.0)
        # Someone who is free can change modes at each stop, so driving adds nothing unless some drive beats all that.
        self._worth_driving = any(
            not any(other_steps <= steps and other_cost <= cost for other_steps, other_cost in free)
            for row, free_row in zip(travel.driving, travel.free, strict=True)
            for drives, free in zip(row, free_row, strict=True)
            for steps, cost in drives
        )
        activities = self._household.activities
        self._in_reach_after = {
            a: travel.in_reach(activities[a].place, activities[a].not_before) for a in each(self._person.activities)
        }
        self._riders_places = {activities[a].place for a in each(self._household.riders_activities[travel.p])}
        self._asked = 0
        self._from_place: dict[tuple[int, int, int], list[_Label]] = {}
        self._from_door: dict[tuple[int, bool, int], list[_Label]] = {}

    def rest_of_day(self, position: Position, todo: int, ready: Readiness) -> float:
        """The least cost of doing the required activities in `todo`, and any others in it that pay, and ending at home.

        Infinite if that cannot be done. Raises TooWideError.
        """
        kind, where, _ = position
        if kind >= AT_DOOR:
            labels = self._door(where, kind == DRIVER_AT_DOOR, todo)
            at_home = self._household.activities[where].place == HOME
        else:
            labels = self._setting_out(todo) if kind == DRIVING and where == HOME else self._labels(kind, where, todo)
            at_home = kind == RESTING
        step, at, cap = (ready, 0, 0) if isinstance(ready, int) else ready
        best, waiting = math.inf, self._household.waiting
        for cost, free, latest in labels:
            if latest >= step:
                if not at_home:  # a step of the pull saves as much as it can cost, so pull as far as it goes
                    pulled = cap if cap < latest - at else latest - at
                    cost += waiting * (max(step, at + pulled, free) - pulled)
                if cost < best:
                    best = cost
        return best

    def _labels(self, kind: int, place: int, todo: int) -> list[_Label]:
        if (found := self._from_place.get((kind, place, todo))) is None:
            self._asked += 1
            if self._asked > _MOST_KNOWN:
                raise TooWideError
            if not self._asked % 128:
                self._household.deadline.check("looking ahead")
            found = self._at_home(todo) if kind == RESTING else self._away(kind, place, todo)
            self._from_place[kind, place, todo] = found
        return found

    def _setting_out(self, todo: int) -> list[_Label]:
        """For a driver who has just left home, perhaps only to take or fetch someone."""
        if (found := self._from_place.get((_SETTING_OUT, HOME, todo))) is None:
            for_others = [
                (cost + price, max(0, free - steps), latest - steps)
                for place in self._riders_places
                for cost, free, latest in self._labels(DRIVING, place, todo)
                for steps, price in self._ways[DRIVING][HOME][place]
            ]
            found = self._unbeaten(self._labels(DRIVING, HOME, todo) + for_others)
            self._from_place[_SETTING_OUT, HOME, todo] = found
        return found

    def _at_home(self, todo: int) -> list[_Label]:
        """Stay in, or set out as late as possible, or begin an activity at home."""
        found = [] if todo & self._required else [(0.0, 0, NEVER)]
        for kind, price in ((FREE, 0.0), (DRIVING, self._tour_cost)):
            if kind == FREE or self._worth_driving:
                outings = self._labels(kind, HOME, todo)
                found += [(cost + price, 0, latest) for cost, _, latest in outings if latest >= self._person.depart]
        for a in each(todo & self._household.at_place[HOME]):
            found += self._door(a, False, todo)
        return self._unbeaten(found)

    def _away(self, kind: int, place: int, todo: int) -> list[_Label]:
        """Go to an activity, or home."""
        ways, activities, found = self._ways[kind][place], self._household.activities, []
        for a in each(todo & self._household.away):
            if ways_there := ways[activities[a].place]:
                for cost, free, latest in self._door(a, kind == DRIVING, todo):
                    for steps, price in ways_there:
                        if latest >= steps:
                            found.append((cost + price, free - steps if free > steps else 0, latest - steps))
        if place != HOME and ways[HOME]:
            for cost, _, latest in self._labels(RESTING, HOME, todo):
                due = min(latest, self._person.home_by)
                found += [(cost + price, 0, due - steps) for steps, price in ways[HOME] if due >= steps]
        return self._unbeaten(found)

    def _door(self, a: int, driving: bool, todo: int) -> list[_Label]:
        """For someone on the node of an activity, who begins it next."""
        if (found := self._from_door.get((a, driving, todo))) is not None:
            return found
        activities, waiting, found = self._household.activities, self._household.waiting, []
        activity = activities[a]
        place, opens, length, not_before = activity.place, activity.opens, activity.length, activity.not_before
        rest = todo & ~activity.goal
        left = rest & self._in_reach_after[a]
        lost = rest & ~left & self._required
        if not lost or all(left & activities[b].goal for b in each(lost)):
            price, just_fits = activity.access_cost - self._benefits[a], not_before - length
            onward = RESTING if place == HOME else DRIVING if driving else FREE
            for cost, free, latest in self._labels(onward, place, left):
                if latest < not_before:
                    continue
                last = min(latest - length, activity.closes)
                if place == HOME:
                    found.append((cost + price, 0, last))
                    continue
                if just_fits > opens:  # an early start fills the time until it may end
                    found.append((cost + price + waiting * max(0, free - not_before), opens, last))
                if last > just_fits or just_fits == opens:
                    free = max(free, not_before) - length
                    found.append((cost + price + waiting * max(0, free - last), min(free, last), last))
        found = self._from_door[a, driving, todo] = self._unbeaten(found)
        return found

    def _unbeaten(self, labels: list[_Label]) -> list[_Label]:
        """Dominance: a label goes if another holds as late, and is no dearer both when early and when late."""
        if len(labels) < 2:
            return labels
        labels.sort()
        waiting, kept = self._household.waiting, labels[:1]
        for label in labels:
            cost, free, latest = label
            when_early = cost + waiting * free + 1e-9
            for other_cost, other_free, other_latest in kept:
                if other_latest >= latest and other_cost + waiting * other_free <= when_early:
                    break
            else:
                kept.append(label)
        return kept
