"""The routing problem for one or two alike travellers, by dynamic programming over all sets of activities at once.

Days with wide windows are where CP-SAT is weakest, since its relaxation hardly sees the clock. A set of activities is a
bit mask, and each step works on whole numpy arrays of labels.

Why it is a bound: it solves the routing problem exactly, but for three things that only help. Waiting is free, any
passenger may do any passenger's activity, and seats are not counted. It assumes `RoutingProblem.suits_subsets`: the
travellers are alike and may make every stop, so one table of routes serves both; each goal is one activity at one
place; and there are two passengers at most, each of whom stays with one driver.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from happviz.runtime.deadline import Deadline
from happviz.solvers.routing.problem import HOME, RoutingProblem, Stop, TimedStop, people_in
from happviz.spacetime.crews import union

_MOST_LABELS = 1_500_000
_MOST_STEPS = 1 << 14  # a later step of readiness counts as this one, which only helps, so that a key fits 64 bits
Column = Any  # a numpy array with one entry for each label, or one number for all of them


class BestRoutes(NamedTuple):
    """A lower bound on the routing problem, and the stops of routes that reach it. No stops if they beat nothing."""

    bound: float
    stops: list[TimedStop]


class _Waiting(NamedTuple):
    """A passenger who waits to be fetched from an `activity`, and is `ready` from some step."""

    activity: Column
    ready: Column

    def unless(self, condition: Column, other: "_Waiting") -> "_Waiting":
        """This one, but the `other` in the rows where a condition holds."""
        return _Waiting(
            np.where(condition, other.activity, self.activity), np.where(condition, other.ready, self.ready)
        )


class Labels(NamedTuple):
    """Partial routes, as columns. Activities are numbered, and home, or no activity, is the number after the last.

    Up to two passengers wait to be fetched. The *first* is the one whose activity has the lower number. For example,
    with three activities, a route that has done activity 0 and then left a child at activity 2 has `begun` 0b101,
    `last` 2, `first_waits_at` 2 and `second_waits_at` 3, for nobody.
    """

    begun: Column  # the set of activities
    last: Column  # the activity of the last stop
    step: Column  # at which that stop ends
    cost: Column
    first_waits_at: Column
    first_ready: Column  # the step from which that passenger may be fetched; 0 once it is past
    second_waits_at: Column
    second_ready: Column
    passengers: Column  # the most that have waited at once
    stop: Column  # the number of the last stop in the problem
    parent: Column  # the row of the label before

    def rows(self, which: Column) -> "Labels":
        """Some of the labels."""
        return Labels(*(column[which] if np.ndim(column) else np.full(len(which), column) for column in self))

    def keys(self) -> Column:
        """One number for all that two labels must share if either is to dominate the other."""
        places = ((self.begun * 32 + self.last) * 32 + self.first_waits_at) * 32 + self.second_waits_at
        return ((places * 4 + self.passengers) * _MOST_STEPS + self.first_ready) * _MOST_STEPS + self.second_ready


def _stacked(parts: Sequence[Labels]) -> Labels:
    return Labels(*map(np.concatenate, zip(*parts, strict=True)))


def _best_subsets(table: Any, optional: list[int]) -> Any:
    """A table over sets, changed in place: each entry is the least of those that lack some `optional` bits."""
    for bit in optional:
        split = table.reshape(*table.shape[:-1], -1, 2, 1 << bit)
        np.minimum(split[..., 1, :], split[..., 0, :], out=split[..., 1, :])
    return table


def _undominated(labels: Labels) -> Labels:
    """Dominance: a label goes if one with its key is no later and no dearer. That one can wait for free.

    Sorted by key, then step, then cost, a label stays only if it is cheaper than all before it with its key.
    """
    count = len(labels.step)
    groups, ranks = (np.unique(column, return_inverse=True)[1] for column in (labels.keys(), labels.cost))
    order = np.argsort((groups * (int(labels.step.max()) + 1) + labels.step) * count + ranks, kind="stable")
    falling = ranks[order] - groups[order] * count  # so that each group begins below all before it
    return labels.rows(order[np.concatenate([[True], falling[1:] < np.minimum.accumulate(falling)[:-1]])])


class _RouteTable:
    """All the routes of one traveller that are worth knowing."""

    def __init__(self, problem: RoutingProblem) -> None:
        self.problem, self.traveller = problem, problem.travellers[0]
        firsts = list({stop.activity: stop for stop in problem.stops if stop.kind != "pick_up"}.values())
        self.number, self.home = {stop.activity: j for j, stop in enumerate(firsts)}, len(firsts)
        places = [*(stop.place for stop in firsts), HOME]
        self.times = np.array(problem.times)[np.ix_(places, places)].astype(np.int64)
        self.costs = np.array(problem.costs)[np.ix_(places, places)]
        self.stop_costs = np.array([*(stop.cost for stop in firsts), 0.0])
        self.bits = np.array([*(1 << j for j in range(self.home)), 0])
        required = {activity for goal in problem.goals if goal.required for activity in goal.activities}
        self.optional = [j for activity, j in self.number.items() if activity not in required]
        self.everything = (1 << self.home) - 1
        self.own = {stop.activity for stop in problem.stops if stop.kind == "own"}
        self.passengers = people_in(union(stop.passengers for stop in problem.stops))

    def _completions(self, deadline: Deadline) -> Any:
        """By place and set of activities left: the least cost of doing them and going home, whatever the clock.

        It bounds the rest of the day for two travellers as well: put end to end, their routes are one such route, and
        leaving out the call at home between them costs no more.
        """
        sets, costs = np.arange(self.everything + 1), self.costs.astype(np.float32)
        sizes = sum(sets >> j & 1 for j in range(self.home))
        table = np.full((self.home + 1, len(sets)), np.inf, np.float32)
        table[:, 0] = costs[:, -1]
        for size in range(1, self.home + 1):
            layer = np.flatnonzero(sizes == size)
            best = np.full((self.home + 1, len(layer)), np.inf, np.float32)
            for j in range(self.home):  # without j in the set, this reads an entry that is still infinite
                onward = table[j, layer & ~(1 << j)] + np.float32(self.stop_costs[j])
                np.minimum(best, costs[:, j : j + 1] + onward, out=best)
            table[:, layer] = best
            deadline.check("bounding the sets of activities")
        return _best_subsets(table, self.optional)

    def _may_make(self, old: Labels, stop: Stop) -> Column:
        """Which labels may make a stop next, windows aside.

        Dominance: a pick-up straight after its drop-off is left out if the traveller may do the activity themselves,
        which ends no later and costs no more.
        """
        j = self.number[stop.activity]
        if stop.kind == "pick_up":
            waiting_here = (old.first_waits_at == j) | (old.second_waits_at == j)
            return waiting_here & (old.last != j) if stop.activity in self.own else waiting_here
        not_begun = old.begun >> j & 1 == 0
        if stop.kind == "own":
            return not_begun
        last_to_be_left = old.second_waits_at if len(self.passengers) > 1 else old.first_waits_at
        return not_begun & (last_to_be_left == self.home)

    def _extended(self, old: Labels, number: int, stop: Stop) -> Labels:
        """The labels that can make a stop next, once they have."""
        j, home = self.number[stop.activity], self.home
        begin = np.maximum(old.step + self.times[old.last, j], stop.opens)
        rows = np.flatnonzero(self._may_make(old, stop) & (begin <= stop.closes))
        old, begin = old.rows(rows), begin[rows]
        first, second = _Waiting(old.first_waits_at, old.first_ready), _Waiting(old.second_waits_at, old.second_ready)
        passengers = old.passengers
        if stop.kind == "pick_up":
            first_is_fetched = first.activity == j
            begin = np.maximum(begin, np.where(first_is_fetched, first.ready, second.ready))
            first, second = first.unless(first_is_fetched, second), _Waiting(home, 0)
        elif stop.kind == "drop_off":
            dropped = _Waiting(j, np.minimum(begin + self.problem.lifts.least_stays[stop.activity], _MOST_STEPS - 1))
            passengers = np.maximum(passengers, np.where(first.activity < home, 2, 1))
            comes_first = j < first.activity
            first, second = first.unless(comes_first, dropped), dropped.unless(comes_first, first)
        end = np.maximum(begin + stop.length, stop.not_before)
        new = Labels(
            begun=old.begun | 1 << j,
            last=j,
            step=end,
            cost=old.cost + self.costs[old.last, j] + stop.cost,
            first_waits_at=first.activity,
            first_ready=np.where(first.ready > end, first.ready, 0),
            second_waits_at=second.activity,
            second_ready=np.where(second.ready > end, second.ready, 0),
            passengers=passengers,
            stop=number,
            parent=old.parent,
        )
        return new.rows(np.flatnonzero((begin <= stop.closes) & (end + self.times[j, home] <= self.traveller.last)))

    def _start(self) -> Labels:
        """The one label of a traveller who has not left home."""
        return Labels(
            begun=0,
            last=self.home,
            step=self.traveller.first,
            cost=self.traveller.cost,
            first_waits_at=self.home,
            first_ready=0,
            second_waits_at=self.home,
            second_ready=0,
            passengers=0,
            stop=-1,
            parent=-1,
        ).rows(np.arange(1))

    def _least_totals(self, labels: Labels, completions: Any) -> Column:
        """A lower bound on any day that has a label in it: its cost, and the completion of what it leaves.

        Those who wait must still be called for, but their activities' costs are counted already.
        """
        first, second = labels.first_waits_at, labels.second_waits_at
        left = (self.everything ^ labels.begun) | self.bits[first] | self.bits[second]
        return labels.cost + completions[labels.last, left] - self.stop_costs[first] - self.stop_costs[second]

    def labels(self, to_beat: float, deadline: Deadline) -> Labels | None:
        """Every partial route that could be part of a day that costs `to_beat` or less. None if there are too many."""
        completions = self._completions(deadline)
        largest_sum = np.abs(self.stop_costs).sum() + (self.home + 1) * self.costs.max()
        to_beat += 1e-5 * (float(largest_sum) + 1)  # the completions are in single precision
        pending = {0: [self._start()]}  # by depth: an activity counts two, a drop-off or a pick-up one
        kept, count = [], 0
        while pending:
            depth = min(pending)
            layer = _undominated(_stacked(pending.pop(depth)))
            kept.append(layer)
            layer = layer._replace(parent=np.arange(count, count + len(layer.step)))  # its rows among all that are kept
            count += len(layer.step)
            for number, stop in enumerate(self.problem.stops):
                new = self._extended(layer, number, stop)
                if len(rows := np.flatnonzero(self._least_totals(new, completions) <= to_beat)):
                    pending.setdefault(depth + (2 if stop.kind == "own" else 1), []).append(new.rows(rows))
                deadline.check(f"{count:,} labels over sets of activities")
                if count + sum(len(part.step) for parts in pending.values() for part in parts) > _MOST_LABELS:
                    return None
        return _stacked(kept)

    def timed_stops(self, labels: Labels, row: int, traveller: int, passengers: Sequence[int]) -> list[TimedStop]:
        """The route that ends with a label. Its stops may begin later, so long as it ends no later."""
        backwards: list[TimedStop] = []
        free, fetched = list(passengers), {}
        while (number := labels.stop[row]) >= 0:
            stop, end, row = self.problem.stops[number], int(labels.step[row]), labels.parent[row]
            first = max(stop.opens, int(labels.step[row] + self.times[labels.last[row], self.number[stop.activity]]))
            if backwards:
                end = backwards[-1].last - int(self.problem.times[stop.place][backwards[-1].stop.place])
            last, person = min(stop.closes, end - stop.length), traveller
            if stop.kind == "pick_up":
                person = free.pop()
                fetched[stop.activity] = person, last
            elif stop.kind == "drop_off":
                person, fetched_at = fetched[stop.activity]
                last = min(last, fetched_at - self.problem.lifts.least_stays[stop.activity])
                free.append(person)
            backwards.append(TimedStop(stop, first, last, person))
        return backwards[::-1]


def best_routes(problem: RoutingProblem, to_beat: float, deadline: Deadline) -> BestRoutes | None:
    """The best routes if they cost less than `to_beat`, or else `to_beat` as the bound. None with too many labels."""
    table = _RouteTable(problem)
    off_route = problem.cost_without_travel([g for g in problem.goals if table.number.keys().isdisjoint(g.activities)])
    if off_route == math.inf:
        return BestRoutes(math.inf, [])
    if (labels := table.labels(to_beat - off_route, deadline)) is None:
        return None
    may_end = (labels.first_waits_at == table.home) & (labels.begun > 0)
    ended = np.where(may_end, labels.cost + table.costs[labels.last, -1], np.inf)
    # The best route for each number of passengers that it may use, and each set of activities.
    best_route = np.full((len(table.passengers) + 1, table.everything + 1), np.inf)
    best_route[:, 0] = 0
    stays_home = best_route.copy()
    np.minimum.at(best_route, (labels.passengers, labels.begun), ended)
    best_route = np.minimum.accumulate(best_route)
    # Symmetry: the travellers are alike, so the same table serves the second, if there may be one.
    second_route = best_route if problem.most_routes == 2 else stays_home
    # Read backwards, a table gives the second traveller the passengers and the activities that the first leaves.
    totals = best_route + _best_subsets(second_route.copy(), table.optional)[::-1, ::-1]
    used, first_set = map(int, np.unravel_index(totals.argmin(), totals.shape))
    if not (cost := float(totals[used, first_set]) + off_route) < to_beat:
        return BestRoutes(to_beat, [])
    sets, left = np.arange(table.everything + 1), table.everything ^ first_set
    required = left & ~union(1 << j for j in table.optional)
    fitting = (sets & ~left == 0) & (sets & required == required)
    second_set = int(np.where(fitting, second_route[len(table.passengers) - used], np.inf).argmin())
    shares = ((first_set, table.passengers[:used]), (second_set, table.passengers[used:]))
    stops: list[TimedStop] = []
    travellers = iter(problem.travellers)
    for chosen, passengers in shares:
        if chosen:
            row = np.where((labels.begun == chosen) & (labels.passengers <= len(passengers)), ended, np.inf).argmin()
            stops += table.timed_stops(labels, int(row), next(travellers).person, passengers)
    return BestRoutes(cost, stops)
