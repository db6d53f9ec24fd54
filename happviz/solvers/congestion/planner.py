"""One household's best day at given prices, or within the room that others have left."""

import math
from typing import Any, NamedTuple

import numpy as np

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household
from happviz.scenario.plan import HouseholdPlan, Tour
from happviz.solvers.congestion import kernel
from happviz.solvers.congestion.grid import CrewGrid, RoadGrid
from happviz.solvers.paper.combine import Option, combine, with_vehicles
from happviz.solvers.paper.duties import duties_of
from happviz.solvers.paper.engine import solve_dp
from happviz.solvers.paper.tours import build_tour
from happviz.solvers.paper.travel import TravelTables
from happviz.spacetime.capacity import Direction
from happviz.spacetime.crews import build_roster
from happviz.spacetime.moves import Move

_ATTEMPTS = 8


class Route(NamedTuple):
    """A tour as the kernel traced it. It becomes a Tour only if it ends up in the plan."""

    crew: int
    vehicle: str
    start: int
    moves: Any


class PricedDay(NamedTuple):
    """A household's tours, their cost without and with prices, and the cells that each takes."""

    cost: float
    priced: float
    cells: Any
    tours: tuple[Route | Tour, ...]
    cells_by_driver: dict[str, Any]


def overfull(cells: Any, room: Any) -> list[int]:
    """The cells that a day takes more often than there is room for."""
    taken = cells.tolist()
    if len(set(taken)) == len(taken):
        return list(cells[room[cells] < 1])
    return [cell for cell in dict.fromkeys(taken) if taken.count(cell) > room[cell]]


class Planner:
    """A household, prepared once and then solved at any prices."""

    def __init__(self, grid: RoadGrid, household: Household) -> None:
        self.household, self.roster = household, build_roster(grid.scenario, household)
        try:
            self.crews: list[CrewGrid] | None = [CrewGrid(grid, self.roster, *pair) for pair in duties_of(self.roster)]
        except LimitError:
            self.crews = None  # too many states to sweep: the dp engine takes the prices instead

    def best(
        self, grid: RoadGrid, prices: Any, deadline: Deadline, own_prices: dict[str, Any] | None = None
    ) -> PricedDay | None:
        """The cheapest day with the price of each cell added, or a driver's `own_prices`. None if there is none."""
        if self.crews is None:
            return self._by_tables(grid, prices, deadline)
        options: list[Option] = []
        period, waiting = grid.cells.period, grid.scenario.waiting_cost
        for number, swept in enumerate(self.crews):
            if not swept.masks:
                continue
            crew = swept.crew
            tolls = own_prices.get(crew.driver, prices) if own_prices else prices
            label, before, action = kernel.sweep(
                grid.ways,
                grid.out,
                grid.ends,
                grid.times,
                grid.costs,
                tolls,
                period,
                waiting,
                swept.spans,
                swept.stops,
                swept.stop_costs,
                swept.home,
                crew.depart[1] + crew.leave_time,
                swept.layers,
            )
            for mask, vertices in zip(swept.masks, swept.final_vertices, strict=True):
                vertex = vertices[label[vertices].argmin() if swept.layers > 1 else 0]
                if (cost := float(label[vertex])) < math.inf:
                    options += with_vehicles(
                        self.roster, crew, cost + swept.fixed_cost, mask, (number, before, action, vertex)
                    )
        chosen = combine(options, self.roster.required, deadline)
        if chosen is None:
            return None
        routes, cells = [], {}
        for option in chosen:
            number, before, action, vertex = option.trace
            swept = self.crews[number]
            start, moves, cells[option.crew.driver] = kernel.trace(
                grid.ways,
                grid.ends,
                grid.times,
                period,
                swept.spans,
                swept.layers,
                grid.width,
                before,
                action,
                vertex,
            )
            routes.append(Route(number, option.vehicle, start, moves))
        taken, priced = np.concatenate([np.empty(0, np.int64), *cells.values()]), sum(option.cost for option in chosen)
        return PricedDay(priced - float(prices[taken].sum()), priced, taken, tuple(routes), cells)

    def _by_tables(self, grid: RoadGrid, prices: Any, deadline: Deadline) -> PricedDay | None:
        """Queueing at a link's end goes unpriced here, which only lowers a bound."""
        cells = grid.cells
        tolls: dict[Direction, list[float]] = {}
        for number, road in enumerate(grid.by_way):
            way, times = (road.links[0], road.tail), grid.times[number].tolist()
            row = [
                sum(prices[c] for c in (*cells.entering(way, s), *cells.staying(way, s, min(s + time, len(times)))))
                for s, time in enumerate(times)
            ]
            if any(row):
                tolls[way] = row
        outcome = solve_dp(
            grid.scenario, self.household, deadline, TravelTables(grid.scenario, tolls) if tolls else None
        )
        return self.day_of(grid, outcome.plans[0])._replace(priced=outcome.cost) if outcome.plans else None

    @staticmethod
    def day_of(grid: RoadGrid, plan: HouseholdPlan) -> PricedDay:
        """A finished plan as a PricedDay."""
        cells = {tour.driver: np.array([*grid.cells.taken_by(tour)], np.int64) for tour in plan.tours}
        return PricedDay(
            plan.cost, plan.cost, np.concatenate([np.empty(0, np.int64), *cells.values()]), plan.tours, cells
        )

    def fitting(self, grid: RoadGrid, closed: Any, room: Any, deadline: Deadline) -> PricedDay | None:
        """A good day within `room`, quickly. `closed` are prices that are infinite where there is no room.

        Where the household's own cars need more room than is left, one of them is kept off that cell.
        """
        own: dict[str, Any] = {}
        for _ in range(_ATTEMPTS):
            day = self.best(grid, closed, deadline, own)
            if day is None or not (over := overfull(day.cells, room)):
                return day
            driver = [name for name, cells in day.cells_by_driver.items() if over[0] in cells][-1]
            own.setdefault(driver, closed.copy())[over[0]] = math.inf
        return None

    def best_within(self, grid: RoadGrid, room: Any, deadline: Deadline) -> PricedDay | None:
        """The proven best day within `room`. If the household is in its own way, a 0-1 program settles it."""
        day = self.best(grid, np.where(room > 0, 0.0, math.inf), deadline)
        if day is None or not overfull(day.cells, room):
            return day
        from happviz.solvers.programs.mip import solve_mip

        alone = grid.congested.model_copy(update={"households": (self.household,)})
        outcome = solve_mip(alone, "cbc", deadline, room.tolist())
        if not outcome.gap_closed:
            raise OutOfTimeError
        return self.day_of(grid, outcome.plans[0]) if outcome.plans else None

    def plan(self, grid: RoadGrid, day: PricedDay) -> HouseholdPlan:
        """A PricedDay written out in full."""
        tours = [self._tour(grid, each) if isinstance(each, Route) else each for each in day.tours]
        return HouseholdPlan(self.household.name, tuple(tours))

    def _tour(self, grid: RoadGrid, route: Route) -> Tour:
        swept = (self.crews or [])[route.crew]
        moves = [
            (step, swept.moves[-2 - did] if did < 0 else Move("drive", "", step, step, 0, 0, road=grid.by_way[did]))
            for step, did in route.moves.tolist()
        ]
        return build_tour(grid.scenario, swept.crew, route.vehicle, route.start, moves)
