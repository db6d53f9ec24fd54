"""A* search over partial days. A finished day is optimal once no waiting state has a lower bound below its cost."""

import math
from collections.abc import Generator, Iterable
from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple, Protocol

from happviz.solvers.everyday.configuration import Configuration, Configurations
from happviz.solvers.everyday.moves import Moves
from happviz.solvers.everyday.state import State
from happviz.solvers.everyday.state_space import StateSpace
from happviz.solvers.everyday.timing import EPSILON, Timing, lead_over, least_cost, make
from happviz.solvers.outcome import COST_TOLERANCE

_TIES_TRIED = 150


class Bound(Protocol):
    """What no day that begins with a state can beat."""

    def of(self, configuration: Configuration, timing: Timing, still_open: int) -> tuple[float, int]:
        """The bound, and the open activities that are still within someone's reach."""

    def regret(self, p: int, here: int, there: int) -> float:
        """How much it rises at least if a person next goes from one place to another on their own."""


class _Entry(NamedTuple):
    """A state that waits its turn: lowest bound first, then the deepest, the earliest and the oldest.

    With no `configuration`, it stands for own trips whose states are not built yet, and `state` yields those.
    """

    bound: float
    minus_depth: int
    sum_of_clocks: int
    serial: int
    configuration: Configuration | None
    state: Any


class DaySearch:
    """Call `prove` and `dive` in any order. `upper` is the cost to beat, and `best` the day that costs it, if any.

    A search that takes over from an `earlier` one keeps its best day. One that is given `todo` starts with only those
    activities open, and may take over the `configurations` of other searches with the same bound.
    """

    def __init__(
        self,
        space: StateSpace,
        bound: Bound,
        earlier: "DaySearch | None" = None,
        *,
        configurations: Configurations | None = None,
        todo: int | None = None,
    ) -> None:
        self.household, self._bound = space.household, bound
        self._configurations = configurations or Configurations(space)
        self._moves = Moves(space, self._configurations)
        self.best: State | None = earlier.best if earlier else None
        self.upper: float = earlier.upper if earlier else math.inf
        self.states = self.expanded = 0
        self._floor = -math.inf
        self._heap: list[_Entry] = []
        self._rivals: dict[tuple[Configuration, int], list[State]] = {}  # expanded, by their open required activities
        if start := self._moves.start(todo):
            self._add([start], 0)
        self._raise_floor()

    def _raise_floor(self) -> None:
        """Note the lowest bound. Only between expansions does the heap hold every state, and one may be cut short."""
        self._floor = max(self._floor, self._heap[0].bound) if self._heap else math.inf

    @property
    def lower(self) -> float:
        """No day costs less."""
        return self.upper if self.proven else self._floor

    @property
    def held(self) -> int:
        """The states in memory."""
        return len(self._heap) + self.expanded

    @property
    def proven(self) -> bool:
        """Whether nothing can beat `upper`."""
        return self._floor >= self.upper - COST_TOLERANCE

    def _add(self, states: Iterable[State], minus_depth: int, least: float = -math.inf) -> None:
        configuration_of, bound_of, heap = self._configurations.of, self._bound.of, self._heap
        for state in states:
            self.states += 1
            timing, whereabouts, tours, at_doors, idle, still_open, trips = state
            configuration = configuration_of(state)
            if configuration.all_home and not still_open & self.household.required:
                self._finish(state)
            if now := configuration.caught_up(timing, still_open):
                bound, still_open = bound_of(configuration, now, still_open)
                bound = bound if bound > least else least
                if bound <= self.upper + EPSILON and bound < math.inf:
                    state = make(State, (now, whereabouts, tours, at_doors, idle, still_open, trips))
                    entry = round(bound, 7), minus_depth, sum(now.clocks), self.states, configuration, state
                    heappush(heap, make(_Entry, entry))

    def _finish(self, state: State) -> None:
        cost = least_cost(state.timing)
        fewer_trips = self.best and cost < self.upper + EPSILON and state.trips < self.best.trips
        if cost < self.upper - EPSILON or fewer_trips:
            self.best, self.upper = state, cost

    def _is_dominated(self, state: State, rivals: list[State]) -> bool:
        """Dominance: a rival has everyone in the same places, and the same required activities left.

        If it also has all of this state's optional ones open, it can go on in any way that this state can. `lead_over`
        tells whether it is then sure to cost no more. Of two that tie, the one with fewer trips stays.
        """
        for rival in rivals:
            if not state.still_open & ~rival.still_open:
                lead = lead_over(rival.timing, state.timing)
                if lead > EPSILON or (lead > -EPSILON and rival.trips <= state.trips):
                    return True
        return False

    def _expand(self, entry: _Entry) -> None:
        bound, minus_depth, _, _, configuration, state = entry
        if configuration is None:
            self._add(state, minus_depth, bound)
            return
        rivals = self._rivals.setdefault((configuration, state.still_open & self.household.required), [])
        if self._is_dominated(state, rivals):
            return
        rivals.append(state)
        self.expanded += 1
        states, own_trips = self._moves.following(state, configuration)
        self._add(states, minus_depth - 1, bound)
        for p, here, there, unbuilt in own_trips:  # a long walk is seldom best, so its states can wait
            if (least := round(bound + self._bound.regret(p, here, there), 7)) <= bound:
                self._add(unbuilt, minus_depth - 1, bound)
            elif least <= self.upper + EPSILON:
                self.states += 1
                heappush(self._heap, make(_Entry, (least, minus_depth - 1, 0, self.states, None, unbuilt)))

    def prove(self, steps: int) -> None:
        """Raise the lower bound, by so many states at most."""
        self._raise_floor()
        for _ in range(steps):
            if self.proven:
                return
            self._expand(heappop(self._heap))
            self._raise_floor()

    def dive(self, steps: int) -> Generator[None, None, None]:
        """Look for a better day, by taking the best state of each depth in turn. It yields after each round."""
        layers: dict[int, list[_Entry]] = {}
        until = self.expanded + steps
        try:
            while self.expanded < until and (self._heap or any(layers.values())):
                minus_depth = 0
                while self._heap or minus_depth >= min(layers, default=1):
                    while self._heap:
                        entry = self._heap.pop()
                        heappush(layers.setdefault(entry.minus_depth, []), entry)
                    layer, before = layers.get(minus_depth, []), self.expanded
                    while layer and self.expanded == before:
                        if (entry := heappop(layer)).bound <= self.upper + EPSILON:
                            self._expand(entry)
                    minus_depth -= 1
                yield
        finally:
            self._heap += [entry for layer in layers.values() for entry in layer if entry.bound <= self.upper + EPSILON]
            heapify(self._heap)

    def break_ties(self) -> None:
        """Once the cost is proven, look a little further for a day that costs the same with fewer trips."""
        for _ in range(_TIES_TRIED):
            if not (self.best and self._heap and self._heap[0].bound <= self.upper + COST_TOLERANCE):
                return
            entry = heappop(self._heap)
            if entry.configuration is None or entry.state.trips < self.best.trips:
                self._expand(entry)
