"""When an activity may begin, when it is over, and when it must be left.

A scenario's windows hold at the door, but travel ends on the node, `access_time` away. `DoorTimes` has the steps at the
door and `NodeTimes` the same steps as seen from the node. With start = [10, 20], end = [18, 23], duration = 5 and
access_time = 2:

    at the door   begin from 10 to 18, since 19 + 5 is past 23; over at max(begin + 5, 18); gone by 23
    on the node   leave for the door at t from 8 to 16; back at max(t + 9, 20); back by 25

The checkers work these out for themselves and must not import this file, so that a mistake here is caught there.
"""

from typing import NamedTuple

from happviz.scenario.model import Activity, Household, Scenario


class NodeTimes(NamedTuple):
    """An activity's steps on its node. It cannot be performed if `opens` > `closes` or `not_before` > `leave_by`."""

    opens: int  # the first step at which one may leave the node for the door; never below 0
    closes: int  # the last such step
    length: int  # the fewest steps from leaving the node until being back on it
    not_before: int  # the first step at which one can be back on the node
    leave_by: int  # the last step at which one may be back on the node
    access: int  # the steps between node and door, one way

    def back(self, step: int) -> int:
        """The first step at which someone who leaves the node for the door at `step` is back on the node."""
        return max(step + self.length, self.not_before)


class DoorTimes(NamedTuple):
    """An activity's steps at its door: each window cut at the horizon, and narrowed by the other and the duration."""

    first_begin: int
    last_begin: int
    first_over: int  # the first step at which it can be over
    last_leave: int  # the last step at which one may leave the door
    duration: int

    @property
    def possible(self) -> bool:
        """Whether the windows leave any step to begin it at, and any to leave it at."""
        return self.first_begin <= self.last_begin and self.first_over <= self.last_leave

    def over(self, begin: int) -> int:
        """The step at which it is over, when begun at the step `begin`, which is `first_begin` or later."""
        return max(begin + self.duration, self.first_over)

    def on_node(self, access: int) -> NodeTimes:
        """The same steps on a node that is `access` steps from the door."""
        opens, length = max(0, self.first_begin - access), self.duration + 2 * access
        return NodeTimes(
            opens=opens,
            closes=self.last_begin - access,
            length=length,
            not_before=max(self.first_over + access, opens + length),
            leave_by=self.last_leave + access,
            access=access,
        )


def door_times(scenario: Scenario, activity: Activity) -> DoorTimes:
    """An activity's steps at its door, which are the same under both sets of rules."""
    start, end = scenario.window(activity.start), scenario.window(activity.end)
    return DoorTimes(
        first_begin=start[0],
        last_begin=min(start[1], end[1] - activity.duration),
        first_over=max(end[0], start[0] + activity.duration),
        last_leave=end[1],
        duration=activity.duration,
    )


class Preference(NamedTuple):
    """The steps at which an activity may begin, at its door, at no extra cost, and the cost of each step outside them.

    `first` <= `last`, and both are whole. They are not cut to `start` or the horizon, so no free step need be possible.
    """

    first: int
    last: int
    early_cost: float
    late_cost: float

    def early(self, begin: int) -> float:
        """What beginning at this step costs for being early."""
        return max(0, self.first - begin) * self.early_cost

    def late(self, begin: int) -> float:
        """What beginning at this step costs for being late."""
        return max(0, begin - self.last) * self.late_cost

    def cost(self, begin: int) -> float:
        """What beginning at this step costs."""
        return self.early(begin) + self.late(begin)


def preference(scenario: Scenario, activity: Activity) -> Preference | None:
    """An activity's preferred time, with the top level's costs where it has none of its own. None without `prefer`."""
    if activity.prefer is None:
        return None
    return Preference(
        *activity.prefer,
        early_cost=scenario.early_cost if activity.early_cost is None else activity.early_cost,
        late_cost=scenario.late_cost if activity.late_cost is None else activity.late_cost,
    )


def access_steps(scenario: Scenario, household: Household, activity: Activity) -> int:
    """The steps between an activity's node and its door. Under everyday rules there are none at home."""
    if activity.at == household.home and not scenario.rule_set.access_at_home:
        return 0
    return scenario.access_time


def node_times(scenario: Scenario, household: Household, activity: Activity) -> NodeTimes:
    """The steps on its node of one of a household's activities."""
    return door_times(scenario, activity).on_node(access_steps(scenario, household, activity))
