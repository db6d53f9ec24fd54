"""A plain CP-SAT model of stops under everyday rules, to measure the engine against.

Each tour is a circuit through stops, and each person a circuit through their visits and the tours that they join. It
covers what the diaries and weekdays use: no zones, groups, `after`, tolls or `times` on streets. A vehicle makes at
most TOURS tours. The trips between places are the engine's own.
"""

import time
from itertools import permutations
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import happviz
from happviz.runtime.deadline import Deadline
from happviz.solvers.everyday.indexed_household import Cast, members

SCALE, TOURS = 4, 7  # costs are multiples of a quarter


def cp_sat(file: Path, seconds: float) -> tuple[float, str, float | None]:
    """The time taken, the status and the cost, with two workers."""
    from ortools.sat.python import cp_model

    scenario = happviz.load(file)
    began, model, solver = time.perf_counter(), cp_model.CpModel(), cp_model.CpSolver()
    Stops(model, Cast(scenario, scenario.households[0], Deadline()))
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, seconds
    status = solver.status_name(solver.solve(model)).lower()
    cost = solver.objective_value / SCALE if status in ("optimal", "feasible") else None
    return time.perf_counter() - began, status, cost


class Stops:
    """A stop has a place, a step, the number of its tour (0 for none), and the steps driven on it so far."""

    def __init__(self, model: Any, cast: Cast) -> None:
        self.model, self.cast, self.horizon, self.cost = model, cast, cast.scenario.horizon, []
        count = min(TOURS, sum(bool(errand.place) for errand in cast.errands) + 1)
        self.tours = [v for v in range(len(cast.cars)) for _ in range(count)]
        self.visits = [visit for errand in cast.errands for visit in self.add_activity(errand)]
        self.seats: dict[int, list[Any]] = {v: [] for v in range(len(cast.cars))}
        self.outings = [self.add_tour(k, v) for k, v in enumerate(self.tours, 1)]
        for before, after in zip(self.outings, self.outings[1:], strict=False):
            if before.vehicle == after.vehicle:
                model.add_implication(after.used, before.used)
                model.add(before.end.step <= after.start.step).only_enforce_if(after.used)
        for p in range(len(cast.people)):
            self.add_person(p)
        for v, rides in self.seats.items():
            model.add_cumulative(rides, [1] * len(rides), cast.cars[v].seats + 1)
        model.minimize(sum(self.cost))

    def flag(self) -> Any:
        return self.model.new_bool_var("")

    def number(self, most: int | None = None) -> Any:
        return self.model.new_int_var(0, self.horizon if most is None else most, "")

    def stop(self, place: int, tour: int | None = None) -> Any:
        number = self.number(len(self.tours) * bool(place)) if tour is None else tour
        return SimpleNamespace(place=place, step=self.number(), tour=number, driven=self.number())

    def add_activity(self, errand: Any) -> list[Any]:
        model, done, over, visits = self.model, self.flag(), self.number(2 * self.horizon), []
        begin = model.new_int_var(errand.opens, max(errand.opens, errand.closes), "")
        model.add_max_equality(over, [begin + errand.lasts, errand.out])
        model.add(done >= bool(errand.goal & self.cast.required))
        self.cost.append(-round(SCALE * errand.benefit) * done)
        for p in members(errand.who):
            there, comes, goes = (
                done if errand.together else self.flag(),
                self.stop(errand.place),
                self.stop(errand.place),
            )
            for row in (comes.step == begin, goes.step >= over, goes.step <= errand.deadline):
                model.add(row).only_enforce_if(there)
            model.add(comes.tour + goes.tour == 0).only_enforce_if(~there)
            stay = self.number()
            model.add(stay >= goes.step - over).only_enforce_if(there)
            self.cost.append(
                round(SCALE * errand.walk_in) * there + round(SCALE * self.cast.waiting) * stay * bool(errand.place)
            )
            visits.append(SimpleNamespace(person=p, there=there, comes=comes, goes=goes))
        if not errand.together:
            model.add(sum(visit.there for visit in visits) == done)
        return visits

    def add_tour(self, k: int, v: int) -> Any:
        model, cast, car = self.model, self.cast, self.cast.cars[v]
        tour = SimpleNamespace(vehicle=v, used=self.flag(), start=self.stop(0, k), end=self.stop(0, k))
        tour.driver = {p: self.flag() for p, person in enumerate(cast.people) if v in person.drives}
        model.add(sum(tour.driver.values()) == tour.used)
        model.add(tour.start.driven == 0)
        self.cost += [round(SCALE * cast.people[p].drives[v]) * drives for p, drives in tour.driver.items()]
        self.cost.append(round(SCALE * car.running) * tour.end.driven)
        stops, arcs = [None], [(0, 0, ~tour.used)]
        for visit in (visit for visit in self.visits if visit.comes.place):
            for stop in (visit.comes, visit.goes):
                arcs.append((len(stops), len(stops), ~(on := self.flag())))
                stops.append(stop)
                model.add(stop.tour == k).only_enforce_if(on)
                model.add(stop.tour != k).only_enforce_if(~on)
                may = [d for p, d in tour.driver.items() if p == visit.person or cast.riders_of[p] >> visit.person & 1]
                model.add_bool_or([~on, *may])
                for row in (visit.comes.tour == visit.goes.tour, visit.comes.driven == visit.goes.driven):
                    if visit.person in tour.driver:
                        model.add(row).only_enforce_if(on, tour.driver[visit.person])
        for i, j in permutations(range(len(stops)), 2):
            a, b = stops[i] or tour.start, stops[j] or tour.end
            if a.place == b.place or car.trips[a.place][b.place]:
                steps = 0 if a.place == b.place else car.trips[a.place][b.place][0].lead
                arcs.append((i, j, taken := self.flag()))
                model.add(b.step >= a.step + steps).only_enforce_if(taken)
                model.add(b.driven == a.driven + steps).only_enforce_if(taken)
        model.add_circuit(arcs)
        return tour

    def add_person(self, p: int) -> None:
        """A node has a stop to come to and one to go from; None is at home."""
        model, person = self.model, self.cast.people[p]
        nodes = [(visit.there, visit.comes, visit.goes) for visit in self.visits if visit.person == p]
        for tour in self.outings:
            may = [d for q, d in tour.driver.items() if q == p or person.rides_with >> q & 1]
            for comes, goes in ((None, tour.start), (tour.end, None)) if may else ():
                nodes.append((joins := self.flag(), comes, goes))
                model.add_bool_or([~joins, *may])
                model.add(joins >= tour.driver.get(p, 0))
                model.add(goes.step >= person.depart if goes else comes.step <= person.home_by).only_enforce_if(joins)
        arcs = [(0, 0, self.flag()), *((i, i, ~node[0]) for i, node in enumerate(nodes, 1))]
        leaves = [self.with_home(p, comes, goes, out=True) for _, comes, goes in nodes]
        backs = [self.with_home(p, goes, comes, out=False) for _, comes, goes in nodes]
        for i, (leave, back) in enumerate(zip(leaves, backs, strict=True), 1):
            for ends, way in (((0, i), leave), ((i, 0), back)):
                if way:
                    arcs.append((*ends, taken := self.flag()))
                    model.add_implication(taken, way[0])
        for (i, (_, _, a)), (j, (_, b, _)) in permutations(enumerate(nodes), 2):
            ways = self.between(p, a, b) if a and b and (a.place or b.place or a.tour is b.tour) else []
            if backs[i] and leaves[j]:
                ways.append(rests := self.flag())
                model.add_bool_and(backs[i][0], leaves[j][0]).only_enforce_if(rests)
                model.add(backs[i][1] <= leaves[j][1]).only_enforce_if(rests)
            arcs += [(i + 1, j + 1, way) for way in ways]
        model.add_circuit(arcs)

    def on_own(self, taken: Any, trip: Any, start: Any, end: Any) -> None:
        for row in (start <= trip.due, end >= start + trip.lead, end >= trip.first):
            self.model.add(row).only_enforce_if(taken)
        self.cost.append(round(SCALE * trip.price) * taken)

    def away(self, ways: list[Any], start: Any, end: Any) -> None:
        steps = self.number()
        for taken in ways:
            self.model.add(steps >= end - start).only_enforce_if(taken)
        self.cost.append(round(SCALE * self.cast.waiting) * steps)

    def with_home(self, p: int, stop: Any, other: Any, out: bool) -> tuple[Any, Any] | None:
        """Whether a node is come to from home, or left for home, in no vehicle, and the step at home."""
        person, model = self.cast.people[p], self.model
        if stop is None or (other and not stop.place):
            return model.new_constant(1), (stop or other).step
        trips = person.own and stop.place and (person.own[0][stop.place] if out else person.own[stop.place][0])
        if not trips:
            return None
        alone, home, ways = self.flag(), self.number(), [self.flag() for _ in trips]
        model.add(sum(ways) == alone)
        model.add(stop.tour == 0).only_enforce_if(alone)
        model.add(home >= person.depart if out else home <= person.home_by)
        span = (home, stop.step) if out else (stop.step, home)
        for taken, trip in zip(ways, trips, strict=True):
            self.on_own(taken, trip, *span)
        self.away([alone], *span)
        return alone, home

    def between(self, p: int, a: Any, b: Any) -> list[Any]:
        """The ways from one stop to the next that do not pass home."""
        model, cast, own, ways = self.model, self.cast, self.cast.people[p].own, []
        for trip in own[a.place][b.place] if own and a.place and b.place else ():
            ways.append(self.flag())
            self.on_own(ways[-1], trip, a.step, b.step)
        ways += [self.flag()] * (a.place == b.place)
        for taken in ways:
            model.add(a.tour + b.tour == 0).only_enforce_if(taken)
            model.add(a.step <= b.step).only_enforce_if(taken)
        for v, car in enumerate(cast.cars):
            ways.append(rides := self.flag())
            first, moved = self.tours.index(v) + 1, self.number()
            for row in (
                a.tour == b.tour,
                a.tour >= first,
                a.tour < first + self.tours.count(v),
                moved == b.driven - a.driven,
            ):
                model.add(row).only_enforce_if(rides)
            self.seats[v].append(model.new_optional_interval_var(a.step, self.number(), b.step, rides, ""))
            self.cost.append(round(SCALE * car.rate) * moved)
        self.away(ways, a.step, b.step)
        return ways
