"""Space-time prisms (Fig. 3): for each place and state, the earliest and latest step on a feasible day.

Waiting is always allowed, so the steps in between are feasible too. Travel budgets and a passenger's least stay are
left to the solvers: where they bind, a prism is an outer bound.

Why no feasible tour leaves its prism: a car that is at a spot sooner can wait and then make any move that a later one
makes, even where a later departure is faster. So the forward pass needs only the earliest step at each spot, and the
backward pass only the latest. Costs play no part.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.spacetime.capacity import Direction, is_congested
from happviz.spacetime.crews import Crew, Roster, build_roster, union
from happviz.spacetime.moves import Move, road_moves, stop_move
from happviz.spacetime.roads import Roads, build_roads, reduce_roads
from happviz.spacetime.states import State, goals_met, riders, transitions

MAX_WORK = 400_000  # moves tried, over all of a household's crews
_MAX_COMBINATIONS = 200_000


class Spot(NamedTuple):
    """A place in a state. Waiting at home is free only once the tour is `under_way`."""

    place: str
    state: State
    under_way: bool = True
    must_stop: bool = False  # just driven into a zone
    queue: tuple[Direction, ...] = ()  # the direction of a link with limited storage that the car is still on


@dataclass(frozen=True)
class Prism:
    """What one crew can reach and still finish the day.

    `spans` has each spot's first and last step, `moves` each (from, move, to), and `ends` the spots where a tour ends.
    Without `tracks_own` there were too many states to record the driver's own activities, and their slots stay 0.
    """

    crew: Crew
    origin: Spot
    spans: dict[Spot, tuple[int, int]]
    moves: list[tuple[Spot, Move, Spot]]
    ends: list[Spot]
    tracks_own: bool

    @property
    def exact(self) -> bool:
        """Whether nothing was left to the solvers."""
        return self.tracks_own and self.crew.budget is None and not any(t.duration_binds for t in self.crew.tasks)


@dataclass(frozen=True)
class Prisms:
    """A household's prisms. If no day is `feasible`, they show what each crew can reach with nothing required."""

    roster: Roster
    roads: Roads
    prisms: list[Prism]
    feasible: bool


class _WorkLimit:
    """Counts the work done. `tick` is called now and then, and may raise."""

    def __init__(self, limit: int, tick: Callable[[], None] | None) -> None:
        self.left, self._tick, self._since = limit, tick, 0

    def spend(self, work: int) -> None:
        self.left, self._since = self.left - work, self._since + work
        if self.left < 0:
            raise LimitError(
                "The space-time-state network is too large to build. "
                "Narrow the windows, name who does what, or use the dp engine."
            )
        if self._tick and self._since > 5000:
            self._since = 0
            self._tick()


class _Reach:
    """The forward pass: the earliest step at each spot."""

    def __init__(self, scenario: Scenario, roads: Roads, crew: Crew, tracks_own: bool, work_limit: _WorkLimit) -> None:
        self.work_limit = work_limit
        self.scenario, self.crew, self.tracks_own = scenario, crew, tracks_own
        self.origin = Spot(crew.home, (0,) * len(crew.tasks), under_way=False)
        self.deadline = crew.home_by - crew.park_time
        self.earliest: dict[Spot, int] = {}
        self.into: dict[Spot, list[tuple[Spot, Move]]] = {}
        self._stops: dict[State, dict[str, list[tuple[Move, State]]]] = {}
        zones = roads.zones - {crew.home}
        drives: dict[str, list[Move]] = {}
        heap = [(crew.depart[0] + crew.leave_time, self.origin)]
        while heap:
            step, spot = heappop(heap)
            if spot in self.earliest:
                continue
            self.earliest[spot] = step
            if spot.place not in drives:
                drives[spot.place] = [move for road in roads.out[spot.place] for move in road_moves(road)]
            moves = [
                *((m, spot.state) for m in drives[spot.place] if not spot.must_stop),
                *self.stops(spot),
            ]
            self.work_limit.spend(1 + len(moves))
            for move, state in moves:
                begin = max(step, move.first)
                arrival = max(begin + move.time, move.not_before)
                if begin <= move.last and arrival <= self.deadline:
                    on = move.road and move.head != crew.home and scenario.links[move.road.links[0]].storage is not None
                    queue = ((move.road.links[0], spot.place),) if move.road and on else ()
                    head = Spot(move.head, state, True, bool(move.road) and move.head in zones, queue)
                    self.into.setdefault(head, []).append((spot, move))
                    if head not in self.earliest:
                        heappush(heap, (arrival, head))
        self.ends = [s for s in self.earliest if s.place == crew.home and s.under_way and 1 not in s.state]

    def stops(self, spot: Spot) -> list[tuple[Move, State]]:
        """The stops that may be made at a spot, each with the state after it."""
        if spot.state not in self._stops:
            by_place = self._stops[spot.state] = {}
            self.work_limit.spend(len(self.crew.tasks))
            for slot, state in transitions(self.crew.tasks, self.crew.seats, spot.state):
                task = self.crew.tasks[slot]
                if task.possible:
                    move = stop_move(self.scenario, task, pick_up=spot.state[slot] == 1)
                    after = state if self.tracks_own or not task.own else spot.state
                    by_place.setdefault(move.head, []).append((move, after))
        return self._stops[spot.state].get(spot.place, [])

    def prism(self, ends: list[Spot]) -> Prism:
        """The backward pass: the latest step at each spot from which one of `ends` is reached in time."""
        spans: dict[Spot, tuple[int, int]] = {}
        moves = []
        heap = sorted((-self.deadline, end) for end in ends)
        while heap:
            negated, head = heappop(heap)
            if head in spans:
                continue
            spans[head] = (self.earliest[head], -negated)
            for tail, move in self.into.get(head, ()):
                begin = min(move.last, -negated - move.time)
                if move.not_before <= -negated and begin >= max(move.first, self.earliest[tail]):
                    moves.append((tail, move, head))
                    heappush(heap, (-begin, tail))
        return Prism(self.crew, self.origin, spans, moves, ends, self.tracks_own)

    def masks(self, roster: Roster, end: Spot) -> Iterator[int]:
        """The goals, people and vehicle that a tour to this end takes up, for each vehicle."""
        crew = self.crew
        people = union(roster.people[name] for name in (crew.driver, *riders(crew.tasks, end.state)))
        return (goals_met(crew.tasks, end.state) | people | roster.vehicles[name] for name, _ in crew.vehicles)


def build_prisms(
    scenario: Scenario,
    household: Household,
    roads: Roads | None = None,
    limit: int = MAX_WORK,
    tick: Callable[[], None] | None = None,
    coarsen: bool = True,
) -> Prisms:
    """The prism of each crew, cut to the tours that the rest of the household can complete to a feasible day.

    With too many states, and if it may `coarsen`, it stops tracking the drivers' own activities.
    """
    roads = roads or build_roads(scenario)
    roads = roads if is_congested(scenario) else reduce_roads(scenario, roads, household)
    roster = build_roster(scenario, household)

    def explore(tracks_own: bool) -> list[_Reach]:
        work_limit = _WorkLimit(limit, tick)
        return [_Reach(scenario, roads, crew, tracks_own, work_limit) for crew in roster.crews]

    try:
        reaches = explore(tracks_own=True)
    except LimitError:
        if not coarsen:
            raise
        reaches = explore(tracks_own=False)
    ends = [_completable(roster, reaches, reach) for reach in reaches]
    feasible = any(ends) or not roster.required
    prisms = [reach.prism(own if feasible else reach.ends) for reach, own in zip(reaches, ends, strict=True)]
    return Prisms(roster, roads, [prism for prism in prisms if prism.ends], feasible)


def _completable(roster: Roster, reaches: list[_Reach], reach: _Reach) -> list[Spot]:
    """The ends of one crew that leave the other drivers able to meet the remaining required goals.

    In a feasible day each other driver stays home or makes a tour to one of their own ends, and no two tours overlap.
    All such choices are tried, so an end that fits none is in no feasible day. Goals that the states do not track
    count as met, and with too many choices every end is kept.
    """
    untracked = union(task.goal for r in reaches if not r.tracks_own for task in r.crew.tasks if task.own)
    required = roster.required & ~untracked
    others = {0}
    for driver in dict.fromkeys(r.crew.driver for r in reaches if r.crew.driver != reach.crew.driver):
        tours = {m for r in reaches if r.crew.driver == driver for end in r.ends for m in r.masks(roster, end)}
        if len(others) * len(tours) > _MAX_COMBINATIONS:
            return reach.ends
        others |= {taken | tour for taken in others for tour in tours if not taken & tour}
    by_goals: dict[int, list[int]] = {}
    for taken in others:
        by_goals.setdefault(taken & required, []).append(taken)
    return [
        end
        for end in reach.ends
        if any(not mask & taken for mask in reach.masks(roster, end) for taken in by_goals.get(required & ~mask, ()))
    ]
