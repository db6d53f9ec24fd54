"""A person's prism: when they can be at each place and still meet their own duties.

It takes a vehicle or a lift to be there whenever it is wanted, and leaves out what others could do instead. So it is an
outer bound: every feasible day lies inside it. That holds under the paper's rules too, if all cars start at home.
"""

from collections.abc import Callable
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

from happviz.scenario.errors import LimitError
from happviz.scenario.model import Activity, Household, Person, Scenario
from happviz.spacetime.hops import Hop, Hops, build_hops

MAX_WORK = 600_000  # hops tried
Span = tuple[int, int]


class Duty(NamedTuple):
    """A required activity that nobody else can do. Begun on the node at t, it ends there at max(t + lasts, out)."""

    activity: Activity
    opens: int
    closes: int
    lasts: int
    out: int
    access: int


class Phase(NamedTuple):
    """The time between duties, once those in `done` are over: the first and the last step at each place."""

    done: frozenset[str]
    earliest: dict[str, int]
    latest: dict[str, int]

    @property
    def spans(self) -> dict[str, Span]:
        """The places where the reach forward meets the reach backward."""
        return {x: (first, self.latest[x]) for x, first in self.earliest.items() if first <= self.latest.get(x, -1)}


@dataclass(frozen=True)
class PersonPrism:
    """`hops` are all that the person might take. `begins` gives the steps at which each duty may leave its node."""

    phases: list[Phase]
    hops: Hops
    begins: list[tuple[Duty, Span]]

    @property
    def feasible(self) -> bool:
        """Whether the duties can be met, at best."""
        return bool(self.phases[0].spans)


def modes_of(household: Household, person: Person) -> set[str]:
    """A person's own modes, and those of the vehicles that they may drive or ride in."""
    drivers = [other for other in household.people if other is person or other.name in person.rides_with]
    usable = (v for v in household.vehicles for d in drivers if v.name in d.drives and (v.seats or d is person))
    return {*person.modes, *(vehicle.mode for vehicle in usable)}


def is_required(household: Household, activity: Activity) -> bool:
    """Whether an activity must be done, with no alternative."""
    rivals = (a for a in household.activities if a is not activity and a.group == activity.group)
    return activity.required and (activity.group is None or not any(rivals))


def duty_of(scenario: Scenario, household: Household, activity: Activity) -> Duty:
    """An activity's windows as steps on its node."""
    start, end = scenario.window(activity.start), scenario.window(activity.end)
    access = scenario.access_time * (activity.at != household.home or not scenario.everyday)
    closes = min(start[1], end[1] - activity.duration) - access
    return Duty(activity, start[0] - access, closes, 2 * access + activity.duration, end[0] + access, access)


def own_required(household: Household, person: Person) -> list[Activity]:
    """The activities that must be done, and cannot be without this person."""
    own = [a for a in household.activities if person.name in (who := household.who(a)) and (a.together or not who[1:])]
    return [a for a in own if is_required(household, a)]


def _spread(seeds: dict[str, int], hops: Hops, cross: Callable[[Hop, int], tuple[str, int] | None]) -> dict[str, int]:
    """Dijkstra's search from several places."""
    settled: dict[str, int] = {}
    heap = sorted((step, place) for place, step in seeds.items())
    while heap:
        step, place = heappop(heap)
        if place not in settled:
            settled[place] = step
            for hop in hops[place]:
                if (crossed := cross(hop, step)) and crossed[0] not in settled:
                    heappush(heap, crossed[::-1])
    return settled


def least_from_home(scenario: Scenario, household: Household, person: Person) -> dict[str, int]:
    """The fewest steps from home to each place that a person can get to, timetables aside."""
    hops = build_hops(scenario, modes_of(household, person))
    return _spread({household.home: 0}, hops, lambda hop, step: (hop.head, step + hop.time))


class Traveller:
    """One person's reach through the network. Without a `deadline` it runs on past the hours they may be out."""

    def __init__(self, scenario: Scenario, household: Household, person: Person, deadline: bool = True) -> None:
        self.home, self.hops = household.home, build_hops(scenario, modes_of(household, person))
        self._into: Hops = {place: [] for place in self.hops}
        for hop in (hop for out in self.hops.values() for hop in out):
            self._into[hop.head].append(hop)
        home_by = scenario.home_by(person)
        self.due = home_by - min((vehicle.park_time for vehicle in household.vehicles), default=0)
        self._depart = scenario.window(person.depart)[0] + min((v.leave_time for v in household.vehicles), default=0)
        self.sets_out = 0 if scenario.everyday else self._depart
        self._hours = (self._depart, self.due) if deadline else (0, 3 * scenario.horizon)

    def earliest(self, seeds: dict[str, int]) -> dict[str, int]:
        """The reach forward: the first step at each place, from some places at given steps."""

        def cross(hop: Hop, step: int) -> tuple[str, int] | None:
            enter = max(step, hop.first, self._depart)
            return (hop.head, enter + hop.time) if enter <= min(hop.last, self._hours[1] - hop.time) else None

        return _spread(seeds, self.hops, cross)

    def latest(self, ends: dict[str, int]) -> dict[str, int]:
        """The reach backward: the last step at each place, to be at one of some places by given steps."""

        def cross(hop: Hop, negated: int) -> tuple[str, int] | None:
            enter = min(min(-negated, self._hours[1]) - hop.time, hop.last)
            return (hop.tail, -enter) if enter >= max(hop.first, self._hours[0]) else None

        negated = _spread({place: -step for place, step in ends.items()}, self._into, cross)
        return {place: -step for place, step in negated.items()}


def person_prism(scenario: Scenario, household: Household, person: Person) -> PersonPrism:
    """A forward pass over the sets of duties done, and a backward one. Raises LimitError when there are too many."""
    way = Traveller(scenario, household, person)
    duties = [duty_of(scenario, household, a) for a in own_required(household, person)]
    hops = way.hops
    order: list[frozenset[str]] = [frozenset()]
    seeds, earliest, size = {order[0]: {household.home: 0}}, {}, 1 + sum(map(len, hops.values()))
    for done in order:
        if len(order) * size > MAX_WORK:
            raise LimitError("This prism has too many states to draw. Narrow the windows.")
        earliest[done] = way.earliest(seeds[done])
        for duty in (duty for duty in duties if duty.activity.name not in done):
            place, after = duty.activity.at, done | {duty.activity.name}
            out = max((begin := max(earliest[done].get(place, way.due + 1), duty.opens)) + duty.lasts, duty.out)
            missed = any(out > other.closes for other in duties if other.activity.name not in after)
            if begin <= duty.closes and place in earliest[done] and not missed:
                order += [after] * (after not in seeds)
                seeds[after][place] = min(out, seeds.setdefault(after, {}).get(place, out))
    latest: dict[frozenset[str], dict[str, int]] = {}
    begins = []
    for done in reversed(order):
        ends = {household.home: scenario.horizon} if len(done) == len(duties) else {}
        for duty in (duty for duty in duties if duty.activity.name not in done):
            name, place = duty.activity.name, duty.activity.at
            due = latest.get(done | {name}, {}).get(place, -1)
            first, last = max(duty.opens, earliest[done].get(place, due + 1)), min(duty.closes, due - duty.lasts)
            if duty.out <= due and first <= last:
                ends[place] = max(last, ends.get(place, 0))
                begins.append((duty, (first, last)))
        latest[done] = way.latest(ends)
    return PersonPrism([Phase(done, earliest[done], latest[done]) for done in order], hops, begins)
