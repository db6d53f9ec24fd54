"""Solves one household with a named engine, and falls back on the best plan in reach when a limit is hit."""

import math

from happviz.scenario.edit import with_activities
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.solvers.appendix_a import solve_appendix_a
from happviz.solvers.dp.engine import solve_dp
from happviz.solvers.everyday.engine import solve_everyday
from happviz.solvers.lagrangian import relax
from happviz.solvers.outcome import TIGHTEN, Outcome, OutOfTimeError, Watch

_FALLBACK_SECONDS = 10  # for a plan, once the exact search has outgrown its memory


def solve_household(scenario: Scenario, household: Household, engine: str, watch: Watch) -> Outcome:
    """The household alone on the network."""
    if engine == "dp":
        return (solve_everyday if scenario.everyday else _exact)(scenario, household, watch)
    if engine == "lagrangian":
        return _lagrangian(scenario, household, watch)
    if engine == "appendix":
        try:
            return solve_appendix_a(scenario, household, watch)
        except OutOfTimeError:
            return Outcome("unknown", notes=("Stopped at the time limit. The dp engine is far faster.",))
    from happviz.solvers.programs.mip import solve_mip

    return solve_mip(scenario.model_copy(update={"households": (household,)}), engine, watch)


def has_a_day(scenario: Scenario, household: Household, watch: Watch) -> bool:
    """Whether any day is feasible, which is quicker to tell than the best. Raises OutOfTimeError or LimitError."""
    watch.check("looking for a feasible day")
    groups = {activity.group for activity in household.activities if activity.required}
    if not scenario.everyday:  # where an optional activity is of no help, but for a stop in a zone
        needed = [a for a in household.activities if a.required or scenario.zones or (a.group and a.group in groups)]
        return solve_dp(scenario, with_activities(household, needed), watch).status == "optimal"
    outcome = solve_everyday(scenario, household, watch, any_plan=True)
    if outcome.status == "unknown":
        raise OutOfTimeError
    return bool(outcome.plans)


def _exact(scenario: Scenario, household: Household, watch: Watch) -> Outcome:
    try:
        return solve_dp(scenario, household, watch.share(0.65))
    except OutOfTimeError:
        too_large = ""
    except LimitError as error:
        too_large = str(error)
    if too_large and math.isinf(watch.left):
        watch = watch.at_most(_FALLBACK_SECONDS)
    relaxation, _ = relax(scenario, household, watch, guess_first=True)
    outcome = relaxation.outcome(f"{too_large or 'Stopped at the time limit.'} {TIGHTEN}")
    if too_large and not outcome.plans:
        raise LimitError(outcome.notes[0])
    return outcome


def _lagrangian(scenario: Scenario, household: Household, watch: Watch) -> Outcome:
    relaxation, finished = relax(scenario, household, watch)
    if not finished:
        return relaxation.outcome(f"Stopped at a limit of time or memory. {TIGHTEN}")
    outcome = relaxation.outcome("The bounds did not meet. The dp engine can prove the optimum.")
    if outcome.plans:
        return outcome
    note = "The relaxation found no feasible plan, so the dp engine settled it."
    exact = _exact(scenario, household, watch)
    last = [outcome.history[-1]._replace(upper=exact.cost)]
    return exact._replace(notes=(note, *exact.notes), history=(*outcome.history[:-1], *last))
