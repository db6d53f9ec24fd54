"""The least time and the least cost of a trip between each two of a household's places, for the routing problem.

Each is the least over all ways, modes and hours of the day, taken apart: the fastest way need not be the cheapest. The
engines' tables have no trip through home or a zone, though a real day may pass there after a stop, so the matrices are
closed under going by way of a third place. No real trip is then faster or cheaper than they say.
"""

import math
from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Household, Scenario
from happviz.solvers.everyday.trips import table_for
from happviz.solvers.paper.travel import tables_for
from happviz.solvers.routing.problem import HOME, Matrix


class LeastTrips(NamedTuple):
    """The three matrices of a RoutingProblem."""

    times: Matrix
    costs: Matrix
    steps_paid_for: Matrix


def paper_trips(scenario: Scenario, places: list[str], deadline: Deadline) -> LeastTrips:
    """By car. Each step beyond the fastest trip is spent driving or waiting, at `waiting_cost` or more."""
    tables, (times, costs) = tables_for(scenario), (_no_ways(len(places)) for _ in range(2))
    for a, place in enumerate(places):
        for b, trips in enumerate(tables.trips(place, places, places[HOME], False, deadline)):
            for trip in trips:
                times[a][b], costs[a][b] = min(times[a][b], trip.time), min(costs[a][b], trip.cost)
    if not tables.roads.plain or tables.roads.zones:  # plain tables are shortest paths already
        times, costs = _closed(times), _closed(costs)
    return LeastTrips(times, costs, times)


def everyday_trips(
    scenario: Scenario, household: Household, places: list[str], travellers_ride: bool, deadline: Deadline
) -> LeastTrips:
    """By anyone's modes or any vehicle. If `travellers_ride` as passengers, they may pay no toll and no running cost.

    Getting from a to b in T steps, waits included, costs at least `extra` + `waiting_cost` * T, where `extra` is the
    least that any way costs over waiting as long. `steps_paid_for` is the T at which that reaches the least cost.
    """
    waiting = scenario.waiting_cost
    times, costs, extras = (_no_ways(len(places)) for _ in range(3))

    def add(modes: tuple[str, ...], in_vehicle: bool, extra_a_step: float, pays: bool) -> None:
        table = table_for(scenario, frozenset(modes), household.home, in_vehicle).between(places, deadline)
        for a, row in enumerate(table):
            for b, trips in enumerate(row):
                for trip in trips:
                    extra = (trip.price if pays else 0.0) + extra_a_step * trip.lead
                    times[a][b] = min(times[a][b], trip.lead)
                    costs[a][b] = min(costs[a][b], extra + waiting * trip.lead)
                    extras[a][b] = min(extras[a][b], extra)

    for person in household.people:
        if person.modes:
            add(person.modes, False, 0.0, pays=True)
    for vehicle in household.vehicles:
        running = 0.0 if travellers_ride else vehicle.running_cost
        add((vehicle.mode,), True, (scenario.mode(vehicle.mode).cost or 0.0) - waiting + running, not travellers_ride)

    def steps_paid_for(cost: float, extra: float) -> float:
        return math.ceil((cost - extra) / waiting - 1e-9) if waiting and cost < math.inf else 0

    times, costs, extras = _closed(times), _closed(costs), _closed(extras)
    return LeastTrips(times, costs, [list(map(steps_paid_for, *rows)) for rows in zip(costs, extras, strict=True)])


def _no_ways(size: int) -> Matrix:
    return [[0 if a == b else math.inf for b in range(size)] for a in range(size)]


def _closed(matrix: Matrix) -> Matrix:
    """The matrix, changed in place so that no way through a third place beats an entry (Floyd and Warshall)."""
    for via, onward in enumerate(matrix):
        for row in matrix:
            if (first := row[via]) < math.inf:
                row[:] = [own if own < first + more else first + more for own, more in zip(row, onward, strict=True)]
    return matrix
