"""The cost of beginning an activity, as straight pieces over the step at which it begins.

The search makes one event of each piece, so that within an event the cost is linear and timing.py can price it exactly.
"""

from typing import NamedTuple

from happviz.scenario.activity_times import NodeTimes, Preference


class CostPiece(NamedTuple):
    """An event at a step t from `first` to `last` costs `cost` + `weight` * t."""

    first: int
    last: int
    weight: float
    cost: float


def stay_pieces(times: NodeTimes, cost: float, refund: float) -> list[CostPiece]:
    """A fixed `cost`, less `refund` for each step until the activity is over.

    timing.py charges for all time away from home, and this gives back the part that is free.
    """
    opens, closes, length, not_before, _, _ = times
    if refund and (just_fits := not_before - length) > opens:  # begun sooner, all steps until it may end are free
        return [
            CostPiece(opens, min(closes, just_fits), refund, cost - refund * not_before),
            CostPiece(just_fits + 1, closes, 0.0, cost - refund * length),
        ]
    return [CostPiece(opens, closes, 0.0, cost - refund * length)]


def with_preference(pieces: list[CostPiece], preferred: Preference | None) -> list[CostPiece]:
    """Some pieces with the cost of being early or late added, and split where that begins and ends.

    A time that is preferred for a single step gets no piece of its own, since the early piece ends there at no cost.
    """
    if preferred is None:
        return pieces
    first, last, early_cost, late_cost = preferred
    found = []
    for piece in pieces:
        begins = piece.first
        for ends, weight, free_at in ((first, -early_cost, first), (last, 0.0, 0), (piece.last, late_cost, last)):
            if begins <= (ends := min(ends, piece.last)):
                found.append(CostPiece(begins, ends, piece.weight + weight, piece.cost - weight * free_at))
                begins = ends + 1
    return found
