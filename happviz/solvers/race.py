"""What goes on beside an exact search that does not end at once: a plan to show, and another way to a proof.

The search calls its deadline often. Each call lets the race read CP-SAT's news and give local search a turn.
"""

import math
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from queue import Empty
from typing import Any

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import HouseholdPlan
from happviz.solvers.outcome import Outcome
from happviz.solvers.routing.cp_sat import MOST_STOPS, CpSat
from happviz.solvers.routing.local_search import LocalSearch
from happviz.solvers.routing.problem import Routing, Visit, routing_of
from happviz.solvers.routing.realise import pinned

HEAD_START = 0.06  # seconds that the search has to itself
_SUBSETS_START = 0.22  # by when CP-SAT has usually proven a day with no windows
_LATE_START, _FEW = 1.5, 5  # with so few open choices, the everyday search has a plan soon and usually wins
_POLISH_START, _MOST_UNPINNED = 1.0, 8  # activities of one person
_REALISE_SECONDS = 0.4
_MOST_STEPS = 3000  # of local search
_PROVEN = 1e-6

Solve = Callable[[Scenario, Household, Deadline], Outcome]


class SettledError(Exception):
    """The race has a proof, so the search may stop."""


class Race:
    """`solve` is the exact engine, for pinned days. `guess` is tried if no plan comes. Call `stop` in any case."""

    def __init__(
        self, scenario: Scenario, household: Household, deadline: Deadline, solve: Solve, guess: Solve | None
    ) -> None:
        self.scenario, self.household, self._outer, self._solve, self._guess = (
            scenario,
            household,
            deadline,
            solve,
            guess,
        )
        self.deadline = deadline.with_hooks(self._tick, self.offer)
        self.plan: HouseholdPlan | None = None
        self.lower = -math.inf
        self.any_plan = False  # whether to stop at the first
        self._began = self._turn_ended = time.monotonic()
        self._due = self._began + min(HEAD_START, deadline.left / 4)
        self._problem: Routing | None = None
        self._cp_sat: CpSat | None = None
        self._local: LocalSearch | None = None
        self._started = self._listening = self._unrealised = self._by_cp_sat = False
        self._untried, self._patient = False, True
        self._visits: list[Visit] = []  # to be solved again with the times left free, which spares waiting
        self._told: tuple[float, float, float] = (math.inf, -math.inf, 0.0)

    @property
    def upper(self) -> float:
        """The cost of the best plan."""
        return self.plan.cost if self.plan else math.inf

    @property
    def settled(self) -> bool:
        """Whether the best plan is proven, or that there is none."""
        return self.lower >= self.upper - _PROVEN

    @property
    def running(self) -> bool:
        """Whether more time could still help."""
        return (
            not self._started
            or self._listening
            or bool(self._untried and self.plan)
            or bool(self._local and self._local.steps < _MOST_STEPS)
        )

    def outcome(self, *notes: str) -> Outcome:
        """The best plan and bound so far."""
        engine = "cp-sat" if self._by_cp_sat else ""
        if self.plan is None:
            bound = self.lower if math.isfinite(self.lower) else None
            return (
                Outcome("infeasible", engine=engine) if self.settled else Outcome("unknown", bound=bound, notes=notes)
            )
        if self.settled:
            return Outcome("optimal", (self.plan,), cost=self.upper, bound=self.upper, engine=engine)
        bound = self.lower if self.lower > -math.inf else None
        return Outcome("feasible", (self.plan,), cost=self.upper, bound=bound, notes=notes)

    def offer(self, outcome: Outcome) -> None:
        """Take another method's plan and bound for the whole day, where they are better."""
        if outcome.plans and outcome.plans[0].cost < self.upper - _PROVEN:
            self.plan = outcome.plans[0]
        if outcome.bound is not None and outcome.bound > self.lower:
            self.lower, self._by_cp_sat = outcome.bound, False

    def finish(self, deadline: Deadline) -> None:
        """Go on without the search, for as long as that may help. Raises SettledError at a proof."""
        self._due, self._patient = 0.0, False
        with suppress(OutOfTimeError):
            while self.running:
                self._turn_ended = time.monotonic() - 0.02
                deadline.check("improving the plan" if self.plan else "looking for a plan")
                if not (self._local and self._local.steps < _MOST_STEPS):
                    time.sleep(0.01)

    def stop(self) -> None:
        """End CP-SAT."""
        if self._cp_sat:
            self._cp_sat.stop()

    def _tick(self) -> None:
        if (now := time.monotonic()) < self._due:
            return
        if not self._started:
            self._start(now)
        self._listen()
        if (local := self._local) and not self.settled:
            until = now + min(now - self._turn_ended, 0.05) * (1 if now - self._began > 0.5 else 0.3)
            while local.steps < _MOST_STEPS and (time.monotonic() < until or not local.steps):
                self._unrealised |= local.step()
            if self._unrealised and local.least < self.upper and (not self.plan or now - self._began > 0.2):
                self._unrealised = False
                self._realise(visits := local.visits())
                busiest = max(Counter(visit.person for visit in visits).values(), default=0)
                self._visits = visits if local.problem.waiting and busiest <= _MOST_UNPINNED else []
        if self._visits and now - self._began > _POLISH_START and not self.settled:
            visits, self._visits = self._visits, []
            self._realise(visits, timed=False)
        if self._problem and self._untried and self.plan and not self.settled and now - self._began > _SUBSETS_START:
            self._untried = False
            self._try_subsets(self._problem)
        if self.plan is None and self._guess and now - self._began > 0.25:
            guess, self._guess = self._guess, None
            self.offer(guess(self.scenario, self.household, Deadline(min(0.15, self._outer.left))))
        if self.settled or (self.plan and self.any_plan):
            raise SettledError
        self._tell()
        self._turn_ended = time.monotonic()
        self._due = self._turn_ended + 0.01

    def _tell(self) -> None:
        upper, lower, when = self._told
        if self.plan and (self.upper < upper or time.monotonic() > when + (0.5 if self.lower > lower else 2)):
            self._told = self.upper, self.lower, time.monotonic()
            self._outer.offer(self.outcome())

    def _start(self, now: float) -> None:
        problem = self._problem = self._problem or routing_of(self.scenario, self.household, self._outer)
        if problem and problem.movers:
            if problem.everyday and problem.open_choices <= _FEW and now - self._began < _LATE_START and self._patient:
                return
            local = LocalSearch(problem)
            self._local, self.lower = local if local.able else None, max(self.lower, problem.plain_bound)
            self._untried = problem.suits_subsets
            if 0 < len(problem.stops) <= MOST_STOPS:
                with suppress(OSError):
                    self._cp_sat, self._listening = CpSat(problem), True
        self._started = True

    def _listen(self) -> None:
        """Of several solutions that came at once, the last is the best, but an earlier one may be the only real one."""
        solutions: list[dict[str, Any]] = []
        with suppress(Empty):
            while self._cp_sat and self._listening:
                if (news := self._cp_sat.news.get_nowait()) is None:
                    self._listening = False
                elif "routes" in news:
                    solutions.append(news)
                elif news["bound"] > self.lower:
                    self.lower, self._by_cp_sat = news["bound"], True
        for news in reversed(solutions[-3:]):
            if self._problem and news["cost"] < self.upper - _PROVEN:
                stops, visits = self._problem.stops, [visit for route in news["routes"] for visit in route]
                if all(step is not None for _, step, _ in visits):
                    before = self.upper
                    self._realise([Visit(stops[n], step, step, person) for n, step, person in visits])
                    if self.upper < before and any(stops[n].riders for n, _, _ in visits):
                        self._local = None  # lifts are what wins here, and it plans few of them
                elif self._local and self._local.adopt([[n for n, _, _ in route] for route in news["routes"]]):
                    self._realise(self._local.visits())
        if solutions and self._local and self._unrealised and self._local.least <= self.lower + _PROVEN:
            self._realise(self._local.visits())

    def _try_subsets(self, problem: Routing) -> None:
        from happviz.solvers.routing import lifts, subsets  # which load numpy

        self._tell()
        lifted = problem.everyday and any(stop.riders for stop in problem.stops)
        if found := (lifts.best_with_lifts if lifted else subsets.best_routes)(
            problem, self.upper, self._outer.with_hooks(self._hear, None)
        ):
            self.offer(Outcome("unknown", bound=found[0]))
            if found[0] < self.upper - _PROVEN:
                self._realise(found[1])

    def _hear(self) -> None:
        self._listen()
        if self.settled:
            raise SettledError

    def _realise(self, visits: list[Visit], timed: bool = True) -> None:
        with suppress(OutOfTimeError, LimitError):
            if day := pinned(self.scenario, self.household, visits, timed):
                self.offer(Outcome("feasible", self._solve(self.scenario, day, Deadline(_REALISE_SECONDS)).plans))
