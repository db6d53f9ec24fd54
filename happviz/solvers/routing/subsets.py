"""One or two alike movers and a few activities with wide windows, by dynamic programming over all their sets at once.

Such days are where CP-SAT is weakest, since its relaxation hardly sees the clock. Waiting is taken to be free, and up
to two passengers to be interchangeable, so the result is a bound. A set of activities is a bit mask, and each step
works on whole arrays of labels. `Routing.suits_subsets` says when it applies.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from happviz.runtime.deadline import Deadline
from happviz.solvers.everyday.cast import members
from happviz.solvers.routing.problem import Routing, Stop, Visit
from happviz.spacetime.crews import union

_MOST_LABELS = 1_500_000
_MOST_STEPS = 1 << 14  # a later step of readiness counts as this one, so that a label's key fits 64 bits


class Labels(NamedTuple):
    """Partial routes, as columns. Activities are numbered, and home, or no activity, is the number after the last.

    Passengers wait at `a` and `b`, with a <= b, from the steps `a_ready` and `b_ready` (0 once past). `riders` is
    the most that have waited at once. `stop` is the last stop, and `parent` the row of the label before.
    """

    sets: Any
    last: Any
    step: Any
    cost: Any
    a: Any
    a_ready: Any
    b: Any
    b_ready: Any
    riders: Any
    stop: Any
    parent: Any

    def rows(self, which: Any) -> "Labels":
        """Some of the labels. A column that is one number stands for all of them."""
        return Labels(*(column[which] if np.ndim(column) else np.full(len(which), column) for column in self))


def _best_subsets(table: Any, bits: list[int]) -> Any:
    """A table over sets, with each entry lowered to the least of those that lack some of `bits`."""
    for bit in bits:
        split = table.reshape(*table.shape[:-1], -1, 2, 1 << bit)
        np.minimum(split[..., 1, :], split[..., 0, :], out=split[..., 1, :])
    return table


def _undominated(keys: Any, steps: Any, costs: Any) -> Any:
    """The rows that are cheaper than every earlier one with their key."""
    if not len(keys):
        return keys
    groups, ranks = (np.unique(column, return_inverse=True)[1] for column in (keys, costs))
    order = np.argsort((groups * (int(steps.max()) + 1) + steps) * len(keys) + ranks)
    falling = ranks[order] - groups[order] * len(keys)  # so that each group begins below all before it
    return order[np.concatenate([[True], falling[1:] < np.minimum.accumulate(falling)[:-1]])]


class _Search:
    def __init__(self, problem: Routing) -> None:
        self.problem, self.mover = problem, problem.movers[0]
        firsts = list({stop.activity: stop for stop in problem.stops if stop.kind != "pick_up"}.values())
        self.number, self.home = {stop.activity: j for j, stop in enumerate(firsts)}, len(firsts)
        places = np.ix_(*[[*(stop.place for stop in firsts), 0]] * 2)
        self.times, self.costs = np.array(problem.times)[places].astype(np.int64), np.array(problem.costs)[places]
        self.prices = np.array([*(stop.cost for stop in firsts), 0.0])
        self.bits = np.array([*(1 << j for j in range(self.home)), 0])
        needed = {a for group, required in problem.goals if required for a in group}
        self.optional = [j for activity, j in self.number.items() if activity not in needed]
        self.everything, self.own = (1 << self.home) - 1, {s.activity for s in problem.stops if s.kind == "own"}
        self.riders = union(stop.riders for stop in problem.stops).bit_count()

    def completions(self, deadline: Deadline) -> Any:
        """By place and set of activities left: the least cost of ending the day with no regard to the clock."""
        sets, costs = np.arange(self.everything + 1), self.costs.astype(np.float32)
        counts = sum(sets >> j & 1 for j in range(self.home))
        table = np.full((self.home + 1, len(sets)), np.inf, np.float32)
        table[:, 0] = costs[:, -1]
        for count in range(1, self.home + 1):
            layer = np.flatnonzero(counts == count)
            best = np.full((self.home + 1, len(layer)), np.inf, np.float32)
            for j in range(self.home):  # without j in the set, this reads an entry that is still infinite
                np.minimum(
                    best, costs[:, j : j + 1] + (table[j, layer & ~(1 << j)] + np.float32(self.prices[j])), out=best
                )
            table[:, layer] = best
            deadline.check("bounding the sets of activities")
        return _best_subsets(table, self.optional)

    def _extended(self, old: Labels, number: int, stop: Stop) -> Labels:
        """The labels that may make a stop next, once they have."""
        j, home = self.number[stop.activity], self.home
        if stop.kind == "pick_up":  # straight after its drop-off, the mover would do better to go themselves
            allowed = ((old.a == j) | (old.b == j)) & ((old.last != j) | (stop.activity not in self.own))
        else:
            allowed = (old.sets >> j & 1 == 0) & (
                (stop.kind == "own") | ((old.b if self.riders > 1 else old.a) == home)
            )
        begin = np.maximum(old.step + self.times[old.last, j], stop.opens)
        rows = np.flatnonzero(allowed & (begin <= stop.closes))
        (sets, last, _, cost, a, a_ready, b, b_ready, riders, _, parent), begin = old.rows(rows), begin[rows]
        if stop.kind == "pick_up":
            begin = np.maximum(begin, np.where(a == j, a_ready, b_ready))
            a, a_ready, b, b_ready = np.where(a == j, b, a), np.where(a == j, b_ready, a_ready), home, 0
        elif stop.kind == "drop_off":
            ready, riders = (
                np.minimum(begin + self.problem.durations[stop.activity], _MOST_STEPS - 1),
                np.maximum(riders, 1 + (a < home)),
            )
            a, a_ready, b, b_ready = (
                np.where(a < j, *pair) for pair in ((a, j), (a_ready, ready), (j, a), (ready, a_ready))
            )
        end, cost = np.maximum(begin + stop.lasts, stop.out), cost + self.costs[last, j] + stop.cost
        new = Labels(
            sets | 1 << j,
            j,
            end,
            cost,
            a,
            a_ready * (a_ready > end),
            b,
            b_ready * (b_ready > end),
            riders,
            number,
            parent,
        )
        return new.rows(np.flatnonzero((begin <= stop.closes) & (end + self.times[j, home] <= self.mover.last)))

    def routes(self, upper: float, deadline: Deadline) -> Labels | None:
        """Every partial route that could be part of a day that costs `upper` or less."""
        rest, home, mover = self.completions(deadline), self.home, self.mover
        upper += 1e-5 * (float(np.abs(rest).max()) + 1)  # the table is in single precision
        waiting = {0: [Labels(0, home, mover.first, mover.cost, home, 0, home, 0, 0, -1, -1).rows(np.arange(1))]}
        kept, count = [], 0
        while waiting:  # by depth, in which an activity counts twice and a drop-off or a pick-up once
            depth = min(waiting)
            new = Labels(*map(np.concatenate, zip(*waiting.pop(depth), strict=True)))
            keys = (
                (((new.sets * 32 + new.last) * 32 + new.a) * 32 + new.b) * 4 + new.riders
            ) * _MOST_STEPS + new.a_ready
            kept.append(new := new.rows(_undominated(keys * _MOST_STEPS + new.b_ready, new.step, new.cost)))
            old, count = new._replace(parent=np.arange(count, count + len(new.sets))), count + len(new.sets)
            for number, stop in enumerate(self.problem.stops):
                new = self._extended(old, number, stop)
                left = (self.everything ^ new.sets) | self.bits[new.a] | self.bits[new.b]
                least = new.cost + rest[new.last, left] - self.prices[new.a] - self.prices[new.b]
                if len(rows := np.flatnonzero(least <= upper)):
                    waiting.setdefault(depth + 1 + (stop.kind == "own"), []).append(new.rows(rows))
                deadline.check(f"{count:,} labels over sets of activities")
                if count + sum(len(part.sets) for parts in waiting.values() for part in parts) > _MOST_LABELS:
                    return None
        return Labels(*map(np.concatenate, zip(*kept, strict=True)))

    def visits(self, labels: Labels, row: int, mover: int, riders: Sequence[int]) -> list[Visit]:
        """The route that ends with a label. Its stops may begin later, so long as it ends no later."""
        found: list[Visit] = []
        free, picks, times = list(riders), {}, self.problem.times
        while (number := labels.stop[row]) >= 0:
            stop, row, end = self.problem.stops[number], labels.parent[row], int(labels.step[row])
            first = max(stop.opens, int(labels.step[row] + self.times[labels.last[row], self.number[stop.activity]]))
            last = found[-1].last - int(times[stop.place][found[-1].stop.place]) if found else end
            last, person = min(stop.closes, last - stop.lasts), mover
            if stop.kind == "pick_up":
                person, _ = picks[stop.activity] = free.pop(), last
            elif stop.kind == "drop_off":
                person, due = picks[stop.activity]
                last, free = min(last, due - self.problem.durations[stop.activity]), [*free, person]
            found.append(Visit(stop, first, last, person))
        return found[::-1]


def best_routes(problem: Routing, upper: float, deadline: Deadline) -> tuple[float, list[Visit]] | None:
    """A bound, and if it is below `upper`, routes that reach it. None if there are too many labels."""
    search = _Search(problem)
    apart = [goal for goal in problem.goals if not search.number.keys() & goal[0]]
    fixed = problem._replace(stops=[], goals=apart).plain_bound
    if (labels := search.routes(upper - fixed, deadline)) is None:
        return None
    ended = np.where((labels.a == search.home) & (labels.sets > 0), labels.cost + search.costs[labels.last, -1], np.inf)
    alone = np.full((search.riders + 1, search.everything + 1), np.inf)  # by the passengers that it may use, and set
    np.minimum.at(alone, (labels.riders, labels.sets), ended)
    alone[:, 0] = 0
    alone = np.minimum.accumulate(alone)
    other = (
        alone.copy() if problem.most_routes == 2 else np.where(np.arange(alone.shape[1]), np.inf, np.zeros_like(alone))
    )
    totals = alone + _best_subsets(other.copy(), search.optional)[::-1, ::-1]
    used, first = map(int, np.unravel_index(totals.argmin(), totals.shape))
    if not totals[used, first] + fixed < upper:
        return upper, []
    sets, left = np.arange(alone.shape[1]), search.everything ^ first
    needed = left & ~union(1 << j for j in search.optional)
    second = int(
        np.where((sets & ~left == 0) & (sets & needed == needed), other[search.riders - used], np.inf).argmin()
    )
    people = union(stop.riders for stop in problem.stops)
    riders, visits = members(people), []
    for mover, chosen, own in zip(problem.movers, (first, second), (riders[:used], riders[used:]), strict=False):
        row = int(np.where((labels.sets == chosen) & (labels.riders <= len(own)), ended, np.inf).argmin())
        visits += search.visits(labels, row, mover.person, own) if chosen else []
    return float(totals[used, first]) + fixed, visits
