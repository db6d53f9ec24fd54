"""Places the labels that do not fit inside their bars, in the lanes between a timeline's rows."""

from typing import NamedTuple


class Spot(NamedTuple):
    """Where a label's middle is, and whether it is above its row or below."""

    middle: float
    above: bool


class LabelLanes:
    """Remembers what each lane holds. The lane above a row is the one below the row before it."""

    def __init__(self, first: float, last: float) -> None:
        self._first, self._last = first, last
        self._taken: dict[int, list[tuple[float, float]]] = {}

    def _nearest_free(self, lane: int, middle: float, width: float) -> float:
        taken = self._taken.get(lane, [])
        spots = [middle, *(end + width / 2 for _, end in taken), *(start - width / 2 for start, _ in taken)]

        def is_free(spot: float) -> bool:
            return all(abs(spot - (start + end) / 2) >= (end - start + width) / 2 - 1e-9 for start, end in taken)

        return min(filter(is_free, spots), key=lambda spot: (not self._first <= spot <= self._last, abs(spot - middle)))

    def place(self, row: int, middle: float, width: float) -> Spot:
        """The free spot beside a row that is nearest to `middle`, for a label so wide. It is then taken."""
        above, below = (self._nearest_free(lane, middle, width) for lane in (row, row + 1))
        spot = Spot(above, True) if abs(above - middle) <= abs(below - middle) else Spot(below, False)
        lane = row if spot.above else row + 1
        self._taken.setdefault(lane, []).append((spot.middle - width / 2, spot.middle + width / 2))
        return spot
