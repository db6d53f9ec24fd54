"""Sharing activities among vehicles by Lagrangian relaxation (section 4.3).

"Each activity, passenger and car is used at most once" is moved into the objective with a multiplier each. Every
driver then plans alone, and the sum of their priced costs, less the multipliers, is a lower bound.

Why: a feasible day uses each required goal exactly once, whose multiplier may have either sign, and all else at most
once, whose multipliers are never negative. So pricing it and taking off all multipliers does not raise its cost. And
each driver's part of it costs no less, at those prices, than that driver's cheapest tour or staying home. This assumes
that nothing else ties the drivers together, and that the search for that tour is exact: a beam never gives a bound.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.scenario.result import Iteration
from happviz.solvers.known_keys import require_known_keys
from happviz.solvers.outcome import COST_TOLERANCE, TIGHTEN, Outcome, run_to_end
from happviz.solvers.paper.combine import Option, bits, combine
from happviz.solvers.paper.duties import Duties, duties_of
from happviz.solvers.paper.engine import best_tours, plan_of
from happviz.solvers.paper.labels import COST, Label, tasks_of
from happviz.solvers.paper.search import CrewSearch
from happviz.solvers.paper.travel import tables_for
from happviz.spacetime.crews import Crew, build_roster, union

ITERATIONS = 60
CLOSED_GAP = 1e-7
_BEAMS = (3, 30, 300, 3000)
_PATIENCE = 4  # iterations without a better bound before the step is halved
_STOPPED = f"Stopped at a limit of time or memory. {TIGHTEN}"

KNOWN_KEYS = {
    "settings": "horizon travel_cost waiting_cost access_time capacity_period",
    "nodes": "through",
    "links": "origin destination time two_way cost times capacity storage",
    "households": "home",
    "vehicles": "seats leave_time park_time home",
    "people": "drives rides_with vehicle_cost depart home_by travel_budget",
    "activities": "at who start end duration benefit required group pickup_at",
}


class Relaxed(NamedTuple):
    """What the relaxation found, and whether it ran to its end."""

    outcome: Outcome
    finished: bool


class Relaxation:
    """One household's multipliers, the tours seen so far, and the best plan among them."""

    def __init__(self, scenario: Scenario, household: Household) -> None:
        self.scenario, self.household = scenario, household
        self.tables, self.roster = tables_for(scenario), build_roster(scenario, household)
        self.crews = duties_of(self.roster)
        self.drivers = list(dict.fromkeys(crew.driver for crew, _ in self.crews))
        self.pool: dict[tuple[str, int], Option] = {}
        self.best: list[Option] | None = None if self.roster.required else []
        self.history: list[Iteration] = []
        self.lower = -math.inf
        self._benefits = sum(abs(activity.benefit) for activity in household.activities)

    @property
    def upper(self) -> float:
        """The cost of the best plan."""
        return math.inf if self.best is None else sum(option.cost for option in self.best)

    def _mask(self, label: Label) -> int:
        return union(task.goal | self.roster.people[task.person] for task in tasks_of(label))

    def best_tour(
        self, driver: str, prices: Mapping[int, float], taken: int, deadline: Deadline, beam: int = 0
    ) -> Option | None:
        """A driver's cheapest tour at these prices that avoids `taken`, with its true cost. None is staying home."""
        people, vehicles = self.roster.people, self.roster.vehicles
        best, least = None, 0.0
        for crew, duties in self.crews:
            cars = [
                (cost + prices.get(vehicles[name], 0), name)
                for name, cost in crew.vehicles
                if not vehicles[name] & taken
            ]
            if crew.driver != driver or people[driver] & taken or not cars:
                continue
            free = crew._replace(
                tasks=tuple(task for task in crew.tasks if not (task.goal | people[task.person]) & taken)
            )
            # Goals that must be met stay in the state; any other is forgotten once its window has closed.
            needs = (duties.must | union(duties.required & ~rider.met_elsewhere for rider in duties.riders)) & ~taken
            alone = Duties(duties.must & ~taken, needs, duties.riders, needs, tuple(prices.items()))
            for label in self._search(free, alone, deadline, beam).values():
                extra, vehicle = min(cars)
                priced = label[COST] + extra + prices.get(people[driver], 0)
                if priced < least - CLOSED_GAP / 100:
                    mask = self._mask(label) | people[driver] | vehicles[vehicle]
                    best, least = Option(priced - self._price(mask, prices), mask, crew, vehicle, label), priced
        if best and best.cost < self.pool.setdefault((driver, best.mask), best).cost:
            self.pool[driver, best.mask] = best
        return best

    def _search(self, crew: Crew, duties: Duties, deadline: Deadline, beam: int) -> dict[int, Label]:
        if beam:
            return CrewSearch(self.scenario, self.tables, crew, duties, deadline, beam).run()
        return run_to_end(best_tours(self.scenario, self.tables, crew, duties, deadline))

    @staticmethod
    def _price(mask: int, prices: Mapping[int, float]) -> float:
        return sum(prices.get(bit, 0) for bit in bits(mask))

    def repair(self, fixed: Option | None, turn: int, deadline: Deadline, beam: int = 0) -> None:
        """Keep one tour, let the other drivers take what is left in turn, and recombine all tours seen so far.

        Of plans that cost the same the first stays, so a proven plan does not depend on when the work was stopped.
        """
        scenario = self.scenario
        bonus = self._benefits + scenario.horizon * (scenario.travel_cost + scenario.waiting_cost) + 1
        bonus += sum(link.cost or 0 for link in scenario.links) + sum(
            c for p in self.household.people for _, c in p.vehicle_cost
        )
        taken = fixed.mask if fixed else 0
        for driver in self.drivers[turn:] + self.drivers[:turn]:
            tour = self.best_tour(driver, dict.fromkeys(bits(self.roster.required), -bonus), taken, deadline, beam)
            taken |= tour.mask if tour else 0
        chosen = combine(list(self.pool.values()), self.roster.required, deadline)
        if chosen is not None and sum(option.cost for option in chosen) < self.upper - COST_TOLERANCE:
            self.best = chosen

    def iterate(self, deadline: Deadline) -> None:
        """Subgradient steps, sized by Polyak's rule, until the bounds meet or the iterations run out."""
        roster = self.roster
        prices = dict.fromkeys([*roster.goals, *roster.people.values(), *roster.vehicles.values()], 0.0)
        scale, stalled = 1.0, 0
        for iteration in range(ITERATIONS):
            deadline.check(f"iteration {iteration + 1}: between {self.lower:.2f} and {self.upper:.2f}")
            tours = [tour for driver in self.drivers if (tour := self.best_tour(driver, prices, 0, deadline))]
            value = sum(tour.cost + self._price(tour.mask, prices) for tour in tours) - sum(prices.values())
            stalled = 0 if value > self.lower + CLOSED_GAP else stalled + 1
            self.lower = max(self.lower, value)
            turn = iteration % max(1, len(self.drivers))
            self.repair(tours[iteration % len(tours)] if tours and iteration % 3 else None, turn, deadline)
            self.history.append(Iteration(value, self.lower, None if self.best is None else self.upper))
            excess = {bit: sum(bool(tour.mask & bit) for tour in tours) - 1 for bit in prices}
            slope = {
                bit: g for bit, g in excess.items() if g > 0 or (g < 0 and (prices[bit] > 0 or bit & roster.required))
            }
            if self.upper - self.lower <= CLOSED_GAP or not slope:
                return
            if stalled >= _PATIENCE:
                scale, stalled = scale / 2, 0
            target = self.upper if self.best is not None else value + 0.2 * abs(value) + 10
            step = scale * (target - value) / sum(g * g for g in slope.values())
            for bit, g in slope.items():
                prices[bit] = prices[bit] + step * g if bit & roster.required else max(0.0, prices[bit] + step * g)

    @cached_property
    def plain_bound(self) -> float:
        """A bound that needs no search: each goal pays at least for its stop and the cheapest link into its place.

        Some car must enter a place that is no car's home, but perhaps only once, so the activities there share that
        link. An optional goal counts only where it gains. All that is left out costs nothing or more.
        """
        scenario, homes = self.scenario, {crew.home for crew, _ in self.crews}
        entering: dict[str, float] = {}
        for road in (road for out in self.tables.roads.out.values() for road in out):
            entering[road.head] = min(entering.get(road.head, math.inf), *(period.cost for period in road.periods))
        visits = [activity.at for activity in self.household.activities]
        bound = 0.0
        for goal, group in self.roster.goals.items():
            net = min(
                2 * scenario.access_time * scenario.travel_cost
                + (0 if a.at in homes else entering.get(a.at, 0) / visits.count(a.at))
                - a.benefit
                for a in group
            )
            bound += net if goal & self.roster.required else min(0.0, net)
        return bound

    def outcome(self, *notes: str) -> Outcome:
        """The best plan and bound so far."""
        bound = max(self.lower, self.plain_bound)
        if self.best is None:
            return Outcome(bound=bound, notes=notes, history=tuple(self.history))
        plan = plan_of(self.scenario, self.household, self.best)
        outcome = Outcome((plan,), cost=plan.cost, bound=bound, history=tuple(self.history))
        return outcome if outcome.gap_closed else outcome._replace(notes=notes)

    def guess(self, deadline: Deadline) -> None:
        """Find a plan quickly, by searches that keep only their most promising states."""
        for beam in _BEAMS:
            for turn in range(len(self.drivers)):
                self.repair(None, turn, deadline, beam)
            if self.best is not None and beam > _BEAMS[0]:
                return


def relax(scenario: Scenario, household: Household, deadline: Deadline) -> Relaxed:
    """The best plan and bound within the limits, with a note if they did not meet.

    Where a limit stops the iterations, beams look for a better plan. Which plan they find depends on how far the
    iterations got, so it is never given as proven. Raises InputError for a day with an unknown key.
    """
    require_known_keys("The lagrangian engine", KNOWN_KEYS, scenario, household)
    relaxation = Relaxation(scenario, household)
    with suppress(OutOfTimeError, LimitError):
        relaxation.iterate(deadline.share(0.8))
        return Relaxed(relaxation.outcome("The bounds did not meet. The dp engine can prove the optimum."), True)
    if (stopped := relaxation.outcome(_STOPPED)).gap_closed:
        return Relaxed(stopped, False)
    with suppress(OutOfTimeError, LimitError):
        relaxation.guess(deadline)
    guessed = relaxation.outcome(_STOPPED)
    if guessed.gap_closed:
        guessed = guessed._replace(bound=-math.inf, notes=(_STOPPED,))
    return Relaxed(guessed, False)
