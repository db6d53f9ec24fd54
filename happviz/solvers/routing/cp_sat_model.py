"""The routing problem as a CP-SAT model: circuits through home, with a step at which each stop begins.

Every solution of the routing problem is a solution here at no higher cost, so the model's bound is the problem's. A
*sketch* leaves out waiting and who is who, and if it is not `timed`, the clock too. Those only drop constraints and
costs, so a sketch is a bound as well.
"""

import math
from itertools import permutations
from typing import NamedTuple

from happviz.solvers.routing.cp_sat_text import UNLIMITED, ModelText, Scale, Terms, scale_for
from happviz.solvers.routing.problem import HOME, RoutingProblem, Stop, TimedStop, people_in


class _Way(NamedTuple):
    """From one stop to the next. Where it `waits`, any wait beyond what `cost` includes is paid for too."""

    time: int
    cost: float
    waits: bool


class _End(NamedTuple):
    """A stop ends at the value of `variable` plus `offset`."""

    variable: int
    offset: int


def _scale(problem: RoutingProblem) -> Scale:
    costs = {cost for row in problem.costs for cost in row if cost < math.inf}
    costs |= {problem.waiting_cost, *problem.at_home.values()}
    costs |= {stop.cost for stop in problem.stops} | {traveller.cost for traveller in problem.travellers}
    size, steps = len(problem.stops) + len(problem.at_home) + 2, max(each.last for each in problem.travellers)
    return scale_for(costs, size * size * (4 * max(map(abs, costs)) + 3 * problem.waiting_cost * abs(steps)))


class RoutingModel(ModelText):
    """A model of some `stops`, which are given by their numbers in the problem. Stop i is node i + 1, and home is 0."""

    def __init__(self, problem: RoutingProblem, stops: dict[int, Stop], sketch: bool, timed: bool) -> None:
        super().__init__(_scale(problem))
        self.problem, self.sketch, self.timed = problem, sketch, timed
        self.numbers, self.stops = list(stops), list(stops.values())
        self.waiting_cost = 0.0 if sketch else problem.waiting_cost
        self.first = min(traveller.first for traveller in problem.travellers)
        self.last = max(0, *(traveller.last for traveller in problem.travellers))
        self.arcs: list[tuple[int, int, int]] = []  # (from node, to node, literal)
        self.busy: Terms = []  # the steps that all routes take together
        self.made = [self.variable(cost=stop.cost) for stop in self.stops]
        self.begins = [self.variable(stop.opens, stop.closes) for stop in self.stops] if timed else []
        self.ends = [self._end(i) for i in range(len(self.begins))]
        self.made_by: list[dict[int, int]] = []  # for each stop, a literal for each traveller
        self.carried: dict[int, dict[int, int]] = {}  # for each drop-off, a literal for each passenger
        if not sketch and not self._travellers_are_interchangeable():
            self.made_by = [self._one_of(i, stop.travellers) for i, stop in enumerate(self.stops)]
            self.carried = {i: self._one_of(i, s.passengers) for i, s in enumerate(self.stops) if s.kind == "drop_off"}
        self.add_goals()
        self.add_first_and_last_trips()
        self.add_trips_between_stops()
        self.add_lifts()
        self.add_circuits()

    def _travellers_are_interchangeable(self) -> bool:
        """Symmetry: with the same hours and costs, no lifts and every stop open to all, any route suits anyone."""
        alike = len({traveller._replace(person=0) for traveller in self.problem.travellers}) == 1
        return alike and all(stop.travellers == self.problem.everyone and not stop.passengers for stop in self.stops)

    def _one_of(self, i: int, people: int) -> dict[int, int]:
        """A literal for each of some people, of which one holds if stop i is made."""
        if people.bit_count() == 1:
            return {people.bit_length() - 1: self.made[i]}
        chosen = {person: self.variable() for person in people_in(people)}
        self.exactly_one([~self.made[i], *chosen.values()])
        return chosen

    def _end(self, i: int) -> _End:
        """When a stop ends. Under the paper's rules, a stay beyond the activity's duration is paid as waiting."""
        stop, begin = self.stops[i], self.begins[i]
        if stop.not_before <= stop.opens + stop.length:
            return _End(begin, stop.length)
        end = self.variable(stop.not_before, stop.end(stop.closes))
        either = f"exprs{{vars:{begin} coeffs:1 offset:{stop.length}}} exprs{{offset:{stop.not_before}}}"
        self.add("lin_max", f"target{{vars:{end} coeffs:1}} {either}")
        if self.waiting_cost and self.problem.lifts.long_stays_cost:
            stay = self.variable(0, stop.not_before, self.waiting_cost)
            self.between([(stay, 1), (begin, 1)], stop.not_before - stop.length, when=[self.made[i]])
        return _End(end, 0)

    def add_goals(self) -> None:
        """Each goal is met once if it is required, and else at most once."""
        for activities, required in self.problem.goals:
            stops = zip(self.made, self.stops, strict=True)
            ways = [made for made, stop in stops if stop.activity in activities and stop.kind != "pick_up"]
            ways += [self.variable(cost=cost) for number, cost in self.problem.at_home.items() if number in activities]
            if required:
                self.exactly_one(ways)
            else:
                self.at_most_one(ways)

    def add_first_and_last_trips(self) -> None:
        """Each route leaves home and comes back, within its traveller's hours. Nobody has two routes."""
        problem = self.problem
        least_cost = min(traveller.cost for traveller in problem.travellers)
        starts: list[int] = []
        starts_of: dict[int, list[int]] = {traveller.person: [] for traveller in problem.travellers}
        for i, stop in enumerate(self.stops):
            start = self.variable(cost=problem.costs[HOME][stop.place] + least_cost)
            finish = self.variable(cost=problem.costs[stop.place][HOME])
            starts.append(start)
            self.arcs += [(0, i + 1, start), (i + 1, 0, finish)]
            self.busy += [(start, int(problem.times[HOME][stop.place])), (finish, int(problem.times[stop.place][HOME]))]
            if not self.made_by:
                self._keep_hours(i, self.first, self.last, self.made[i])
                continue
            for person, first, last, cost, _ in problem.travellers:
                if person in self.made_by[i]:
                    self._keep_hours(i, first, last, self.made_by[i][person])
                    starts_of[person].append(own_start := self.variable(cost=cost - least_cost))
                    self.at_least_one([~start, ~self.made_by[i][person], own_start])
        for literals in starts_of.values():
            self.at_most_one(literals)
        self.between([(start, 1) for start in starts], 0, problem.most_routes)

    def _keep_hours(self, i: int, first: int, last: int, when: int) -> None:
        if self.timed:
            times, place, end = self.problem.times, self.stops[i].place, self.ends[i]
            self.between([(self.begins[i], 1)], first + times[HOME][place], when=[when])
            self.between([(end.variable, 1)], -UNLIMITED, last - times[place][HOME] - end.offset, [when])

    def add_trips_between_stops(self) -> None:
        """One stop follows another on the same route, with the same traveller and after the trip between them."""
        waits = [self.variable(0, self.last, self.waiting_cost) for _ in self.stops] if self.waiting_cost else []
        for (i, a), (j, b) in permutations(enumerate(self.stops), 2):
            if not a.travellers & b.travellers or (
                a.activity == b.activity and (a.kind, b.kind) != ("drop_off", "pick_up")
            ):
                continue
            # So many steps between the two are in the way's own cost: the trip's, and the wait that cannot be avoided.
            paid_for = max(self.problem.steps_paid_for[a.place][b.place], b.opens - a.end(a.closes))
            for way in self._ways(a, b, paid_for):
                taken = self.variable(cost=way.cost)
                self.arcs.append((i + 1, j + 1, taken))
                self.busy.append((taken, way.time))
                if self.timed:
                    end = self.ends[i]
                    self.between([(self.begins[j], 1), (end.variable, -1)], end.offset + way.time, when=[taken])
                    if way.waits and b.closes - a.end(a.opens) > paid_for:
                        unpaid = [(waits[i], 1), (self.begins[j], -1), (end.variable, 1)]
                        self.between(unpaid, -end.offset - paid_for, when=[taken])
                if self.made_by:
                    self._same_traveller(i, j, taken)
                    self._same_traveller(j, i, taken)

    def _ways(self, a: Stop, b: Stop, paid_for: float) -> list[_Way]:
        """Straight, paying for any wait, or by way of home, where waiting is free.

        Dominance: the way by home is left out if it is never cheaper than even the longest wait. The straight way is
        left out if the other costs no more and fits whenever it does.
        """
        times, costs, waiting_cost = self.problem.times, self.problem.costs, self.waiting_cost
        time, longest_gap = times[a.place][b.place], b.closes - a.end(a.opens)
        if time > longest_gap:
            return []
        sure_wait = paid_for - self.problem.steps_paid_for[a.place][b.place]
        straight = _Way(int(time), costs[a.place][b.place] + waiting_cost * sure_wait, bool(waiting_cost))
        by_home = _Way(
            int(times[a.place][HOME] + times[HOME][b.place]), costs[a.place][HOME] + costs[HOME][b.place], False
        )
        dearest_straight = straight.cost + waiting_cost * (longest_gap - paid_for)
        if not waiting_cost or by_home.time > longest_gap or dearest_straight <= by_home.cost:
            return [straight]
        always_fits = by_home.time == time or a.end(a.closes) + by_home.time <= b.opens
        return [by_home] if always_fits and by_home.cost <= straight.cost else [straight, by_home]

    def _same_traveller(self, i: int, j: int, taken: int) -> None:
        for person, literal in self.made_by[i].items():
            theirs = [self.made_by[j][person]] if person in self.made_by[j] else []
            self.at_least_one([~taken, ~literal, *theirs])

    def add_lifts(self) -> None:
        """A pick-up follows its drop-off, and a passenger is at one activity at a time.

        Stops that are not prompt may enclose several of a passenger's activities, so they are free to overlap.
        """
        stays: dict[int, list[int]] = {}
        for pick_up, stop in enumerate(self.stops):
            if stop.kind != "pick_up":
                continue
            drop_off, least_stay = pick_up - 1, self.problem.lifts.least_stays[stop.activity]
            self.between([(self.made[pick_up], 1), (self.made[drop_off], -1)], 0, 0)
            if not self.timed:
                continue
            gap = [(self.begins[pick_up], 1), (self.begins[drop_off], -1)]
            self.between(gap, least_stay, when=[self.made[pick_up]])
            for passenger, literal in self.carried.get(drop_off, {}).items() if stop.prompt else ():
                size = self.variable(least_stay, max(least_stay, stop.closes))
                parts = (("start", self.begins[drop_off]), ("end", self.begins[pick_up]), ("size", size))
                body = " ".join(f"{name}{{vars:{x} coeffs:1}}" for name, x in parts)
                stays.setdefault(passenger, []).append(self.add("interval", body, [literal]))
                self.between([*gap, (size, -1)], 0, 0, [literal])
        for intervals in stays.values():
            self.add("no_overlap", f"intervals:{intervals}")
        if self.problem.lifts.one_driver_all_day:
            self.add_roles()

    def add_roles(self) -> None:
        """Under the paper's rules a passenger keeps one driver all day, takes up a seat, and does not drive."""
        seats: dict[tuple[int, int], int] = {}  # by passenger and driver
        for drop_off, passengers in self.carried.items():
            for driver, drops in self.made_by[drop_off].items():
                self.between([(drops, 1), (self.made_by[drop_off + 1][driver], -1)], 0, 0)
                for passenger, carried in passengers.items():
                    if (passenger, driver) not in seats:
                        seats[passenger, driver] = self.variable(0, self.problem.drivers[passenger] >> driver & 1)
                    self.at_least_one([~carried, ~drops, seats[passenger, driver]])
        for person in dict.fromkeys(passenger for passenger, _ in seats):
            rides = [seat for (passenger, _), seat in seats.items() if passenger == person]
            self.at_most_one(rides)
            for travellers in self.made_by:
                if person in travellers:
                    self.at_most_one([travellers[person], *rides])
        for traveller in self.problem.travellers if seats else ():
            taken = [(seat, 1) for (_, driver), seat in seats.items() if driver == traveller.person]
            self.between(taken, 0, traveller.seats)

    def add_circuits(self) -> None:
        """The trips that are taken form routes through home. Without a clock, they must fit the day in all."""
        spare, always = len(self.stops) + 1, self.variable(1, 1)  # a route of its own, so that all may stay home
        arcs = [*self.arcs, (0, spare, always), (spare, 0, always)]
        arcs += [(i + 1, i + 1, ~made) for i, made in enumerate(self.made)]
        tails, heads, literals = (list(column) for column in zip(*arcs, strict=True))
        self.add("routes", f"tails:{tails} heads:{heads} literals:{literals}")
        if not self.timed:
            at_stops = [(made, stop.length) for made, stop in zip(self.made, self.stops, strict=True)]
            self.between(self.busy + at_stops, 0, self.problem.most_routes * max(0, self.last - self.first))

    def _routes(self, values: list[int]) -> list[list[int]]:
        taken = [(tail, head) for tail, head, literal in self.arcs if values[literal]]
        onward, routes = dict(taken), []
        for node in (head for tail, head in taken if tail == 0):
            route = []
            while node:
                route.append(node - 1)
                node = onward[node]
            routes.append(route)
        return routes

    def orders(self, values: list[int]) -> list[list[int]]:
        """A solution's routes, as the numbers of their stops in the problem."""
        return [[self.numbers[i] for i in route] for route in self._routes(values)]

    def timed_stops(self, values: list[int]) -> list[TimedStop]:
        """A solution's stops with their steps and people. A sketch has none."""
        found = []
        for route, traveller in zip(self._routes(values), self.problem.travellers, strict=False):
            for i in route:
                people = self.carried.get(i) or (self.made_by[i] if self.made_by else {})
                person = next((person for person, literal in people.items() if values[literal]), traveller.person)
                found.append(TimedStop(self.stops[i], values[self.begins[i]], values[self.begins[i]], person))
        return found
