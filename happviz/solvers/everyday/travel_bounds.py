"""How fast and how cheaply a person could get from place to place, and so by when they must be where.

Timetables are ignored, and a vehicle or a lift is taken to be there whenever it is wanted. All of it is optimistic.
"""

from bisect import bisect_left
from typing import NamedTuple

from happviz.solvers.everyday.indexed_household import Car, Cast, each, members
from happviz.solvers.everyday.timing import NEVER

Table = list[list[list[tuple[int, float]]]]  # from each place to each other: (time, cost) of each way that none beats


class Limits(NamedTuple):
    """The last step at each place, and at the node of each activity, that leaves time for a person's duties."""

    at_place: list[int]
    to_begin: list[int]


def _front(ways: list[tuple[int, float]]) -> list[tuple[int, float]]:
    if len(ways) < 2:
        return ways
    kept: list[tuple[int, float]] = []
    for way in sorted(ways):
        if not kept or way[1] < kept[-1][1]:
            kept.append(way)
    return kept


def _merged(size: int, tables: list[Table]) -> Table:
    return [
        [[(0, 0.0)] if a == b else _front([way for table in tables for way in table[a][b]]) for b in range(size)]
        for a in range(size)
    ]


def _by_car(cast: Cast, car: Car, extra: float, pays: bool) -> Table:
    """A step costs `extra` more than the mode's own cost. Someone else's stop opens a way through a zone."""
    rate = car.rate + cast.waiting + extra
    ways = [[_front([(t.lead, t.lead * rate + t.price * pays) for t in cell]) for cell in row] for row in car.trips]
    for via in (x for x, name in enumerate(cast.places) if x and name in cast.zones):
        for row in ways:
            row[:] = [
                _front(cell + [(a + b, c + d) for a, c in row[via] for b, d in onward])
                for cell, onward in zip(row, ways[via], strict=True)
            ]
    return ways


def least_times(tables: list[Table]) -> list[list[int]]:
    """The least time from each place to each other, with changes at any of them."""
    least = [
        [min([cell[0][0] if cell else NEVER for cell in cells]) for cells in zip(*rows, strict=True)]
        for rows in zip(*tables, strict=True)
    ]
    for via, onward in enumerate(least):
        for row in least:
            if (first := row[via]) < NEVER:
                row[:] = [time if time < first + more else first + more for time, more in zip(row, onward, strict=True)]
    return least


class Ways:
    """One person's. A vehicle's running cost is split evenly over the most people aboard who can drive."""

    def __init__(self, cast: Cast, p: int) -> None:
        self.cast, self.person, size, waiting = cast, cast.people[p], len(cast.places), cast.waiting
        self.p = p
        person, drivers = self.person, cast.drivers
        company = max([0, *((cast.riders_of[q] & drivers).bit_count() for q in members(drivers))])

        def share(car: Car) -> float:
            return car.running / (1 + min(car.seats, company)) * bool(person.drives)

        lifts = {cast.twins[v]: cast.cars[v] for v in cast.lifts[p]}.values()
        rides = [_by_car(cast, car, share(car), False) for car in lifts]
        own = [[[_front([(t.lead, t.price + waiting * t.lead) for t in c]) for c in row] for row in person.own or ()]]
        self.riding = _merged(size, rides)
        self.free = _merged(size, [self.riding, *own]) if person.own else self.riding
        self.driving = _merged(size, [_by_car(cast, cast.cars[v], share(cast.cars[v]), True) for v in person.drives])
        self.least = least_times([self.free, self.driving])
        self.duties = sum(
            1 << a
            for a in each(person.errands & cast.required)
            if cast.errands[a].goal == 1 << a and (cast.errands[a].together or cast.errands[a].who == 1 << p)
        )
        self._home_by = [person.home_by - row[0] if place else NEVER for place, row in enumerate(self.least)]
        self._closes = [
            min(errand.closes, self._home_by[errand.place] - errand.lasts)
            if errand.out <= self._home_by[errand.place]
            else -1
            for errand in cast.errands
        ]
        self.expiry = [self._expiry_at(place) for place in range(size)]
        self._limits: dict[int, Limits] = {}

    def _expiry_at(self, place: int) -> tuple[list[int], list[int]]:
        """Steps and masks such that masks[bisect_left(steps, t)] holds the activities in reach from a place at t."""
        least, errands = self.least[place], self.cast.errands
        todo = each(self.person.errands & self.cast.possible)
        latest = sorted([(self._closes[a] - least[errands[a].place], 1 << a) for a in todo])
        masks = [0]
        for _, bit in reversed(latest):
            masks.append(masks[-1] | bit)
        return [step for step, _ in latest], masks[::-1]

    def in_reach(self, place: int, step: int) -> int:
        """The activities that this person could still begin."""
        steps, masks = self.expiry[place]
        return masks[bisect_left(steps, step)]

    def limits(self, still_open: int) -> Limits:
        """By when this person must be where, taking each of their open duties on its own."""
        if (found := self._limits.get(todo := still_open & self.duties)) is None:
            errands = self.cast.errands

            def last(place: int, duties: int) -> int:
                least = self.least[place]
                return min([self._home_by[place], *[self._closes[a] - least[errands[a].place] for a in each(duties)]])

            to_begin = [-1] * len(errands)
            for a in each(self.person.errands):
                if errands[a].out <= (due := last(errands[a].place, todo & ~(1 << a))):
                    to_begin[a] = min(errands[a].closes, due - errands[a].lasts)
            found = self._limits[todo] = Limits([last(place, todo) for place in range(len(self.least))], to_begin)
        return found
