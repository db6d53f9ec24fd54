"""A person's prism: when they can be at each place and still meet their own duties.

It takes a vehicle or a lift to be there whenever it is wanted, and leaves out what others could do instead. So it is an
outer bound: every feasible day lies inside it. That holds under the paper's rules too, if all cars start at home.
"""

from collections.abc import Callable
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

from happviz.scenario.activity_times import NodeTimes, node_times
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Activity, Household, Person, Scenario
from happviz.spacetime.hops import Hop, Hops, hops_for_reach

MAX_WORK = 600_000  # hops tried
Span = tuple[int, int]  # a first and a last step


class Duty(NamedTuple):
    """A required activity that nobody else can do, with its steps on its node."""

    activity: Activity
    times: NodeTimes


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


def own_required(household: Household, person: Person) -> list[Activity]:
    """The activities that must be done, and cannot be without this person."""
    own = []
    for activity in household.activities:
        who = household.who(activity)
        if person.name in who and (activity.together or len(who) == 1) and is_required(household, activity):
            own.append(activity)
    return own


def _dijkstra(
    starts: dict[str, int], hops: Hops, cross: Callable[[Hop, int], tuple[str, int] | None]
) -> dict[str, int]:
    """The least step at each place, from `starts`. `cross(hop, step)` gives the place and step after a hop, if any."""
    settled: dict[str, int] = {}
    heap = sorted((step, place) for place, step in starts.items())
    while heap:
        step, place = heappop(heap)
        if place not in settled:
            settled[place] = step
            for hop in hops[place]:
                if crossed := cross(hop, step):
                    head, arrival = crossed
                    if head not in settled:
                        heappush(heap, (arrival, head))
    return settled


def least_from_home(scenario: Scenario, household: Household, person: Person) -> dict[str, int]:
    """The fewest steps from home to each place that a person can get to, timetables aside."""
    hops = hops_for_reach(scenario, modes_of(household, person))
    return _dijkstra({household.home: 0}, hops, lambda hop, step: (hop.head, step + hop.time))


class PersonReach:
    """One person's reach through the network. Without a `deadline` it runs on past the hours they may be out.

    `sets_out` is the first step for a duty and `due` the last to be home. With `one_tour`, as under the paper's rules,
    a whole day is one tour of one car: nothing is done before it leaves, and a passenger keeps the same driver.
    """

    def __init__(self, scenario: Scenario, household: Household, person: Person, deadline: bool = True) -> None:
        self.home, self.hops = household.home, hops_for_reach(scenario, modes_of(household, person))
        self._into: Hops = {place: [] for place in self.hops}
        for hop in (hop for out in self.hops.values() for hop in out):
            self._into[hop.head].append(hop)
        home_by = scenario.home_by(person)
        self.due = home_by - min((vehicle.park_time for vehicle in household.vehicles), default=0)
        self._depart = scenario.window(person.depart)[0] + min((v.leave_time for v in household.vehicles), default=0)
        self.one_tour = not scenario.everyday
        self.sets_out = self._depart if self.one_tour else 0
        self._first_step, self._last_step = (self._depart, self.due) if deadline else (0, 3 * scenario.horizon)

    def earliest(self, starts: dict[str, int]) -> dict[str, int]:
        """The reach forward: the first step at each place, from some places at given steps."""

        def cross(hop: Hop, step: int) -> tuple[str, int] | None:
            enter = max(step, hop.first, self._depart)
            return (hop.head, enter + hop.time) if enter <= min(hop.last, self._last_step - hop.time) else None

        return _dijkstra(starts, self.hops, cross)

    def latest(self, ends: dict[str, int]) -> dict[str, int]:
        """The reach backward: the last step at each place, to be at one of some places by given steps."""

        def cross(hop: Hop, negated: int) -> tuple[str, int] | None:
            enter = min(min(-negated, self._last_step) - hop.time, hop.last)
            return (hop.tail, -enter) if enter >= max(hop.first, self._first_step) else None

        negated = _dijkstra({place: -step for place, step in ends.items()}, self._into, cross)
        return {place: -step for place, step in negated.items()}


def _forward(reach: PersonReach, duties: list[Duty]) -> dict[frozenset[str], dict[str, int]]:
    """For each set of duties that can be done first, smallest sets first: the first step at each place after them."""
    order: list[frozenset[str]] = [frozenset()]
    starts, earliest = {order[0]: {reach.home: 0}}, {}
    work_per_set = 1 + sum(map(len, reach.hops.values()))
    for done in order:
        if len(order) * work_per_set > MAX_WORK:
            raise LimitError("This prism has too many states to draw. Narrow the windows.")
        arrivals = earliest[done] = reach.earliest(starts[done])
        for activity, times in duties:
            if activity.name in done or activity.at not in arrivals:
                continue
            begin, after = max(arrivals[activity.at], times.opens), done | {activity.name}
            back = times.back(begin)
            misses_another = any(back > other.times.closes for other in duties if other.activity.name not in after)
            if begin > times.closes or misses_another:
                continue
            if after not in starts:
                order.append(after)
                starts[after] = {}
            starts[after][activity.at] = min(back, starts[after].get(activity.at, back))
    return earliest


def person_prism(scenario: Scenario, household: Household, person: Person) -> PersonPrism:
    """A person's prism, by a pass forward over the sets of duties done and one backward.

    Raises LimitError when there are too many sets.
    """
    reach = PersonReach(scenario, household, person)
    duties = [Duty(a, node_times(scenario, household, a)) for a in own_required(household, person)]
    earliest = _forward(reach, duties)
    latest: dict[frozenset[str], dict[str, int]] = {}
    begins = []
    for done in reversed(earliest):
        ends = {household.home: scenario.horizon} if len(done) == len(duties) else {}
        for duty in (duty for duty in duties if duty.activity.name not in done):
            name, place, times = duty.activity.name, duty.activity.at, duty.times
            due = latest.get(done | {name}, {}).get(place, -1)
            first, last = max(times.opens, earliest[done].get(place, due + 1)), min(times.closes, due - times.length)
            if times.not_before <= due and first <= last:
                ends[place] = max(last, ends.get(place, 0))
                begins.append((duty, (first, last)))
        latest[done] = reach.latest(ends)
    return PersonPrism([Phase(done, earliest[done], latest[done]) for done in earliest], reach.hops, begins)
