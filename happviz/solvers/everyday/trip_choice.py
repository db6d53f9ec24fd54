"""Picks, from all trips between two places, those that could be best for one state."""

from happviz.solvers.everyday.timing import Timing, latest, make
from happviz.solvers.everyday.trips import Trip, unbeaten


class TripChoice:
    """Call `within`. It remembers its answers, since a timetable gives many trips to compare."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, ...], list[Trip]] = {}

    def within(self, timing: Timing, clocks: tuple[int, ...], trips: list[Trip], opens: int, closes: int) -> list[Trip]:
        """The trips for whoever has these one or two clocks, cut to a window of arrival.

        Dominance: arriving before the window opens gains nothing, and neither does being able to leave later than any
        schedule is ready. With both cut off, more trips are beaten by others.
        """
        soonest = max(timing.clocks[clocks[0]], timing.clocks[clocks[-1]])
        if len(trips) == 1:
            lead, price, moving, first, due, route = trips[0]
            first, due = max(first, opens), min(due, closes - lead)
            return [make(Trip, (lead, price, moving, first, due, route))] if soonest <= due and first <= closes else []
        last = latest(timing, clocks)
        if (key := (id(trips), soonest, last, opens, closes)) not in self._known:
            fitting = [
                trip._replace(
                    first=max(trip.first, opens, soonest + trip.lead), due=min(trip.due, last, closes - trip.lead)
                )
                for trip in trips
                if soonest <= trip.due and max(trip.first, soonest + trip.lead) <= closes
            ]
            self._known[key] = unbeaten(fitting)
        return self._known[key]
