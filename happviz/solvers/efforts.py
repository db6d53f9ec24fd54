"""The effort of each pattern of one household: the cost of the best plan that performs exactly those activities.

The household that is given here has every benefit at 0, so a plan's cost is its effort.
"""

import math
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from itertools import islice, product

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.runtime.garbage import collection_paused
from happviz.scenario.edit import performing
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import HouseholdPlan
from happviz.solvers.outcome import Effort, Outcome, Performed
from happviz.solvers.rule_sets import rules_of
from happviz.solvers.stages import STAGES, Stage, solve_in_stages

_FEW_ACTIVITIES = 7  # with more, local search has a plan before the exact search has its bounds
_SHARED_SHARE = 0.7  # of a time limit. The rest is for solves, which find plans sooner
_FIRST_SHARE = 2.0  # under a time limit, a set's first solve gets so many times an even share of what is left
_SHORTEST_TURN = 1.0  # seconds. With less, many sets could use up the limit and none get a plan


def ways_to_meet_goals(household: Household) -> Iterator[list[tuple[str, ...]]]:
    """For each activity or group of alternatives, what a pattern may hold of it: one name, or none if allowed."""
    goals: dict[tuple[bool, str], list[int]] = {}
    for number, activity in enumerate(household.activities):
        goals.setdefault((activity.group is None, activity.group or activity.name), []).append(number)
    for numbers in goals.values():
        activities = [household.activities[number] for number in numbers]
        one_of_them: list[tuple[str, ...]] = [(activity.name,) for activity in activities]
        yield one_of_them if any(activity.required for activity in activities) else [(), *one_of_them]


def count_sets(household: Household) -> int:
    """How many sets of activities respect `required` and `group`. The patterns are those that have a feasible day."""
    return math.prod(len(ways) for ways in ways_to_meet_goals(household))


def candidate_sets(household: Household) -> list[Performed]:
    """The sets that `count_sets` counts, smallest first."""
    sets = (frozenset(name for way in ways for name in way) for ways in product(*ways_to_meet_goals(household)))
    return sorted(sets, key=len)


def efforts_of(scenario: Scenario, household: Household, deadline: Deadline) -> dict[Performed, Effort]:
    """The effort of each set of activities, but for those that are proven to have no feasible day.

    They come from a search that the patterns share. What that does not settle soon gets a solve of its own.
    """
    sets = candidate_sets(household)
    efforts: dict[Performed, Effort] = {}
    if len(sets) > 1:
        rules = rules_of(scenario)
        search = rules.search_patterns(scenario, household, sets, deadline.share(_SHARED_SHARE))
        with suppress(OutOfTimeError, LimitError), collection_paused(), closing(search):
            efforts.update(filter(None, islice(search, (1 + rules.steps_for_a_pattern) * len(sets))))
    efforts |= solve_each(scenario, household, [each for each in sets if each not in efforts], deadline)
    return {performed: effort for performed, effort in efforts.items() if effort.bound < math.inf}


def solve_each(
    scenario: Scenario, household: Household, sets: list[Performed], deadline: Deadline
) -> dict[Performed, Effort]:
    """The efforts of some sets, by one solve for each.

    No set is passed over because a smaller one has no day: a further activity can be a child's place to wait.
    Under a time limit the sets first have a turn each, and then those that are still open share the rest.
    """
    outcomes = dict.fromkeys(sets, Outcome())
    for share in (_FIRST_SHARE, 1.0) if deadline.left < math.inf else (1.0,):
        unsettled = [performed for performed in sets if not outcomes[performed].gap_closed]
        for done, performed in enumerate(unsettled):
            deadline.report(f"{len(sets) - len(unsettled) + done:,} of {len(sets):,} patterns are solved")
            if deadline.left <= 0:
                break
            turn = deadline.at_most(max(_SHORTEST_TURN, deadline.left * share / (len(unsettled) - done)))
            try:
                found = solve_in_stages(scenario, performing(household, performed), turn)
            except LimitError:
                continue
            before = outcomes[performed]
            cheaper = found if found.cost <= before.cost else before
            outcomes[performed] = cheaper._replace(bound=max(found.bound, before.bound))
    return {
        performed: Effort(found.cost, found.bound, partial(_as_written, found.plans[0]) if found.plans else None)
        for performed, found in outcomes.items()
    }


def _as_written(plan: HouseholdPlan, _scenario: Scenario, _household: Household) -> HouseholdPlan:
    return plan


def plan_for(scenario: Scenario, household: Household, performed: Performed, effort: Effort) -> HouseholdPlan:
    """The plan behind a finite effort. Where none was kept it is found again, with no need to prove it."""
    if effort.write_plan:
        return effort.write_plan(scenario, household)
    stages = STAGES if len(performed) <= _FEW_ACTIVITIES else (Stage("local search", 3), *STAGES)
    found = solve_in_stages(
        scenario, performing(household, performed), Deadline(), stages=stages, known_bound=effort.bound
    )
    return found.plans[0]
