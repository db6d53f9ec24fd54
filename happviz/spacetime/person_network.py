"""One person's space-time network under everyday rules: a layer for home, on foot, each seat and each door.

A vertex is (layer, place, step). Arcs within a layer are links and waits. Layers meet only at home and at activities,
which is how the network itself says that nobody gets out at the kerb or leaves a car behind.
"""

from collections.abc import Iterator
from itertools import chain
from typing import Literal, NamedTuple

from happviz.scenario.activity_times import access_steps, door_times, preference
from happviz.scenario.model import Activity, Household, Person, Scenario
from happviz.spacetime.hops import Hop, build_hops, line_rides


class Layer(NamedTuple):
    """`out` is the instant of coming out of an activity. One who has just come into a zone `must_stop`."""

    kind: Literal["home", "on foot", "in a vehicle", "at the door", "out"]
    name: str = ""  # of the vehicle or the activity
    driver: str = ""
    must_stop: bool = False


HOME, ON_FOOT, OUT = Layer("home"), Layer("on foot"), Layer("out")
Vertex = tuple[Layer, str, int]  # layer, place, step


class Arc(NamedTuple):
    """A `hop`, an `activity`, or else a wait or a change of layer. `seat` is the layer of its vehicle."""

    tail: Vertex
    head: Vertex
    cost: float
    hop: Hop | None = None
    activity: Activity | None = None
    seat: Layer | None = None


class PersonNetwork:
    """The network between home at step 0 and home at the horizon."""

    def __init__(self, scenario: Scenario, household: Household, person: Person) -> None:
        self.scenario, self.household, self.person, self.zones = scenario, household, person, scenario.zones
        self.home, self.vehicles = household.home, {vehicle.name: vehicle for vehicle in household.vehicles}
        self.activities = {a.name: a for a in household.activities if person.name in household.who(a)}
        self._at_door = {name: door_times(scenario, activity) for name, activity in self.activities.items()}
        self.seats = [
            Layer("in a vehicle", name, driver.name)
            for driver in household.people
            for name in driver.drives
            if driver is person or (driver.name in person.rides_with and self.vehicles[name].seats)
        ]
        modes = {seat: (self.vehicles[seat.name].mode,) for seat in self.seats} | {ON_FOOT: person.modes}
        self.hops = {layer: build_hops(scenario, names) for layer, names in modes.items()}
        self._rides = {layer: line_rides(scenario, names) for layer, names in modes.items()}
        self.origin: Vertex = HOME, self.home, 0
        self.destination: Vertex = HOME, self.home, scenario.horizon

    def arcs(self) -> Iterator[list[Arc]]:
        """The arcs out of each vertex that can be reached."""
        seen, waiting = {self.origin}, [self.origin]
        while waiting:
            arcs = [arc for arc in self._leaving(waiting.pop()) if self._ends_in_time(arc)]
            waiting += (fresh := dict.fromkeys(arc.head for arc in arcs if arc.head not in seen))
            seen.update(fresh)
            yield arcs

    def _ends_in_time(self, arc: Arc) -> bool:
        (tail_layer, _, _), (head_layer, _, step) = arc.tail, arc.head
        at_home = tail_layer == head_layer == HOME
        return step <= (self.scenario.horizon if at_home else self.scenario.home_by(self.person))

    def _leaving(self, tail: Vertex) -> Iterator[Arc]:
        """Every arc out of a vertex, however late it ends."""
        (layer, place, step), waiting = tail, self.scenario.waiting_cost
        if layer.kind == "at the door":
            access = self.scenario.access_time
            yield Arc(tail, (OUT, place, step + access), access * self.scenario.travel_cost)
            if step < self._at_door[layer.name].last_leave:
                yield Arc(tail, (layer, place, step + 1), waiting)
            return
        for activity in self.activities.values():
            if activity.at == place:
                yield from self._perform(tail, activity)
        if layer == OUT:
            lifts = [seat for seat in self.seats if seat.driver != self.person.name]
            onward = [*lifts, ON_FOOT] if self.person.modes else lifts
            yield from (Arc(tail, (each, place, step), 0.0) for each in onward)
        elif layer == HOME:
            yield Arc(tail, (layer, place, step + 1), 0.0)
            if step >= self.scenario.window(self.person.depart)[0]:
                for each in self.hops:
                    yield from self._move(tail, each)
        else:
            yield Arc(tail, (layer, place, step + 1), waiting, seat=None if layer.kind == "on foot" else layer)
            if not layer.must_stop:
                yield from self._move(tail, layer)
            elif layer.driver:  # a passenger's stop will do
                yield Arc(tail, (layer._replace(must_stop=False), place, step), 0.0)

    def _move(self, tail: Vertex, layer: Layer) -> Iterator[Arc]:
        """The arcs that take a link or a line from a vertex, on foot or in the seat that `layer` says."""
        _, place, step = tail
        drives, rides = layer.driver == self.person.name, layer.driver not in ("", self.person.name)
        for hop in chain(self.hops[layer][place], self._rides[layer](place, step)):
            if hop.first <= step <= hop.last:
                cost = hop.time * hop.rate + (0.0 if rides else hop.fare)
                if drives:
                    cost += hop.time * self.vehicles[layer.name].running_cost
                    if place == self.home:
                        cost += dict(self.person.vehicle_cost).get(layer.name, 0.0)
                there = (
                    HOME if hop.head == self.home else layer._replace(must_stop=hop.head in self.zones and not rides)
                )
                yield Arc(tail, (there, hop.head, step + hop.time), cost, hop, seat=layer if layer.driver else None)

    def begin_and_over(self, activity: Activity, step: int) -> tuple[int, int]:
        """The steps at which an activity begins and is over, for someone who leaves its node at a step."""
        begin = step + access_steps(self.scenario, self.household, activity)
        return begin, self._at_door[activity.name].over(begin)

    def _perform(self, tail: Vertex, activity: Activity) -> Iterator[Arc]:
        """The arcs that perform an activity from a vertex on its node; none if its windows forbid that."""
        (layer, place, step), scenario, times = tail, self.scenario, self._at_door[activity.name]
        begin, over = self.begin_and_over(activity, step)
        if not times.first_begin <= begin <= times.last_begin or over > times.last_leave:
            return
        earns = not activity.together or self.household.who(activity)[0] == self.person.name
        walk = (begin - step) * scenario.travel_cost
        cost, door = walk - activity.benefit if earns else walk, Layer("at the door", activity.name)
        if earns and (preferred := preference(scenario, activity)):
            cost += preferred.cost(begin)
        if layer == HOME or layer.driver == self.person.name:
            yield Arc(tail, (layer._replace(must_stop=False), place, over + begin - step), cost + walk, None, activity)
        elif over > step:
            yield Arc(tail, (door, place, over), cost, None, activity)
        else:  # it takes no time, unless they stay on
            yield Arc(tail, (OUT, place, step), cost, None, activity)
            if step < times.last_leave:
                yield Arc(tail, (door, place, step + 1), cost + scenario.waiting_cost, None, activity)
