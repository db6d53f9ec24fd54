"""The three methods that work on the routing problem, each as a generator of real plans and bounds.

Routes are only proposals. They become a plan by pinning who does what and when, and solving that narrow day with the
exact search. So a plan always follows the real rules, whatever the routes left out.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing, suppress

from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.solvers.evidence import Evidence
from happviz.solvers.outcome import COST_TOLERANCE, Outcome, Steps
from happviz.solvers.routing import cp_sat
from happviz.solvers.routing.local_search import LocalSearch
from happviz.solvers.routing.pinning import pinned
from happviz.solvers.routing.problem import RoutingProblem, TimedStop

LOCAL_ROUNDS = (20, 150, 600, 2000)  # the tries in each round of local search
_STEPS_FOR_A_PINNED_DAY = 400
_MOST_UNTIMED = 8  # with no more stops than this on a route, the search can choose their times afresh


class RoutingMethods:
    """`search` is the exact search of a household. `evidence` is read for the cost to beat."""

    def __init__(
        self,
        scenario: Scenario,
        household: Household,
        problem: RoutingProblem,
        search: Callable[[Household], Steps],
        evidence: Evidence,
        deadline: Deadline,
    ) -> None:
        self.scenario, self.household, self.problem = scenario, household, problem
        self._search, self._evidence, self._deadline = search, evidence, deadline
        self._local = LocalSearch(problem)

    def _could_improve(self, cost: float) -> bool:
        return cost < self._evidence.outcome.cost - COST_TOLERANCE

    def _plan_of(self, stops: Sequence[TimedStop], timed: bool = True) -> Outcome:
        """The best plan that follows some routes, if one is found soon. The narrow day's bound says nothing of ours."""
        best, steps = Outcome(), 0
        if (narrow := pinned(self.scenario, self.household, self.problem, stops, timed)) is None:
            return best
        with suppress(LimitError), closing(self._search(narrow)) as search:
            for news in search:
                if news and news.cost <= best.cost + COST_TOLERANCE:
                    best = Outcome(news.plans, news.cost)
                elif news is None and (steps := steps + 1) >= _STEPS_FOR_A_PINNED_DAY:
                    break
        return best

    def local_search(self) -> Steps:
        """A plan after each round that finds better routes, and the bound that leaves out all travel."""
        local, retimed = self._local, None
        yield Outcome(bound=self.problem.cost_without_travel(self.problem.goals))
        for round_number, tries in enumerate(LOCAL_ROUNDS if local.can_meet_all_goals else ()):
            improved = False
            for _ in range(tries):
                self._deadline.check("improving the plan")
                improved |= local.try_once()
            stops = local.best_stops()
            if improved and self._could_improve(local.best_cost):
                yield self._plan_of(stops)
            busiest = max(Counter(stop.person for stop in stops).values(), default=0)
            if round_number >= 2 and stops != retimed and self.problem.waiting_cost and busiest <= _MOST_UNTIMED:
                retimed = stops
                yield self._plan_of(stops, timed=False)
            yield None

    def subsets(self) -> Steps:
        """The bound over all sets of activities, and the plan of its routes. Nothing where numpy is missing."""
        if not self.problem.suits_subsets:
            return
        try:
            from happviz.solvers.routing.subsets_with_lifts import best_routes_with_lifts
        except ImportError:
            return
        if found := best_routes_with_lifts(self.problem, self._evidence.outcome.cost, self._deadline):
            yield Outcome(bound=found.bound)
            if self._could_improve(found.bound):
                yield self._plan_of(found.stops)

    def cp_sat(self) -> Steps:
        """CP-SAT's bounds, and the plans of its routes. Its best routes may have no real day where the next best do."""
        with closing(cp_sat.answers(self.problem, self._deadline)) as answers:
            for answer in answers:
                if answer is None:
                    yield None
                    continue
                yield Outcome(bound=answer.bound)
                for cost, values in answer.solutions:
                    if not self._could_improve(cost):
                        break
                    if not answer.model.sketch:
                        yield self._plan_of(answer.model.timed_stops(values))
                    elif self._local.adopt(answer.model.orders(values)):
                        yield self._plan_of(self._local.best_stops())
