"""Picks the engine, and lets no plan out unchecked."""

import math
import time

from happviz.scenario.checker import check
from happviz.scenario.errors import InputError, PlanError, suggest
from happviz.scenario.model import Scenario
from happviz.scenario.plan import tidy
from happviz.scenario.result import Result
from happviz.solvers.household import solve_household
from happviz.solvers.outcome import Outcome, Progress, Watch

ENGINES = ("auto", "cbc", "highs", "dp", "lagrangian", "appendix")


def run_engine(
    scenario: Scenario, engine: str = "auto", time_limit: float | None = None, progress: Progress | None = None
) -> Result:
    """Solve and check, without explaining an infeasible day."""
    if engine not in ENGINES:
        raise InputError(f'"{engine}" is not an engine.{suggest(engine, ENGINES)}')
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"The time limit must be more than 0 seconds, not {time_limit}.")
    engine = "dp" if engine == "auto" else engine
    began, watch = time.perf_counter(), Watch(time_limit, progress)
    outcomes = []
    for index, household in enumerate(scenario.households):
        watch.report(f"household {index + 1} of {len(scenario.households)}")
        share = watch.share(min(1, 3 / (len(scenario.households) - index + 2)))  # most households need far less
        outcomes.append(solve_household(scenario, household, engine, share))
        if outcomes[-1].status == "infeasible":
            break
    outcome = _join(outcomes)
    bound = outcome.bound
    if outcome.plans:
        cost = check(scenario, outcome.plans)
        if outcome.cost is None or not math.isclose(cost, outcome.cost, rel_tol=1e-9, abs_tol=1e-6):
            raise PlanError(f"The {engine} engine claims a cost of {outcome.cost}, but its plan costs {cost}.")
        bound = cost if outcome.status == "optimal" else bound
    seconds = time.perf_counter() - began
    bound = None if bound is None else tidy(bound)
    notes = (*outcome.notes, *(scenario.geography.notes if scenario.geography else ()))
    return Result(scenario, outcome.status, engine, seconds, outcome.plans, bound, notes=notes, history=outcome.history)


def _join(outcomes: list[Outcome]) -> Outcome:
    """The outcome for independent households together."""
    if len(outcomes) == 1:
        return outcomes[0]
    statuses = {outcome.status for outcome in outcomes}
    notes = tuple(dict.fromkeys(note for outcome in outcomes for note in outcome.notes))
    if "infeasible" in statuses:
        return Outcome("infeasible")
    if "unknown" in statuses:
        return Outcome("unknown", notes=notes)
    bounds = [o.cost if o.status == "optimal" else o.bound for o in outcomes]
    return Outcome(
        "optimal" if statuses == {"optimal"} else "feasible",
        tuple(plan for outcome in outcomes for plan in outcome.plans),
        sum(outcome.cost or 0 for outcome in outcomes),
        None if None in bounds else sum(bound or 0 for bound in bounds),
        notes,
    )
