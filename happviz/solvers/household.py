"""Solves one household, alone on the network, with a named engine."""

from collections.abc import Callable

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.edit import with_activities
from happviz.scenario.model import Household, Scenario
from happviz.solvers.outcome import Outcome
from happviz.solvers.paper.appendix_a import solve_appendix_a
from happviz.solvers.paper.lagrangian import relax
from happviz.solvers.rule_sets import rules_of
from happviz.solvers.stages import solve_in_stages


def solve_household(
    scenario: Scenario,
    household: Household,
    engine: str,
    deadline: Deadline,
    improved: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """The engine's best plan and bound. The dp engine calls `improved` with each better one on the way."""
    if engine == "dp":
        return solve_in_stages(scenario, household, deadline, improved)
    if engine == "lagrangian":
        return _lagrangian(scenario, household, deadline)
    if engine == "appendix":
        try:
            return solve_appendix_a(scenario, household, deadline)
        except OutOfTimeError:
            return Outcome(notes=("Stopped at the time limit. The dp engine is far faster.",))
    from happviz.solvers.programs.mip import solve_mip

    return solve_mip(scenario.model_copy(update={"households": (household,)}), engine, deadline)


def has_a_day(scenario: Scenario, household: Household, deadline: Deadline) -> bool:
    """Whether any day is feasible, which is quicker to tell than the best. Raises OutOfTimeError or LimitError.

    The optional activities are left out first where the rules allow, and no stop can open a way through a zone.
    """
    deadline.check("looking for a feasible day")
    if rules_of(scenario).needs_no_optional_stop and not scenario.zones:
        groups = {activity.group for activity in household.activities if activity.required and activity.group}
        household = with_activities(household, [a for a in household.activities if a.required or a.group in groups])
    outcome = solve_in_stages(scenario, household, deadline, any_plan=True)
    if not (outcome.plans or outcome.gap_closed):
        raise OutOfTimeError
    return bool(outcome.plans)


def _lagrangian(scenario: Scenario, household: Household, deadline: Deadline) -> Outcome:
    outcome, finished = relax(scenario, household, deadline)
    if outcome.plans or not finished:
        return outcome
    note = "The relaxation found no feasible plan, so the dp engine settled it."
    exact = solve_in_stages(scenario, household, deadline)
    last = outcome.history[-1]._replace(upper=exact.cost if exact.plans else None)
    return exact._replace(notes=(note, *exact.notes), history=(*outcome.history[:-1], last))
