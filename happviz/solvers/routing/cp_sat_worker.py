"""Solves a routing problem with CP-SAT, and prints each plan and bound as a line of JSON.

It runs in a process of its own, because OR-Tools and highspy each bring a HiGHS library and cannot share one. It
imports nothing of happviz, and writes the model as text, because OR-Tools' modelling layer takes longer to import than
most of these models take to solve. problem.py explains the input.
"""

import json
import math
import os
import sys
import threading
from collections.abc import Iterable
from itertools import permutations
from types import SimpleNamespace
from typing import Any

from ortools.sat.python import cp_model_helper

Terms = list[tuple[int, int]]  # (variable, coefficient)
_BIG = 1 << 40
# Presolve and probing take longer than the whole search on these models.
_PARAMETERS = "num_workers:1 linearization_level:2 cp_model_presolve:false cp_model_probing_level:0 symmetry_level:0"


class Text:
    """A model in the text form of cp_model.proto. The literal ~x is the negation of the variable x."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.count = 0

    def variable(self, low: int = 0, high: int = 1) -> int:
        """Add a variable, and give its number."""
        self.lines.append(f"variables{{domain:[{low},{high}]}}")
        self.count += 1
        return self.count - 1

    def add(self, kind: str, body: str, when: Iterable[int] = ()) -> None:
        """Add a constraint that holds `when` some literals do."""
        self.lines.append(f"constraints{{enforcement_literal:{list(when)} {kind}{{{body}}}}}")

    def between(self, terms: Terms, low: int, high: int = _BIG, when: Iterable[int] = ()) -> None:
        """Bound a weighted sum."""
        self.add("linear", f"vars:{[x for x, _ in terms]} coeffs:{[c for _, c in terms]} domain:[{low},{high}]", when)

    def some(self, *literals: int) -> None:
        """At least one of these holds."""
        self.add("bool_or", f"literals:{list(literals)}")


class Model(Text):
    """Circuits through home. A `sketch` leaves out waiting and who is who, and if it is not `timed`, the clock."""

    def __init__(self, problem: Any, stops: list[Any], sketch: bool, timed: bool) -> None:
        super().__init__()
        self.problem, self.stops, self.sketch, self.timed = problem, stops, sketch, timed
        self.waiting, self.movers = 0 if sketch else problem.waiting, problem.movers
        self.first, self.last = min(m.first for m in self.movers), max(m.last for m in self.movers)
        self.objective: dict[int, int] = {}
        self.arcs: list[tuple[int, int, int]] = []
        self.busy: Terms = []  # the steps that all routes take
        self.on = [self.pay(self.variable(), stop.cost) for stop in stops]
        self.begins = [self.variable(stop.opens, stop.closes) for stop in stops] if timed else []
        self.ends = [self.end_of(i) for i in range(len(self.begins))]
        everyone = sum(1 << mover.person for mover in self.movers)
        alike = len({tuple(vars(mover).values())[1:] for mover in self.movers}) == 1
        named = not sketch and not (alike and all(stop.movers == everyone and not stop.riders for stop in stops))
        self.by = [self.choice(i, stop.movers) for i, stop in enumerate(stops)] if named else []
        self.carried = {i: self.choice(i, s.riders) for i, s in enumerate(stops) if named and s.kind == "drop_off"}
        self.add_goals()
        self.add_homes()
        self.add_trips()
        self.add_lifts()
        self.arcs += [(i + 1, i + 1, ~on) for i, on in enumerate(self.on)]
        tails, heads, literals = (list(column) for column in zip(*self.arcs, strict=True))
        self.add("routes", f"tails:{tails} heads:{heads} literals:{literals}")
        if not timed:
            self.busy += [(on, stop.lasts) for on, stop in zip(self.on, stops, strict=True)]
            self.between(self.busy, 0, problem.most_routes * (self.last - self.first))
        self.lines.append(f"objective{{vars:{list(self.objective)} coeffs:{list(self.objective.values())}}}")

    def pay(self, variable: int, cost: float) -> int:
        """Charge for a variable. Costs are rounded down, so that a bound stays one."""
        self.objective[variable] = self.objective.get(variable, 0) + math.floor(cost * self.problem.scale + 1e-6)
        return variable

    def choice(self, i: int, people: int) -> dict[int, int]:
        """A literal for each of some people, of which one holds if stop i is made."""
        numbers = [p for p in range(people.bit_length()) if people >> p & 1]
        if len(numbers) == 1:
            return {numbers[0]: self.on[i]}
        chosen = {p: self.variable() for p in numbers}
        self.add("exactly_one", f"literals:{[~self.on[i], *chosen.values()]}")
        return chosen

    def end_of(self, i: int) -> tuple[int, int]:
        """When a stop ends, as a variable and a number of steps to add."""
        stop, begin = self.stops[i], self.begins[i]
        if stop.out <= stop.opens + stop.lasts:
            return begin, stop.lasts
        end = self.variable(stop.out, max(stop.out, stop.closes + stop.lasts))
        either = f"exprs{{vars:{begin} coeffs:1 offset:{stop.lasts}}} exprs{{offset:{stop.out}}}"
        self.add("lin_max", f"target{{vars:{end} coeffs:1}} {either}")
        if self.waiting and not self.problem.everyday:
            stay = self.pay(self.variable(0, stop.out), self.waiting)
            self.between([(stay, 1), (begin, 1)], stop.out - stop.lasts, when=[self.on[i]])
        return end, 0

    def add_goals(self) -> None:
        """Each is met at most once, or once."""
        for group, required in self.problem.goals:
            literals = [
                on for on, s in zip(self.on, self.stops, strict=True) if s.activity in group and s.kind != "pick_up"
            ]
            literals += [self.pay(self.variable(), cost) for a, cost in self.problem.at_home if a in group]
            self.add("exactly_one" if required else "at_most_one", f"literals:{literals}")

    def add_homes(self) -> None:
        """Each route leaves home and comes back, within its mover's hours. Nobody has two."""
        times, costs, starts = self.problem.times, self.problem.costs, []
        firsts: dict[int, list[int]] = {mover.person: [] for mover in self.movers}
        least = min(mover.cost for mover in self.movers)
        for i, stop in enumerate(self.stops):
            there, back = times[0][stop.place], times[stop.place][0]
            starts.append(out := self.pay(self.variable(), costs[0][stop.place] + least))
            home = self.pay(self.variable(), costs[stop.place][0])
            self.arcs += [(0, i + 1, out), (i + 1, 0, home)]
            self.busy += [(out, there), (home, back)]
            hours = [
                ([self.by[i][m.person]], m.first, m.last) for m in self.movers if self.by and m.person in self.by[i]
            ]
            for when, first, last in (hours or [([], self.first, self.last)]) if self.timed else ():
                self.between([(self.begins[i], 1)], first + there, when=when or [self.on[i]])
                self.between([(self.ends[i][0], 1)], -_BIG, last - back - self.ends[i][1], when or [self.on[i]])
            for mover in (mover for mover in self.movers if self.by and mover.person in self.by[i]):
                firsts[mover.person].append(own := self.pay(self.variable(), mover.cost - least))
                self.some(~out, ~self.by[i][mover.person], own)
        for literals in firsts.values():
            self.add("at_most_one", f"literals:{literals}")
        self.between([(out, 1) for out in starts], 0, self.problem.most_routes)
        spare = len(self.stops) + 1  # a route of its own, so that staying home is a solution too
        self.arcs += [(0, spare, always := self.variable(1, 1)), (spare, 0, always)]

    def add_trips(self) -> None:
        """From one stop to the next: straight, and paying for any wait, or by way of home, where waiting is free."""
        problem, waiting = self.problem, self.waiting
        waits = [self.pay(self.variable(0, self.last), waiting) for _ in self.stops] if waiting else []
        for (i, a), (j, b) in permutations(enumerate(self.stops), 2):
            time, cost = problem.times[a.place][b.place], problem.costs[a.place][b.place]
            soonest, latest = max(a.opens + a.lasts, a.out), max(a.closes + a.lasts, a.out)
            if (
                soonest + time > b.closes
                or not a.movers & b.movers
                or (a.activity == b.activity and (j != i + 1 or b.kind != "pick_up"))
            ):
                continue
            paid_after = problem.unhurried[a.place][b.place]
            least = max(0, b.opens - latest - paid_after)
            by_home = (
                problem.times[a.place][0] + problem.times[0][b.place],
                problem.costs[a.place][0] + problem.costs[0][b.place],
            )
            ways = [(time, cost + waiting * least, bool(waiting))]
            if (
                waiting
                and soonest + by_home[0] <= b.closes
                and cost + waiting * (b.closes - soonest - paid_after) > by_home[1]
            ):
                always = by_home[1] <= ways[0][1] and (latest + by_home[0] <= b.opens or by_home[0] == time)
                ways = [*ways[always:], (*by_home, False)]
            for steps, price, pays in ways:
                self.arcs.append((i + 1, j + 1, taken := self.pay(self.variable(), price)))
                self.busy.append((taken, steps))
                if self.timed:
                    end, more = self.ends[i]
                    self.between([(self.begins[j], 1), (end, -1)], more + steps, when=[taken])
                    if pays and b.closes - soonest > paid_after + least:
                        self.between(
                            [(waits[i], 1), (self.begins[j], -1), (end, 1)], -more - paid_after - least, when=[taken]
                        )
                for one, other in ((i, j), (j, i)) if self.by else ():
                    for person, literal in self.by[one].items():
                        self.some(~taken, ~literal, *[self.by[other][person]] if person in self.by[other] else [])

    def add_lifts(self) -> None:
        """A pick-up follows its drop-off, and a passenger is at one activity at a time.

        Under the paper's rules a passenger also keeps one driver all day, and does not drive.
        """
        problem = self.problem
        stays: dict[int, list[int]] = {}
        seats: dict[tuple[int, int], int] = {}
        for i, stop in enumerate(self.stops):
            if stop.kind != "pick_up":
                continue
            self.between([(self.on[i], 1), (self.on[i - 1], -1)], 0, 0)
            if self.timed:
                gap = [(self.begins[i], 1), (self.begins[i - 1], -1)]
                self.between(gap, problem.durations[stop.activity], when=[self.on[i]])
            for rider, literal in self.carried.get(i - 1, {}).items():
                size = self.variable(problem.durations[stop.activity], _BIG >> 20)
                parts = zip(("start", "end", "size"), (self.begins[i - 1], self.begins[i], size), strict=True)
                stays.setdefault(rider, []).append(sum(line[0] == "c" for line in self.lines))
                self.add("interval", " ".join(f"{name}{{vars:{x} coeffs:1}}" for name, x in parts), [literal])
                self.between([*gap, (size, -1)], 0, 0, [literal])
                for driver, drops in () if problem.everyday else self.by[i - 1].items():
                    seat = seats.get((rider, driver)) or seats.setdefault(
                        (rider, driver), self.variable(0, problem.lifts[rider] >> driver & 1)
                    )
                    self.some(~literal, ~drops, seat)
                    self.between([(drops, 1), (self.by[i][driver], -1)], 0, 0)
        for rider, intervals in stays.items():
            self.add("no_overlap", f"intervals:{intervals}")
            own = [seat for (who, _), seat in seats.items() if who == rider]
            self.add("at_most_one", f"literals:{own}")
            for drives in (by[rider] for by in self.by if rider in by and own):
                self.add("at_most_one", f"literals:{[drives, *own]}")
        for mover in self.movers if seats else ():
            self.between([(seat, 1) for (_, driver), seat in seats.items() if driver == mover.person], 0, mover.seats)

    def routes(self, values: list[int]) -> list[list[list[int | None]]]:
        """Each route as (stop, step, person), where a sketch gives no step."""
        taken = [(tail, head) for tail, head, x in self.arcs if tail != head and values[x] and head <= len(self.stops)]
        onward = dict(taken)
        found: list[list[list[int | None]]] = []
        for node in (head for tail, head in taken if not tail):
            found.append([])
            while node:
                people = self.carried.get(node - 1) or (self.by[node - 1] if self.by else {})
                person = next((p for p, x in people.items() if values[x]), self.movers[len(found) - 1].person)
                found[-1].append(
                    [self.stops[node - 1].number, None if self.sketch else values[self.begins[node - 1]], person]
                )
                node = onward[node]
        return found


def _say(**fields: object) -> None:
    print(json.dumps(fields), flush=True)


def solve(model: Model, bounds: bool, seconds: float | None) -> None:
    """Print each solution, and if the model `bounds` the day, each bound."""
    scale = model.problem.scale

    class Listener(cp_model_helper.SolutionCallback):
        def OnSolutionCallback(self) -> None:
            _say(
                routes=model.routes([self.SolutionIntegerValue(x) for x in range(model.count)]),
                cost=self.ObjectiveValue() / scale,
            )

    proto, parameters, solver = (
        cp_model_helper.CpModelProto(),
        cp_model_helper.SatParameters(),
        cp_model_helper.SolveWrapper(),
    )
    limit = "" if seconds is None else f" max_time_in_seconds:{seconds}"
    if not (proto.parse_text_format("\n".join(model.lines)) and parameters.parse_text_format(_PARAMETERS + limit)):
        raise ValueError("CP-SAT cannot read the model.")
    solver.set_parameters(parameters)
    solver.add_solution_callback(listener := Listener())
    if bounds:
        solver.add_best_bound_callback(lambda bound: _say(bound=bound / scale))
    response = solver.solve(proto)  # type: ignore[no-untyped-call]
    solver.clear_solution_callback(listener)
    if bounds and response.status == cp_model_helper.INFEASIBLE:
        _say(bound=math.inf)
    elif bounds and response.status == cp_model_helper.OPTIMAL:
        _say(bound=response.objective_value / scale)


def main() -> None:
    """Read the problem from the first line of input, and end when the input does: the parent is then done, or gone."""
    problem = json.loads(sys.stdin.readline(), object_hook=lambda fields: SimpleNamespace(**fields))
    threading.Thread(target=lambda: (sys.stdin.read(), os._exit(0)), daemon=True).start()
    for stage in problem.stages:
        solve(Model(problem, stage.stops, stage.sketch, stage.timed), stage.bounds, stage.seconds)
    os._exit(0)


if __name__ == "__main__":
    main()
