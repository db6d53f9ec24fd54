"""Good routes soon: take some stops out of the routes, put the best ones back, and repeat.

It plans what travellers do themselves, and the lifts that are required. Its routes are only proposals, and it gives no
bound. It is seeded, so the same tries give the same routes.
"""

import math
import random
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from happviz.solvers.routing.problem import HOME, RoutingProblem, TimedStop

Route = list[int]  # the numbers of one traveller's stops, in order
_MISSED = 1e12  # the cost of a required goal that is left out
_COOLING = 200  # tries, after which dearer routes are welcome again
_LONGEST_STRETCH = 6  # of stops that are taken out of a route at once
_REQUIRED_AND_NARROW, _REQUIRED_AND_WIDE, _OPTIONAL = range(3)  # the order in which stops are put back


class _Gap(NamedTuple):
    """Room in a route: the traveller is free at the place `before` from step `free`, and due at `after` by `due`."""

    before: int
    free: float
    after: int
    due: float


class _Insertion(NamedTuple):
    """What a stop adds to a route at its best position."""

    cost: float
    steps: float
    position: int


class LocalSearch:
    """Call `try_once` again and again, and then `best_stops`.

    Throughout, `t` is a traveller's number in the problem, and `n` a stop's.
    """

    def __init__(self, problem: RoutingProblem) -> None:
        self.problem, self.stops, self.random = problem, list(problem.stops), random.Random(0)
        goal_of = {activity: g for g, goal in enumerate(problem.goals) for activity in goal.activities}
        self.required = {
            g
            for g, goal in enumerate(problem.goals)
            if goal.required and problem.at_home.keys().isdisjoint(goal.activities)
        }
        # The goal of each stop that is planned here.
        self.goal = {n: goal_of[stop.activity] for n, stop in enumerate(self.stops) if stop.kind == "own"}
        for n, stop in enumerate(self.stops):
            if stop.kind == "drop_off" and goal_of[stop.activity] in self.required.difference(self.goal.values()):
                self._add_lift(n, goal_of[stop.activity])
        self.can_meet_all_goals = self.required.issubset(self.goal.values())
        self.routes: list[Route] = [[] for _ in problem.travellers]
        self.best_routes = self.routes
        self.cost = self.best_cost = math.inf
        self._tries = 0
        self._wide = [problem.is_wide(stop) for stop in self.stops]
        sizes = [abs(self.stops[n].cost) + problem.costs[HOME][self.stops[n].place] for n in self.goal]
        self._temperature = 0.3 * sum(sizes) / max(1, len(sizes))

    def _add_lift(self, n: int, goal: int) -> None:
        """Plan a drop-off and its pick-up as two required stops, whose windows leave the activity its time."""
        drop_off, pick_up = self.stops[n : n + 2]
        stay = self.problem.lifts.least_stays[drop_off.activity]
        halfway = (drop_off.opens + stay + pick_up.closes) // 2
        opens = max(pick_up.opens, min(pick_up.closes, drop_off.closes + stay, halfway))
        self.stops[n] = drop_off._replace(closes=min(drop_off.closes, opens - stay))
        self.stops[n + 1] = pick_up._replace(opens=opens)
        fetching = -1 - goal  # a goal of its own
        self.goal |= {n: goal, n + 1: fetching}
        self.required.add(fetching)

    def _is_stray(self, n: int, route: Route) -> bool:
        """Whether a stop is a pick-up by another driver than the drop-off's, which the paper's rules forbid."""
        return self.stops[n].kind == "pick_up" and self.problem.lifts.one_driver_all_day and n - 1 not in route

    def _gaps(self, t: int, route: Route) -> list[_Gap]:
        """The room before each stop of traveller t's route, and before home."""
        traveller, times, stops = self.problem.travellers[t], self.problem.times, [self.stops[n] for n in route]
        free: list[tuple[int, float]] = [(HOME, traveller.first)]
        due: list[tuple[int, float]] = [(HOME, traveller.last)]
        for stop in stops:
            place, step = free[-1]
            begin = max(step + times[place][stop.place], stop.opens)
            free.append((stop.place, max(begin + stop.length, stop.not_before)))
        for stop in reversed(stops):
            place, step = due[-1]
            due.append((stop.place, min(stop.closes, step - times[stop.place][place] - stop.length)))
        return [_Gap(*before, *after) for before, after in zip(free, reversed(due), strict=True)]

    def _insertions(self, t: int, route: Route, candidates: Sequence[int]) -> dict[int, _Insertion]:
        """The best position in traveller t's route for each of some stops that fits into it."""
        times, costs, traveller = self.problem.times, self.problem.costs, self.problem.travellers[t]
        gaps, setting_out = self._gaps(t, route), 0.0 if route else traveller.cost
        found: dict[int, _Insertion] = {}
        for n in candidates:
            stop = self.stops[n]
            if not stop.travellers >> traveller.person & 1:
                continue
            place, opens, closes = stop.place, stop.opens, stop.closes
            best = None
            for position, (before, free, after, due) in enumerate(gaps):
                if (arrival := free + times[before][place]) > closes:
                    break
                end = max((arrival if arrival > opens else opens) + stop.length, stop.not_before) + times[place][after]
                if end <= due:
                    detour = costs[before][place] + costs[place][after] - costs[before][after]
                    insertion = stop.cost + detour + setting_out, end - free - times[before][after], position
                    if best is None or insertion < best:
                        best = insertion
            if best:
                found[n] = _Insertion(*best)
        return found

    def _fill(self, routes: list[Route]) -> None:
        """Insert what is required, narrow windows first, and then what pays, by cost or by gain a step, with noise."""
        goal, chance = self.goal, self.random.random
        met = {goal[n] for route in routes for n in route}
        left = [n for n in goal if goal[n] not in met]
        fits = [self._insertions(t, route, left) for t, route in enumerate(routes)]
        noise = {n: 0.6 + 0.8 * chance() for n in left}
        by_gain_a_step = chance() < 0.7
        loss_allowed = self._temperature * chance()  # a stop that does not pay alone may with its neighbours
        if chance() >= 0.3:
            loss_allowed = 0.0
        while True:
            no_route_left = sum(map(bool, routes)) >= self.problem.most_routes
            best_rank, choice = (math.inf, math.inf), None
            for t, fit in enumerate(fits):
                if no_route_left and not routes[t]:
                    continue
                for n, (cost, steps, position) in fit.items():
                    if self._is_stray(n, routes[t]):
                        continue
                    if goal[n] in self.required:
                        turn = _REQUIRED_AND_WIDE if self._wide[n] else _REQUIRED_AND_NARROW
                        rank = turn, cost - self.stops[n].cost + self._temperature * 5 * noise[n]
                    elif cost < loss_allowed:
                        rank = _OPTIONAL, (cost * abs(cost) / (steps + 1) if by_gain_a_step else cost) * noise[n]
                    else:
                        continue
                    if rank < best_rank:
                        best_rank, choice = rank, (t, n, position)
            if choice is None:
                return
            t, inserted, position = choice
            routes[t].insert(position, inserted)
            fits = [{n: each for n, each in fit.items() if goal[n] != goal[inserted]} for fit in fits]
            fits[t] = self._insertions(t, routes[t], list(fits[t]))

    def _cost(self, routes: list[Route]) -> float:
        met = {self.goal[n] for route in routes for n in route}
        costs, total = self.problem.costs, _MISSED * len(self.required - met)
        for t, route in enumerate(routes):
            if route:
                places = [HOME, *(self.stops[n].place for n in route), HOME]
                trips = sum(costs[here][there] for here, there in pairwise(places))
                total += trips + sum(self.stops[n].cost for n in route)
                total += self.problem.travellers[t].cost + self._waiting_cost(t, route)
        return total

    def _waiting_cost(self, t: int, route: Route) -> float:
        """The cost of each wait, or of going home instead. A passenger who pays for their time is not kept aboard."""
        problem, total = self.problem, 0.0
        if not (problem.waiting_cost or problem.lifts.passenger_cost):
            return total
        times, costs = problem.times, problem.costs
        for earlier, later in pairwise(self._timed(t, route)):
            here, there = earlier.stop.place, later.stop.place
            gap = later.last - earlier.stop.end(earlier.last)
            cost = problem.waiting_cost * (gap - times[here][there])
            if (earlier.stop.kind, later.stop.kind) in (("pick_up", "own"), ("own", "drop_off")):
                cost += problem.lifts.passenger_cost * (earlier.stop.length + later.stop.length + gap)
            if gap >= times[here][HOME] + times[HOME][there]:
                cost = min(cost, costs[here][HOME] + costs[HOME][there] - costs[here][there])
            total += cost
        return total

    def _consider(self, routes: list[Route]) -> bool:
        """Fill some routes, and go on from them if they are not much dearer. True if they are the best so far."""
        self._fill(routes)
        cost = self._cost(routes)
        temperature = self._temperature * (1 - self._tries % _COOLING / _COOLING)
        if cost < self.cost - temperature * math.log(1 - self.random.random()):
            self.routes, self.cost = routes, cost
        if cost >= self.best_cost - 1e-6:
            return False
        self.best_routes, self.best_cost = routes, cost
        return cost < _MISSED / 2

    def try_once(self) -> bool:
        """Take a stretch out of most routes and fill them again. True if that gave the best routes so far."""
        self._tries += 1
        routes, dice = [route[:] for route in self.routes], self.random
        for route in routes:
            if route and dice.random() < 0.7:
                size = dice.randint(1, min(len(route), _LONGEST_STRETCH))
                start = dice.randrange(len(route) - size + 1)
                del route[start : start + size]
                if route and dice.random() < 0.5:
                    del route[dice.randrange(len(route))]
                route[:] = [n for n in route if not self._is_stray(n, route)]
        return self._consider(routes)

    def adopt(self, orders: Sequence[Route]) -> bool:
        """As `try_once`, from routes made with no clock. A stop that its traveller has no time for goes to the next."""
        routes: list[Route] = [[] for _ in self.problem.travellers]
        for first, order in enumerate(orders):
            for n in (n for n in order if n in self.goal):
                for t in range(first, self.problem.most_routes):
                    if self._fits_last(t, routes[t], n):
                        routes[t].append(n)
                        break
        return self._consider(routes)

    def _fits_last(self, t: int, route: Route, n: int) -> bool:
        stop, times, gap = self.stops[n], self.problem.times, self._gaps(t, route)[-1]
        begin = max(int(gap.free + times[gap.before][stop.place]), stop.opens)
        in_time = begin <= stop.closes and stop.end(begin) + times[stop.place][HOME] <= gap.due
        return in_time and bool(stop.travellers >> self.problem.travellers[t].person & 1)

    def _timed(self, t: int, route: Route) -> list[TimedStop]:
        """Each stop with its first step, and its last if the route is to end no later. The last steps wait least."""
        times, traveller = self.problem.times, self.problem.travellers[t].person
        backwards: list[TimedStop] = []
        for n, gap in reversed(list(zip(route, self._gaps(t, route), strict=False))):
            stop = self.stops[n]
            first = last = int(max(gap.free + times[gap.before][stop.place], stop.opens))
            if backwards:
                following = backwards[-1]
                last = int(min(stop.closes, following.last - times[stop.place][following.stop.place] - stop.length))
            person = stop.passengers.bit_length() - 1 if stop.passengers else traveller
            backwards.append(TimedStop(stop, first, last, person))
        return backwards[::-1]

    def best_stops(self) -> list[TimedStop]:
        """The stops of the best routes so far."""
        return [stop for t, route in enumerate(self.best_routes) for stop in self._timed(t, route)]
