"""What follows from where everyone is, whatever the time. It is worked out once for all the states that share it."""

from bisect import bisect_left
from operator import le
from typing import Any

from happviz.solvers.everyday.indexed_household import Cast, each, members
from happviz.solvers.everyday.state import AT_DOOR, AT_HOME, DRIVING, FREE, HOME, RIDING, Outing, State
from happviz.solvers.everyday.timing import NEVER, Timing, narrowed
from happviz.solvers.everyday.travel_bounds import Ways, least_times


class Stage:
    """A household's scenes, and what they have in common."""

    def __init__(self, cast: Cast) -> None:
        self.cast, people = cast, range(len(cast.people))
        self.ways = [Ways(cast, p) for p in people]
        self.by_car = least_times([ways.driving for ways in self.ways]) if people else []
        # Of movers who are free at one step, drivers go last, so that vehicles and passengers are idle by then.
        self.order = [car.clock for car in cast.cars] + sorted(people, key=lambda p: bool(cast.people[p].drives))
        # To fetch someone who has yet to begin an activity, one may have to leave home a little before the present,
        # or by the time that a faster trip closes.
        self.lag = max(
            [0]
            + [
                trip.lead - cast.errands[a].lasts
                for p in people
                for v in cast.lifts[p]
                for a in each(cast.people[p].errands)
                for trip in cast.cars[v].trips[0][cast.errands[a].place]
            ]
        )
        self.from_home = [
            max([0, *(t.lead for car in cast.cars for t in car.trips[0][x])]) for x in range(len(cast.places))
        ]
        self.longest_drive = 2 * max(self.from_home)  # there and back
        self.trips_from = [  # by vehicle and place: the longest trip that may be begun until each step
            [
                [
                    (max(t.lead for cell in row for t in cell if t.due == due), due)
                    for due in {t.due for cell in row for t in cell}
                ]
                for row in car.trips
            ]
            for car in cast.cars
        ]
        self.dues = sorted({trip.due for car in cast.cars for cell in car.trips[0] for trip in cell} | {NEVER})
        # For each person, the activities that they can leave in no way but as a passenger.
        self.needs_lift = [
            sum(
                1 << a
                for a in each(q.errands)
                if not q.own and q.errands & cast.at_place[cast.errands[a].place] == 1 << a
            )
            for q in cast.people
        ]
        self._scenes: dict[object, Scene] = {}

    def forget(self) -> None:
        """Drop the scenes, with all that a search has left in them."""
        self._scenes.clear()

    def scene(self, state: State) -> "Scene":
        """The scene of a state."""
        return self._scenes.get(key := state[1:5]) or self._scenes.setdefault(key, Scene(self, state))


class Scene:
    """`stands` gives each person's way on, place and clock. At a door, the activity stands in for the place."""

    def __init__(self, stage: Stage, state: State) -> None:
        self.stage, cast = stage, stage.cast
        _, spots, outings, doors, idle, _, _ = state
        self.doors, self.at_doors = doors, sum([people for _, people in doors])
        self.at_home = not doors and all(spot == AT_HOME for spot in spots)
        self.places = [cast.errands[spot].place if spot >= 0 else 0 for spot in spots]
        self.visited = set(self.places)
        self.stands = [
            (HOME if spot < 0 else RIDING if idle >> p & 1 else FREE, self.places[p], p) for p, spot in enumerate(spots)
        ]
        partner = {}
        for car, outing in zip(cast.cars, outings, strict=True):
            for p in members(outing.riders | 1 << outing.driver) if outing else ():
                assert outing
                self.places[p], partner[car.clock] = outing.place, outing.driver
                self.stands[p] = (DRIVING, outing.place, p) if p == outing.driver else (RIDING, outing.place, car.clock)
        for a, people in doors:
            for p in members(people):
                self.stands[p] = AT_DOOR + (self.stands[p][0] == DRIVING), a, self.stands[p][2]
        self.joinable = sum([cast.errands[a].together << a for a, _ in doors])
        self.out = sum([1 << p for p, spot in enumerate(spots) if spot != AT_HOME])
        self.resting = idle & ~self.out & ~self.at_doors & (1 << len(spots)) - 1  # the people who are idle at home
        self.leaving = next((c.clock for c, o in zip(cast.cars, outings, strict=True) if o and not o.place), None)
        self.away = [spot != AT_HOME for spot in spots]
        self._expiry = [
            (stand[2], *ways.expiry[place])
            for stand, ways, place in zip(self.stands, stage.ways, self.places, strict=True)
        ]
        self.active = [(clock, partner.get(clock, clock)) for clock in stage.order if not idle >> clock & 1]
        self._lags = []
        for clock, other in self.active:
            lag = stage.lag
            if clock < len(spots) and spots[clock] >= 0:
                lag = max(lag, stage.from_home[self.places[clock]])
            self._lags += [(each, lag) for each in {clock, other}]
        self._blocked = [self.stands[p][2] for p in members(self.at_doors)]
        self._resting = list(members(self.resting))
        self._resting += [c.clock for c, o in zip(cast.cars, outings, strict=True) if not o and idle >> c.clock & 1]
        self._stranded = [
            self._to_fetch(state, p)
            for p, spot in enumerate(spots)
            if spot >= 0 and not self.at_doors >> p & 1 and (idle >> p & 1 or stage.needs_lift[p] >> spot & 1)
        ]
        self.lingering = [
            (car.clock, outing, stage.trips_from[v][outing.place])
            for v, (car, outing) in enumerate(zip(cast.cars, outings, strict=True))
            if outing and idle >> car.clock & 1 and not (outing.riders | 1 << outing.driver) & self.at_doors
        ]
        self._limits: dict[int, list[int]] = {}
        self._deadlines: dict[tuple[int, int], tuple[list[int], list[int]]] = {}
        self.memo: dict[object, Any] = {}  # the bound's
        self.rivals: dict[int, list[Any]] = {}  # the search's

    def _to_fetch(self, state: State, p: int) -> tuple[int, int, list[tuple[int, int, int, int]]]:
        """Someone who must be fetched, by when, and the clock and least time of each vehicle and its driver."""
        stage, place, ways = self.stage, self.places[p], []
        for driver in members(stage.cast.people[p].rides_with):
            there, clock = self.places[driver], self.stands[driver][2]
            for v in stage.cast.people[driver].drives:
                outing, own = state.outings[v], stage.cast.cars[v].clock
                if outing and outing.driver == driver:
                    time = stage.by_car[there][place]
                    ways.append((own, time, own if there == place else driver, time))
                else:
                    time = stage.by_car[0][place]
                    back = stage.by_car[outing.place][0] if outing else 0
                    ways.append((own, back + time, clock, stage.ways[driver].least[there][0] + time))
        return p, stage.cast.errands[state.spots[p]].deadline, ways

    def mover(self, clocks: list[int]) -> int:
        """The clock of whoever moves next, or -1. A vehicle on tour first lets those decide whom it might fetch."""
        if self.leaving is not None:
            return self.leaving
        mover, soonest = -1, NEVER
        for clock, other in self.active:
            step = clocks[clock] if clock == other else min(clocks[clock], clocks[other]) + self.stage.longest_drive
            if step < soonest:
                mover, soonest = clock, step
        return mover

    def reach(self, clocks: list[int], still_open: int) -> tuple[int, ...]:
        """What is open, followed by the activities that each person could still begin."""
        return still_open, *[masks[bisect_left(steps, clocks[clock])] for clock, steps, masks in self._expiry]

    def caught_up(self, timing: Timing, still_open: int) -> Timing | None:
        """The timing with the clocks of the idle moved on to the present. None if anyone is then too late."""
        stage, old = self.stage, timing.clocks
        if not self.active:
            return None
        clocks, now, earlier = (
            old[:],
            NEVER,
            NEVER,
        )  # nothing happens before `now`, and nobody sets out before `earlier`
        for clock, lag in self._lags:
            if (step := old[clock]) - lag < earlier:
                earlier = step - lag
            if step < now:
                now = step
        for clock in self._blocked:
            clocks[clock] = max(old[clock], now)
        for clock in self._resting:
            if old[clock] < earlier:
                due = stage.dues[bisect_left(stage.dues, old[clock])]
                clocks[clock] = earlier if earlier < due else due
        for clock, (place, driver, _), trips in self.lingering:  # it is to fetch someone, and may be on its way
            if now > old[clock]:
                ready = max(old[clock], old[driver])
                step = min([now, *[min(due, now - lead) for lead, due in trips if due >= ready]])
                clocks[clock] = max(old[clock], step)
                if not (self.doors or still_open & stage.cast.at_place[place] & stage.cast.for_riders[driver]):
                    clocks[driver] = max(old[driver], step)
        for p, _, ways in self._stranded:
            soonest = NEVER
            for car, time, driver, more in ways:
                if old[car] + time < soonest > old[driver] + more:
                    soonest = max(old[car] + time, old[driver] + more)
            clocks[p] = max(old[p], now, soonest)
        limits = self._limits.get(key := still_open & stage.cast.required) or self._limit(key)
        return narrowed(timing, clocks, limits, stage.cast.waiting) if all(map(le, clocks, limits)) else None

    def deadlines(self, outing: Outing, still_open: int) -> tuple[list[int], list[int]]:
        """The last step at each place for a vehicle: for the sake of all who need it, and of all but its driver."""
        stage = self.stage
        if (found := self._deadlines.get(key := (outing.driver, still_open & stage.cast.required))) is None:
            others = [stage.ways[q].limits(still_open).at_place for q in members(outing.riders)]
            for p, deadline, _ in self._stranded if len(stage.cast.cars) == 1 else ():
                others.append([deadline - row[self.places[p]] for row in stage.by_car])
            theirs = list(map(min, [NEVER] * len(stage.by_car), *others)) if others else [NEVER] * len(stage.by_car)
            own = stage.ways[outing.driver].limits(still_open).at_place
            found = self._deadlines[key] = list(map(min, own, theirs)), theirs
        return found

    def _limit(self, still_open: int) -> list[int]:
        """The last step of each clock."""
        limits = self._limits[still_open] = [NEVER] * self.stage.cast.clocks
        for ways, (kind, place, clock) in zip(self.stage.ways, self.stands, strict=True):
            limits[clock] = min(limits[clock], ways.limits(still_open)[kind >= AT_DOOR][place])
        for p, deadline, _ in self._stranded:
            limits[p] = min(limits[p], deadline)
        return limits
