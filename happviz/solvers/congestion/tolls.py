"""The system optimum by Lagrangian relaxation (section 3.3).

Capacity and storage move into the objective as a price on each cell. Every household then plans alone, which gives
a lower bound; letting them choose in turn at those prices, on the room that is left, gives a feasible plan.

Why it is a bound: prices are never negative, and a feasible plan takes no cell more often than there is room. So its
tolls are at most prices @ room, and its cost is at least its priced cost less that sum. No household's part of the
priced cost is below that household's cheapest priced day. This assumes that only capacity and storage tie households
together, and that `Planner.best` never overstates that cheapest day. Its tie-break (kernel.NUDGE) does, by less than
the tolerance of a proof for a household that drives under 100,000 steps.

Plans follow one another in an order that the clock has no say in, and one replaces another only if it is cheaper. So a
time limit only cuts that sequence short, and a proven plan is the same on any machine.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.runtime.jobs import map_jobs
from happviz.scenario.model import Scenario
from happviz.scenario.plan import HouseholdPlan, road_cost
from happviz.scenario.result import Iteration, Toll
from happviz.solvers.congestion.grid import RoadGrid
from happviz.solvers.congestion.planner import Planner, PricedDay, overfull
from happviz.solvers.known_keys import unknown_keys
from happviz.solvers.outcome import COST_TOLERANCE, NO_PLAN_EXISTS, Outcome

TARGET_GAPS = ((100, 0.02), (10, 0.003), (0, 0.0))  # by number of households, as a share of travel and waiting cost
ITERATIONS = 300
_REPAIR_EVERY = 10
_FIRST_PLAN_ATTEMPTS = 5
_SMOOTHING = 0.25  # the weight of the newest subgradient
_FIRST_SCALE, _GROWTH = 0.1, 1.1
_PATIENCE = 3
_CHUNK = 250
_NOISE = 1e-6
_NUDGES = 1e-8  # taken off the bound for each household: the tie-break of 1,000 steps driven

KNOWN_KEYS = {
    "settings": "horizon travel_cost waiting_cost access_time capacity_period",
    "nodes": "through",
    "links": "origin destination time two_way cost times capacity storage",
    "households": "home",
    "vehicles": "seats leave_time park_time home",
    "people": "drives rides_with vehicle_cost depart home_by travel_budget",
    "activities": "at who start end duration benefit required group pickup_at",
}


def _best_days(grid: RoadGrid, prices: Any, planners: Sequence[Planner], deadline: Deadline) -> list[PricedDay | None]:
    days = []
    for planner in planners:
        deadline.check("pricing the roads")
        days.append(planner.best(grid, prices, deadline))
    return days


class TollRelaxation:
    """The prices, and the best bound and plan so far."""

    def __init__(self, scenario: Scenario, deadline: Deadline, executor: Executor | None) -> None:
        self.deadline, self.executor = deadline, executor
        self.grid, self.planners = RoadGrid(scenario), []
        for number, household in enumerate(scenario.households):
            deadline.check(f"preparing household {number + 1:,} of {len(scenario.households):,}")
            self.planners.append(Planner(self.grid, household))
        self.room = np.array(self.grid.cells.room, np.int64)
        self.prices = np.zeros(len(self.room))  # those of the best bound
        self.lower, self.upper, self.road_cost = -math.inf, math.inf, 0.0
        self.plans: tuple[HouseholdPlan, ...] = ()
        self.unhindered: list[float] = []  # each household's cost on empty roads
        self.history: list[Iteration] = []
        self.random = np.random.default_rng(0)
        self.hardest: list[int] = []  # households that were once left without a day choose first

    def relax(self, prices: Any) -> list[PricedDay]:
        """Every household's best day at some prices, capacity aside."""
        chunks = [self.planners[i : i + _CHUNK] for i in range(0, len(self.planners), _CHUNK)]
        found = map_jobs(partial(_best_days, self.grid, prices), chunks, self.deadline, self.executor)
        return [day for chunk in found for day in chunk if day]

    def _place(self, order: list[int], prices: Any, relaxed: list[PricedDay]) -> list[PricedDay] | None:
        """Households in turn keep their relaxed day if there is still room for it, and else take their best other."""
        room, closed, days = self.room.copy(), np.where(self.room > 0, prices, math.inf), list(relaxed)
        for h in order:
            if overfull(days[h].cells, room):
                self.deadline.check(self._progress("repairing"))
                if (day := self.planners[h].fitting(self.grid, closed, room, self.deadline)) is None:
                    self.hardest = [h, *(other for other in self.hardest if other != h)]
                    return None
                days[h] = day
            _change_room(days[h].cells, -1, room, closed, prices)
        return days

    def _improve(self, order: list[int], days: list[PricedDay]) -> None:
        """Prices have kept some households off roads that stayed empty, so each looks again at true costs."""
        room = self.room - self._loads(days)
        free, closed = np.zeros(len(room)), np.where(room > 0, 0.0, math.inf)
        for h in order:
            if days[h].cost > self.unhindered[h] + _NOISE:
                self.deadline.check(self._progress("repairing"))
                _change_room(days[h].cells, 1, room, closed, free)
                day = self.planners[h].fitting(self.grid, closed, room, self.deadline)
                if day and day.cost < days[h].cost - _NOISE:
                    days[h] = day
                _change_room(days[h].cells, -1, room, closed, free)

    def _loads(self, days: list[PricedDay]) -> Any:
        return np.bincount(np.concatenate([day.cells for day in days]), minlength=len(self.room))

    def _keep_if_cheaper(self, days: list[PricedDay]) -> None:
        if (cost := sum(day.cost for day in days)) < self.upper - _NOISE:
            self.plans = tuple(planner.plan(self.grid, day) for planner, day in zip(self.planners, days, strict=True))
            self.upper, self.road_cost = cost, road_cost(self.plans)

    def repair(self, prices: Any, relaxed: list[PricedDay]) -> None:
        """Look for a feasible plan near the relaxed one. It is kept even if time runs out while it is improved."""
        for _ in range(1 if self.plans else _FIRST_PLAN_ATTEMPTS):
            shuffled = self.random.permutation(len(relaxed)).tolist()
            order = [*self.hardest, *(h for h in shuffled if h not in self.hardest)]
            if days := self._place(order, prices, relaxed):
                try:
                    self._improve(order, days)
                finally:
                    self._keep_if_cheaper(days)
                return

    def _progress(self, doing: str) -> str:
        gap = f", gap {(self.upper - self.lower) / self.road_cost:.1%}" if self.road_cost else ""
        return f"iteration {len(self.history) + 1}: {doing}{gap}"

    def iterate(self, target_gap: float) -> None:
        """Smoothed subgradient steps of Polyak's size, with a repair every so often."""
        prices: Any = self.prices
        slope: Any = np.zeros(len(self.room))
        scale, stalled = _FIRST_SCALE, 0
        for iteration in range(ITERATIONS):
            self.deadline.check(self._progress("pricing"))
            relaxed = self.relax(prices)
            if len(relaxed) < len(self.planners):
                self.lower = math.inf  # some household has no day even on empty roads
                return
            value = sum(day.priced for day in relaxed) - float(prices @ self.room) - _NUDGES * len(relaxed)
            if not iteration:
                self.unhindered = [day.cost for day in relaxed]
            if value > self.lower:
                self.lower, self.prices, stalled = value, prices, 0
                scale = min(1.0, scale * _GROWTH)
            elif (stalled := stalled + 1) >= _PATIENCE:
                scale, stalled = scale * 0.6, 0
            if iteration % _REPAIR_EVERY == 0 or len(relaxed) < 50:
                self.repair(prices, relaxed)
            self.history.append(Iteration(value, self.lower, self.upper if self.plans else None))
            if (
                self.upper - self.lower <= max(COST_TOLERANCE * len(relaxed), target_gap * self.road_cost)
                or scale < 1e-3
            ):
                return
            excess = self._loads(relaxed) - self.room
            excess = np.where(prices > 0, excess, np.maximum(excess, 0))
            slope = (
                excess
                if not iteration
                else _SMOOTHING * excess + (1 - _SMOOTHING) * np.where(prices > 0, slope, np.maximum(slope, 0))
            )
            if not (norm := max(float(slope @ slope), _SMOOTHING * float(excess @ excess))):
                return
            target = self.upper if self.plans else value + 0.05 * abs(value) + len(relaxed)
            prices = np.maximum(0, prices + scale * (target - value) / norm * slope)

    def tolls(self) -> tuple[Toll, ...]:
        """The prices of the best bound, as tolls on the links."""
        cells, tolls = self.grid.cells, []
        for road in self.grid.by_way:
            way = link, _ = road.links[0], road.tail
            for kind, firsts, count, length in (
                ("capacity", cells.entry, cells.periods, cells.period),
                ("storage", cells.stay, self.grid.times.shape[1], 1),
            ):
                prices = self.prices[firsts[way] : firsts[way] + count] if way in firsts else self.prices[:0]
                tolls += [
                    Toll(link, road.tail, road.head, kind, k * length, round(float(prices[k]), 6))
                    for k in np.flatnonzero(prices > _NOISE).tolist()
                ]
        return tuple(tolls)


def _change_room(cells: Any, change: int, room: Any, closed: Any, prices: Any) -> None:
    """Change the room in some cells, and keep `closed` in step: the prices, but infinite where no room is left."""
    np.add.at(room, cells, change)
    closed[cells] = np.where(room[cells] > 0, prices[cells], math.inf)


def solve_by_prices(scenario: Scenario, deadline: Deadline, executor: Executor | None) -> Outcome:
    """A feasible plan and a valid bound, as close as the target, the iterations and the time allow.

    A day with an unknown key gets neither.
    """
    if unknown_keys(KNOWN_KEYS, scenario, *scenario.households):
        return Outcome()
    relaxation = None
    with suppress(OutOfTimeError):
        relaxation = TollRelaxation(scenario, deadline, executor)
        relaxation.iterate(next(gap for least, gap in TARGET_GAPS if len(scenario.households) >= least))
    if relaxation and relaxation.lower == math.inf:
        return NO_PLAN_EXISTS
    bound = relaxation.lower if relaxation and relaxation.history else -math.inf
    if relaxation is None or not relaxation.plans:
        return Outcome(bound=bound, history=tuple(relaxation.history) if relaxation else ())
    cost = sum(plan.cost for plan in relaxation.plans)
    return Outcome(
        relaxation.plans, cost=cost, bound=relaxation.lower, history=tuple(relaxation.history), tolls=relaxation.tolls()
    )
