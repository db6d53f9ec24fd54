"""One or two alike movers and a few stops with wide windows, by dynamic programming over all sets of stops at once.

Such days are where CP-SAT is weakest, since its relaxation hardly sees the clock. Waiting is taken to be free, so the
result is a bound. A set of stops is a bit mask, and each step works on whole arrays of labels.
"""

from typing import Any

import numpy as np

from happviz.solvers.outcome import Watch
from happviz.solvers.routing.problem import Routing

_MOST_STOPS = 17
_MOST_LABELS = 1_500_000


def suits(problem: Routing) -> bool:
    """Whether each goal is one stop that any mover may make, and the movers are alike."""
    everyone = sum(1 << mover.person for mover in problem.movers)
    stopping = {stop.activity for stop in problem.stops}
    return (
        0 < len(problem.stops) <= _MOST_STOPS
        and problem.most_routes in (1, 2)
        and len({mover[1:4] for mover in problem.movers}) == 1
        and all(stop.kind == "own" and stop.movers == everyone for stop in problem.stops)
        and all(len(group) == 1 or not stopping.intersection(group) for group, _ in problem.goals)
    )


def _halves(table: Any, bit: int) -> tuple[Any, Any]:
    """Views of a table over sets: the sets without a stop, and the same sets with it."""
    split = table.reshape(*table.shape[:-1], -1, 2, 1 << bit)
    return split[..., 0, :], split[..., 1, :]


class _Subsets:
    def __init__(self, problem: Routing) -> None:
        self.problem, self.stops, self.size = problem, problem.stops, len(problem.stops)
        places = [*(stop.place for stop in self.stops), 0]  # home comes last
        self.times, self.costs = (np.array(matrix)[np.ix_(places, places)] for matrix in (problem.times, problem.costs))
        needed = {a for group, required in problem.goals if required for a in group}
        self.optional = [j for j, stop in enumerate(self.stops) if stop.activity not in needed]
        self.everything = (1 << self.size) - 1

    def completions(self, watch: Watch) -> Any:
        """By place and set of stops left: the least cost of ending the day with no regard to the clock."""
        size, sets = self.size, np.arange(1 << self.size)
        counts = sum(sets >> j & 1 for j in range(size))
        costs = np.minimum(self.costs, self.costs[:, -1:] + self.costs[-1:, :]).astype(np.float32)
        table = np.full((size + 1, 1 << size), np.inf, np.float32)
        table[:, 0] = costs[:, -1]
        for count in range(1, size + 1):
            layer = np.flatnonzero(counts == count)
            best = np.full((size + 1, len(layer)), np.inf, np.float32)
            for j, stop in enumerate(self.stops):
                onward = np.where(
                    layer >> j & 1, table[j, layer & ~(1 << j)] + np.float32(stop.cost), np.float32(np.inf)
                )
                np.minimum(best, costs[:, j : j + 1] + onward, out=best)
            table[:, layer] = best
            watch.check("bounding the sets of stops")
        for j in self.optional:
            without, with_it = _halves(table, j)
            np.minimum(with_it, without, out=with_it)
        return table

    def layers(self, upper: float, watch: Watch) -> list[tuple[Any, ...]] | None:
        """By number of stops, the routes that could be part of a cheaper day, as (set, last, step, cost, parent)."""
        mover, rest, size = self.problem.movers[0], self.completions(watch), self.size
        upper += 1e-5 * (float(np.abs(rest[np.isfinite(rest)]).max()) + 1)  # the table is in single precision
        layers: list[tuple[Any, ...]] = [
            (np.array([0]), np.array([size]), np.array([float(mover.first)]), np.array([mover.cost]), np.array([0]))
        ]
        while len(layers[-1][0]):
            sets, last, steps, costs, _ = layers[-1]
            parts = []
            for j, stop in enumerate(self.stops):
                parents = np.flatnonzero(~sets >> j & 1)
                cost, grown = costs[parents] + self.costs[last[parents], j] + stop.cost, sets[parents] | 1 << j
                begin = np.maximum(steps[parents] + self.times[last[parents], j], stop.opens)
                end = np.maximum(begin + stop.lasts, stop.out)
                fits = (begin <= stop.closes) & (end + self.times[j, -1] <= mover.last)
                kept = np.flatnonzero(fits & (cost + rest[j, self.everything ^ grown] <= upper))
                kept = kept[_undominated(grown[kept], end[kept], cost[kept])]
                parts.append((grown[kept], np.full(len(kept), j), end[kept], cost[kept], parents[kept]))
            layers.append(tuple(map(np.concatenate, zip(*parts, strict=True))))
            watch.check(f"sets of {len(layers) - 1} stops")
            if sum(len(layer[0]) for layer in layers) > _MOST_LABELS:
                return None
        return layers

    def route(self, layers: list[tuple[Any, ...]], stops: int) -> list[int]:
        """The cheapest route through a set."""
        sets, last, _, costs, _ = layers[depth := stops.bit_count()]
        index, order = np.where(sets == stops, costs + self.costs[last, -1], np.inf).argmin(), []
        for layer in layers[depth:0:-1]:
            order.append(int(layer[1][index]))
            index = layer[4][index]
        return order[::-1]


def _undominated(sets: Any, steps: Any, costs: Any) -> Any:
    """The labels that are cheaper than every earlier one of their set."""
    if not len(sets):
        return sets
    ranks = np.unique(costs, return_inverse=True)[1]
    order = np.argsort((sets * (int(steps.max()) + 1) + steps.astype(np.int64)) * len(sets) + ranks)
    falling = ranks[order] - sets[order] * len(sets)  # so that each set begins below all before it
    return order[np.concatenate([[True], falling[1:] < np.minimum.accumulate(falling)[:-1]])]


def best_routes(problem: Routing, upper: float, watch: Watch) -> tuple[float, list[list[int]]] | None:
    """A bound, and routes that reach it if it is below `upper`. None if there are too many labels."""
    stopping = {stop.activity for stop in problem.stops}
    fixed = problem._replace(
        stops=[], goals=[goal for goal in problem.goals if not stopping.intersection(goal[0])]
    ).plain_bound
    search = _Subsets(problem)
    if (layers := search.layers(upper - fixed, watch)) is None:
        return None
    alone = np.full(search.everything + 1, np.inf)
    for sets, last, _, costs, _ in layers[1:]:
        np.minimum.at(alone, sets, costs + search.costs[last, -1])
    alone[0] = 0
    other = alone.copy() if problem.most_routes == 2 else np.where(np.arange(len(alone)), np.inf, 0)
    second = other.copy()
    for j in search.optional:
        without, with_it = _halves(other, j)
        np.minimum(with_it, without, out=with_it)
    totals = alone + other[::-1]
    if not totals[first := int(totals.argmin())] + fixed < upper:
        return upper, []
    sets, left = np.arange(len(alone)), search.everything ^ first
    needed = left & ~sum(1 << j for j in search.optional)
    fitting = (sets & ~left == 0) & (sets & needed == needed)
    chosen = first, int(np.where(fitting, second, np.inf).argmin())
    return float(totals[first]) + fixed, [search.route(layers, stops) for stops in chosen if stops]
