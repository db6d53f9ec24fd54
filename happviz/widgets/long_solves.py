"""A notebook's solve, which leaves the server's process if it is long."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from happviz.api import solve
from happviz.runtime.deadline import Progress
from happviz.runtime.long_calls import ChildEndedError, call_here_or_apart
from happviz.scenario.errors import HappvizError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result

_FEW_HOUSEHOLDS = 4


def solve_considerately(
    scenario: Scenario,
    engine: str,
    time_limit: float,
    progress: Progress,
    improved: Callable[[Result], None] | None = None,
) -> Result:
    """As `solve`. Each result holds the caller's own scenario, and not the copy that another process sends back."""

    def own(result: Result) -> Result:
        return result if result.scenario is scenario else replace(result, scenario=scenario)

    call = partial(solve, scenario, engine, time_limit=time_limit)
    show = (lambda result: improved(own(result))) if improved else None
    try:
        return own(call_here_or_apart(call, time_limit, progress, show, len(scenario.households) > _FEW_HOUSEHOLDS))
    except ChildEndedError:
        raise HappvizError("The solve was ended, out of time or memory. Try a smaller day.") from None
