"""A household as numbers: its places, people, vehicles and activities, and the clock of each.

Place 0 is home. The clocks are those of the people, then of the vehicles, then one for each `after`. Sets of people
and of activities are bit masks.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Household, Scenario
from happviz.solvers.everyday.trips import Trip, table_for

Trips = list[list[list[Trip]]]  # from each place to each other


@cache
def members(mask: int) -> tuple[int, ...]:
    """The numbers in a small mask."""
    return tuple(each(mask))


def each(mask: int) -> Iterator[int]:
    """The numbers in a mask, lowest first."""
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


class Errand(NamedTuple):
    """An activity, with its times on the node and not at the door.

    Begun at a step t from `opens` to `closes`, one is back on the node at max(t + `lasts`, `out`), and by `deadline`.
    """

    place: int
    who: int
    together: bool
    goal: int  # itself and its alternatives
    opens: int
    closes: int
    lasts: int
    out: int
    deadline: int
    access: int
    walk_in: float  # the cost of the steps to the door and back
    benefit: float
    earlier: int  # the activities that must be over first
    reads: tuple[int, ...]  # the clocks that say when they were
    later: tuple[tuple[int, int], ...]  # (activity, clock) of each that waits for this one
    pieces: tuple[tuple[int, int, int, float], ...]  # (first, last, weight, cost) of the event of beginning it


class Member(NamedTuple):
    """A person."""

    own: Trips | None
    drives: dict[int, float]  # each vehicle, with its cost a tour
    rides_with: int
    depart: int
    home_by: int
    errands: int


class Car(NamedTuple):
    """A vehicle. `rate` is what a step on the road costs each person aboard, over waiting."""

    trips: Trips
    seats: int
    rate: float
    running: float
    clock: int


class Cast:
    """All that the search looks up."""

    def __init__(self, scenario: Scenario, household: Household, deadline: Deadline) -> None:
        self.scenario, self.household, self.waiting = scenario, household, scenario.waiting_cost
        self.places = list(dict.fromkeys([household.home, *(activity.at for activity in household.activities)]))
        self.deadline = deadline
        self.zones = scenario.zones
        self._number = {person.name: p for p, person in enumerate(household.people)}

        def trips(modes: tuple[str, ...], vehicle: bool) -> Trips:
            return table_for(scenario, frozenset(modes), household.home, vehicle).between(self.places, deadline)

        self.cars = [
            Car(
                trips((v.mode,), True),
                v.seats,
                (scenario.mode(v.mode).cost or 0.0) - self.waiting,
                v.running_cost,
                clock,
            )
            for clock, v in enumerate(household.vehicles, len(household.people))
        ]
        self.errands = list(self._errands())
        self.clocks = len(household.people) + len(self.cars) + sum(len(errand.reads) for errand in self.errands)
        self.people = [
            Member(
                own=trips(person.modes, False) if person.modes else None,
                drives={
                    v: dict(person.vehicle_cost).get(vehicle.name, 0.0)
                    for v, vehicle in enumerate(household.vehicles)
                    if vehicle.name in person.drives
                },
                rides_with=sum(1 << self._number[name] for name in person.rides_with),
                depart=scenario.window(person.depart)[0],
                home_by=scenario.home_by(person),
                errands=sum(1 << a for a, errand in enumerate(self.errands) if errand.who >> p & 1),
            )
            for p, person in enumerate(household.people)
        ]
        for p, person in enumerate(self.people):  # one who can only ride keeps the hours of their drivers
            if not (person.own or person.drives) and (drivers := [self.people[q] for q in members(person.rides_with)]):
                depart, home_by = min(q.depart for q in drivers), max(q.home_by for q in drivers)
                self.people[p] = person._replace(
                    depart=max(depart, person.depart), home_by=min(home_by, person.home_by)
                )
        kinds = [
            (v.mode, v.seats, v.running_cost, [p.drives.get(i) for p in self.people])
            for i, v in enumerate(household.vehicles)
        ]
        self.twins = [kinds.index(kind) for kind in kinds]  # for each vehicle, the first one just like it
        self.possible = sum(
            1 << a for a, e in enumerate(self.errands) if e.who and e.opens <= e.closes and e.out <= e.deadline
        )
        self.duties = list(
            {e.goal: None for e, a in zip(self.errands, household.activities, strict=True) if a.required}
        )
        self.required = sum(self.duties)
        self.at_place = [
            sum(1 << a for a, e in enumerate(self.errands) if e.place == x) for x in range(len(self.places))
        ]
        self.riders_of = [
            sum(1 << q for q, other in enumerate(self.people) if other.rides_with >> p & 1)
            for p in range(len(self.people))
        ]

        self.joint = sum(1 << a for a, errand in enumerate(self.errands) if errand.together)
        self.drivers = sum(1 << p for p, person in enumerate(self.people) if person.drives)
        self.lifts = [self._lifts(person) for person in self.people]
        self._hours: dict[int, tuple[int, int]] = {}
        self._errands_of: dict[int, int] = {}
        # For each driver, the activities away from home that their passengers may do.
        self.for_riders = [self.errands_of(riders) & ~self.at_place[0] for riders in self.riders_of]

    def errands_of(self, people: int) -> int:
        """The activities that any of some people may do."""
        if (found := self._errands_of.get(people)) is None:
            found = self._errands_of[people] = sum(1 << a for a, e in enumerate(self.errands) if e.who & people)
        return found

    def hours(self, people: int) -> tuple[int, int]:
        """The first and the last step at which all of some people may be away."""
        if (found := self._hours.get(people)) is None:
            party = [self.people[p] for p in members(people)]
            found = self._hours[people] = max(p.depart for p in party), min(p.home_by for p in party)
        return found

    def _errands(self) -> Iterator[Errand]:
        scenario, household = self.scenario, self.household
        activities = household.activities
        number = {activity.name: a for a, activity in enumerate(activities)}
        pairs = [(number[name], b) for b, activity in enumerate(activities) for name in activity.after]
        clocks = {pair: clock for clock, pair in enumerate(pairs, len(household.people) + len(household.vehicles))}
        for a, activity in enumerate(activities):
            access = 0 if activity.at == household.home else scenario.access_time
            start, end = scenario.window(activity.start), scenario.window(activity.end)
            peers = [b for b, other in enumerate(activities) if activity.group and other.group == activity.group]
            opens, lasts = max(0, start[0] - access), 2 * access + activity.duration
            closes, out = min(start[1], end[1] - activity.duration) - access, max(end[0] + access, opens + lasts)
            who = household.who(activity)
            count = (len(who) if activity.together else 1) * (activity.at != household.home)
            cost, full = count * 2 * access * scenario.travel_cost - activity.benefit, out - lasts
            pieces = [(opens, closes, 0, cost - self.waiting * count * lasts)]
            if full > opens and count and self.waiting:  # begun early, all the time until it may end is free
                pieces = [(opens, full, count, cost - self.waiting * count * out), (full + 1, *pieces[0][1:])]
            yield Errand(
                place=self.places.index(activity.at),
                who=sum(1 << self._number[name] for name in who),
                together=activity.together and len(who) > 1,
                goal=sum(1 << b for b in peers or [a]),
                opens=opens,
                closes=closes,
                lasts=lasts,
                out=out,
                deadline=end[1] + access,
                access=access,
                walk_in=2 * access * scenario.travel_cost,
                benefit=activity.benefit,
                earlier=sum(1 << before for before, b in pairs if b == a),
                reads=tuple(clock for (_, b), clock in clocks.items() if b == a),
                later=tuple((b, clock) for (before, b), clock in clocks.items() if before == a),
                pieces=tuple(pieces),
            )

    def without(self, still_open: int, lost: int) -> int | None:
        """The open activities less some that can no longer be done; None if a required goal is then lost."""
        left = still_open & ~lost
        if lost & still_open & self.required and any(still_open & goal and not left & goal for goal in self.duties):
            return None
        return left

    def within(self, still_open: int, reach: Sequence[int]) -> int | None:
        """The same, for those that are out of reach, given what each person could still begin."""
        anyone = missed = 0
        for person, own in zip(self.people, reach, strict=True):
            anyone, missed = anyone | own, missed | person.errands & ~own
        return self.without(still_open, ~anyone | missed & self.joint)

    def _lifts(self, person: Member) -> list[int]:
        """The vehicles in which a person may be a passenger."""
        cars = {v for driver in members(person.rides_with) for v in self.people[driver].drives}
        return [v for v in sorted(cars) if self.cars[v].seats]
