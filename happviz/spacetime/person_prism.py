"""A person's prism under everyday rules: when they can be at each place and still meet their own duties.

It takes a vehicle or a lift to be there whenever it is wanted, and leaves out what others could do instead. So it is an
outer bound: every feasible day lies inside it.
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
    """`hops` are all that the person might take. `stays` gives the steps at each duty's door."""

    phases: list[Phase]
    hops: Hops
    stays: dict[str, Span]

    @property
    def feasible(self) -> bool:
        """Whether the duties can be met, at best."""
        return bool(self.phases[0].spans)


def modes_of(household: Household, person: Person) -> set[str]:
    """A person's own modes, and those of the vehicles that they may drive or ride in."""
    drivers = [other for other in household.people if other is person or other.name in person.rides_with]
    usable = (v for v in household.vehicles for d in drivers if v.name in d.drives and (v.seats or d is person))
    return {*person.modes, *(vehicle.mode for vehicle in usable)}


def _duties(scenario: Scenario, household: Household, person: Person) -> list[Duty]:
    found = []
    for a in household.activities:
        who, alone = household.who(a), a.group is None or sum(b.group == a.group for b in household.activities) == 1
        if a.required and alone and person.name in who and (a.together or len(who) == 1):
            start, end, access = (
                scenario.window(a.start),
                scenario.window(a.end),
                scenario.access_time * (a.at != household.home),
            )
            closes = min(start[1], end[1] - a.duration) - access
            found.append(Duty(a, start[0] - access, closes, 2 * access + a.duration, end[0] + access))
    return found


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


def person_prism(scenario: Scenario, household: Household, person: Person) -> PersonPrism:
    """A forward pass over the sets of duties done, and a backward one. Raises LimitError when there are too many."""
    hops, duties = build_hops(scenario, modes_of(household, person)), _duties(scenario, household, person)
    into: Hops = {place: [] for place in hops}
    for hop in (hop for out in hops.values() for hop in out):
        into[hop.head].append(hop)
    depart, home_by = (
        scenario.window(person.depart)[0],
        min(scenario.horizon, scenario.horizon if person.home_by is None else person.home_by),
    )

    def forward(hop: Hop, step: int) -> tuple[str, int] | None:
        enter = max(step, hop.first, depart)
        return (hop.head, enter + hop.time) if enter <= min(hop.last, home_by - hop.time) else None

    def backward(hop: Hop, negated: int) -> tuple[str, int] | None:
        enter = min(min(-negated, home_by) - hop.time, hop.last)
        return (hop.tail, -enter) if enter >= max(hop.first, depart) else None

    order: list[frozenset[str]] = [frozenset()]
    seeds, earliest, size = {order[0]: {household.home: 0}}, {}, 1 + sum(map(len, hops.values()))
    for done in order:
        if len(order) * size > MAX_WORK:
            raise LimitError("This prism has too many states to draw. Narrow the windows.")
        earliest[done] = _spread(seeds[done], hops, forward)
        for duty in (duty for duty in duties if duty.activity.name not in done):
            place, after = duty.activity.at, done | {duty.activity.name}
            out = max((begin := max(earliest[done].get(place, home_by + 1), duty.opens)) + duty.lasts, duty.out)
            missed = any(out > other.closes for other in duties if other.activity.name not in after)
            if begin <= duty.closes and place in earliest[done] and not missed:
                order += [after] * (after not in seeds)
                seeds[after][place] = min(out, seeds.setdefault(after, {}).get(place, out))
    latest: dict[frozenset[str], dict[str, int]] = {}
    stays: dict[str, Span] = {}
    for done in reversed(order):
        ends = {household.home: -scenario.horizon} if len(done) == len(duties) else {}
        for duty in (duty for duty in duties if duty.activity.name not in done):
            name, place = duty.activity.name, duty.activity.at
            due = latest.get(done | {name}, {}).get(place, -1)
            first, last = max(duty.opens, earliest[done].get(place, due + 1)), min(duty.closes, due - duty.lasts)
            if duty.out <= due and first <= last:
                ends[place] = min(-last, ends.get(place, 0))
                access, (a, b) = (duty.lasts - duty.activity.duration) // 2, stays.get(name, (due, 0))
                stays[name] = min(a, first + access), max(b, max(last + duty.lasts, duty.out) - access)
        latest[done] = {place: -step for place, step in _spread(ends, into, backward).items()}
    return PersonPrism([Phase(done, earliest[done], latest[done]) for done in order], hops, stays)
