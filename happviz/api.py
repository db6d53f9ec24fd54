"""The functions that `import happviz` offers beside `load`."""

from dataclasses import replace

from happviz.formats.source import Source, load
from happviz.scenario.result import Result
from happviz.solvers.engines import run_engine
from happviz.solvers.outcome import Progress


def solve(
    scenario: Source, engine: str = "auto", *, time_limit: float | None = None, progress: Progress | None = None
) -> Result:
    """The best day plan, checked against the rules.

    `progress` is called with a short sentence a few times a second; if it raises, the solve stops.
    """
    result = run_engine(load(scenario), engine, time_limit, progress)
    if result.status == "infeasible":
        return replace(result, reasons=("The required activities cannot all be done within their windows.",))
    return result
