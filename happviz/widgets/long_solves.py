"""A page's solve, which moves to a child process if it is long, so that it holds up no other visitor."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from happviz.api import solve
from happviz.runtime.deadline import Progress
from happviz.runtime.long_calls import ChildEndedError, call_here_or_apart
from happviz.scenario.errors import HappvizError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result

_FEW_HOUSEHOLDS = 4  # more than these are solved on several threads


def solve_here_or_apart(
    scenario: Scenario,
    engine: str,
    time_limit: float,
    progress: Progress,
    improved: Callable[[Result], None] | None = None,
) -> Result:
    """The result of `solve`, which calls `improved` with each better plan on the way.

    Each result holds the caller's own scenario, and not the copy that a child process sends back.
    """

    def with_own_scenario(result: Result) -> Result:
        return result if result.scenario is scenario else replace(result, scenario=scenario)

    call = partial(solve, scenario, engine, time_limit=time_limit)
    show = (lambda result: improved(with_own_scenario(result))) if improved else None
    uses_threads = len(scenario.households) > _FEW_HOUSEHOLDS
    try:
        return with_own_scenario(call_here_or_apart(call, time_limit, progress, show, uses_threads))
    except ChildEndedError:
        raise HappvizError("The solve was ended, out of time or memory. Try a smaller day.") from None
