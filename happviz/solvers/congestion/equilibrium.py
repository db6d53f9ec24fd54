"""The household equilibrium of Case D: each takes its best day in turn, until none can improve."""

from collections.abc import Sequence

import numpy as np

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Scenario
from happviz.scenario.plan import HouseholdPlan
from happviz.solvers.congestion.grid import RoadGrid
from happviz.solvers.congestion.planner import Planner, PricedDay

_REORDERINGS = 20
_IMPROVEMENT = 1e-6


class Turns:
    """The households' days and the room that they leave."""

    def __init__(self, scenario: Scenario, order: Sequence[int], deadline: Deadline) -> None:
        self.grid, self.order, self.deadline = RoadGrid(scenario), list(order), deadline
        self.planners = [Planner(self.grid, household) for household in scenario.households]
        self.days: dict[int, PricedDay] = {}
        self.room = np.array(self.grid.cells.room, np.int64)
        self.promoted: list[str] = []

    def _set(self, h: int, day: PricedDay | None) -> None:
        if h in self.days:
            np.add.at(self.room, self.days.pop(h).cells, 1)
        if day:
            np.add.at(self.room, day.cells, -1)
            self.days[h] = day

    def first_round(self) -> bool:
        """Each household takes its best day on what is left. One that finds none goes first, and all start again."""
        for _ in range(_REORDERINGS):
            for h in self.order:
                self.deadline.check(f"household {len(self.days) + 1:,} of {len(self.order):,} is choosing")
                self._set(h, self.planners[h].best_within(self.grid, self.room, self.deadline))
                if h not in self.days:
                    break
            else:
                return True
            for other in list(self.days):
                self._set(other, None)
            self.order = [h, *(other for other in self.order if other != h)]
            self.promoted.append(self.planners[h].household.name)
        return False

    def start_from(self, plans: Sequence[HouseholdPlan]) -> None:
        """Take a feasible plan as the first round."""
        for h, plan in enumerate(plans):
            self._set(h, Planner.day_of(self.grid, plan))

    def settle(self) -> None:
        """More rounds. The last one changes nothing, and so is the proof that no household can improve alone."""
        changed = True
        while changed:
            changed = False
            for h in self.order:
                self.deadline.check(f"checking whether {self.planners[h].household.name} can do better")
                held, room = self.days[h], self.room.copy()
                np.add.at(room, held.cells, 1)
                if (
                    day := self.planners[h].best_within(self.grid, room, self.deadline)
                ) and day.cost < held.cost - _IMPROVEMENT:
                    self._set(h, day)
                    changed = True

    def plans(self) -> tuple[HouseholdPlan, ...]:
        """Every household's plan, in the scenario's order."""
        return tuple(planner.plan(self.grid, self.days[h]) for h, planner in enumerate(self.planners))
