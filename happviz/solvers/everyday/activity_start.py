"""Beginning an activity: at once, or after waiting at its door for company or for what must come first."""

from collections.abc import Iterator

from happviz.solvers.everyday.bit_sets import members
from happviz.solvers.everyday.indexed_household import HOME, IndexedHousehold
from happviz.solvers.everyday.state import ABOARD, AT_HOME, Action, OnTour, State, put
from happviz.solvers.everyday.timing import NEVER, UNUSED, Event, after, after_both, in_step, make


class ActivityStart:
    """Call `arrive`."""

    def __init__(self, household: IndexedHousehold) -> None:
        self._household = household

    def arrive(self, state: State, a: int, people: int, trip: Event | None = None) -> list[State]:
        """The states once some people are ready to begin an activity, after a `trip` that the timing still lacks."""
        activity = self._household.activities[a]
        still_open = state.still_open & ~activity.goal
        if not (activity.together or activity.earlier):
            return self._begin(state, a, people, still_open, trip)
        idle = state.idle | people
        for vehicle, tour in zip(self._household.vehicles, state.tours, strict=True):
            if tour and people & tour.party:
                idle |= 1 << vehicle.clock
        at_doors = dict(state.at_doors)
        at_doors[a] = people | at_doors.get(a, 0)
        timing = after(state.timing, trip)[0] if trip else state.timing
        waiting = State(
            timing, state.whereabouts, state.tours, tuple(sorted(at_doors.items())), idle, still_open, state.trips
        )
        return list(self._enter(waiting, [a]))

    def _enter(self, state: State, doors: list[int]) -> Iterator[State]:
        """Those at each of these doors begin now, and give up whatever had to come first, or go on waiting for it."""
        if not doors:
            yield state
            return
        a, at_doors = doors[0], dict(state.at_doors)
        activity, people = self._household.activities[a], at_doors.pop(a, 0)
        all_there = people == activity.who if activity.together else bool(people)
        ready = all_there and not any(activity.earlier >> other & 1 for other in at_doors)
        if not ready or activity.earlier & state.still_open:
            yield from self._enter(state, doors[1:])
        if ready and (still_open := self._household.without(state.still_open, activity.earlier)) is not None:
            for begun in self._begin(state._replace(at_doors=tuple(at_doors.items())), a, people, still_open):
                yield from self._enter(begun, doors[1:])

    def _begin(self, state: State, a: int, people: int, still_open: int, trip: Event | None = None) -> list[State]:
        """The states in which some people have begun an activity: one or more for each piece of its cost."""
        activities, vehicles = self._household.activities, self._household.vehicles
        activity = activities[a]
        timing, old_whereabouts, tours, at_doors, idle, _, trips = state
        reads, sets = list(activity.earlier_clocks), [(clock, UNUSED, 0) for clock in activity.earlier_clocks]

        stopped, seated = [], 0  # the vehicles that bring them, and the passengers in those
        for v, tour in enumerate(tours):
            if tour and people & tour.party:
                stopped.append(v)
                idle &= ~(1 << (clock := vehicles[v].clock))
                if people & tour.riders:
                    seated |= tour.riders
                    tours = put(tours, v, make(OnTour, (tour.place, tour.driver, tour.riders & ~people)))
                    reads.append(clock)
                    sets.append((clock, 0, 0))

        whereabouts, due = list(old_whereabouts), activity.closes
        for p in members(people):
            sets.append((p, activity.length, activity.not_before))
            if not seated >> p & 1:
                reads.append(p)
            if whereabouts[p] >= 0 and whereabouts[p] != a:  # with no mode, they go straight from one into this one
                due = min(due, activities[whereabouts[p]].leave_by)
            if whereabouts[p] != ABOARD or seated >> p & 1:  # a driver stays with the vehicle
                whereabouts[p] = AT_HOME if activity.place == HOME else a
                idle &= ~(1 << p)

        released = [b for b, _ in at_doors if activities[b].earlier >> a & 1] if activity.later else []
        for b, clock in activity.later:
            if still_open >> b & 1 or b in released:
                doorways = activity.access + activities[b].access
                sets.append((clock, activity.length - doorways, max(0, activity.not_before - doorways)))

        rest = tuple(whereabouts), tours, at_doors, idle, still_open, trips
        if trip and stopped:  # both of the vehicle's clocks are the trip's, so this same event puts them in step
            clock = vehicles[stopped[0]].clock
            if not seated and clock in self._done_here(make(State, (timing, *rest)), stopped[0]):
                sets.append((clock, activity.length, activity.not_before))
            stopped = []

        found: list[State] = []
        actions = (make(Action, ("begin", people, None, None, None, a)),)
        for first, last, weight, cost in activity.pieces:
            if first > due:
                continue
            event = make(Event, (tuple(reads), min(due, last), 0, first, tuple(sets), weight, cost, actions))
            for begun in after_both(timing, trip, event) if trip else after(timing, event):
                state = make(State, (begun, *rest))
                for v in stopped:
                    state = self.with_clocks_in_step(state, v)
                found += self._enter(state, released) if released else (state,)
        return found

    def _done_here(self, state: State, v: int) -> list[int]:
        """Those of a driver's clock and their vehicle's that have nothing left to do here on their own."""
        household, tour = self._household, state.tours[v]
        assert tour
        here = state.still_open
        for a, _ in state.at_doors:
            here |= 1 << a
        here &= household.at_place[tour.place]
        clocks = [] if here & household.people[tour.driver].activities else [tour.driver]
        for q in members(household.riders_of[tour.driver]):
            if state.whereabouts[q] >= 0 and household.activities[state.whereabouts[q]].place == tour.place:
                return clocks
        return clocks if here & household.riders_activities[tour.driver] else [*clocks, household.vehicles[v].clock]

    def with_clocks_in_step(self, state: State, v: int) -> State:
        """The state with each such clock moved on to the later of the two, since they can only leave together."""
        tour, clock = state.tours[v], self._household.vehicles[v].clock
        assert tour
        if in_step(state.timing, tour.driver, clock) or not (done := self._done_here(state, v)):
            return state
        event = Event((tour.driver, clock), NEVER, 0, 0, tuple([(each, 0, 0) for each in done]))
        return state._replace(timing=after(state.timing, event)[0])
