"""The dp engine's order of work: an exact search, and the methods that help where it does not end soon.

The methods take turns, as `STAGES` lists them, until a bound meets the best plan. Turns are counted in steps of work
and never in seconds. So the same day goes through the same plans on a fast machine and on a busy one, and ends on the
same plan. A time limit only cuts that sequence short.
"""

import math
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing
from typing import NamedTuple

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.runtime.garbage import collection_paused
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.solvers.evidence import Evidence
from happviz.solvers.methods import METHODS, Attempt
from happviz.solvers.outcome import TIGHTEN, Outcome, Steps

TO_THE_END = math.inf
_SECONDS_BETWEEN_BOUNDS = 0.5  # a better plan is shown at once, and a better bound this often


class Stage(NamedTuple):
    """A method of `METHODS` goes on for so many steps, on the days for which `only_if` holds."""

    method: str
    steps: float
    only_if: Callable[[Attempt], bool] = lambda _: True


# A step of the search takes about a millisecond. A step of the others is one round, and each round is longer than the
# last. CP-SAT works in a child process, so its next round runs while the search has its turn.
STAGES = (
    Stage("search", 50),  # most days end here
    Stage("insertion", 1, only_if=Attempt.suits_insertion),
    Stage("search", 1200, only_if=Attempt.has_few_open_choices),
    Stage("insertion", 15, only_if=Attempt.suits_insertion),
    Stage("cp-sat", 1),  # only starts it
    Stage("local search", 1),
    Stage("subsets", TO_THE_END),
    Stage("cp-sat", 1),
    Stage("local search", 1, only_if=Attempt.routes_plan_best),
    Stage("search", 800),
    Stage("cp-sat", 1, only_if=Attempt.routes_bound_best),
    Stage("local search", 1, only_if=Attempt.routes_plan_best),
    Stage("search", 5000),
    Stage("insertion", TO_THE_END, only_if=Attempt.suits_insertion),
    Stage("local search", 1, only_if=Attempt.routes_plan_best),
    Stage("cp-sat", 1, only_if=Attempt.routes_bound_best),
    Stage("search", TO_THE_END),
    Stage("cp-sat", TO_THE_END),  # reached only if the search has outgrown its memory
)


def solve_in_stages(
    scenario: Scenario,
    household: Household,
    deadline: Deadline,
    improved: Callable[[Outcome], None] | None = None,
    any_plan: bool = False,
    stages: Sequence[Stage] | None = None,
    known_bound: float = -math.inf,
) -> Outcome:
    """The best plan and bound for one household; with `any_plan`, the first plan. One at a `known_bound` ends it.

    `improved` is called with the plan and bound so far. Raises LimitError if the search outgrew its memory and no other
    method found a plan.
    """
    attempt = Attempt(scenario, household, deadline, Evidence(), any_plan)
    if known_bound > -math.inf:
        attempt.evidence.add("pattern", Outcome(bound=known_bound))
    too_large: list[str] = []
    out_of_time = False
    shown, shown_at = Outcome(), 0.0
    try:
        with collection_paused(), closing(_news(attempt, STAGES if stages is None else stages, too_large)) as turns:
            for method, news in turns:
                attempt.evidence.add(method, news)
                so_far = attempt.evidence.outcome
                if so_far.gap_closed:
                    return so_far._replace(engine="cp-sat" if attempt.evidence.bounded_by == "cp-sat" else "")
                if any_plan and so_far.plans:
                    return so_far
                bound_is_due = so_far.bound > shown.bound and time.monotonic() > shown_at + _SECONDS_BETWEEN_BOUNDS
                if improved and so_far.plans and (so_far.cost < shown.cost or bound_is_due):
                    improved(so_far)
                    shown, shown_at = so_far, time.monotonic()
    except OutOfTimeError:
        out_of_time = True
    so_far = attempt.evidence.outcome
    if too_large and not so_far.plans:
        raise LimitError(f"{too_large[0]} {TIGHTEN}")
    why = too_large[0] if too_large else "Stopped at the time limit." if out_of_time else "No method found a proof."
    return so_far._replace(notes=(f"{why} {TIGHTEN}", *so_far.notes))


def _news(
    attempt: Attempt, stages: Sequence[Stage], too_large: list[str]
) -> Generator[tuple[str, Outcome], None, None]:
    """Each outcome of each stage, with its method. The words of a method that hits a size limit go to `too_large`."""
    with ExitStack() as stack:
        running: dict[str, Steps] = {}
        for method, steps, only_if in stages:
            try:
                if not only_if(attempt):
                    continue
                if method not in running:
                    running[method] = stack.enter_context(closing(METHODS[method](attempt)))
                for news in running[method]:
                    if news:
                        yield method, news
                    elif (steps := steps - 1) <= 0:
                        break
            except LimitError as error:
                too_large.append(str(error))
