"""Who may share a car, and what they may do from it.

A *goal* is an activity, or a group of alternatives. A *task* is one person doing one activity. A *crew* is a driver,
interchangeable vehicles, and the people who may ride along. Sets of goals, people and vehicles are bit masks in one
numbering, so two tours fit together exactly when their masks do not overlap.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

from happviz.scenario.activity_times import DoorTimes, door_times
from happviz.scenario.model import Activity, Household, Person, Scenario, Vehicle


class Task(NamedTuple):
    """One person doing an activity: as the driver (`own`), or dropped off and picked up.

    `goal` is the bit of its goal. `start` and `end` are the steps at which it may begin and be left, at the door.
    """

    activity: str
    person: str
    own: bool
    goal: int
    place: str
    pickup_at: str
    start: tuple[int, int]
    end: tuple[int, int]
    duration: int
    benefit: float

    @property
    def at_door(self) -> DoorTimes:
        """Its windows and duration."""
        return DoorTimes(*self.start, *self.end, self.duration)

    @property
    def possible(self) -> bool:
        """Whether its own windows leave room for it."""
        return self.at_door.possible

    @property
    def duration_binds(self) -> bool:
        """Whether a passenger's pick-up depends on the step of the drop-off, beyond what the windows say."""
        return not self.own and self.duration > 0 and self.start[1] + self.duration > self.end[0]


class Crew(NamedTuple):
    """A driver's possible tours with one kind of vehicle, under one departure window and deadline.

    Times are in steps. `passengers` may ride along, `budget` caps the steps on links, and `tasks` are all that the
    driver and the passengers may do.
    """

    driver: str
    vehicles: tuple[tuple[str, float], ...]  # each with its cost to this driver
    passengers: tuple[str, ...]
    home: str
    seats: int
    leave_time: int
    park_time: int
    depart: tuple[int, int]
    home_by: int
    budget: int | None
    tasks: tuple[Task, ...]


@dataclass(frozen=True)
class Roster:
    """A household's crews, the bit of each goal, person and vehicle, and the mask of the `required` goals."""

    crews: tuple[Crew, ...]
    goals: dict[int, tuple[Activity, ...]]
    people: dict[str, int]
    vehicles: dict[str, int]
    required: int


def union(masks: Iterable[int]) -> int:
    """All the bits of some masks."""
    return reduce(or_, masks, 0)


def build_roster(scenario: Scenario, household: Household) -> Roster:
    """Every crew that the household's roles allow. Two symmetries keep them few, and lose no tour.

    Vehicles with the same home, seats, leave_time and park_time allow the same tours, so they share a crew; only the
    cost to the driver tells them apart. And a set of passengers limits a tour's times only through the departure window
    and deadline that they have in common with the driver. So there is one crew for each such window and deadline, open
    to all passengers who accept it.
    """
    grouped: dict[tuple[bool, str], list[Activity]] = {}
    for activity in household.activities:
        grouped.setdefault((activity.group is None, activity.group or activity.name), []).append(activity)
    goals = {1 << index: tuple(group) for index, group in enumerate(grouped.values())}
    people = {person.name: 1 << index for index, person in enumerate(household.people, len(goals))}
    vehicles = {v.name: 1 << index for index, v in enumerate(household.vehicles, len(goals) + len(people))}
    required = union(bit for bit, group in goals.items() if any(activity.required for activity in group))
    bits = {activity.name: bit for bit, group in goals.items() for activity in group}
    crews = [crew for person in household.people if person.drives for crew in _crews(scenario, household, person, bits)]
    return Roster(tuple(crews), goals, people, vehicles, required)


class _Limits(NamedTuple):
    """The first and last step to set out, and the last to be home."""

    first: int
    last: int
    home_by: int


def _limits(scenario: Scenario, person: Person) -> _Limits:
    return _Limits(*scenario.window(person.depart), scenario.home_by(person))


def _both(a: _Limits, b: _Limits) -> _Limits:
    """The limits of two people who travel together."""
    return _Limits(max(a.first, b.first), min(a.last, b.last), min(a.home_by, b.home_by))


def _crews(scenario: Scenario, household: Household, driver: Person, bits: dict[str, int]) -> Iterable[Crew]:
    """One driver's crews. `bits` gives each activity's goal."""
    kinds: dict[tuple[str, int, int, int], list[Vehicle]] = {}
    for v in household.vehicles:
        if v.name in driver.drives:
            kinds.setdefault((v.home or household.home, v.seats, v.leave_time, v.park_time), []).append(v)
    riders = {p.name: _limits(scenario, p) for p in household.people if driver.name in p.rides_with}
    shared_limits = dict.fromkeys([_limits(scenario, driver)])
    for limits in riders.values():
        shared_limits |= dict.fromkeys([_both(shared, limits) for shared in shared_limits])
    costs = dict(driver.vehicle_cost)
    for (home, seats, leave, park), cars in kinds.items():
        for shared in shared_limits if seats else [_limits(scenario, driver)]:
            first, last, home_by = shared
            if first > last:
                continue
            passengers = tuple(name for name, limits in riders.items() if seats and _both(shared, limits) == shared)
            tasks = tuple(
                _task(scenario, activity, name, name == driver.name, bits[activity.name])
                for activity in household.activities
                for name in (driver.name, *passengers)
                if activity.who is None or name in activity.who
            )
            vehicles = tuple((car.name, costs.get(car.name, 0.0)) for car in cars)
            budget = driver.travel_budget
            yield Crew(
                driver.name, vehicles, passengers, home, seats, leave, park, (first, last), home_by, budget, tasks
            )


def _task(scenario: Scenario, activity: Activity, person: str, own: bool, goal: int) -> Task:
    door = door_times(scenario, activity)
    start, end = (door.first_begin, door.last_begin), (door.first_over, door.last_leave)
    pickup_at = activity.at if own else activity.pickup_at or activity.at
    return Task(activity.name, person, own, goal, activity.at, pickup_at, start, end, door.duration, activity.benefit)
