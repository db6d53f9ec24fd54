"""The roads and each crew's states as the arrays that the kernel sweeps."""

from heapq import heappop, heappush
from typing import Any, NamedTuple

import numpy as np

from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.solvers.congestion import kernel
from happviz.solvers.paper.duties import Duties
from happviz.spacetime.capacity import Cells, without_capacity
from happviz.spacetime.crews import Crew, Roster, union
from happviz.spacetime.moves import Move, stop_move
from happviz.spacetime.roads import build_roads
from happviz.spacetime.states import State, goals_met, riders, transitions

MAX_WAY_STEPS = 30_000_000
MAX_VERTICES = 25_000_000  # 400 MB
_MAX_STATES = 5_000


class RoadGrid:
    """Every way (a direction of a link) with its time and cost at each step."""

    def __init__(self, scenario: Scenario) -> None:
        self.congested = scenario.model_copy(update={"households": ()})
        self.scenario = without_capacity(self.congested)
        self.roads = build_roads(scenario)
        self.by_way = [road for out in self.roads.out.values() for road in out]
        if len(self.by_way) * scenario.horizon > MAX_WAY_STEPS:
            raise LimitError(
                f"Links times steps exceed {MAX_WAY_STEPS:,} for congestion. Lengthen step_seconds, "
                "cut the network, or ignore congestion."
            )
        self.cells = Cells(scenario)
        self.index = {place: number for number, place in enumerate(self.roads.out)}
        self.out = np.cumsum([0, *map(len, self.roads.out.values())])
        self.ways = np.empty((len(self.by_way), 6), np.int64)
        self.times = np.empty((len(self.by_way), scenario.horizon + 1), np.int32)
        self.costs = np.empty(self.times.shape)
        ends: list[int] = []
        for number, road in enumerate(self.by_way):
            way, zone = (road.links[0], road.tail), road.head in self.roads.zones
            slot = len(ends) if zone or way in self.cells.stay else -1
            if slot >= 0:
                ends.append(number)
            cells = self.cells.entry.get(way, -1), self.cells.stay.get(way, -1)
            self.ways[number] = self.index[road.tail], self.index[road.head], slot, *cells, zone
            for first, last, time, cost in road.periods:
                self.times[number, first : last + 1], self.costs[number, first : last + 1] = time, cost
        self.ends = np.array(ends, np.int64)
        self.width = len(self.index) + 1 + len(ends)
        self._open = (
            build_roads(scenario.model_copy(update={"nodes": (), "network": None})) if self.roads.zones else self.roads
        )
        self._least: dict[tuple[str, str], int] = {}

    def least(self, origin: str, destination: str) -> int:
        """A time that no way between two places beats, even by stopping at zones."""
        if (origin, destination) not in self._least:
            found = self._open.fastest(origin, [destination]) if origin in self._open.out else {origin: (0, ())}
            self._least[origin, destination], _ = found.get(destination, (self.scenario.horizon + 1, ()))
        return self._least[origin, destination]


class _Key(NamedTuple):
    stops_made: int
    state: State
    ready: tuple[tuple[int, int], ...]  # (slot, step) of each passenger's least stay


class CrewGrid:
    """A crew's states in the order of the sweep, each with its live steps, and the stops between them.

    A stop is left out only if, at the least travel times, it is too late for its window or for getting home. A state
    ends a tour only if it has met `Duties.must`. Neither rule looks at costs, so both hold at any prices.
    """

    def __init__(self, grid: RoadGrid, roster: Roster, crew: Crew, duties: Duties) -> None:
        scenario, self.crew = grid.scenario, crew
        self.home, self.layers = grid.index[crew.home], 1 if crew.budget is None else max(2, crew.budget + 1)
        self.fixed_cost = (crew.leave_time + crew.park_time) * scenario.travel_cost
        deadline = crew.home_by - crew.park_time
        start = _Key(0, (0,) * len(crew.tasks), ())
        arrivals: dict[_Key, dict[str, int]] = {start: {crew.home: crew.depart[0] + crew.leave_time}}
        heap, spans, steps = [start], [], []
        order: dict[_Key, int] = {}
        finals: list[tuple[int, int]] = []
        while heap:
            order[key := heappop(heap)] = len(order)
            if len(arrivals) > _MAX_STATES:
                raise LimitError(f"{crew.driver} has over {_MAX_STATES:,} states.")
            low = high = min(arrivals[key].values())
            for after, move, end in self._stops(grid, key, arrivals[key], deadline):
                if after not in arrivals:
                    heappush(heap, after)
                reached = arrivals.setdefault(after, {})
                reached[move.head] = min(end, reached.get(move.head, end))
                steps.append((key, after, move))
                high = max(high, min(move.last, deadline))
            if key.stops_made and 1 not in key.state and not duties.must & ~(met := goals_met(crew.tasks, key.state)):
                high = deadline
                finals.append((order[key], met | union(roster.people[name] for name in riders(crew.tasks, key.state))))
            spans.append((low, high))
        lengths = [high - low + 1 for low, high in spans]
        if sum(lengths) * self.layers * grid.width > MAX_VERTICES:
            raise LimitError(f"{crew.driver}'s grid has over {MAX_VERTICES:,} vertices.")
        self.spans = np.column_stack([spans, np.cumsum([0, *lengths[:-1]])])
        self.moves: list[Move] = [move for *_, move in steps]
        rows = [(order[a], order[b], grid.index[m.head], m.first, m.last, m.time, m.not_before) for a, b, m in steps]
        self.stops, self.stop_costs = (
            np.array(rows, np.int64).reshape(-1, 7),
            np.array([m.cost for m in self.moves], float),
        )
        self.masks = [mask for _, mask in finals]
        last_rows = [self.spans[state, kernel.OFFSET] + lengths[state] - 1 for state, _ in finals]
        counted = np.arange(1 if crew.budget is None else crew.budget + 1)
        self.final_vertices: Any = (
            np.array(last_rows, np.int64).reshape(-1, 1) * self.layers + counted
        ) * grid.width + self.home

    def _stops(
        self, grid: RoadGrid, key: _Key, arrivals: dict[str, int], deadline: int
    ) -> list[tuple[_Key, Move, int]]:
        """Each stop that a state could reach in time, with the state after it and its earliest end."""
        crew, found = self.crew, []
        for slot, state in transitions(crew.tasks, crew.seats, key.state):
            task, move = crew.tasks[slot], stop_move(grid.scenario, crew.tasks[slot], pick_up=key.state[slot] == 1)
            there = min(step + grid.least(place, move.head) for place, step in arrivals.items())
            first = max(move.first, there, dict(key.ready).get(slot, 0))
            last = min(move.last, deadline - grid.least(move.head, crew.home) - move.time)
            others = tuple((other, step) for other, step in key.ready if other != slot)
            if move.kind == "drop_off" and task.duration_binds:
                free_until = min(last, task.end[0] - grid.scenario.access_time - task.duration)
                parts = [(first, free_until, others)]
                parts += [
                    (s, s, tuple(sorted((*others, (slot, s + task.duration)))))
                    for s in range(max(first, free_until + 1), last + 1)
                ]
            else:
                parts = [(first, last, others)]
            for a, b, ready in parts:
                if a <= b and (end := max(a + move.time, move.not_before)) <= deadline:
                    found.append((_Key(key.stops_made + 1, state, ready), move._replace(first=a, last=b), end))
        return found
