"""The functions that `import happviz` offers beside `load`."""

import os
from dataclasses import replace
from pathlib import Path

from happviz.analysis.alternatives import best_plans
from happviz.analysis.benefits import benefit_key
from happviz.analysis.curve import Sensitivity, vary
from happviz.analysis.explain import why_infeasible, why_not
from happviz.analysis.restrict import proven
from happviz.formats.delimited import write_csv
from happviz.formats.files import write_file
from happviz.formats.source import Source, load
from happviz.scenario.errors import InputError
from happviz.scenario.result import LEG_COLUMNS, Result
from happviz.solvers.engines import run_engine
from happviz.solvers.outcome import Progress, Watch

EXPLAINING_SECONDS = 20


def solve(
    scenario: Source, engine: str = "auto", *, time_limit: float | None = None, progress: Progress | None = None
) -> Result:
    """The best day plan, checked against the rules. An infeasible result says why, and how to mend it.

    `progress` is called with a short sentence a few times a second; if it raises, the solve stops.
    """
    result = run_engine(load(scenario), engine, time_limit, progress)
    if result.status != "infeasible":
        return result
    left = EXPLAINING_SECONDS if time_limit is None else min(EXPLAINING_SECONDS, time_limit - result.seconds)
    reasons, repair = why_infeasible(result.scenario, Watch(left, progress))
    return replace(result, reasons=reasons, repair=repair)


def sensitivity(
    scenario: Source,
    path: str,
    low: float | str,
    high: float | str,
    *,
    engine: str = "auto",
    time_limit: float | None = None,
) -> Sensitivity:
    """Where the plan changes as the input at `path`, such as "a3.benefit", runs from `low` to `high`."""
    return vary(load(scenario), path, low, high, Watch(time_limit), engine)


def explain(scenario: Source, activity: str) -> str:
    """The benefit at which an activity would be done or dropped, or what blocks it."""
    loaded, watch = load(scenario), Watch()
    key, result = benefit_key(loaded, f"{activity}.benefit"), proven(loaded, watch)
    return (
        why_not(result, key, watch)
        if result
        else " ".join(["No feasible day.", *why_infeasible(loaded, watch).reasons])
    )


def alternatives(scenario: Source, count: int = 5) -> list[Result]:
    """The cheapest plans that differ in who does what, the optimum first."""
    return best_plans(load(scenario), count, Watch())


def write_report(result: Result, path: str | os.PathLike[str]) -> None:
    """Write one self-contained HTML page."""
    from happviz.report.page import report_html

    write_file(Path(path), report_html(result))


def export(result: Result, path: str | os.PathLike[str], between: tuple[str, str] | None = None) -> None:
    """Write the plan's legs as .csv, or its routes as .geojson or .gpkg.

    `between` names two activities, and adds the potential path area between them to the map layers.
    """
    suffix = Path(path).suffix.lower()
    if suffix == ".csv":
        write_file(Path(path), write_csv(result.rows(), LEG_COLUMNS))
    elif suffix in (".geojson", ".gpkg"):
        from happviz.analysis.geodata import map_layers
        from happviz.analysis.reach import reach

        write_file(Path(path), map_layers(result, suffix, reach(result.scenario, *between) if between else None))
    else:
        raise InputError(f"{path}: a plan is exported as .csv, .geojson or .gpkg.")
