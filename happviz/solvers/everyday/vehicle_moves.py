"""The events of a vehicle: setting out from home, driving on to a stop, and fetching someone.

A vehicle goes only where someone begins an activity or is fetched, or home. No other call is of use, since a passenger
gets in and out only there, and the trip tables already hold every way round.
"""

from collections.abc import Iterator
from itertools import combinations

from happviz.solvers.everyday.activity_start import ActivityStart
from happviz.solvers.everyday.bit_sets import each, mask_of, members
from happviz.solvers.everyday.configuration import NOBODY, Configuration
from happviz.solvers.everyday.indexed_household import HOME
from happviz.solvers.everyday.state import ABOARD, AT_HOME, Action, OnTour, State, put, put_all
from happviz.solvers.everyday.state_space import StateSpace
from happviz.solvers.everyday.timing import NEVER, UNUSED, Event, Timing, after, in_step, make
from happviz.solvers.everyday.trip_choice import TripChoice


class VehicleMoves:
    """Each method gives the states that follow one state."""

    def __init__(self, space: StateSpace, start: ActivityStart, trip_choice: TripChoice) -> None:
        self._household, self._travel = space.household, space.travel
        self._start, self._trip_choice = start, trip_choice

    def set_out(self, state: State, configuration: Configuration, mover: int) -> list[State]:
        """A tour begins in which the mover, a person or a vehicle at home, takes part."""
        return [left for _, left in self._new_tours(state, configuration, mover, self._household.drivers)]

    def fetch_on_request(self, state: State, configuration: Configuration, p: int) -> list[State]:
        """A person at an activity is fetched, by an idle vehicle that is out or by a tour that begins for them."""
        drivers, found = self._household.people[p].rides_with, []
        for clock, tour, _ in configuration.lingering:
            if drivers >> tour.driver & 1:
                found += self._fetch(state, clock - len(self._household.people), p)
        place, step = configuration.places[p], state.timing.clocks[p]
        for v, left in self._new_tours(state, configuration, NOBODY, drivers, place, step):
            found += self._fetch(left, v, p)
        return found

    def _new_tours(
        self, state: State, configuration: Configuration, mover: int, drivers: int, place: int = HOME, step: int = 0
    ) -> Iterator[tuple[int, State]]:
        """Each vehicle and state in which one of `drivers` has set out, with people who can be at `place` at `step`.

        Dominance: a tour that can serve nobody is pointless, and so is a passenger with nothing left to do away from
        home, who would be better off there.

        Symmetry: of idle vehicles that differ only in name and are free at the same step, only the first is tried.
        """
        if None not in state.tours:
            return
        household, still_open = self._household, state.still_open
        free = configuration.resting | 1 << mover if 0 <= mover < len(household.people) else configuration.resting
        todo = (still_open | configuration.joinable) & household.away

        def has_time(p: int) -> bool:
            return not step or step <= self._travel[p].limits(still_open).at_place[place]

        for driver in members(free & drivers & household.drivers):
            person, riders = household.people[driver], household.riders_of[driver]
            needed = todo & (person.activities | household.riders_activities[driver]) or configuration.away & riders
            if not (needed and has_time(driver)):
                continue
            willing = [q for q in members(free & riders) if todo & household.people[q].activities and has_time(q)]
            tried: list[int] = []
            for v in person.drives:
                clock = household.vehicles[v].clock
                if state.tours[v] or not (state.idle >> clock & 1 or mover == clock):
                    continue
                if mover != clock and any(self._interchangeable(state.timing, v, other) for other in tried):
                    continue
                tried.append(v)
                for count in range(min(household.vehicles[v].seats, len(willing)) + 1):
                    for riding in combinations(willing, count):
                        if mover in (driver, clock, NOBODY, *riding):
                            yield from [(v, left) for left in self._leave_home(state, v, driver, riding)]

    def _interchangeable(self, timing: Timing, v: int, other: int) -> bool:
        twins, vehicles = self._household.twins, self._household.vehicles
        return twins[v] == twins[other] and in_step(timing, vehicles[v].clock, vehicles[other].clock)

    def _leave_home(self, state: State, v: int, driver: int, riding: tuple[int, ...]) -> list[State]:
        household, riders = self._household, mask_of(riding)
        party, clock = riders | 1 << driver, household.vehicles[v].clock
        first, due = household.hours(party)
        if first > due:
            return []
        sets = ((driver, 0, 0), (clock, 0, 0), *[(q, UNUSED, 0) for q in riding])
        weight, cost = -household.waiting * (1 + len(riding)), household.people[driver].drives[v]
        actions = (make(Action, ("board", party, v, driver, None, 0)),)
        event = make(Event, ((driver, clock, *riding), due, 0, first, sets, weight, cost, actions))
        whereabouts = put_all(state.whereabouts, party, ABOARD)
        tours, idle = put(state.tours, v, make(OnTour, (HOME, driver, riders))), (state.idle | party) & ~(1 << clock)
        rest = whereabouts, tours, state.at_doors, idle, state.still_open, state.trips
        return [make(State, (left, *rest)) for left in after(state.timing, event)]

    def _drives(self, timing: Timing, v: int, tour: OnTour, place: int, opens: int, closes: int) -> list[Event]:
        """A vehicle's trips to arrive at another place within a window. At home its tour ends."""
        vehicle, (here, driver, riders) = self._household.vehicles[v], tour
        party, reads = riders | 1 << driver, (driver, vehicle.clock)
        sets: tuple[tuple[int, int, int], ...] = ((driver, 0, 0), (vehicle.clock, 0, 0))
        weight, rate, events = 0.0, party.bit_count() * vehicle.rate + vehicle.running_cost, []
        if place == HOME:
            sets += tuple([(q, 0, 0) for q in members(riders)])
            weight = party.bit_count() * self._household.waiting
        for trip in self._trip_choice.within(timing, reads, vehicle.trips[here][place], opens, closes):
            cost, actions = trip.price + trip.moving * rate, (make(Action, ("trip", party, v, driver, trip, 0)),)
            events.append(make(Event, (reads, trip.due, trip.lead, trip.first, sets, weight, cost, actions)))
        return events

    def drive_on(self, state: State, configuration: Configuration, v: int, tour: OnTour) -> list[State]:
        """A vehicle's next stop: someone aboard begins an activity, someone is fetched, or all go home."""
        household, party = self._household, tour.party
        timing, whereabouts, tours, at_doors, idle, still_open, trips = state
        last_at, _ = configuration.vehicle_limits(tour, still_open)
        found = self._bring(state, configuration, v, tour)
        for q in members(household.riders_of[tour.driver] & idle & ~configuration.waiting_at_doors):
            if whereabouts[q] >= 0:
                place = configuration.places[q]
                found += self._fetch(state, v, q, NEVER if place == tour.place else last_at[place])
        if household.vehicles[v].trips[tour.place][HOME]:
            whereabouts, tours = put_all(whereabouts, party, AT_HOME), put(tours, v, None)
            rest = whereabouts, tours, at_doors, idle & ~party, still_open, trips + party.bit_count()
            for event in self._drives(timing, v, tour, HOME, 0, min(last_at[HOME], household.hours(party)[1])):
                found += [make(State, (home, *rest)) for home in after(timing, event)]
        return found

    def _bring(self, state: State, configuration: Configuration, v: int, tour: OnTour) -> list[State]:
        """Someone aboard begins an activity, here or after a drive; a joint one, all of its people who are aboard."""
        household, (here, driver, riders), found = self._household, tour, []
        timing, whereabouts, tours, at_doors, idle, still_open, trips = state
        vehicle, party, todo = household.vehicles[v], tour.party, still_open | configuration.joinable
        soonest, trips = max(timing.clocks[driver], timing.clocks[vehicle.clock]), trips + party.bit_count()
        last_at, last_for_others = configuration.vehicle_limits(tour, still_open)
        for a in each(todo & household.away & household.activities_of(party)):
            activity = household.activities[a]
            place, aboard = activity.place, activity.who & party
            for people in (aboard,) if activity.together else [1 << p for p in members(aboard)]:
                if place == here:
                    found += self._start.arrive(state, a, people)
                    continue
                if not (ways := vehicle.trips[here][place]):
                    continue
                closes = min(last_at[place], self._travel[members(people)[0]].limits(still_open).to_begin[a])
                others_stop_too = todo & household.riders_activities[driver] & household.at_place[place]
                if people >> driver & 1 and not (others_stop_too or place in configuration.occupied):
                    closes = min(closes, last_for_others[place] - activity.length)  # they wait for the driver
                if soonest + ways[0].lead <= closes and activity.opens <= closes:
                    moved = put(tours, v, make(OnTour, (place, driver, riders)))
                    there = make(State, (timing, whereabouts, moved, at_doors, idle, still_open, trips))
                    for event in self._drives(timing, v, tour, place, activity.opens, closes):
                        found += self._start.arrive(there, a, people, event)
        return found

    def may_linger(self, state: State, configuration: Configuration, tour: OnTour) -> bool:
        """Whether a vehicle could next fetch someone who is not idle yet, or can get to an activity without it."""
        if tour.place == HOME:
            return False
        household = self._household
        todo = (state.still_open | configuration.joinable) & household.away
        for q in members(household.riders_of[tour.driver] & ~tour.riders):
            if configuration.waiting_at_doors >> q & 1 or (state.whereabouts[q] >= 0 and not state.idle >> q & 1):
                return True
            if todo & household.people[q].activities and (household.people[q].own_trips or len(household.vehicles) > 1):
                return True
        return False

    def _fetch(self, state: State, v: int, q: int, due: int = NEVER) -> list[State]:
        """A vehicle that is out takes someone in from their activity, arriving by the step `due`."""
        vehicle, activity = self._household.vehicles[v], self._household.activities[state.whereabouts[q]]
        tour, due, out_at = state.tours[v], min(due, activity.leave_by), state.timing.clocks[q]
        assert tour
        if tour.riders.bit_count() >= vehicle.seats or out_at > due:
            return []
        timings, trips = [state.timing], state.trips
        if activity.place != tour.place:
            drives = self._drives(state.timing, v, tour, activity.place, out_at, due)
            timings = [there for event in drives for there in after(state.timing, event)]
            trips += tour.party.bit_count()
        tours = put(state.tours, v, make(OnTour, (activity.place, tour.driver, tour.riders | 1 << q)))
        idle = (state.idle | 1 << q) & ~(1 << vehicle.clock)
        rest = put(state.whereabouts, q, ABOARD), tours, state.at_doors, idle, state.still_open, trips
        sets, actions = (
            ((vehicle.clock, 0, 0), (q, UNUSED, 0)),
            (make(Action, ("board", 1 << q, v, tour.driver, None, 0)),),
        )
        event = make(Event, ((vehicle.clock, q), activity.leave_by, 0, 0, sets, 0.0, 0.0, actions))
        return [
            self._start.with_clocks_in_step(make(State, (aboard, *rest)), v)
            for timing in timings
            for aboard in after(timing, event)
        ]
