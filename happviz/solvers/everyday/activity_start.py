"""Beginning an activity: at once, or after waiting at its door for company or for what must come first."""

from collections.abc import Iterator

from happviz.solvers.everyday.indexed_household import Cast, members
from happviz.solvers.everyday.state import ABOARD, AT_HOME, Note, Outing, State, make, put
from happviz.solvers.everyday.timing import NEVER, NONE, Event, after, joined


class Doors:
    """Call `arrive`."""

    def __init__(self, cast: Cast) -> None:
        self.cast, self.waiting = cast, cast.waiting

    def arrive(self, state: State, a: int, people: int, trip: Event | None = None) -> list[State]:
        """Some people are ready to begin an activity, or will be after a `trip` that the state's timing still lacks."""
        errand = self.cast.errands[a]
        if not (errand.together or errand.earlier):
            return self._begin(state, a, people, state.open & ~errand.goal, trip)
        idle = state.idle | people
        for car, outing in zip(self.cast.cars, state.outings, strict=True):
            if outing and people & (outing.riders | 1 << outing.driver):
                idle |= 1 << car.clock
        doors = dict(state.doors)
        doors[a] = people | doors.get(a, 0)
        timing = after(state.timing, trip, self.waiting)[0] if trip else state.timing
        rest = tuple(sorted(doors.items())), idle, state.open & ~errand.goal, state.trips
        return list(self._enter(State(timing, state.spots, state.outings, *rest), [a]))

    def _enter(self, state: State, asked: list[int]) -> Iterator[State]:
        """Those at each of these doors begin now, and give up whatever had to come first, or go on waiting for it."""
        if not asked:
            yield state
            return
        a, doors = asked[0], dict(state.doors)
        errand, people = self.cast.errands[a], doors.pop(a, 0)
        ready = people == errand.who if errand.together else people
        ready = ready and not any(errand.earlier >> other & 1 for other in doors)
        if not ready or errand.earlier & state.open:
            yield from self._enter(state, asked[1:])
        if ready and (still_open := self.cast.without(state.open, errand.earlier)) is not None:
            for begun in self._begin(state._replace(doors=tuple(doors.items())), a, people, still_open):
                yield from self._enter(begun, asked[1:])

    def _begin(self, state: State, a: int, people: int, still_open: int, trip: Event | None = None) -> list[State]:
        cast, waiting, errand = self.cast, self.waiting, self.cast.errands[a]
        timing, old_spots, outings, doors, idle, _, trips = state
        ins, outs, spots = list(errand.reads), [(clock, NONE, 0) for clock in errand.reads], list(old_spots)
        due, stopped, seated = errand.closes, [], 0
        for v, outing in enumerate(outings):
            if outing and people & (outing.riders | 1 << outing.driver):
                stopped.append(v)
                idle &= ~(1 << (clock := cast.cars[v].clock))
                if people & outing.riders:
                    seated |= outing.riders
                    outings = put(outings, v, make(Outing, (outing.place, outing.driver, outing.riders & ~people)))
                    ins.append(clock)
                    outs.append((clock, 0, 0))
        for p in members(people):
            outs.append((p, errand.lasts, errand.out))
            if not seated >> p & 1:
                ins.append(p)
            if spots[p] >= 0 and spots[p] != a:  # with no mode, they go straight from one activity into this one
                due = min(due, cast.errands[spots[p]].deadline)
            if spots[p] != ABOARD or seated >> p & 1:
                spots[p], idle = a if errand.place else AT_HOME, idle & ~(1 << p)
        waits = [b for b, _ in doors if cast.errands[b].earlier >> a & 1] if errand.later else []
        for b, clock in errand.later:
            if still_open >> b & 1 or b in waits:
                doorways = errand.access + cast.errands[b].access
                outs.append((clock, errand.lasts - doorways, max(0, errand.out - doorways)))
        rest = tuple(spots), outings, doors, idle, still_open, trips
        found: list[State] = []
        if trip and stopped:  # both of the vehicle's clocks are the trip's, so they are put in step by this same event
            if not seated and cast.cars[stopped[0]].clock in self._in_step(make(State, (timing, *rest)), stopped[0]):
                outs.append((cast.cars[stopped[0]].clock, errand.lasts, errand.out))
            stopped = []
        for first, last, weight, cost in errand.pieces:
            notes = (make(Note, ("begin", people, None, None, None, a)),)
            event = make(Event, (tuple(ins), min(due, last), 0, first, tuple(outs), weight, cost, notes))
            for begun in after(timing, joined(trip, event) if trip else event, waiting) if first <= due else ():
                state = make(State, (begun, *rest))
                for v in stopped:
                    state = self.in_step(state, v)
                found += self._enter(state, waits) if waits else (state,)
        return found

    def _in_step(self, state: State, v: int) -> list[int]:
        """Those of a driver's clock and their vehicle's that have nothing left to do here on their own."""
        cast, outing = self.cast, state.outings[v]
        assert outing
        here = state.open & cast.at_place[outing.place]
        for a, _ in state.doors:
            here |= 1 << a & cast.at_place[outing.place]
        clocks = [] if here & cast.people[outing.driver].errands else [outing.driver]
        for q in members(cast.riders_of[outing.driver]):
            if state.spots[q] >= 0 and cast.errands[state.spots[q]].place == outing.place:
                return clocks
        return clocks if here & cast.for_riders[outing.driver] else [*clocks, cast.cars[v].clock]

    def in_step(self, state: State, v: int) -> State:
        """The state with each such clock moved on to the later of the two, since they can only leave together."""
        outing, timing, clock = state.outings[v], state.timing, self.cast.cars[v].clock
        assert outing
        driver = outing.driver
        if timing.clocks[driver] == timing.clocks[clock] and all(at[driver] == at[clock] for _, _, at in timing.pulls):
            return state
        event = Event((driver, clock), NEVER, 0, 0, tuple([(each, 0, 0) for each in self._in_step(state, v)]))
        return make(State, (after(timing, event, self.waiting)[0], *state[1:])) if event.outs else state
