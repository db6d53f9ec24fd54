"""What follows from where everyone is, whatever the time. It is worked out once for all the states that share it."""

from bisect import bisect_left
from operator import le
from typing import Any, NamedTuple

from happviz.solvers.everyday.bit_sets import mask_of, members
from happviz.solvers.everyday.indexed_household import HOME
from happviz.solvers.everyday.person_bound import AT_DOOR, DRIVER_AT_DOOR, DRIVING, FREE, RESTING, RIDING, Position
from happviz.solvers.everyday.state import AT_HOME, OnTour, State
from happviz.solvers.everyday.state_space import LongestTrip, StateSpace
from happviz.solvers.everyday.timing import NEVER, Timing, narrowed

NOBODY = -1


class _Fetch(NamedTuple):
    """A vehicle can be there no sooner than so many steps after its own clock, and so many after its driver's."""

    vehicle_clock: int
    vehicle_steps: int
    driver_clock: int
    driver_steps: int


class _Stranded(NamedTuple):
    """Someone who must be fetched from an activity by the step `leave_by`, in one of some ways."""

    p: int
    leave_by: int
    ways: list[_Fetch]


class Lingering(NamedTuple):
    """A vehicle that is out and idle: it will next fetch someone who is yet to ask."""

    clock: int
    tour: OnTour
    trips: list[LongestTrip]


class Configuration:
    """All of a state but its timing and its open activities.

    `places` and `positions` have an entry for each person. `away`, `driving`, `resting` (idle at home) and
    `waiting_at_doors` are sets of people. `joinable` are the joint activities at whose doors someone waits.
    """

    def __init__(self, space: StateSpace, state: State) -> None:
        self._space, household = space, space.household
        whereabouts, idle, people = state.whereabouts, state.idle, range(len(state.whereabouts))
        self.whereabouts, self.at_doors = whereabouts, state.at_doors
        self.waiting_at_doors = sum([waiting for _, waiting in state.at_doors])
        self.joinable = mask_of([a for a, _ in state.at_doors]) & household.joint
        self.away = mask_of([p for p in people if whereabouts[p] != AT_HOME])
        self.resting = mask_of(people) & idle & ~self.away & ~self.waiting_at_doors
        self.all_home = not state.at_doors and not self.away

        self.places = [household.activities[a].place if a >= 0 else HOME for a in whereabouts]
        self.occupied = set(self.places)  # where someone is at an activity
        self.positions = [
            Position(RESTING if whereabouts[p] < 0 else RIDING if idle >> p & 1 else FREE, self.places[p], p)
            for p in people
        ]
        self.driving, self._leaving, self.lingering = 0, NOBODY, []
        self._idle_at_home = list(members(self.resting))  # clocks
        driver_of = {}  # by the vehicle's clock
        for v, tour in enumerate(state.tours):
            clock = household.vehicles[v].clock
            if tour is None:
                if idle >> clock & 1:
                    self._idle_at_home.append(clock)
                continue
            self.driving |= 1 << tour.driver
            driver_of[clock] = tour.driver
            for p in members(tour.party):
                self.places[p] = tour.place
                self.positions[p] = (
                    Position(DRIVING, tour.place, p) if p == tour.driver else Position(RIDING, tour.place, clock)
                )
            if tour.place == HOME and self._leaving == NOBODY:
                self._leaving = clock
            if idle >> clock & 1 and not tour.party & self.waiting_at_doors:
                self.lingering.append(Lingering(clock, tour, space.longest_trips[v][tour.place]))
        for a, waiting in state.at_doors:
            for p in members(waiting):
                kind, _, clock = self.positions[p]
                self.positions[p] = Position(DRIVER_AT_DOOR if kind == DRIVING else AT_DOOR, a, clock)

        self.clocks_away = [self.positions[p].clock for p in members(self.away)]
        self._clocks_at_doors = [self.positions[p].clock for p in members(self.waiting_at_doors)]
        self._reach = [(self.positions[p].clock, *space.travel[p].reach[self.places[p]]) for p in people]
        # Those who are not idle, each as (its clock, its driver's clock or its own again).
        self._active = [(clock, driver_of.get(clock, clock)) for clock in space.mover_order if not idle >> clock & 1]
        self._head_starts = []  # how long before each active clock someone may have to leave home to fetch them
        for clock, driver in self._active:
            steps = space.head_start
            if clock in people and whereabouts[clock] >= 0:
                steps = max(steps, space.longest_from_home[self.places[clock]])
            self._head_starts += [(each, steps) for each in {clock, driver}]
        self._stranded = [
            _Stranded(p, household.activities[a].leave_by, self._ways_to_fetch(state, p))
            for p, a in enumerate(whereabouts)
            if a >= 0 and not self.waiting_at_doors >> p & 1 and (idle >> p & 1 or space.needs_lift[p] >> a & 1)
        ]
        self._limits: dict[int, list[int]] = {}
        self._vehicle_limits: dict[tuple[int, int], tuple[list[int], list[int]]] = {}
        self.bound_memo: dict[object, Any] = {}

    def _ways_to_fetch(self, state: State, p: int) -> list[_Fetch]:
        """By each driver in each vehicle: straight there if they have it now, and else both first come home."""
        household, least_drive, place, ways = self._space.household, self._space.least_drive, self.places[p], []
        for driver in members(household.people[p].rides_with):
            there = self.places[driver]
            for v in household.people[driver].drives:
                tour, clock = state.tours[v], household.vehicles[v].clock
                if tour and tour.driver == driver:  # a parked vehicle takes passengers in without its driver
                    steps = least_drive[there][place]
                    ways.append(_Fetch(clock, steps, clock if there == place else driver, steps))
                else:
                    steps = least_drive[HOME][place]
                    vehicle_home = least_drive[tour.place][HOME] if tour else 0
                    driver_home = self._space.travel[driver].least[there][HOME]
                    ways.append(_Fetch(clock, vehicle_home + steps, self.positions[driver].clock, driver_home + steps))
        return ways

    def mover(self, clocks: list[int]) -> int:
        """The clock of whoever moves next, or NOBODY. A vehicle on tour first lets those decide whom it might fetch."""
        if self._leaving != NOBODY:
            return self._leaving
        mover, soonest = NOBODY, NEVER
        for clock, driver in self._active:
            step = clocks[clock]
            if clock != driver:
                step = min(step, clocks[driver]) + self._space.longest_round_trip
            if step < soonest:
                mover, soonest = clock, step
        return mover

    def reach(self, clocks: list[int], still_open: int) -> tuple[int, ...]:
        """What is open, followed by the activities that each person could still begin."""
        return still_open, *[masks[bisect_left(steps, clocks[clock])] for clock, steps, masks in self._reach]

    def caught_up(self, timing: Timing, still_open: int) -> Timing | None:
        """The timing with the clocks of the idle moved on to the present. None if anyone is then too late.

        No day is lost by it. The next event of whoever is idle needs someone who is active, so it happens no sooner
        than `now`, the earliest active clock. Only a vehicle that is to fetch someone may have set out before that:
        earlier by the trip's length, or by the step at which a faster trip closes.
        """
        if not self._active:
            return None
        space, household, old = self._space, self._space.household, timing.clocks
        clocks, now, setting_out = old[:], NEVER, NEVER
        for clock, head_start in self._head_starts:
            if (step := old[clock]) - head_start < setting_out:
                setting_out = step - head_start
            if step < now:
                now = step
        for clock in self._clocks_at_doors:
            clocks[clock] = max(old[clock], now)
        for clock in self._idle_at_home:
            if old[clock] < setting_out:
                clocks[clock] = min(setting_out, space.closing_steps[bisect_left(space.closing_steps, old[clock])])
        for clock, (place, driver, _), trips in self.lingering:
            if now > old[clock]:
                ready = max(old[clock], old[driver])
                step = min([now, *[min(due, now - lead) for lead, due in trips if due >= ready]])
                clocks[clock] = max(old[clock], step)
                if not (self.at_doors or still_open & household.at_place[place] & household.riders_activities[driver]):
                    clocks[driver] = max(old[driver], step)
        for p, _, ways in self._stranded:
            soonest = NEVER
            for vehicle_clock, vehicle_steps, driver_clock, driver_steps in ways:
                if old[vehicle_clock] + vehicle_steps < soonest > old[driver_clock] + driver_steps:
                    soonest = max(old[vehicle_clock] + vehicle_steps, old[driver_clock] + driver_steps)
            clocks[p] = max(old[p], now, soonest)
        required = still_open & household.required
        limits = self._limits.get(required) or self._limits.setdefault(required, self._clock_limits(required))
        return narrowed(timing, clocks, limits) if all(map(le, clocks, limits)) else None

    def vehicle_limits(self, tour: OnTour, still_open: int) -> tuple[list[int], list[int]]:
        """The last step at each place for a vehicle: for the sake of all who need it, and of all but its driver.

        Its passengers need it. So does whoever is stranded, if the household has no other.
        """
        space, key = self._space, (tour.driver, still_open & self._space.household.required)
        if (found := self._vehicle_limits.get(key)) is None:
            others = [[NEVER] * len(space.least_drive)]
            others += [space.travel[q].limits(still_open).at_place for q in members(tour.riders)]
            if len(space.household.vehicles) == 1:
                others += [
                    [each.leave_by - row[self.places[each.p]] for row in space.least_drive] for each in self._stranded
                ]
            theirs = [min(steps) for steps in zip(*others, strict=True)]
            drivers = space.travel[tour.driver].limits(still_open).at_place
            found = self._vehicle_limits[key] = list(map(min, drivers, theirs)), theirs
        return found

    def _clock_limits(self, still_open: int) -> list[int]:
        """The last step of each clock that leaves its people time for their duties."""
        limits = [NEVER] * self._space.household.clocks
        for travel, (kind, where, clock) in zip(self._space.travel, self.positions, strict=True):
            at_place, to_begin = travel.limits(still_open)
            limits[clock] = min(limits[clock], to_begin[where] if kind >= AT_DOOR else at_place[where])
        for p, leave_by, _ in self._stranded:
            limits[p] = min(limits[p], leave_by)
        return limits


class Configurations:
    """Those that searches with one bound have met."""

    def __init__(self, space: StateSpace) -> None:
        self._space = space
        self._known: dict[object, Configuration] = {}

    def of(self, state: State) -> Configuration:
        """The configuration of a state."""
        key = state.whereabouts, state.tours, state.at_doors, state.idle
        return self._known.get(key) or self._known.setdefault(key, Configuration(self._space, state))
