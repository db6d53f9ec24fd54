"""The cost of the rest of a day as a function of the step at which one is ready, for the bounds' dynamic programs.

Such a function is the least of some *labels*. The label (value, free, latest, slope) holds for any step t up to
`latest`, and there costs value + slope * max(0, t - free). So being ready sooner never costs more. Costs are counted as
in timing.py: a return at step t costs waiting_cost * t, a departure refunds as much, and a trip costs only what it
adds over waiting.

For example, someone 5 steps from home, with nothing left to do and due there by 40, has the label (5, 0, 35, 1) at a
waiting cost of 1. If a shop there opens at 10 and takes no time, they have (15, 10, 35, 1) before they go in.

These are the bounds' innermost loops, so labels are bare tuples, and only this file looks inside them.
"""

import math
from collections.abc import Sequence
from operator import itemgetter

from happviz.solvers.everyday.cost_pieces import CostPiece
from happviz.solvers.everyday.timing import NEVER, Readiness

Label = tuple[float, int, int, float]
_VALUE = itemgetter(0)


def day_is_over(cost: float = 0.0) -> Label:
    """The label of someone who stays at home from now on."""
    return cost, NEVER, NEVER, 0.0


def before_trip(labels: list[Label], ways: Sequence[tuple[int, float]]) -> list[Label]:
    """The labels at the start of a trip, given those at its end and the (steps, extra cost) of each way to make it."""
    return [
        (value + extra, free - steps, latest - steps, slope)
        if free > steps
        else (value + extra + slope * (steps - free), 0, latest - steps, slope)
        for steps, extra in ways
        for value, free, latest, slope in labels
        if latest >= steps
    ]


def before_event(labels: list[Label], pieces: Sequence[CostPiece], length: int = 0, not_before: int = 0) -> list[Label]:
    """The labels before an event, given those after it. It takes `length` steps, and ends at `not_before` or later.

    One may wait for the best step to begin it. Within a piece, the total rises by the piece's weight for each step up
    to a `knot`, and by the label's slope more from there on.
    """
    found = []
    for value, free, latest, slope in labels:
        if latest < not_before:
            continue
        if free < not_before:
            value, free = value + slope * (not_before - free), not_before
        knot, due = free - length, latest - length
        for first, last, weight, cost in pieces:
            if due < last:
                last = due
            if last < first:
                continue
            if weight > 0 and knot > first:
                found.append((value + cost + weight * first, first, knot if knot < last else last, weight))
                if knot >= last:
                    continue
            rise = weight + slope
            begin = last if rise <= 0 or knot >= last else knot if knot > first else first
            least = value + cost + weight * begin + (slope * (begin - knot) if begin > knot else 0.0)
            found.append((least, begin, last, rise) if begin < last else (least, last, last, 0.0))
    return found


def before_spare_time(labels: list[Label], spare: int, waiting: float) -> list[Label]:
    """The labels before a stay of any length up to `spare` steps, for which waiting is refunded.

    One stays as long as a step's refund is more than the label rises by. Where it would be less, the stay is cut short.
    """
    found = []
    for label in labels:
        value, free, latest, slope = label
        if slope == waiting:
            found.append((value - waiting * spare, free - spare, latest, slope))
        elif slope > waiting:
            found += [(value - waiting * spare, free - spare, free, waiting), label]
        else:
            found.append((value + slope * (latest - free) - waiting * spare, latest - spare, latest, waiting))
            if slope:
                found.append((value - waiting * spare, free - spare, latest - spare, slope))
    return found


def unbeaten(labels: list[Label]) -> list[Label]:
    """Dominance: a label goes if another holds as late, and is no dearer at its `free` step and at its last.

    It is then no dearer anywhere, since labels never fall, and are straight or bend upward between those steps.
    """
    if len(labels) < 2:
        return labels
    labels.sort(reverse=True)
    labels.sort(key=_VALUE)  # so that of equal values, the one that stays flat longest and holds latest is first
    kept = labels[:1]
    for label in labels:
        value, free, latest, slope = label
        at_free = value + 1e-9
        at_last = at_free + slope * (latest - free)
        for other, other_free, other_latest, other_slope in kept:
            if (
                other_latest >= latest
                and other + other_slope * (latest - other_free) <= at_last
                and other + other_slope * (free - other_free) <= at_free
            ):
                break
        else:
            kept.append(label)
    return kept


def least_value(labels: list[Label], ready: Readiness, waiting: float) -> float:
    """The cost of the rest of the day for someone who is `ready`; infinite if that is too late for every label."""
    best = math.inf
    if isinstance(ready, int):
        for value, free, latest, slope in labels:
            if latest >= ready and (cost := value + slope * (ready - free) if ready > free else value) < best:
                best = cost
        return best
    step, at, cap = ready
    for value, free, latest, slope in labels:
        if latest >= step:
            pulled_to = at + cap if at + cap < latest else latest
            if slope > waiting:  # once the label rises, a step of the pull costs more than it saves
                pulled_to = min(pulled_to, max(step, free))
            if (cost := value + slope * (max(step, pulled_to, free) - free) - waiting * (pulled_to - at)) < best:
                best = cost
    return best
