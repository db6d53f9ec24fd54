"""What a method knows about a day: its best plan, and a cost that no plan can beat.

No method says "optimal" or "infeasible". It gives these two numbers, and `engines.status_of` draws the conclusion.
"""

import math
from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar

from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import HouseholdPlan
from happviz.scenario.result import Iteration, Toll

T = TypeVar("T")
COST_TOLERANCE = 1e-6  # for each household, costs closer than this count as equal
TIGHTEN = "Narrow the windows, name who does each activity, or drop some optional ones."


class Outcome(NamedTuple):
    """A method's claim, before the checker has seen it.

    `plans` has one plan for each household, or is empty. `cost` is what they cost, and infinite without them.
    `bound` is a lower bound on the cost of every plan: minus infinity says nothing, and infinity that none exists.
    """

    plans: tuple[HouseholdPlan, ...] = ()
    cost: float = math.inf
    bound: float = -math.inf
    notes: tuple[str, ...] = ()
    history: tuple[Iteration, ...] = ()
    tolls: tuple[Toll, ...] = ()
    partial: tuple[HouseholdPlan, ...] = ()  # the plans that were found, when some household has none
    failures: tuple[str, ...] = ()  # the households whose solve raised an error
    engine: str = ""  # where it is not the one that was asked for

    @property
    def _tolerance(self) -> float:
        rounding = 1e-14 * abs(self.cost) if self.plans else 0.0
        return COST_TOLERANCE * max(1, len(self.plans)) + rounding

    @property
    def contradicts_itself(self) -> bool:
        """Whether the plan beats the bound, which shows that the bound is wrong."""
        return self.bound > self.cost + self._tolerance

    @property
    def gap_closed(self) -> bool:
        """Whether the bound meets the cost, so that nothing is left to find. With no plan, both are infinite."""
        return self.bound >= self.cost - self._tolerance and not self.contradicts_itself


NO_PLAN_EXISTS = Outcome(bound=math.inf)

# A method that can be paused. It yields an Outcome when it has news, and None at the end of each step. A step is a
# counted amount of work, never an amount of time, so a method has got equally far after n steps on every machine.
Steps = Generator[Outcome | None, None, None]


Performed = frozenset[str]  # the names of some activities


class Effort(NamedTuple):
    """The best plan that is known for a set of activities. `write_plan` takes the scenario and the household.

    As in an Outcome, `cost` is infinite where no plan is known, and no plan costs less than `bound`. A method
    that knows the least cost and keeps no plan gives no `write_plan`.
    """

    cost: float
    bound: float
    write_plan: Callable[[Scenario, Household], HouseholdPlan] | None = None


NO_DAY = Effort(math.inf, math.inf)

# A search that patterns share. It yields each set that it settles, with its effort, and None after each step.
EffortSteps = Generator[tuple[Performed, Effort] | None, None, None]


def best_of_all(plans: tuple[HouseholdPlan, ...], cost: float) -> Outcome:
    """The outcome of an exact method that ran to its end: the plans' cost is also the bound."""
    return Outcome(plans, cost=cost, bound=cost)


def run_to_end(steps: Generator[object, None, T]) -> T:
    """What a generator returns when it is never paused."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        value: T = end.value
        return value
