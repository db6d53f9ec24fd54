"""The events that can follow a partial day.

Events that share no person and no vehicle could come in either order, so only one *mover* is asked at a time: whoever
is free soonest. The mover begins an event, with others who are idle, or becomes idle and leaves their next event to
someone else. Each day is therefore built in one order only.
"""

from collections.abc import Iterator
from itertools import combinations

from happviz.solvers.everyday.activity_start import Doors
from happviz.solvers.everyday.configuration import Scene, Stage
from happviz.solvers.everyday.indexed_household import each, members
from happviz.solvers.everyday.state import ABOARD, AT_HOME, Note, Outing, State, make, put
from happviz.solvers.everyday.timing import NEVER, NONE, Event, Timing, after
from happviz.solvers.everyday.trips import Trip, worth_trying

# A person's trips on their own from one place to another, and the states that they lead to once these are asked for.
Walk = tuple[int, int, int, Iterator[State]]
_NOBODY = 1000  # a mover who has no part in a tour


class Moves:
    """The rules of the day, as steps from one state to the next."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.cast, self.ways = stage, stage.cast, stage.ways
        self.waiting, self.size, self.doors = self.cast.waiting, len(self.cast.people), Doors(self.cast)
        self._trips: dict[tuple[int, ...], list[Trip]] = {}

    def start(self) -> State | None:
        """Everybody at home at step 0."""
        cast = self.cast
        if (still_open := cast.without((1 << len(cast.errands)) - 1, ~cast.possible)) is None:
            return None
        timing, idle = Timing(0.0, [0] * cast.clocks, []), sum(1 << car.clock for car in cast.cars)
        return State(timing, (AT_HOME,) * self.size, (None,) * len(cast.cars), (), idle, still_open, 0)

    def following(self, state: State, scene: Scene) -> tuple[list[State], list[Walk]]:
        """Each state that one event leads to, and the one in which the mover is idle."""
        while (mover := scene.mover(state.timing.clocks)) >= 0:
            outing, walks = state.outings[mover - self.size] if mover >= self.size else None, []
            if outing:
                found, may_idle = (
                    self._drive_on(state, scene, mover - self.size, outing),
                    self._may_wait(state, scene, outing),
                )
            elif mover >= self.size:
                found, may_idle = [tour for _, tour in self._tours(state, scene, mover)], True
            else:
                found, walks = self._on_the_spot(state, scene, mover), self._walks(state, scene, mover)
                may_idle = state.spots[mover] == AT_HOME or bool(self.cast.people[mover].rides_with)
            if not may_idle:
                return found, walks
            state = make(State, (*state[:4], state.idle | 1 << mover, *state[5:]))
            if found or walks:
                return [*found, state], walks
            scene = self.stage.scene(state)
        return [], []

    def _travel(
        self, timing: Timing, clocks: tuple[int, ...], trips: list[Trip], opens: int, closes: int
    ) -> list[Trip]:
        """The trips that could be best for arriving within a window, cut to that window."""
        soonest = max(timing.clocks[clocks[0]], timing.clocks[clocks[-1]])
        if len(trips) == 1:
            lead, price, moving, first, due, route = trips[0]
            due, first = due if due < closes - lead else closes - lead, first if first > opens else opens
            return [make(Trip, (lead, price, moving, first, due, route))] if soonest <= due and first <= closes else []
        latest = max([soonest, *[at[clock] + cap for _, cap, at in timing.pulls for clock in clocks]])
        if (key := (id(trips), soonest, latest, opens, closes)) not in self._trips:
            self._trips[key] = worth_trying(trips, soonest, latest, opens, closes)
        return self._trips[key]

    def _on_the_spot(self, state: State, scene: Scene, p: int) -> list[State]:
        """A person begins an activity where they are, is fetched from there, or sets out from home in a vehicle."""
        cast, here, found = self.cast, scene.places[p], []
        for a in each((state.open | scene.joinable) & cast.people[p].errands & cast.at_place[here]):
            errand = cast.errands[a]
            if here:
                spots = put(state.spots, p, a) if cast.people[p].own else state.spots
                found += self.doors.arrive(state._replace(spots=spots), a, 1 << p)
            elif not errand.together or (state.open >> a & 1 and not errand.who & ~(scene.resting | 1 << p)):
                found += self.doors.arrive(state, a, errand.who if errand.together else 1 << p)
        if not here:
            return found + [tour for _, tour in self._tours(state, scene, p)]
        drivers = cast.people[p].rides_with
        for clock, outing, _ in scene.lingering:
            if drivers >> outing.driver & 1:
                found += self._fetch(state, clock - self.size, p)
        for v, tour in self._tours(state, scene, _NOBODY, drivers, here, state.timing.clocks[p]):
            found += self._fetch(tour, v, p)
        return found

    def _walks(self, state: State, scene: Scene, p: int) -> list[Walk]:
        """A person goes on their own to an activity, or home."""
        cast, here, step = self.cast, scene.places[p], state.timing.clocks[p]
        if (own := cast.people[p].own) is None:
            return []
        late, to_begin = self.ways[p].limits(state.open)
        walks: list[Walk] = []
        for a in each((state.open | scene.joinable) & cast.people[p].errands & ~cast.at_place[0]):
            place = cast.errands[a].place
            if (trips := own[here][place]) and step + trips[0].lead <= to_begin[a]:
                walks.append((p, here, place, self._walk(state, p, here, trips, a, to_begin[a])))
        if trips := own[here][0]:
            walks.append((p, here, 0, self._walk(state, p, here, trips, AT_HOME, min(late[0], cast.people[p].home_by))))
        return walks

    def _walk(self, state: State, p: int, here: int, trips: list[Trip], a: int, closes: int) -> Iterator[State]:
        person, timing, outs, bit = self.cast.people[p], state.timing, ((p, 0, 0),), 1 << p
        if not here:
            leave = Event((p,), person.home_by, 0, person.depart, outs, -1, 0.0, ())
            if person.depart > person.home_by or not (left := after(timing, leave, self.waiting)):
                return
            timing = left[0]
        rest = put(state.spots, p, a), *state[2:6], state.trips + 1
        for trip in self._travel(timing, (p,), trips, 0 if a == AT_HOME else self.cast.errands[a].opens, closes):
            notes = (make(Note, ("trip", bit, None, None, trip, 0)),)
            event = make(Event, ((p,), trip.due, trip.lead, trip.first, outs, int(a == AT_HOME), trip.price, notes))
            if a == AT_HOME:
                yield from [make(State, (home, *rest)) for home in after(timing, event, self.waiting)]
            else:
                yield from self.doors.arrive(make(State, (timing, *rest)), a, bit, event)

    def _tours(
        self, state: State, scene: Scene, mover: int, drivers: int = -1, place: int = 0, step: int = 0
    ) -> Iterator[tuple[int, State]]:
        """A driver sets out with a vehicle and any passengers: with the mover, or else to be at a place at a step."""
        cast, free = self.cast, scene.resting | (1 << mover if mover < self.size else 0)
        timing, spots, outings, doors, idle, still_open, trips = state
        todo = (still_open | scene.joinable) & ~cast.at_place[0]
        for driver in members(free & drivers & cast.drivers) if None in outings else ():
            person, riders, tried = cast.people[driver], cast.riders_of[driver], []
            needed = todo & (person.errands | cast.for_riders[driver]) or scene.out & riders
            if not needed or (step and step > self.ways[driver].limits(still_open).at_place[place]):
                continue
            willing = [q for q in members(free & riders) if todo & cast.people[q].errands]
            willing = (
                [q for q in willing if step <= self.ways[q].limits(still_open).at_place[place]] if step else willing
            )
            for v, price in person.drives.items():
                clock = cast.cars[v].clock
                if outings[v] or not (idle >> clock & 1 or mover == clock):
                    continue
                tried.append((cast.twins[v], timing.clocks[clock], [at[clock] for _, _, at in timing.pulls]))
                if mover != clock and tried[-1] in tried[:-1]:
                    continue
                for count in range(min(cast.cars[v].seats, len(willing)) + 1):
                    for party in combinations(willing, count):
                        if mover not in (driver, clock, _NOBODY, *party):
                            continue
                        people = sum([1 << q for q in party]) | 1 << driver
                        first, due = cast.hours(people)
                        outs = ((driver, 0, 0), (clock, 0, 0), *[(q, NONE, 0) for q in party])
                        notes = (make(Note, ("board", people, v, driver, None, 0)),)
                        event = make(Event, ((driver, clock, *party), due, 0, first, outs, -1 - count, price, notes))
                        for left in after(timing, event, self.waiting) if first <= due else ():
                            aboard = tuple([ABOARD if people >> p & 1 else spot for p, spot in enumerate(spots)])
                            out = put(outings, v, make(Outing, (0, driver, people & ~(1 << driver))))
                            yield (
                                v,
                                make(
                                    State,
                                    (left, aboard, out, doors, (idle | people) & ~(1 << clock), still_open, trips),
                                ),
                            )

    def _drive(self, timing: Timing, v: int, outing: Outing, place: int, opens: int, closes: int) -> list[Event]:
        """A vehicle's trips to another place. At home its tour ends."""
        car, (here, driver, riders), events = self.cast.cars[v], outing, []
        party, clocks = riders | 1 << driver, (driver, car.clock)
        count, outs = party.bit_count(), ((driver, 0, 0), (car.clock, 0, 0))
        for trip in self._travel(timing, clocks, car.trips[here][place], opens, closes):
            cost = trip.price + trip.moving * (count * car.rate + car.running)
            ends = (outs, 0) if place else (outs + tuple([(q, 0, 0) for q in members(riders)]), count)
            notes = (make(Note, ("trip", party, v, driver, trip, 0)),)
            events.append(make(Event, (clocks, trip.due, trip.lead, trip.first, *ends, cost, notes)))
        return events

    def _drive_on(self, state: State, scene: Scene, v: int, outing: Outing) -> list[State]:
        """A vehicle's next stop: someone aboard begins an activity, someone is fetched, or all go home."""
        cast, (here, driver, riders), found = self.cast, outing, []
        timing, spots, outings, doors, idle, still_open, trips = state
        party, todo, ways = riders | 1 << driver, still_open | scene.joinable, cast.cars[v].trips[here]
        soonest, trips = max(timing.clocks[driver], timing.clocks[cast.cars[v].clock]), trips + party.bit_count()
        late, others_late = scene.deadlines(outing, still_open)
        for a in each(todo & ~cast.at_place[0] & cast.errands_of(party)):
            errand = cast.errands[a]
            place, aboard = errand.place, errand.who & party
            for people in (
                (aboard,) if errand.together or not aboard & aboard - 1 else [1 << p for p in members(aboard)]
            ):
                if place == here:
                    found += self.doors.arrive(state, a, people)
                elif ways[place]:
                    closes = min(late[place], self.ways[members(people)[0]].limits(still_open).to_begin[a])
                    if people >> driver & 1 and not (
                        todo & cast.for_riders[driver] & cast.at_place[place] or place in scene.visited
                    ):
                        closes = min(closes, others_late[place] - errand.lasts)  # they wait for the driver
                    if soonest + ways[place][0].lead <= closes >= errand.opens:
                        moved = put(outings, v, make(Outing, (place, driver, riders)))
                        there = make(State, (timing, spots, moved, doors, idle, still_open, trips))
                        for event in self._drive(timing, v, outing, place, errand.opens, closes):
                            found += self.doors.arrive(there, a, people, event)
        for q in members(cast.riders_of[driver] & idle & ~scene.at_doors):
            if spots[q] >= 0:
                found += self._fetch(state, v, q, NEVER if scene.places[q] == here else late[scene.places[q]])
        if ways[0]:
            spots = tuple([AT_HOME if party >> p & 1 else spot for p, spot in enumerate(spots)])
            rest = spots, put(outings, v, None), doors, idle & ~party, still_open, trips
            for event in self._drive(timing, v, outing, 0, 0, min(late[0], cast.hours(party)[1])):
                found += [make(State, (home, *rest)) for home in after(timing, event, self.waiting)]
        return found

    def _may_wait(self, state: State, scene: Scene, outing: Outing) -> bool:
        """Whether a vehicle could next fetch someone who is not idle yet, or can get to an activity without it."""
        cast, todo = self.cast, (state.open | scene.joinable) & ~self.cast.at_place[0]
        for q in members(cast.riders_of[outing.driver] & ~outing.riders) if outing.place else ():
            if scene.at_doors >> q & 1 or (state.spots[q] >= 0 and not state.idle >> q & 1):
                return True
            if todo & cast.people[q].errands and (cast.people[q].own or len(cast.cars) > 1):
                return True
        return False

    def _fetch(self, state: State, v: int, q: int, due: int = NEVER) -> list[State]:
        car, errand, outing = self.cast.cars[v], self.cast.errands[state.spots[q]], state.outings[v]
        assert outing
        timings, trips, due = [state.timing], state.trips, min(due, errand.deadline)
        if outing.riders.bit_count() >= car.seats or state.timing.clocks[q] > due:
            return []
        if errand.place != outing.place:
            drives = self._drive(state.timing, v, outing, errand.place, state.timing.clocks[q], due)
            timings = [there for event in drives for there in after(state.timing, event, self.waiting)]
            trips += outing.riders.bit_count() + 1
        outings = put(state.outings, v, make(Outing, (errand.place, outing.driver, outing.riders | 1 << q)))
        rest = (
            put(state.spots, q, ABOARD),
            outings,
            state.doors,
            (state.idle | 1 << q) & ~(1 << car.clock),
            state.open,
            trips,
        )
        notes = (make(Note, ("board", 1 << q, v, outing.driver, None, 0)),)
        event = make(Event, ((car.clock, q), errand.deadline, 0, 0, ((car.clock, 0, 0), (q, NONE, 0)), 0, 0.0, notes))
        return [
            self.doors.in_step(make(State, (aboard, *rest)), v)
            for timing in timings
            for aboard in after(timing, event, self.waiting)
        ]
