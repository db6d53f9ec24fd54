"""What a person pays at least for outings on which they do not drive, as a charge for each of their activities.

Follow such an outing from home through their *personal* activities, those that nobody can do in their place, and back.
Each leg costs at least `least`[from][to], which is by a lift or their own modes, whichever is cheaper, with any
changes. The charges are chosen so that

    leaving[a] + arriving[b] <= least[place of a][place of b]      whenever b can follow a,

where home charges nothing. So the charges of the activities that are done add up to no more than the legs.

A leg by their own modes costs a *surcharge* over `least`. Half of it is laid on each end, or all on one if the other
is home. So the surcharges, too, add up to no more than is really paid.
"""

import math

from happviz.solvers.everyday.bit_sets import each, mask_of
from happviz.solvers.everyday.indexed_household import HOME, IndexedHousehold


class PassengerCosts:
    """The charges of person `p`. `personal` are the activities away from home that are done by them if at all."""

    def __init__(self, household: IndexedHousehold, p: int) -> None:
        self._household, self._person = household, household.people[p]
        activities, size = household.activities, len(household.places)
        self._away = self._person.activities & household.away & household.possible
        self.personal = mask_of(a for a in each(self._away) if activities[a].together or activities[a].who == 1 << p)
        self._on_own = [[math.inf] * size for _ in range(size)]
        self.least = [[0.0 if x == y else math.inf for y in range(size)] for x in range(size)]
        self._fill_trip_costs(p)
        self.arriving: dict[int, float] = {}
        self.leaving: dict[int, float] = {}
        duties = mask_of(a for a in each(self.personal & household.required) if activities[a].goal == 1 << a)
        for group in (duties, self.personal & ~duties):  # the sure ones first, so that they get the most
            for b in each(group):
                self.arriving[b] = self._arriving(b)
            for a in each(group):
                self.leaving[a] = self.onward(activities[a].place, self._followers(a))

    def _fill_trip_costs(self, p: int) -> None:
        household, least = self._household, self.least
        for x, row in enumerate(self._person.own_trips or ()):
            for y, trips in enumerate(row):
                self._on_own[x][y] = min((t.price + household.waiting * t.lead for t in trips), default=math.inf)
                least[x][y] = min(least[x][y], self._on_own[x][y])
        for vehicle in (household.vehicles[v] for v in household.lifts[p]):
            for x, row in enumerate(vehicle.trips):
                for y, trips in enumerate(row):
                    for trip in trips:
                        least[x][y] = min(least[x][y], household.waiting * trip.lead + vehicle.rate * trip.moving)
        for via, onward in enumerate(least):
            for costs in least:
                costs[:] = [min(direct, costs[via] + more) for direct, more in zip(costs, onward, strict=True)]

    def _followers(self, a: int) -> int:
        return mask_of(b for b in self.arriving if self._household.can_follow(a, b))

    def _arriving(self, b: int) -> float:
        activities = self._household.activities
        costs = [self.least[HOME][activities[b].place]]
        for a, leaving in self.leaving.items():
            if self._household.can_follow(a, b):
                costs.append(self.least[activities[a].place][activities[b].place] - leaving)
        return _finite(min(costs))

    def onward(self, place: int, followers: int) -> float:
        """The charge for leaving a place, for home or for one of some activities."""
        activities, least = self._household.activities, self.least[place]
        costs = [least[activities[b].place] - self.arriving[b] for b in each(followers & self.personal)]
        return _finite(min([least[HOME], *costs]))

    def charge(self, a: int) -> float:
        """For arriving at an activity and leaving it; nothing if it is not `personal`."""
        return self.arriving.get(a, 0.0) + self.leaving.get(a, 0.0)

    def surcharge(self, a: int, arriving: bool) -> float:
        """For getting to an activity, or away from it, with no vehicle. Infinite for someone with no modes."""
        if not self._person.own_trips:
            return math.inf
        activities = self._household.activities
        here, shares = activities[a].place, {HOME: 1.0}
        for b in each(self._away):
            if self._household.can_follow(b, a) if arriving else self._household.can_follow(a, b):
                shares[activities[b].place] = 0.5
        if here in shares:
            return 0.0
        legs = [((there, here) if arriving else (here, there), share) for there, share in shares.items()]
        return min(
            (
                (self._on_own[x][y] - self.least[x][y]) * share
                for (x, y), share in legs
                if self._on_own[x][y] < math.inf
            ),
            default=math.inf,
        )


def _finite(charge: float) -> float:
    """Any lower charge is valid too. Where there is no way at all, other rules rule the activity out."""
    return charge if charge < math.inf else 0.0
