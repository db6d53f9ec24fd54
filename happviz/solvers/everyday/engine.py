"""The exact engine for everyday rules. docs/architecture.md explains the method."""

import math
from collections.abc import Callable
from contextlib import closing, suppress
from typing import NamedTuple

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.days import plan_of_days
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import Day
from happviz.solvers.everyday.bound import OutlookBound
from happviz.solvers.everyday.cast import Cast
from happviz.solvers.everyday.legs import days_from
from happviz.solvers.everyday.outlook import TooWideError
from happviz.solvers.everyday.parts import parts_of
from happviz.solvers.everyday.plain_bound import PlainBound
from happviz.solvers.everyday.scene import Stage
from happviz.solvers.everyday.search import Search
from happviz.solvers.everyday.timing import schedule
from happviz.solvers.outcome import TIGHTEN, Outcome

MAX_STATES = 400_000  # about 300 MB
_STEPS = 20  # between two looks at the deadline
_FIRST_DIVE = 1200  # states; a day that is proven sooner needs no early plan
_SHORTEST_DIVE = 400
_NEXT_DIVES = 8000


class _Found(NamedTuple):
    """The best days of one part of a household, if any, and what none can beat."""

    days: list[Day] | None
    lower: float
    stopped: str = ""


def solve_everyday(scenario: Scenario, household: Household, deadline: Deadline, any_plan: bool = False) -> Outcome:
    """One household's optimum; or at a limit of time or memory, or if `any_plan` will do, a plan and a bound."""
    try:
        whole = Cast(scenario, household, deadline)
        parts = parts_of(whole)
        casts = [whole] if len(parts) == 1 else [Cast(scenario, part, deadline) for part in parts]
    except OutOfTimeError:
        return Outcome("unknown", notes=("Stopped at the time limit, while the trips were worked out.",))
    found: list[_Found] = []

    def tell(last: _Found) -> None:
        if len(found) == len(casts) - 1:  # the largest part comes last
            deadline.offer(_outcome(household, [*found, last._replace(stopped="Not proven yet.")]))

    for number, cast in enumerate(sorted(casts, key=lambda cast: len(cast.errands))):
        found.append(_solve_part(cast, deadline.share(1 / (len(casts) - number)), any_plan, tell))
        if found[-1].lower == math.inf:
            return Outcome("infeasible")
    return _outcome(household, found)


def _outcome(household: Household, found: list[_Found]) -> Outcome:
    lower = sum(each.lower for each in found)
    notes = tuple(dict.fromkeys(f"{each.stopped} {TIGHTEN}" for each in found if each.stopped))
    if any(each.days is None for each in found):
        return Outcome("unknown", bound=lower if lower > -math.inf else None, notes=notes)
    days = {day.name: day for each in found for day in each.days or ()}
    plan = plan_of_days(household, [days[person.name] for person in household.people])
    if notes:
        return Outcome("feasible", (plan,), cost=plan.cost, bound=min(lower, plan.cost), notes=notes)
    return Outcome("optimal", (plan,), cost=lower, bound=lower)


def _solve_part(cast: Cast, deadline: Deadline, any_plan: bool, tell: Callable[[_Found], None]) -> _Found:
    stage, search = Stage(cast), None
    cast.deadline = deadline

    def found(stopped: str = "") -> _Found:
        if search is None:
            return _Found(None, -math.inf, stopped)
        return _Found(
            days_from(cast, schedule(search.best.timing, cast.waiting)) if search.best else None, search.lower, stopped
        )

    try:
        try:
            search = Search(stage, OutlookBound(stage))
            return found(_run(search, deadline, any_plan, lambda: tell(found())))
        except TooWideError:
            stage.forget()
            search = Search(stage, PlainBound(stage), search)
            return found(_run(search, deadline, any_plan, lambda: tell(found())))
    except OutOfTimeError:
        return found("Stopped at the time limit.")
    finally:
        stage.forget()


def _run(search: Search, deadline: Deadline, any_plan: bool, tell: Callable[[], None]) -> str:
    """Prove, with a dive for a better plan now and then. The words say why it stopped short, if it did."""

    def check() -> None:
        deadline.check(f"{search.states:,} labels")

    next_dive, told = _FIRST_DIVE if deadline.left > 0.2 and not any_plan else 0, (math.inf, 0)
    while not search.proven:
        if search.expanded >= next_dive:
            first = any_plan or search.expanded < _NEXT_DIVES
            with closing(search.dive(max(_SHORTEST_DIVE, search.expanded // 2))) as rounds:
                for _ in rounds:
                    check()
                    if first and search.best:
                        break
            next_dive = max(2 * search.expanded, _NEXT_DIVES if search.best else 0)
        if any_plan and search.best:
            return "Stopped at the first plan."
        if search.best and (search.upper < told[0] or search.expanded > 2 * told[1]):
            told = search.upper, search.expanded
            tell()
        search.prove(_STEPS)
        if not search.proven:
            check()
            if search.held > MAX_STATES:
                return f"The search needs over {MAX_STATES:,} states."
    with suppress(OutOfTimeError, TooWideError):
        search.break_ties()
    return ""
