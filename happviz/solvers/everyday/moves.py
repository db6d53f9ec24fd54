"""The events that can follow a partial day.

Symmetry: events that share no person and no vehicle could come in either order, so only one *mover* is asked at a
time, whoever is free soonest. The mover begins an event, with others who are idle, or becomes idle and leaves their
next event to someone else. No day is lost, since an event is built once the last of its people and vehicles is asked.
"""

from collections.abc import Iterator
from typing import NamedTuple

from happviz.solvers.everyday.activity_start import ActivityStart
from happviz.solvers.everyday.bit_sets import each, mask_of
from happviz.solvers.everyday.configuration import NOBODY, Configuration, Configurations
from happviz.solvers.everyday.indexed_household import HOME
from happviz.solvers.everyday.state import AT_HOME, Action, State, put
from happviz.solvers.everyday.state_space import StateSpace
from happviz.solvers.everyday.timing import Event, Timing, after, make
from happviz.solvers.everyday.trip_choice import TripChoice
from happviz.solvers.everyday.trips import Trip
from happviz.solvers.everyday.vehicle_moves import VehicleMoves


class OwnTrips(NamedTuple):
    """Person `p` goes from `here` to `there` by their own modes. The `states` are built only when asked for."""

    p: int
    here: int
    there: int
    states: Iterator[State]


class Moves:
    """The rules of the day, as steps from one state to the next."""

    def __init__(self, space: StateSpace, configurations: Configurations) -> None:
        self._household, self._travel, self._configurations = space.household, space.travel, configurations
        self._start, self._trip_choice = ActivityStart(space.household), TripChoice()
        self._vehicles = VehicleMoves(space, self._start, self._trip_choice)

    def start(self, todo: int | None = None) -> State | None:
        """Everybody at home at step 0, with `todo` or all open. None if a required one has no time or nobody."""
        household = self._household
        todo = mask_of(range(len(household.activities))) if todo is None else todo
        still_open = household.without(todo, ~household.possible)
        if still_open is None:
            return None
        return State(
            timing=Timing(0.0, [0] * household.clocks, []),
            whereabouts=(AT_HOME,) * len(household.people),
            tours=(None,) * len(household.vehicles),
            at_doors=(),
            idle=mask_of(vehicle.clock for vehicle in household.vehicles),
            still_open=still_open,
            trips=0,
        )

    def following(self, state: State, configuration: Configuration) -> tuple[list[State], list[OwnTrips]]:
        """Each state that one event leads to, and the one in which the mover is idle; own trips are listed apart."""
        people = self._household.people
        while (mover := configuration.mover(state.timing.clocks)) != NOBODY:
            own_trips, v = [], mover - len(people)
            if v < 0:
                found = self._without_travel(state, configuration, mover)
                own_trips = self._own_trips(state, configuration, mover)
                may_idle = state.whereabouts[mover] == AT_HOME or bool(people[mover].rides_with)
            elif tour := state.tours[v]:
                found = self._vehicles.drive_on(state, configuration, v, tour)
                may_idle = self._vehicles.may_linger(state, configuration, tour)
            else:
                found, may_idle = self._vehicles.set_out(state, configuration, mover), True
            if not may_idle:
                return found, own_trips
            timing, whereabouts, tours, at_doors, idle, still_open, trips = state
            state = make(State, (timing, whereabouts, tours, at_doors, idle | 1 << mover, still_open, trips))
            if found or own_trips:
                return [*found, state], own_trips
            configuration = self._configurations.of(state)
        return [], []

    def _without_travel(self, state: State, configuration: Configuration, p: int) -> list[State]:
        """A person begins an activity where they are, is fetched from there, or sets out from home in a vehicle."""
        household, here, found = self._household, configuration.places[p], []
        person = household.people[p]
        for a in each((state.still_open | configuration.joinable) & person.activities & household.at_place[here]):
            activity = household.activities[a]
            if here != HOME:  # someone with a mode may wait on the node in between
                left = state._replace(whereabouts=put(state.whereabouts, p, a)) if person.own_trips else state
                found += self._start.arrive(left, a, 1 << p)
            elif not activity.together:
                found += self._start.arrive(state, a, 1 << p)
            elif state.still_open >> a & 1 and not activity.who & ~(configuration.resting | 1 << p):
                found += self._start.arrive(state, a, activity.who)
        if here == HOME:
            return found + self._vehicles.set_out(state, configuration, p)
        return found + self._vehicles.fetch_on_request(state, configuration, p)

    def _own_trips(self, state: State, configuration: Configuration, p: int) -> list[OwnTrips]:
        """A person goes on their own to an activity, or home."""
        household, here, step = self._household, configuration.places[p], state.timing.clocks[p]
        person = household.people[p]
        if person.own_trips is None:
            return []
        last_at, to_begin = self._travel[p].limits(state.still_open)
        found = []
        for a in each((state.still_open | configuration.joinable) & person.activities & household.away):
            place = household.activities[a].place
            if (trips := person.own_trips[here][place]) and step + trips[0].lead <= to_begin[a]:
                found.append(make(OwnTrips, (p, here, place, self._go(state, p, here, trips, a, to_begin[a]))))
        if trips := person.own_trips[here][HOME]:
            closes = min(last_at[HOME], person.home_by)
            found.append(make(OwnTrips, (p, here, HOME, self._go(state, p, here, trips, AT_HOME, closes))))
        return found

    def _go(self, state: State, p: int, here: int, trips: list[Trip], a: int, closes: int) -> Iterator[State]:
        """A person takes one of some trips, to be at an activity or AT_HOME by the step `closes`."""
        household, timing, sets = self._household, state.timing, ((p, 0, 0),)
        person = household.people[p]
        if here == HOME:
            leaving = Event((p,), person.home_by, 0, person.depart, sets, -household.waiting)
            if person.depart > person.home_by or not (left := after(timing, leaving)):
                return
            timing = left[0]
        rest = put(state.whereabouts, p, a), state.tours, state.at_doors, state.idle, state.still_open, state.trips + 1
        opens, weight = (0, household.waiting) if a == AT_HOME else (household.activities[a].opens, 0.0)
        for trip in self._trip_choice.within(timing, (p,), trips, opens, closes):
            actions = (make(Action, ("trip", 1 << p, None, None, trip, 0)),)
            event = make(Event, ((p,), trip.due, trip.lead, trip.first, sets, weight, trip.price, actions))
            if a == AT_HOME:
                yield from [make(State, (home, *rest)) for home in after(timing, event)]
            else:
                yield from self._start.arrive(make(State, (timing, *rest)), a, 1 << p, event)
