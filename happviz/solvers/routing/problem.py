"""The routing problem inside a household's day, as plain data. relaxation.py builds it, and says why it is a bound.

A *traveller* is someone who can get about unaided. Each has one route, from home through some stops and back. A *stop*
is an activity of their own, or the drop-off or the pick-up of a passenger. Sets of people are bit masks.
"""

import math
from typing import Literal, NamedTuple

Matrix = list[list[float]]  # from each place to each other; infinite where there is no way
_MOST_IN_SUBSETS = 18  # activities; each one more doubles the time
HOME = 0  # the number of the home among the places


class Stop(NamedTuple):
    """Begun on the node at a step t from `opens` to `closes`, it ends there at max(t + `length`, `not_before`)."""

    activity: int
    kind: Literal["own", "drop_off", "pick_up"]
    place: int
    opens: int
    closes: int
    length: int
    not_before: int
    cost: float
    travellers: int  # the people who may make it
    passengers: int = 0  # the people who may be carried to it or from it
    prompt: bool = True  # whether a passenger must go between the vehicle and the door at this very step

    def end(self, begin: int) -> int:
        """The step at which the traveller is free again."""
        return max(begin + self.length, self.not_before)


class Traveller(NamedTuple):
    """A person's first and last step on the home node, what going out at all costs them, and their most seats."""

    person: int
    first: int
    last: int
    cost: float
    seats: int


class Goal(NamedTuple):
    """An activity, or a group of alternatives, of which at most one is performed."""

    activities: list[int]
    required: bool


class TimedStop(NamedTuple):
    """A stop of a proposed route. It is to begin from step `first` to `last`, and `person` does its activity."""

    stop: Stop
    first: int
    last: int
    person: int


class LiftRules(NamedTuple):
    """How passengers are carried, and what a stay costs."""

    one_driver_all_day: bool  # if not, anyone who may drive a passenger may fetch them
    passenger_cost: float  # the least that a passenger pays for a step on the road
    least_stays: list[int]  # for each activity, the least steps from drop-off to pick-up
    long_stays_cost: bool  # whether a stay beyond a stop's `length`, until `not_before`, is paid as waiting


class RoutingProblem(NamedTuple):
    """Find routes of least cost that meet the required goals. A drop-off's pick-up is the next in `stops`."""

    lifts: LiftRules
    times: Matrix  # the least steps of a trip
    costs: Matrix  # the least cost of a trip
    steps_paid_for: Matrix  # between two stops, each step beyond these costs `waiting_cost` or more
    waiting_cost: float
    stops: list[Stop]
    travellers: list[Traveller]
    most_routes: int
    goals: list[Goal]
    at_home: dict[int, float]  # the cost of each activity that needs no route
    drivers: list[int]  # for each person, those with whom they may ride

    def is_wide(self, stop: Stop) -> bool:
        """Whether a stop's window is so wide that it hardly orders the day."""
        return stop.closes - stop.opens > max(traveller.last for traveller in self.travellers) // 4

    @property
    def everyone(self) -> int:
        """All travellers, as a mask."""
        return sum(1 << traveller.person for traveller in self.travellers)

    @property
    def open_choices(self) -> int:
        """The number of activities that several travellers may do, or that may begin at almost any time."""
        own = [stop for stop in self.stops if stop.kind == "own"]
        return sum(stop.travellers.bit_count() > 1 or self.is_wide(stop) for stop in own)

    @property
    def suits_subsets(self) -> bool:
        """Whether all that subsets.py assumes holds."""
        activities = {stop.activity for stop in self.stops}
        if not self.lifts.one_driver_all_day:
            lifts_are_simple = activities == {stop.activity for stop in self.stops if stop.kind == "own"}
        else:
            lifts_are_simple = len({person for stop in self.stops for person in people_in(stop.passengers)}) <= 2
        one_place_each = len(activities) == len({(stop.activity, stop.place) for stop in self.stops})
        no_alternatives = all(
            len(goal.activities) == 1 or activities.isdisjoint(goal.activities) for goal in self.goals
        )
        alike = len({(traveller.first, traveller.last, traveller.cost) for traveller in self.travellers}) == 1
        return (
            0 < len(activities) <= _MOST_IN_SUBSETS
            and self.most_routes in (1, 2)
            and alike
            and all(stop.travellers == self.everyone for stop in self.stops)
            and one_place_each
            and no_alternatives
            and lifts_are_simple
        )

    def cost_without_travel(self, goals: list[Goal]) -> float:
        """A lower bound for some goals: each costs what its cheapest stop does, or nothing if it may be left out.

        It holds because trips, waits and pick-ups never cost less than nothing.
        """
        costs = [*self.at_home.items(), *((stop.activity, stop.cost) for stop in self.stops if stop.kind != "pick_up")]
        total = 0.0
        for activities, required in goals:
            left_out = math.inf if required else 0.0
            total += min([left_out, *(cost for activity, cost in costs if activity in activities)])
        return total


def people_in(mask: int) -> list[int]:
    """The numbers of the people in a mask."""
    return [person for person in range(mask.bit_length()) if mask >> person & 1]
