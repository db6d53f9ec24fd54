"""The heuristic of the A* search: a lower bound on the cost of every day that begins with some state.

    bound = the cost so far + the sum, over people, of each one's cheapest rest of the day on their own

It never overestimates. Take any real way to finish the day:

1. Its cost splits into one part for each person: their travel and waiting, their share of the running costs, and the
   benefits that are *booked* to them. Each benefit is booked exactly once (`_book`).
2. Departures that could still be put off tie people together. `split_among` unties them, which only adds choices.
3. Each person's part is at least `PersonBound.rest_of_day`, their optimum if a vehicle or a lift were always at hand,
   over the activities that they may still do. So it ignores who has the car, seats, `after`, and meeting for a joint
   activity. All of those only forbid days.
4. A *goal* is an activity with its alternatives. One that several people could meet is met by one of them at most. The
   bound takes the best way to give each such goal to one person, who must meet it if it is required and else may. The
   real day is one of those ways.

The search does not need the bound to be consistent, since it never closes a state to a cheaper path.
"""

import math
from operator import add
from typing import NamedTuple

from happviz.solvers.everyday.bit_sets import members
from happviz.solvers.everyday.configuration import Configuration
from happviz.solvers.everyday.indexed_household import HOME, IndexedHousehold
from happviz.solvers.everyday.person_bound import PersonBound, Position, TooWideError
from happviz.solvers.everyday.state_space import StateSpace
from happviz.solvers.everyday.timing import Readiness, Timing, split_among

_MOST_SHARED_BY_TWO = 9  # activities; the work doubles with each
_MOST_SHARED_BY_MORE = 6  # and here it triples


class _Booking(NamedTuple):
    """One person's part of each activity's benefit, and the activities for which they answer."""

    benefits: list[float]
    activities: int


class _Task(NamedTuple):
    """What is asked of person `p`: to go on from a position with `todo`, of which others could take the `shared`."""

    p: int
    position: Position
    todo: int
    shared: int
    costs: dict[Readiness, list[float]]  # those worked out so far, as `_costs` gives them


class _Tasks(NamedTuple):
    """The tasks of those who are away, in the configuration's order, and of the rest; and what stays open."""

    away: list[_Task]
    at_home: list[_Task]
    still_open: int


def _book(household: IndexedHousehold, p: int) -> _Booking:
    """An activity is booked to whoever does it, and a joint one evenly to all its people.

    A joint activity with alternatives is booked to the first of them alone, so that its goal falls to one person.
    """
    benefits, booked = [0.0] * len(household.activities), 0
    for a, activity in enumerate(household.activities):
        who = members(activity.who)
        if activity.together and activity.goal != 1 << a:
            who = who[:1]
        if p in who:
            benefits[a] = activity.benefit / len(who) if activity.together else activity.benefit
            booked |= 1 << a
    return _Booking(benefits, booked)


class HouseholdBound:
    """Call `of` for each state. It raises TooWideError on a day with too many choices."""

    def __init__(self, space: StateSpace) -> None:
        self._space, self._household = space, space.household
        household = self._household
        bookings = [_book(household, p) for p in range(len(household.people))]
        self._booked = [booking.activities for booking in bookings]
        self._people = [
            PersonBound(travel, benefits, household.required & booked)
            for travel, (benefits, booked) in zip(space.travel, bookings, strict=True)
        ]
        self._shared_goals = [
            goal
            for goal in dict.fromkeys(activity.goal for activity in household.activities)
            if sum(1 for booked in self._booked if goal & booked) > 1
            and not (goal.bit_count() == 1 and goal & household.joint)  # all of its people do that one
        ]
        self._known_costs: dict[tuple[int, int, int, int, int], dict[Readiness, list[float]]] = {}
        self._regrets: dict[tuple[int, int, int], float] = {}

    def of(self, configuration: Configuration, timing: Timing, still_open: int) -> tuple[float, int]:
        """The bound, and the open activities that are still within someone's reach."""
        key = configuration.reach(timing.clocks, still_open)
        if key not in configuration.bound_memo:
            configuration.bound_memo[key] = self._tasks(configuration, *key)
        tasks: _Tasks | None = configuration.bound_memo[key]
        if tasks is None:
            return math.inf, 0
        cost, readiness = split_among(timing, configuration.clocks_away, self._household.waiting)
        readiness += [timing.clocks[task.position.clock] for task in tasks.at_home]
        choices = []
        for task, ready in zip(tasks.away + tasks.at_home, readiness, strict=True):
            costs = task.costs.get(ready) or task.costs.setdefault(ready, self._costs(task, ready))
            if task.shared:
                choices.append((task.shared, costs))
            else:
                cost += costs[0]
        return cost + self._best_division(choices), tasks.still_open

    def _tasks(self, configuration: Configuration, still_open: int, *reach: int) -> _Tasks | None:
        """Each person's task, given what each could still begin. None if something required is out of reach."""
        household = self._household
        if (left := household.within_reach(still_open, reach)) is None:
            return None
        todo = [left & in_reach for in_reach in reach]
        for a, waiting in configuration.at_doors:  # those who are still awaited may yet come
            if household.activities[a].together:
                for p in members(household.activities[a].who & ~waiting):
                    if not reach[p] >> a & 1:
                        return None
                    todo[p] |= 1 << a

        shared = [0] * len(todo)
        for goal in self._shared_goals:
            able = [p for p, own in enumerate(todo) if own & goal & self._booked[p]] if goal & left else []
            if len(able) > 1:
                for p in able:
                    shared[p] |= goal
        most = _MOST_SHARED_BY_TWO if len(shared) - shared.count(0) <= 2 else _MOST_SHARED_BY_MORE
        if any(goals.bit_count() > most for goals in shared):
            raise TooWideError

        tasks = _Tasks([], [], left)
        for p, position in enumerate(configuration.positions):
            costs = self._known_costs.setdefault((p, position.kind, position.where, todo[p], shared[p]), {})
            group = tasks.away if configuration.away >> p & 1 else tasks.at_home
            group.append(_Task(p, position, todo[p], shared[p], costs))
        return tasks

    def _subsets(self, goals: int) -> list[int]:
        """Each subset of some shared goals, in an order whose reverse gives the complement of each."""
        subsets = [0]
        for goal in self._shared_goals:
            if goal & goals:
                subsets += [subset | goal for subset in subsets]
        return subsets

    def _costs(self, task: _Task, ready: Readiness) -> list[float]:
        """A person's rest of the day for each subset of their shared goals that may fall to them."""
        rest_of_day, transferable = self._people[task.p].rest_of_day, task.shared & self._booked[task.p]
        return [
            rest_of_day(task.position, task.todo & ~(transferable & ~own), ready) for own in self._subsets(task.shared)
        ]

    def _best_division(self, choices: list[tuple[int, list[float]]]) -> float:
        """The least sum over all ways to give each goal to one person, given each one's goals and their `_costs`."""
        if not choices:
            return 0.0
        if len(choices) == 2:  # the two share the same goals, and what one takes the other leaves
            (_, first), (_, second) = choices
            best: float = min(map(add, first, reversed(second)))
            return best
        *others, (all_goals, last_costs) = choices
        last = dict(zip(self._subsets(all_goals), last_costs, strict=True))
        least = {0: 0.0}  # for each set of goals that the people so far take
        for goals, costs in others:
            extended: dict[int, float] = {}
            for subset, more in zip(self._subsets(goals), costs, strict=True):
                if more < math.inf:
                    for taken, cost in least.items():
                        if not taken & subset and cost + more < extended.get(taken | subset, math.inf):
                            extended[taken | subset] = cost + more
            least, all_goals = extended, all_goals | goals
        return min([cost + last.get(all_goals & ~taken, math.inf) for taken, cost in least.items()], default=math.inf)

    def regret(self, p: int, here: int, there: int) -> float:
        """How much the bound is too low, at least, for days on which a person next goes somewhere by their own modes.

        In such a day, put a way of travel_bounds.py that is no slower in place of the trip. That is still a day as
        point 3 sees it, so it costs the bound or more, and it is cheaper by the difference. Between two places away
        from home, the steps that are saved may have to be waited.
        """
        if (found := self._regrets.get((p, here, there))) is None:
            waiting, own_trips = self._household.waiting, self._household.people[p].own_trips or []
            saved_a_step = waiting if HOME in (here, there) else 0.0
            found = self._regrets[p, here, there] = min(
                max(
                    trip.price - extra + saved_a_step * (trip.lead - steps)
                    for steps, extra in self._space.travel[p].free[here][there]
                    if steps <= trip.lead
                )
                for trip in own_trips[here][there]
            )
        return found
