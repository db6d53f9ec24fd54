"""The plans among which a report's reader chooses by moving benefits, and how far that choice is proven.

They are the household's table of patterns. Where the table is too large or unproven, or roads tie households together,
the plan on the other side of each break point is added. Those are exact for any one benefit, with the rest as given.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from happviz.analysis.benefits import Margin, margin
from happviz.analysis.patterns import Pattern, PatternTable, benefits_of, pattern_table
from happviz.analysis.restrict import all_activities
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.solvers.efforts import count_sets
from happviz.solvers.engines import checked_result
from happviz.solvers.outcome import COST_TOLERANCE, Outcome
from happviz.spacetime.capacity import without_capacity

MOST_PATTERNS = 4096  # twelve optional activities
MOST_WEIGHED = 24


class KnownPlan(NamedTuple):
    """A household's activities, with the cost under the report's benefits and without any. `result` makes the plan."""

    performed: frozenset[str]
    cost: float
    effort: float
    result: Callable[[], Result]


class KnownPlans(NamedTuple):
    """One plan for each known set of a household's activities, the report's own first and then the nearest to it.

    With no `caveat`, the cheapest is optimal for any benefits. Otherwise it is only while one of `weighed` alone moves.
    """

    plans: list[KnownPlan]
    caveat: str
    weighed: frozenset[str]


def shares_roads(result: Result) -> bool:
    """Whether a result keeps to the roads' capacity, so that one household's plan depends on the others'."""
    return result.congestion in ("optimal", "equilibrium")


def _alone(scenario: Scenario, h: int) -> Scenario:
    return without_capacity(scenario).model_copy(update={"households": (scenario.households[h],)})


def only_household(result: Result, h: int) -> Result:
    """The part of a result that is about the household with the index `h`, for putting in words and figures."""
    return replace(result, scenario=_alone(result.scenario, h), households=(result.households[h],))


def table_for_report(result: Result, h: int, deadline: Deadline) -> PatternTable | None:
    """As much of a household's table as the deadline allows. None if it is too large, or if there can be none."""
    if shares_roads(result) or count_sets(result.scenario.households[h]) > MOST_PATTERNS:
        return None
    return pattern_table(_alone(result.scenario, h), 0, deadline)


def weigh(result: Result, deadline: Deadline) -> tuple[list[Margin], str]:
    """The break point of each benefit, nearest first, and a note on any left out. A table spares the solves."""
    is_optimum = result.status == "optimal" and result.congestion in ("none", "optimal")
    keys, margins = list(all_activities(result.scenario)) if is_optimum else [], []
    for key in keys[:MOST_WEIGHED]:
        try:
            margins.append(margin(result, key, deadline))
        except (LimitError, OutOfTimeError):
            break
    margins.sort(key=lambda each: each.distance)
    if len(margins) == len(keys):
        return margins, ""
    return margins, f"Only {len(margins)} of the {len(keys)} activities were weighed, within the limits of a report."


def _solved(result: Result, h: int, whole: bool) -> KnownPlan:
    """A result as a plan of one household. With `whole`, the costs are those of all households together."""
    counted = result if whole else only_household(result, h)
    cost = counted.cost or 0.0
    earned = -sum(payer.breakdown["benefit"] for plan in counted.households for payer in plan.payers.values())
    return KnownPlan(frozenset(result.households[h].performed), cost, cost + earned, lambda: counted)


def _result_of(alone: Scenario, table: PatternTable, pattern: Pattern) -> Result:
    """A pattern's checked plan. It claims no bound, since finding that would go through the whole table each time."""
    household = alone.households[0]
    outcome = Outcome((table.plan(pattern, alone, household),), cost=pattern.cost(benefits_of(household)))
    return checked_result(alone, outcome, "dp", 0.0)


def _caveat(result: Result, h: int, table: PatternTable | None) -> str:
    if shares_roads(result):
        return "The roads' capacity ties the households together, so not every set of activities was solved."
    if table is None:
        return f"There are over {MOST_PATTERNS:,} possible sets of activities, too many to solve for a report."
    if table.proven:
        return ""
    sets = count_sets(result.scenario.households[h])
    settled = sets - len(table.undecided) - sum(not pattern.proven for pattern in table.patterns)
    return f"Only {settled:,} of the {sets:,} possible sets of activities were solved with a proof in the time allowed."


def known_plans(result: Result, h: int, table: PatternTable | None, margins: Sequence[Margin]) -> KnownPlans:
    """What the result, the household's table and the break points together know of the household `h`."""
    whole, own_margins = shares_roads(result), [each for each in margins if each.key[0] == h]
    household = result.scenario.households[h]
    solved = [_solved(each, h, whole) for each in (result, *(each.other for each in own_margins if each.other))]
    listed = []
    if table:
        alone, benefits = _alone(result.scenario, h), benefits_of(household)
        listed = [
            KnownPlan(each.performed, each.cost(benefits), each.effort, partial(_result_of, alone, table, each))
            for each in table.patterns
        ]
        listed.sort(key=lambda plan: (len(plan.performed ^ solved[0].performed), plan.cost))
    best: dict[frozenset[str], KnownPlan] = {}
    for plan in (*solved, *listed):
        if plan.performed not in best or plan.cost < best[plan.performed].cost - COST_TOLERANCE:
            best[plan.performed] = plan
    weighed = frozenset(household.activities[each.key[1]].name for each in own_margins)
    return KnownPlans(list(best.values()), _caveat(result, h, table), weighed)
