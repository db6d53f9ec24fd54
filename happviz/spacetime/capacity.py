"""Road capacity and storage as numbered cells, each of which holds so many vehicles.

A capacity cell is one direction of a link in one period. A storage cell is one direction of a link at one step.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator

from happviz.scenario.edit import replaced
from happviz.scenario.model import Scenario
from happviz.scenario.plan import HouseholdPlan, Tour

Direction = tuple[int, str]  # a link's index, and the place it is entered from


def is_congested(scenario: Scenario) -> bool:
    """Whether any link limits its traffic."""
    return any(link.capacity is not None or link.storage is not None for link in scenario.links)


def without_capacity(scenario: Scenario) -> Scenario:
    """The same scenario on roads with room for everyone."""
    if not is_congested(scenario):
        return scenario
    free = {"capacity": None, "storage": None}
    return replaced(scenario, ("links",), tuple(link.model_copy(update=free) for link in scenario.links))


class Cells:
    """`entry[direction]` and `stay[direction]` are a direction's first capacity and storage cell.

    `room` is what each cell holds. A fractional capacity is spread over the periods:
    1.5 admits 1, 2, 1, 2 and so on.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.period = scenario.capacity_period
        self.periods = scenario.horizon // self.period + 1
        self.entry: dict[Direction, int] = {}
        self.stay: dict[Direction, int] = {}
        self.room: list[int] = []
        for index, link in enumerate(scenario.links):
            for tail in dict.fromkeys([link.origin, link.destination] if link.two_way else [link.origin]):
                if link.capacity is not None:
                    self.entry[index, tail] = len(self.room)
                    totals = [math.floor(k * link.capacity + 1e-6) for k in range(self.periods + 1)]
                    self.room += [after - before for before, after in itertools.pairwise(totals)]
                if link.storage is not None:
                    self.stay[index, tail] = len(self.room)
                    self.room += [link.storage] * (scenario.horizon + 1)

    def entering(self, direction: Direction, step: int) -> range:
        """The capacity cell, if any, that entering a direction at a step takes."""
        first = self.entry.get(direction)
        return range(0) if first is None else range(first + step // self.period, first + step // self.period + 1)

    def staying(self, direction: Direction, start: int, end: int) -> range:
        """The storage cells, if any, that being on a direction from `start` until `end` takes."""
        return range(self.stay[direction] + start, self.stay[direction] + end) if direction in self.stay else range(0)

    def loads(self, plans: Iterable[HouseholdPlan]) -> Counter[int]:
        """The vehicles in each cell."""
        return Counter(cell for plan in plans for tour in plan.tours for cell in self.taken_by(tour))

    def taken_by(self, tour: Tour) -> Iterator[int]:
        """Every cell that a tour takes, as often as it does."""
        direction: Direction | None = None
        for leg in tour.legs:
            if leg.link is not None:
                direction = leg.link, leg.origin
                yield from self.entering(direction, leg.start)
            elif leg.kind != "wait" or leg.origin == tour.legs[0].origin:
                direction = None
            if direction:
                yield from self.staying(direction, leg.start, leg.end)
