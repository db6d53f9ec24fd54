"""Best-first search over partial days. A finished day that no waiting state could beat is optimal."""

import math
from collections.abc import Generator, Iterable
from heapq import heapify, heappop, heappush
from typing import Any, Protocol

from happviz.solvers.everyday.configuration import Scene, Stage
from happviz.solvers.everyday.moves import Moves
from happviz.solvers.everyday.state import State, make
from happviz.solvers.everyday.timing import EPSILON, Timing, lead_over

_TIES_TRIED = 150
# The bound, less the depth, the sum of the clocks and a serial number order the entries. Then come the scene and
# the state; or for trips that are put off, None and the states that they lead to.
_Entry = tuple[float, int, int, int, Scene | None, Any]


class Bound(Protocol):
    """What no day that begins with a state can beat."""

    def of(self, scene: Scene, timing: Timing, still_open: int) -> tuple[float, int]:
        """The bound, and the open activities that are still within someone's reach."""

    def regret(self, p: int, here: int, there: int) -> float:
        """How much it rises at least if a person next goes from one place to another on their own."""


class Search:
    """Call `prove` and `dive` in any order. `upper` is the cost to beat, and `best` the day that costs it, if any."""

    def __init__(self, stage: Stage, bound: Bound, earlier: "Search | None" = None) -> None:
        self.stage, self.cast, self.moves, self.bound = stage, stage.cast, Moves(stage), bound
        self.best: State | None = earlier.best if earlier else None
        self.upper: float = earlier.upper if earlier else math.inf
        self.states = self.expanded = 0
        self._floor = -math.inf
        self._heap: list[_Entry] = []
        if start := self.moves.start():
            self._add([start], 0)
        self._raise_floor()

    def _raise_floor(self) -> None:
        """Only between expansions does the heap hold every state, and one may be cut short."""
        self._floor = max(self._floor, self._heap[0][0]) if self._heap else math.inf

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
        return self._floor >= self.upper - 1e-6

    def _add(self, states: Iterable[State], depth: int) -> None:
        scene_of, bound, heap = self.stage.scene, self.bound.of, self._heap
        for state in states:
            self.states += 1
            scene, still_open = scene_of(state), state.open
            if scene.at_home and not still_open & self.cast.required:
                self._finish(state)
            if timing := scene.caught_up(state.timing, still_open):
                value, still_open = bound(scene, timing, still_open)
                if value <= self.upper + EPSILON and value < math.inf:
                    state = make(State, (timing, *state[1:5], still_open, state.trips))
                    heappush(heap, (round(value, 6), depth, sum(timing.clocks), self.states, scene, state))

    def _finish(self, state: State) -> None:
        cost = state.timing.cost - self.cast.waiting * sum([size * cap for size, cap, _ in state.timing.pulls])
        plainer = self.best and cost < self.upper + EPSILON and state.trips < self.best.trips
        if cost < self.upper - EPSILON or plainer:
            self.best, self.upper = state, cost

    def _expand(self, entry: _Entry) -> None:
        value, depth, _, _, scene, state = entry
        if scene is None:
            self._add(state, depth)
            return
        rivals, waiting = scene.rivals.setdefault(state.open & self.cast.required, []), self.cast.waiting
        for other in rivals:
            if not state.open & ~other.open:
                lead = lead_over(other.timing, state.timing, waiting)
                if lead > EPSILON or (lead > -EPSILON and other.trips <= state.trips):
                    return
        rivals.append(state)
        self.expanded += 1
        states, walks = self.moves.following(state, scene)
        self._add(states, depth - 1)
        for p, here, there, later in walks:
            if (least := round(value + self.bound.regret(p, here, there), 6)) <= value:
                self._add(later, depth - 1)
            elif least <= self.upper + EPSILON:
                self.states += 1
                heappush(self._heap, (least, depth - 1, 0, self.states, None, later))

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
                depth = 0
                while self._heap or depth >= min(layers, default=1):
                    while self._heap:
                        heappush(layers.setdefault(self._heap[-1][1], []), self._heap.pop())
                    layer, before = layers.get(depth, []), self.expanded
                    while layer and self.expanded == before:
                        if (entry := heappop(layer))[0] <= self.upper + EPSILON:
                            self._expand(entry)
                    depth -= 1
                yield
        finally:
            self._heap += [entry for layer in layers.values() for entry in layer if entry[0] <= self.upper + EPSILON]
            heapify(self._heap)

    def break_ties(self) -> None:
        """Once the cost is proven, look a little further for a day that costs the same with fewer trips."""
        for _ in range(_TIES_TRIED):
            if not (self.best and self._heap and self._heap[0][0] <= self.upper + 1e-6):
                return
            entry = heappop(self._heap)
            if entry[4] is None or entry[5].trips < self.best.trips:
                self._expand(entry)
