"""How fast and how cheaply a person could get from place to place, and so by when they must be where.

All of it is optimistic: no real trip is faster or cheaper than some way listed here. Waits for a timetable are left
out, and a vehicle or a lift is taken to be there whenever it is wanted. A ride with other people's stops on the way is
no better than the direct one, since trips are shortest paths; the one exception, a stop in a zone, is added.
"""

from bisect import bisect_left
from typing import NamedTuple

from happviz.solvers.everyday.bit_sets import each, mask_of, members
from happviz.solvers.everyday.indexed_household import HOME, IndexedHousehold, IndexedVehicle
from happviz.solvers.everyday.timing import NEVER

Way = tuple[int, float]  # its steps, and what it costs this person over waiting as long
WayTable = list[list[list[Way]]]  # from each place to each other, the ways that no other beats, fastest first


class Limits(NamedTuple):
    """The last step at each place, and on the node of each activity, that leaves time for a person's duties."""

    at_place: list[int]
    to_begin: list[int]


class StillInReach(NamedTuple):
    """From one place at step t, the activities that can still be begun are `masks`[bisect_left(`steps`, t)]."""

    steps: list[int]
    masks: list[int]


def unbeaten_ways(ways: list[Way]) -> list[Way]:
    """Dominance: a way goes if another is no slower, and no dearer even when the steps that it saves must be waited."""
    if len(ways) < 2:
        return ways
    kept: list[Way] = []
    for steps, cost in sorted(ways):
        if not kept or cost < kept[-1][1]:
            kept.append((steps, cost))
    return kept


def merged(size: int, tables: list[WayTable]) -> WayTable:
    """The best ways of some tables between so many places. Staying at a place is a way of no steps."""
    return [
        [[(0, 0.0)] if a == b else unbeaten_ways([way for table in tables for way in table[a][b]]) for b in range(size)]
        for a in range(size)
    ]


def ways_aboard(household: IndexedHousehold, vehicle: IndexedVehicle, running_cost: float, tolls: bool) -> WayTable:
    """The ways in one vehicle, for someone who pays so much of its running cost, and perhaps the tolls.

    Someone else's stop in a zone opens a way through it.
    """
    rate = vehicle.rate + running_cost
    ways = [
        [unbeaten_ways([(t.lead, t.moving * rate + (t.price if tolls else 0.0)) for t in trips]) for trips in row]
        for row in vehicle.trips
    ]
    for via in household.zones:
        for row in ways:
            by_zone = [[(a + b, x + y) for a, x in row[via] for b, y in onward] for onward in ways[via]]
            row[:] = [unbeaten_ways(direct + through) for direct, through in zip(row, by_zone, strict=True)]
    return ways


def least_times(tables: list[WayTable]) -> list[list[int]]:
    """The least steps from each place to each other, with changes at any of them."""
    least = [
        [min([ways[0][0] if ways else NEVER for ways in cells]) for cells in zip(*rows, strict=True)]
        for rows in zip(*tables, strict=True)
    ]
    for via, onward in enumerate(least):
        for row in least:
            if (first := row[via]) < NEVER:
                row[:] = [time if time < first + more else first + more for time, more in zip(row, onward, strict=True)]
    return least


class TravelBounds:
    """The ways of person `p`: `riding` as a passenger, `free` to ride or to go by their own modes, and `driving`.

    `duties` are the required activities that nobody else can take over, and `least` the least steps between places.
    """

    def __init__(self, household: IndexedHousehold, p: int) -> None:
        self.household, self.p, self.person = household, p, household.people[p]
        person, size = self.person, len(household.places)
        lifts = {household.twins[v]: household.vehicles[v] for v in household.lifts[p]}.values()
        self.riding = self.free = merged(
            size, [ways_aboard(household, vehicle, self._running_share(vehicle), False) for vehicle in lifts]
        )
        if person.own_trips:
            alone = [
                [unbeaten_ways([(trip.lead, trip.price) for trip in trips]) for trips in row]
                for row in person.own_trips
            ]
            self.free = merged(size, [self.riding, alone])
        driven = [household.vehicles[v] for v in person.drives]
        self.driving = merged(size, [ways_aboard(household, each, self._running_share(each), True) for each in driven])
        self.least = least_times([self.free, self.driving])

        activities = household.activities
        self.duties = mask_of(
            a
            for a in each(person.activities & household.required)
            if activities[a].goal == 1 << a and (activities[a].together or activities[a].who == 1 << p)
        )
        self._leave_for_home = [NEVER, *(person.home_by - row[HOME] for row in self.least[1:])]
        self._closes = [
            min(activity.closes, self._leave_for_home[activity.place] - activity.length)
            if activity.not_before <= self._leave_for_home[activity.place]
            else -1
            for activity in activities
        ]
        self.reach = [self._reach_from(place) for place in range(size)]
        self._limits: dict[int, Limits] = {}

    def _running_share(self, vehicle: IndexedVehicle) -> float:
        """This person's part of a vehicle's running cost. The parts of all who are aboard never exceed the whole.

        It is split evenly over the most people who can drive and could be aboard at once. Others pay none of it.
        """
        if not self.person.drives:
            return 0.0
        drivers, riders_of = self.household.drivers, self.household.riders_of
        company = max((riders_of[q] & drivers).bit_count() for q in members(drivers))
        return vehicle.running_cost / (1 + min(vehicle.seats, company))

    def _reach_from(self, place: int) -> StillInReach:
        least, activities = self.least[place], self.household.activities
        mine = each(self.person.activities & self.household.possible)
        last_steps = sorted([(self._closes[a] - least[activities[a].place], a) for a in mine])
        masks = [0]
        for _, a in reversed(last_steps):
            masks.append(masks[-1] | 1 << a)
        return StillInReach([step for step, _ in last_steps], masks[::-1])

    def in_reach(self, place: int, step: int) -> int:
        """The activities that this person could still begin, and be home in time."""
        steps, masks = self.reach[place]
        return masks[bisect_left(steps, step)]

    def limits(self, still_open: int) -> Limits:
        """By when this person must be where. Any later, one of their open duties or `home_by` is out of reach."""
        duties, activities = still_open & self.duties, self.household.activities
        if (found := self._limits.get(duties)) is not None:
            return found

        def last_step(place: int, duties: int) -> int:
            least = self.least[place]
            for_duties = [self._closes[a] - least[activities[a].place] for a in each(duties)]
            return min([self._leave_for_home[place], *for_duties])

        to_begin = [-1] * len(activities)
        for a in each(self.person.activities):
            activity = activities[a]
            if activity.not_before <= (due := last_step(activity.place, duties & ~(1 << a))):
                to_begin[a] = min(activity.closes, due - activity.length)
        found = self._limits[duties] = Limits([last_step(place, duties) for place in range(len(self.least))], to_begin)
        return found
