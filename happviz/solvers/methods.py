"""The methods that take turns in stages.py. Each is a generator of plans and bounds.

| Method | Gives | Good for |
|---|---|---|
| search | Plans, and in the end the proof | Days whose windows and `who` leave few choices |
| insertion | Plans | Everyday rules, with errands around a job or a school run |
| local search | Plans | Something to show at once, and a cost for the bounds to meet |
| subsets | A bound, and a plan | Up to 18 errands with wide windows, for one or two alike people |
| cp-sat | Bounds and plans | Many stops, or many people who could make them |
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Household, Scenario
from happviz.solvers.everyday.insertion import Insertion, has_errands_around_duties
from happviz.solvers.evidence import Evidence
from happviz.solvers.outcome import Steps
from happviz.solvers.routing.methods import RoutingMethods
from happviz.solvers.rule_sets import routing_problem, rules_of

_FEW_OPEN_CHOICES = 5


@dataclass
class Attempt:
    """One solve of one household: its inputs, what is known so far, and what the methods share."""

    scenario: Scenario
    household: Household
    deadline: Deadline
    evidence: Evidence
    any_plan: bool = False

    @cached_property
    def routing(self) -> RoutingMethods | None:
        """The methods that work on the day's routing problem; None if the day has none."""
        problem = routing_problem(self.scenario, self.household, self.deadline)
        if problem is None:
            return None

        def search(pinned: Household) -> Steps:
            return rules_of(self.scenario).search_pinned(self.scenario, pinned, self.deadline)

        return RoutingMethods(self.scenario, self.household, problem, search, self.evidence, self.deadline)

    def has_few_open_choices(self) -> bool:
        """Whether routes are unlikely to help. The everyday search soon has a plan for such a day, and usually wins."""
        if not rules_of(self.scenario).search_plans_early or self.routing is None:
            return False
        return self.routing.problem.open_choices <= _FEW_OPEN_CHOICES or self.suits_insertion()

    def suits_insertion(self) -> bool:
        """Whether people have errands around duties. Routes then miss who has the car, and who must be fetched."""
        if not rules_of(self.scenario).search_plans_early or len(self.household.people) < 2:
            return False
        return has_errands_around_duties(self.scenario, self.household)

    def routes_plan_best(self) -> bool:
        """Whether more local search may pay: insertion does not suit the day, or has found no plan."""
        return not (self.suits_insertion() and self.evidence.outcome.plans)

    def routes_bound_best(self) -> bool:
        """Whether routes give the best bound so far. If not, what they leave out is what decides this day."""
        return self.evidence.bounded_by != "search" or self.evidence.outcome.bound == -math.inf


def _search(attempt: Attempt) -> Steps:
    return rules_of(attempt.scenario).search(attempt.scenario, attempt.household, attempt.deadline, attempt.any_plan)


def _insertion(attempt: Attempt) -> Steps:
    if rules_of(attempt.scenario).search_plans_early:
        yield from Insertion(attempt.scenario, attempt.household, attempt.evidence, attempt.deadline).steps()


def _local_search(attempt: Attempt) -> Steps:
    if attempt.routing:
        yield from attempt.routing.local_search()


def _subsets(attempt: Attempt) -> Steps:
    if attempt.routing:
        yield from attempt.routing.subsets()


def _cp_sat(attempt: Attempt) -> Steps:
    if attempt.routing:
        yield from attempt.routing.cp_sat()


METHODS: dict[str, Callable[[Attempt], Steps]] = {
    "search": _search,
    "insertion": _insertion,
    "local search": _local_search,
    "subsets": _subsets,
    "cp-sat": _cp_sat,
}
