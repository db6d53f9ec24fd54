"""Solves one household with a named engine, and falls back on the best plan in reach when a limit is hit."""

import gc
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.edit import with_activities
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.solvers.everyday.engine import solve_everyday
from happviz.solvers.outcome import TIGHTEN, Outcome
from happviz.solvers.paper.appendix_a import solve_appendix_a
from happviz.solvers.paper.engine import solve_dp
from happviz.solvers.paper.lagrangian import Relaxation, relax
from happviz.solvers.race import Race, SettledError

_FALLBACK_SECONDS = 10  # for a plan, once the exact search has outgrown its memory


def solve_household(scenario: Scenario, household: Household, engine: str, deadline: Deadline) -> Outcome:
    """The household alone on the network."""
    if engine == "dp":
        return _exact(scenario, household, deadline)
    if engine == "lagrangian":
        return _lagrangian(scenario, household, deadline)
    if engine == "appendix":
        try:
            return solve_appendix_a(scenario, household, deadline)
        except OutOfTimeError:
            return Outcome("unknown", notes=("Stopped at the time limit. The dp engine is far faster.",))
    from happviz.solvers.programs.mip import solve_mip

    return solve_mip(scenario.model_copy(update={"households": (household,)}), engine, deadline)


def has_a_day(scenario: Scenario, household: Household, deadline: Deadline) -> bool:
    """Whether any day is feasible, which is quicker to tell than the best. Raises OutOfTimeError or LimitError."""
    deadline.check("looking for a feasible day")
    groups = {activity.group for activity in household.activities if activity.required}
    if not scenario.everyday:  # where an optional activity is of no help, but for a stop in a zone
        needed = [a for a in household.activities if a.required or scenario.zones or (a.group and a.group in groups)]
        household = with_activities(household, needed)
    outcome = _exact(scenario, household, deadline.with_hooks(None, None), any_plan=True)
    if outcome.status == "unknown":
        raise OutOfTimeError
    return bool(outcome.plans)


def _guess(scenario: Scenario, household: Household, deadline: Deadline) -> Outcome:
    relaxation = Relaxation(scenario, household)
    with suppress(OutOfTimeError, LimitError):
        relaxation.guess(deadline)
    return relaxation.outcome()


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """States and labels hold no cycles, and looking for some takes up to a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_garbage_collection()
def _exact(scenario: Scenario, household: Household, deadline: Deadline, any_plan: bool = False) -> Outcome:
    """The exact search, raced by local search and CP-SAT unless it ends at once."""
    everyday = scenario.everyday
    race = Race(scenario, household, deadline, solve_everyday if everyday else solve_dp, None if everyday else _guess)
    race.any_plan = any_plan
    too_large = ""
    try:
        try:
            if not everyday:
                return solve_dp(scenario, household, race.deadline.share(0.65))
            if (outcome := solve_everyday(scenario, household, race.deadline, any_plan)).status in (
                "optimal",
                "infeasible",
            ):
                return outcome
            race.offer(outcome)
            too_large = outcome.notes[0].removesuffix(TIGHTEN).strip() * (deadline.left > 0)
        except OutOfTimeError:
            pass
        except LimitError as error:
            too_large = str(error).removesuffix(TIGHTEN).strip()
        rest = race.deadline.at_most(_FALLBACK_SECONDS) if math.isinf(deadline.left) else race.deadline
        if not (race.plan and any_plan):
            race.finish(rest if race.plan or everyday else rest.share(0.3))
        if not everyday and rest.left > 0:
            race.offer(relax(scenario, household, rest, guess_first=not race.plan)[0].outcome())
    except SettledError:
        pass
    finally:
        race.stop()
    outcome = race.outcome(f"{too_large or 'Stopped at the time limit.'} {TIGHTEN}")
    if too_large and outcome.status == "unknown":
        raise LimitError(outcome.notes[0])
    return outcome


def _lagrangian(scenario: Scenario, household: Household, deadline: Deadline) -> Outcome:
    relaxation, finished = relax(scenario, household, deadline)
    if not finished:
        return relaxation.outcome(f"Stopped at a limit of time or memory. {TIGHTEN}")
    outcome = relaxation.outcome("The bounds did not meet. The dp engine can prove the optimum.")
    if outcome.plans:
        return outcome
    note = "The relaxation found no feasible plan, so the dp engine settled it."
    exact = _exact(scenario, household, deadline)
    last = [outcome.history[-1]._replace(upper=exact.cost)]
    return exact._replace(notes=(note, *exact.notes), history=(*outcome.history[:-1], *last))
