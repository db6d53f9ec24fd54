"""A weak but quick lower bound, for days too wide for bound.py: each goal pays for the cheapest arrival at its place.

Whoever does an activity must get to its place, unless they are there already or it is at home. That trip costs at
least their cheapest way into the place. One arrival may serve all pending activities there, so each is charged an even
share. Whoever is away must also arrive at home once. Windows, waiting and preferred times are ignored, and an optional
goal counts only if it gains. So no real rest of the day costs less.
"""

import math

from happviz.solvers.everyday.bit_sets import each, mask_of, members
from happviz.solvers.everyday.configuration import Configuration
from happviz.solvers.everyday.indexed_household import HOME
from happviz.solvers.everyday.state_space import StateSpace
from happviz.solvers.everyday.timing import Timing, split_among
from happviz.solvers.everyday.travel_bounds import TravelBounds


def _cheapest_arrival(travel: TravelBounds, place: int) -> float:
    rows = [row for table in (travel.free, travel.driving) for origin, row in enumerate(table) if origin != place]
    waiting = travel.household.waiting
    return min((extra + waiting * steps for row in rows for steps, extra in row[place]), default=math.inf)


class ArrivalBound:
    """Call `of` for each state."""

    def __init__(self, space: StateSpace) -> None:
        self._household = household = space.household
        places = range(len(household.places))
        self._arrival = [[_cheapest_arrival(travel, place) for place in places] for travel in space.travel]
        self._goals = list(dict.fromkeys(activity.goal for activity in household.activities))

    def of(self, configuration: Configuration, timing: Timing, still_open: int) -> tuple[float, int]:
        """The bound, and the open activities that are still within someone's reach."""
        key = configuration.reach(timing.clocks, still_open)
        if key not in configuration.bound_memo:
            configuration.bound_memo[key] = self._rest(configuration, *key)
        rest, still_open = configuration.bound_memo[key]
        waiting = self._household.waiting
        cost, readiness = split_among(timing, configuration.clocks_away, waiting)
        for ready in readiness:  # the time away so far is not yet charged; with a pull, no more than up to its `at`
            cost += waiting * (ready if isinstance(ready, int) else ready[1])
        return cost + rest, still_open

    def regret(self, p: int, here: int, there: int) -> float:
        """This bound knows nothing of what a person's next trip adds."""
        return 0.0

    def _rest(self, configuration: Configuration, still_open: int, *reach: int) -> tuple[float, int]:
        household = self._household
        if (left := household.within_reach(still_open, reach)) is None:
            return math.inf, 0
        promised = mask_of(a for a, _ in configuration.at_doors)

        def net_cost(a: int) -> float:
            activity = household.activities[a]
            place = activity.place
            sharing = ((left | promised) & household.at_place[place]).bit_count()
            costs = [
                activity.access_cost
                + (0 if place in (HOME, configuration.places[p]) else self._arrival[p][place] / sharing)
                for p in members(activity.who)
            ]
            return (sum(costs) if activity.together else min(costs)) - activity.benefit

        rest = sum(self._arrival[p][HOME] for p, place in enumerate(configuration.places) if place != HOME)
        rest += sum(map(net_cost, each(promised)))
        for goal in self._goals:
            if goal & left:
                left_out = math.inf if goal & household.required else 0.0
                rest += min(left_out, *map(net_cost, each(goal & left)))
        return rest, left
