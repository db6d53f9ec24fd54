"""The label of the dynamic program: a partial tour whose departure from home is still open.

Let S be the step at which the car last left home. Leaving later can only turn paid waiting into free waiting, so a
label does not fix S. It says: for any S up to `latest`, the car is free at any step t >= max(`earliest`, S + `rigid`),
at a cost of `base` + waiting_cost * (t - S). A passenger who was dropped off is ready by a rule of the same shape.
One label thus stands for a whole row of (node, time, state) vertices. docs/architecture.md has the reasoning.

For example, a driver who may set out from step 0 to 20 and drives 5 steps to a shop that opens at 10 has the label
`earliest` 10, `rigid` 5, `latest` 20: setting out at S = 5 or later costs no waiting.

Labels are plain tuples, for speed. The first four fields are what dominance compares: smaller is better in each.
"""

from collections.abc import Iterator
from operator import le, lt
from typing import Any, Final

from happviz.solvers.paper.travel import EPSILON, Trip
from happviz.spacetime.crews import Task
from happviz.spacetime.moves import Move

Ready = tuple[tuple[int, int, int], ...]  # (task, earliest pick-up, steps from S to pick-up) of each least stay

Label = tuple[
    int,  # earliest
    float,  # cost less waiting_cost * t, when leaving as late as possible
    float,  # least cost
    tuple[float, ...],  # steps driven, if there is a budget, and two numbers for each least stay
    float,  # base
    int,  # rigid
    int,  # latest
    int,  # steps driven
    Ready,
    Any,  # the label before
    Trip | None,  # the trip since then
    Move | int,  # the stop after that trip; on arriving home, the S that was settled on
]
EARLIEST: Final = 0
COST: Final = 2


def insert(labels: list[Label], new: Label) -> bool:
    """Add a label to those of its state and place, unless one dominates it. Drops those that it dominates."""
    earliest, net, cost, extra = new[0], new[1] + EPSILON, new[2] + EPSILON, new[3]
    beaten = False
    for old in labels:
        if old[0] <= earliest and old[2] <= cost and old[1] <= net and (not extra or all(map(le, old[3], extra))):
            return False
        if old[0] >= earliest and old[2] >= new[2] and old[1] >= new[1]:
            beaten = True
    if beaten:
        labels[:] = [
            old
            for old in labels
            if old[0] < earliest or old[2] < new[2] or old[1] < new[1] or (extra and any(map(lt, old[3], extra)))
        ]
    labels.append(new)
    return True


def tasks_of(label: Label) -> Iterator[Task]:
    """The task of each stop on the way to a label, last first."""
    while label:
        if not isinstance(label[11], int) and (task := label[11].task):
            yield task
        label = label[9]


def schedule(last: Label) -> tuple[int, list[tuple[int, Move]]]:
    """The step on the home node and the timed moves of the tour that a label at home ends."""
    chain = []
    label, leaving = last, 0
    while label[10] is not None:
        leaving = label[11] if isinstance(label[11], int) else leaving
        chain.append((leaving, label[10], label[11]))
        label = label[9]
    moves: list[tuple[int, Move]] = []
    dropped: dict[str, int] = {}
    now = start = leaving
    for leaving, trip, stop in reversed(chain):
        now = max(now, leaving, trip.first)
        for move in trip.moves():
            now = max(now, move.first)
            moves.append((now, move))
            now += move.time
        if not isinstance(stop, int) and (task := stop.task):
            now = max(now, stop.first, dropped.pop(task.activity, 0))
            if stop.kind == "drop_off":
                dropped[task.activity] = now + task.duration
            moves.append((now, stop))
            now = max(now + stop.time, stop.not_before)
    return start, moves
