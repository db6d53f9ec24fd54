"""A household with numbers in place of names, and with all that the search looks up worked out once.

Throughout this folder `p` and `q` are the numbers of people, `v` of a vehicle, and `a` and `b` of activities. Place 0
is home. A *clock* says when something is next free: first come those of the people, then those of the vehicles, then
one for each `after`. Sets of people and of activities are bit masks (bit_sets.py).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.activity_times import Preference, node_times, preference
from happviz.scenario.model import Activity, Household, Person, Scenario, Vehicle
from happviz.solvers.everyday.bit_sets import mask_of, members
from happviz.solvers.everyday.cost_pieces import CostPiece, stay_pieces, with_preference
from happviz.solvers.everyday.timing import summable
from happviz.solvers.everyday.trips import Trip, table_for

HOME = 0
TripTable = list[list[list[Trip]]]  # from each place to each other


class IndexedActivity(NamedTuple):
    """An activity, with its times on the node and not at the door.

    Begun at a step t from `opens` to `closes`, one is back on the node at max(t + `length`, `not_before`), and must be
    by `leave_by`.
    """

    place: int
    who: int
    together: bool
    goal: int  # itself and its alternatives
    opens: int
    closes: int
    length: int
    not_before: int
    leave_by: int
    access: int
    access_cost: float  # for one person, to the door and back
    benefit: float
    earlier: int  # the activities that must be over first
    earlier_clocks: tuple[int, ...]  # the clocks that say when they were
    later: tuple[tuple[int, int], ...]  # (activity, clock) of each that waits for this one
    preferred: Preference | None
    pieces: tuple[CostPiece, ...]  # the cost of beginning it, for all who do

    def share_of_pieces(self, benefit: float) -> list[CostPiece]:
        """One person's even share of the cost of beginning it, with `benefit` as their part of the benefit."""
        people = self.who.bit_count() if self.together else 1
        return [
            CostPiece(first, last, weight / people, (cost + self.benefit) / people - benefit)
            for first, last, weight, cost in self.pieces
        ]


class IndexedPerson(NamedTuple):
    """A person, who may be away from step `depart` to `home_by`."""

    own_trips: TripTable | None  # by their own modes
    drives: dict[int, float]  # each vehicle, with its cost a tour
    rides_with: int
    depart: int
    home_by: int
    activities: int  # those that they may do


class IndexedVehicle(NamedTuple):
    """A vehicle. `rate` is what a step on the road costs each person aboard, over the cost of waiting."""

    trips: TripTable
    seats: int
    rate: float
    running_cost: float
    clock: int


class IndexedHousehold:
    """The tables of one household. `source` is the household as the user wrote it."""

    def __init__(self, scenario: Scenario, household: Household, deadline: Deadline) -> None:
        self.scenario, self.source, self.deadline = scenario, household, deadline
        rates = [scenario.waiting_cost]
        for activity in household.activities:
            if preferred := preference(scenario, activity):
                rates += [preferred.early_cost, preferred.late_cost]
        self._summable = dict(zip(rates, summable(rates), strict=True))
        self.waiting = self._summable[scenario.waiting_cost]
        self.places = list(dict.fromkeys([household.home, *(activity.at for activity in household.activities)]))
        zones = scenario.zones
        self.zones = [x for x, name in enumerate(self.places) if x != HOME and name in zones]
        self._number_of = {person.name: p for p, person in enumerate(household.people)}

        self.vehicles = [
            self._vehicle(each, clock) for clock, each in enumerate(household.vehicles, len(household.people))
        ]
        self.activities = list(self._activities())
        self.people = self._with_drivers_hours([self._person(p, each) for p, each in enumerate(household.people)])
        self.clocks = len(self.people) + len(self.vehicles) + sum(len(each.earlier_clocks) for each in self.activities)

        activities = list(enumerate(self.activities))
        self.possible = mask_of(
            a for a, each in activities if each.who and each.opens <= each.closes and each.not_before <= each.leave_by
        )
        self.required_goals = list({each.goal: None for a, each in activities if household.activities[a].required})
        self.required = sum(self.required_goals)  # with their alternatives
        self.joint = mask_of(a for a, each in activities if each.together)
        self.at_place = [mask_of(a for a, each in activities if each.place == x) for x in range(len(self.places))]
        self.away = ~self.at_place[HOME]  # the activities that are not at home

        self._hours: dict[int, tuple[int, int]] = {}
        self._activities_of: dict[int, int] = {}
        people = list(enumerate(self.people))
        self.drivers = mask_of(p for p, person in people if person.drives)
        self.riders_of = [mask_of(q for q, other in people if other.rides_with >> p & 1) for p, _ in people]
        # For each driver, the activities away from home that their passengers may do.
        self.riders_activities = [self.activities_of(riders) & self.away for riders in self.riders_of]
        self.lifts = [self._lifts(person) for person in self.people]
        kinds = [
            (each.mode, each.seats, each.running_cost, [person.drives.get(v) for person in self.people])
            for v, each in enumerate(household.vehicles)
        ]
        self.twins = [kinds.index(kind) for kind in kinds]  # for each vehicle, the first that differs only in name

    def activities_of(self, people: int) -> int:
        """The activities that any of some people may do."""
        if (found := self._activities_of.get(people)) is None:
            found = mask_of(a for a, activity in enumerate(self.activities) if activity.who & people)
            self._activities_of[people] = found
        return found

    def hours(self, people: int) -> tuple[int, int]:
        """The first and the last step at which all of some people may be away."""
        if (found := self._hours.get(people)) is None:
            party = [self.people[p] for p in members(people)]
            found = self._hours[people] = max(each.depart for each in party), min(each.home_by for each in party)
        return found

    def can_follow(self, a: int, b: int) -> bool:
        """Whether the windows and groups let one person do the activity b some time after a."""
        first, second = self.activities[a], self.activities[b]
        return not first.goal >> b & 1 and first.not_before <= second.closes

    def without(self, still_open: int, lost: int) -> int | None:
        """The open activities less some that can no longer be done; None if a required goal is then lost."""
        left = still_open & ~lost
        if lost & still_open & self.required:
            for goal in self.required_goals:
                if still_open & goal and not left & goal:
                    return None
        return left

    def within_reach(self, still_open: int, reach: Sequence[int]) -> int | None:
        """As `without`, given what each person could still begin. A joint activity needs all of its people."""
        by_someone = missed_by_someone = 0
        for person, in_reach in zip(self.people, reach, strict=True):
            by_someone |= in_reach
            missed_by_someone |= person.activities & ~in_reach
        return self.without(still_open, ~by_someone | (missed_by_someone & self.joint))

    def _trips(self, modes: tuple[str, ...], in_vehicle: bool) -> TripTable:
        table = table_for(self.scenario, frozenset(modes), self.source.home, in_vehicle)
        return table.between(self.places, self.deadline)

    def _vehicle(self, vehicle: Vehicle, clock: int) -> IndexedVehicle:
        rate = (self.scenario.mode(vehicle.mode).cost or 0.0) - self.scenario.waiting_cost
        return IndexedVehicle(self._trips((vehicle.mode,), True), vehicle.seats, rate, vehicle.running_cost, clock)

    def _person(self, p: int, person: Person) -> IndexedPerson:
        tour_costs, vehicles = dict(person.vehicle_cost), enumerate(self.source.vehicles)
        return IndexedPerson(
            own_trips=self._trips(person.modes, False) if person.modes else None,
            drives={v: tour_costs.get(each.name, 0.0) for v, each in vehicles if each.name in person.drives},
            rides_with=mask_of(self._number_of[name] for name in person.rides_with),
            depart=self.scenario.window(person.depart)[0],
            home_by=self.scenario.home_by(person),
            activities=mask_of(a for a, activity in enumerate(self.activities) if activity.who >> p & 1),
        )

    @staticmethod
    def _with_drivers_hours(people: list[IndexedPerson]) -> list[IndexedPerson]:
        """Someone who can only ride leaves and returns with a driver, and so keeps within their drivers' hours."""
        narrowed = []
        for person in people:
            drivers = [people[q] for q in members(person.rides_with)]
            if drivers and not (person.own_trips or person.drives):
                person = person._replace(
                    depart=max(person.depart, min(driver.depart for driver in drivers)),
                    home_by=min(person.home_by, max(driver.home_by for driver in drivers)),
                )
            narrowed.append(person)
        return narrowed

    def _lifts(self, person: IndexedPerson) -> list[int]:
        """The vehicles in which a person may be a passenger."""
        driven = {v for driver in members(person.rides_with) for v in self.people[driver].drives}
        return [v for v in sorted(driven) if self.vehicles[v].seats]

    def _activities(self) -> Iterator[IndexedActivity]:
        household = self.source
        number_of = {activity.name: a for a, activity in enumerate(household.activities)}
        pairs = [(number_of[name], b) for b, activity in enumerate(household.activities) for name in activity.after]
        clock_of = {pair: clock for clock, pair in enumerate(pairs, len(household.people) + len(household.vehicles))}
        for a, activity in enumerate(household.activities):
            peers = [
                b for b, other in enumerate(household.activities) if activity.group and other.group == activity.group
            ]
            yield self._on_the_node(activity)._replace(
                goal=mask_of([a, *peers]),
                earlier=mask_of(earlier for earlier, later in pairs if later == a),
                earlier_clocks=tuple(clock for (_, later), clock in clock_of.items() if later == a),
                later=tuple((later, clock) for (earlier, later), clock in clock_of.items() if earlier == a),
            )

    def _on_the_node(self, activity: Activity) -> IndexedActivity:
        """An activity's times and costs, as yet with no tie to any other."""
        scenario, who, at_home = self.scenario, self.source.who(activity), activity.at == self.source.home
        times = node_times(scenario, self.source, activity)
        opens, closes, length, not_before, leave_by, access = times

        people = len(who) if activity.together else 1
        access_cost = 2 * access * scenario.travel_cost
        cost, refund = people * access_cost - activity.benefit, 0.0 if at_home else people * self.waiting
        if preferred := preference(scenario, activity):
            early_cost, late_cost = self._summable[preferred.early_cost], self._summable[preferred.late_cost]
            preferred = Preference(preferred.first - access, preferred.last - access, early_cost, late_cost)
        return IndexedActivity(
            place=self.places.index(activity.at),
            who=mask_of(self._number_of[name] for name in who),
            together=people > 1,
            goal=0,
            opens=opens,
            closes=closes,
            length=length,
            not_before=not_before,
            leave_by=leave_by,
            access=access,
            access_cost=access_cost,
            benefit=activity.benefit,
            earlier=0,
            earlier_clocks=(),
            later=(),
            preferred=preferred,
            pieces=tuple(with_preference(stay_pieces(times, cost, refund), preferred)),
        )
