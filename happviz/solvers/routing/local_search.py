"""A good plan soon: take some stops out of the routes, put the best ones back, and repeat.

It plans what movers do themselves, and the lifts that are required. Its routes are only proposals; see realise.py.
"""

import math
import random
from collections.abc import Sequence
from itertools import pairwise

from happviz.solvers.routing.problem import Routing, Visit

Routes = list[list[int]]  # for each mover, the numbers of their stops
_MISSED = 1e12  # the cost of a required goal that is left out


class LocalSearch:
    """Call `step` again and again. It is seeded, so the same steps give the same routes."""

    def __init__(self, problem: Routing) -> None:
        self.problem, self.stops, self.random = problem, list(problem.stops), random.Random(0)
        goal = {a: g for g, (group, _) in enumerate(problem.goals) for a in group}
        self.required = {
            g for g, (group, required) in enumerate(problem.goals) if required and not problem.at_home.keys() & group
        }
        self.goal = {n: goal[stop.activity] for n, stop in enumerate(self.stops) if stop.kind == "own"}
        for n, stop in enumerate(self.stops):
            if stop.kind == "drop_off" and goal[stop.activity] in self.required.difference(self.goal.values()):
                self._add_lift(n, goal[stop.activity])
        self.own, self.able = list(self.goal), self.required.issubset(self.goal.values())
        self.routes: Routes = [[] for _ in problem.movers]
        self.cost = self.least = math.inf
        self.best, self.steps = self.routes, 0
        self._heat = 0.3 * sum(abs(self.stops[n].cost) + problem.costs[0][self.stops[n].place] for n in self.own)
        self._heat /= max(1, len(self.own))

    def _add_lift(self, n: int, goal: int) -> None:
        """A drop-off and its pick-up, as two required stops whose windows leave the activity its time."""
        drop, pick = self.stops[n : n + 2]
        duration = self.problem.durations[drop.activity]
        opens = max(pick.opens, min(pick.closes, drop.closes + duration, (drop.opens + duration + pick.closes) // 2))
        self.stops[n : n + 2] = drop._replace(closes=min(drop.closes, opens - duration)), pick._replace(opens=opens)
        self.goal |= {n: goal, n + 1: -1 - goal}
        self.required.add(-1 - goal)

    def _stray(self, n: int, route: list[int]) -> bool:
        """Whether it is a pick-up by another driver than the drop-off's, which the paper's rules forbid."""
        return self.stops[n].kind == "pick_up" and not self.problem.everyday and n - 1 not in route

    def _gaps(self, m: int, route: list[int]) -> list[tuple[int, float, int, float]]:
        """Before each stop, and home: the place before and its first step free, the next place and its last step."""
        mover, times, stops = self.problem.movers[m], self.problem.times, [self.stops[n] for n in route]
        free: list[tuple[int, float]] = [(0, mover.first)]
        due: list[tuple[int, float]] = [(0, mover.last)]
        for stop in stops:
            place, step = free[-1]
            free.append((stop.place, max(max(step + times[place][stop.place], stop.opens) + stop.lasts, stop.out)))
        for stop in reversed(stops):
            place, step = due[-1]
            due.append((stop.place, min(stop.closes, step - times[stop.place][place] - stop.lasts)))
        return [(*before, *after) for before, after in zip(free, reversed(due), strict=True)]

    def _places(self, m: int, route: list[int], numbers: Sequence[int]) -> dict[int, tuple[float, float, int]]:
        """For each stop that fits into a route: its least cost, the steps that it takes up, and where."""
        times, costs, mover = self.problem.times, self.problem.costs, self.problem.movers[m]
        gaps = self._gaps(m, route)
        found: dict[int, tuple[float, float, int]] = {}
        for n in numbers:
            _, _, place, opens, closes, lasts, out, cost, movers, _ = self.stops[n]
            for position, (before, free, after, due) in enumerate(gaps) if movers >> mover.person & 1 else ():
                if (begin := free + times[before][place]) > closes:
                    break
                end = max((begin if begin > opens else opens) + lasts, out) + times[place][after]
                if end <= due:
                    extra = cost + costs[before][place] + costs[place][after] - costs[before][after]
                    way = extra + mover.cost * (not route), end - free - times[before][after], position
                    if n not in found or way < found[n]:
                        found[n] = way
        return found

    def _fill(self, routes: Routes) -> None:
        """Insert what is required, narrow windows first, and then what pays, by cost or by gain a step, with noise."""
        goal, stops, chance, wide = self.goal, self.stops, self.random.random, self.problem.wide
        met = {goal[n] for route in routes for n in route}
        left = [n for n in self.own if goal[n] not in met]
        fits = [self._places(m, route, left) for m, route in enumerate(routes)]
        noise, power, slack = (
            {n: 0.6 + 0.8 * chance() for n in left},
            chance() < 0.7,
            self._heat * chance() * (chance() < 0.3),
        )
        while True:
            full, choice = sum(map(bool, routes)) >= self.problem.most_routes, None
            for m, fit in enumerate(fits):
                for n, (cost, steps, position) in fit.items() if routes[m] or not full else ():
                    if self._stray(n, routes[m]):
                        continue
                    if goal[n] in self.required:
                        narrow = stops[n].closes - stops[n].opens <= wide
                        rank = -narrow, cost - stops[n].cost + self._heat * 5 * noise[n]
                    elif cost < slack:  # a stop that does not pay alone may with its neighbours
                        rank = 1, (cost * abs(cost) / (steps + 1) if power else cost) * noise[n]
                    else:
                        continue
                    if choice is None or rank < choice[0]:
                        choice = rank, m, n, position
            if choice is None:
                return
            _, m, n, position = choice
            routes[m].insert(position, n)
            done = goal[n]
            fits = [{k: way for k, way in fit.items() if goal[k] != done} for fit in fits]
            fits[m] = self._places(m, routes[m], list(fits[m]))

    def _cost(self, routes: Routes) -> float:
        met = {self.goal[n] for route in routes for n in route}
        costs, total = self.problem.costs, _MISSED * len(self.required - met)
        for m, (mover, route) in enumerate(zip(self.problem.movers, routes, strict=True)):
            here, total = 0, total + self._waiting(m, route)
            for stop in (self.stops[n] for n in route):
                total, here = total + costs[here][stop.place] + stop.cost, stop.place
            total += costs[here][0] + mover.cost * bool(route)
        return total

    def _waiting(self, m: int, route: list[int]) -> float:
        """The cost of each wait, or of going home instead. A passenger who pays for their time is not kept aboard."""
        times, costs, total = self.problem.times, self.problem.costs, 0.0
        for (a, _, begin, _), (b, _, next_begin, _) in pairwise(
            self._visits(m, route) if self.problem.waiting or self.problem.rider_cost else ()
        ):
            gap = next_begin - max(begin + a.lasts, a.out)
            cost = self.problem.waiting * (gap - times[a.place][b.place])
            by_home = costs[a.place][0] + costs[0][b.place] - costs[a.place][b.place]
            if (a.kind, b.kind) in (("pick_up", "own"), ("own", "drop_off")):
                cost += self.problem.rider_cost * (a.lasts + b.lasts + gap)
            total += min(cost, by_home) if gap >= times[a.place][0] + times[0][b.place] else cost
        return total

    def _settle(self, routes: Routes) -> bool:
        self._fill(routes)
        cost = self._cost(routes)
        if cost < self.cost - self._heat * (1 - self.steps % 200 / 200) * math.log(1 - self.random.random()):
            self.routes, self.cost = routes, cost
        if better := cost < self.least - 1e-6:
            self.best, self.least = routes, cost
        return better and cost < _MISSED / 2

    def step(self) -> bool:
        """Try once. True if that gave the best routes so far."""
        self.steps += 1
        routes, pick = [route[:] for route in self.routes], self.random
        for route in routes:
            if route and pick.random() < 0.7:
                size = pick.randint(1, min(len(route), 6))
                start = pick.randrange(len(route) - size + 1)
                del route[start : start + size]
                if route and pick.random() < 0.5:
                    del route[pick.randrange(len(route))]
                route[:] = [n for n in route if not self._stray(n, route)]
        return self._settle(routes)

    def adopt(self, orders: Sequence[Sequence[int]]) -> bool:
        """Try some routes. A stop for which its mover has no time goes to the next who has."""
        routes: Routes = [[] for _ in self.problem.movers]
        for start, n in ((start, n) for start, order in enumerate(orders) for n in order if n in self.own):
            for m, route in list(enumerate(routes))[start : self.problem.most_routes]:
                if (stop := self.stops[n]).movers >> self.problem.movers[m].person & 1:
                    place, free, _, due = self._gaps(m, route)[-1]
                    begin = max(free + self.problem.times[place][stop.place], stop.opens)
                    if (
                        begin <= stop.closes
                        and max(begin + stop.lasts, stop.out) + self.problem.times[stop.place][0] <= due
                    ):
                        route.append(n)
                        break
        return self._settle(routes)

    def _visits(self, m: int, route: list[int]) -> list[Visit]:
        """Each stop with its first step, and its last if the route is to end no later. Those wait least."""
        times, person = self.problem.times, self.problem.movers[m].person
        found: list[Visit] = []
        for n, (before, free, place, _) in reversed(list(zip(route, self._gaps(m, route), strict=False))):
            stop = self.stops[n]
            first = last = int(max(free + times[before][place], stop.opens))
            if found:
                last = int(min(stop.closes, found[-1].last - times[place][found[-1].stop.place] - stop.lasts))
            found.append(Visit(stop, first, last, stop.riders.bit_length() - 1 if stop.riders else person))
        return found[::-1]

    def visits(self) -> list[Visit]:
        """The best routes."""
        return [visit for m, route in enumerate(self.best) for visit in self._visits(m, route)]
