"""The label of the dynamic program: a partial tour whose departure from home is still open.

Let S be the step at which the car last left home. Leaving later can only turn paid waiting into free waiting, so a
label does not fix S. It says: for any S up to `latest`, the car is free at any step t >= max(`earliest`, S + `rigid`),
at a cost of `base` + waiting_cost * (t - S). A passenger who was dropped off is ready by a rule of the same shape.
One label thus stands for a whole row of (node, time, state) vertices.

For example, a driver who may set out from step 0 to 20 and drives 5 steps to a shop that opens at 10 has the label
`earliest` 10, `rigid` 5, `latest` 20: setting out at S = 5 or later costs no waiting.

Labels are plain tuples, for speed. `Label` lists their fields in order, and `insert` says when one dominates another.
"""

from collections.abc import Iterator
from operator import le, lt
from typing import Any, Final, NamedTuple

from happviz.solvers.paper.travel import EPSILON, Trip
from happviz.spacetime.crews import Task
from happviz.spacetime.moves import Move

# For each passenger whose least stay may bind, (task, at, after): they can be fetched from max(at, S + after) on.
Stays = tuple[tuple[int, int, int], ...]

Label = tuple[
    int,  # earliest
    float,  # net: base - waiting_cost * latest
    float,  # cost: the least, at t = earliest
    tuple[float, ...],  # extra: steps driven if there is a budget; for each stay, at and base + waiting_cost * after
    float,  # base
    int,  # rigid
    int,  # latest
    int,  # steps driven
    Stays,
    Any,  # the label before
    Trip | None,  # the trip since then
    Move | int,  # the stop after that trip; on arriving home, the S that was settled on
]
EARLIEST: Final = 0
NET: Final = 1
COST: Final = 2
EXTRA: Final = 3
BEFORE: Final = 9
TRIP: Final = 10
STOP: Final = 11


class Schedule(NamedTuple):
    """A tour: the step at which it is on the home node, and each move with the step at which it begins."""

    start: int
    moves: list[tuple[int, Move]]


def insert(labels: list[Label], new: Label) -> bool:
    """Add a label to those of its state and place, unless one dominates it. Drops those that it dominates.

    A label dominates another if `earliest`, `net`, `cost` and each number in `extra` are no greater. Why, with w for
    waiting_cost: to be free at t the best S is min(latest, t - rigid), so being free at any t >= earliest costs
    max(net + w * t, cost). If a passenger is also to be fetched at a step p >= at, S is at most p - after, which adds
    the term base + w * after + w * (t - p) to that maximum. No term is greater for the dominating label, and it has
    driven no further. So whatever follows the other label can follow it, at the same steps and at no more cost.

    This assumes that waiting is allowed on every node at one price, and that nothing else about the past matters
    once the state and the place are known.
    """
    earliest, net, cost, extra = new[EARLIEST], new[NET], new[COST], new[EXTRA]
    net_or_tie, cost_or_tie = net + EPSILON, cost + EPSILON
    may_dominate = False
    for old in labels:
        if (
            old[EARLIEST] <= earliest
            and old[COST] <= cost_or_tie
            and old[NET] <= net_or_tie
            and (not extra or all(map(le, old[EXTRA], extra)))
        ):
            return False
        if old[EARLIEST] >= earliest and old[COST] >= cost and old[NET] >= net:
            may_dominate = True
    if may_dominate:
        labels[:] = [
            old
            for old in labels
            if old[EARLIEST] < earliest
            or old[COST] < cost
            or old[NET] < net
            or (extra and any(map(lt, old[EXTRA], extra)))
        ]
    labels.append(new)
    return True


def tasks_of(label: Label) -> Iterator[Task]:
    """The task of each stop on the way to a label, last first."""
    while label:
        if not isinstance(stop := label[STOP], int) and stop.task:
            yield stop.task
        label = label[BEFORE]


def schedule(last: Label) -> Schedule:
    """The tour that a label at home ends. It leaves home at each S that was settled on, and then waits least."""
    chain = []
    label, leaving = last, 0
    while (trip := label[TRIP]) is not None:
        if isinstance(stop := label[STOP], int):
            leaving = stop
        chain.append((leaving, trip, stop))
        label = label[BEFORE]
    moves: list[tuple[int, Move]] = []
    ready_at: dict[str, int] = {}
    now = start = leaving
    for leaving, trip, stop in reversed(chain):
        now = max(now, leaving, trip.first)
        for move in trip.moves():
            now = max(now, move.first)
            moves.append((now, move))
            now += move.time
        if not isinstance(stop, int) and (task := stop.task):
            now = max(now, stop.first, ready_at.pop(task.activity, 0))
            if stop.kind == "drop_off":
                ready_at[task.activity] = now + task.duration
            moves.append((now, stop))
            now = max(now + stop.time, stop.not_before)
    return Schedule(start, moves)
