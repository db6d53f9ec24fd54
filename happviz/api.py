"""The functions that `import happviz` offers beside `load`."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from happviz.analysis.alternatives import best_plans
from happviz.analysis.benefits import benefit_key, best_deciding
from happviz.analysis.choice.estimation import Estimate, estimate_benefits
from happviz.analysis.choice.inference import Inference, household_index, infer_benefits
from happviz.analysis.choice.logit import Chances, chances_of
from happviz.analysis.example_households import populate
from happviz.analysis.explain import why_infeasible, why_not
from happviz.analysis.patterns import tables_if_no_slower
from happviz.analysis.sensitivity import Sensitivity, vary
from happviz.analysis.slack import Slack, slack_of
from happviz.formats.delimited import write_csv
from happviz.formats.files import write_file
from happviz.formats.observed import Observed, read_observed
from happviz.formats.scenarios.saved_report import Claim
from happviz.formats.source import Source, is_network, load, on_network
from happviz.runtime.deadline import Deadline, Progress
from happviz.scenario.errors import InputError, suggest
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.scenario.validate import parse_network
from happviz.solvers.engines import CONGESTION, run_engine
from happviz.spacetime.capacity import is_congested, without_capacity

if TYPE_CHECKING:
    from happviz.traffic.simulation import Simulation

EXPLAINING_SECONDS = 20


def solve(
    scenario: Source,
    engine: str = "auto",
    *,
    congestion: str = "optimal",
    order: Sequence[str] = (),
    time_limit: float | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
    improved: Callable[[Result], None] | None = None,
) -> Result:
    """The best day plan, checked against the rules. An infeasible result says why, and how to mend it.

    `congestion` is "optimal", "equilibrium" (where `order` names the households that choose first) or "ignore".
    `progress` is called with a short sentence a few times a second; if it raises, the solve stops.
    `improved` is called with each better plan or bound while one household's proof goes on.
    """
    result = run_engine(load(scenario), engine, time_limit, progress, congestion, order, executor, improved)
    if result.status != "infeasible":
        return result
    left = EXPLAINING_SECONDS if time_limit is None else min(EXPLAINING_SECONDS, time_limit - result.seconds)
    asked = without_capacity(result.scenario) if congestion == "ignore" else result.scenario
    reasons, repairs, clash = why_infeasible(asked, Deadline(left, progress))
    repair = repairs[0].changes if repairs else {}
    return replace(result, reasons=reasons, repair=repair, repairs=repairs, clash=clash)


def sensitivity(
    scenario: Source,
    path: str,
    low: float | str,
    high: float | str,
    *,
    engine: str = "auto",
    time_limit: float | None = None,
    executor: Executor | None = None,
) -> Sensitivity:
    """Where the plan changes as the input at `path`, such as "a3.benefit", runs from `low` to `high`."""
    return vary(load(scenario), path, low, high, Deadline(time_limit), engine, executor)


def generate(source: Source, households: int, *, seed: int = 0, changes: Mapping[str, Any] | None = None) -> Scenario:
    """Example households on the roads of a scenario, or of a network file with every link and its capacity kept."""
    roads = load(
        on_network(Path(source)) if isinstance(source, str | os.PathLike) and is_network(Path(source)) else source,
        changes,
    )
    return load(populate(roads, households, seed))


def explain(scenario: Source, activity: str, *, time_limit: float | None = None) -> str:
    """The benefit at which an activity would be done or dropped, or what blocks it."""
    loaded, deadline = load(scenario), Deadline(time_limit)
    key = benefit_key(loaded, f"{activity}.benefit")
    result = best_deciding(loaded, {}, tables_if_no_slower(loaded, 2, deadline), deadline)
    return (
        why_not(result, key, deadline)
        if result
        else " ".join(["No feasible day.", *why_infeasible(loaded, deadline).reasons])
    )


def alternatives(scenario: Source, count: int = 5, *, time_limit: float | None = None) -> list[Result]:
    """The cheapest plans that differ in who does what, the optimum first."""
    return best_plans(load(scenario), count, Deadline(time_limit))


def slack(scenario: Source, *, time_limit: float | None = None) -> Slack:
    """How much earlier or later each performed activity could begin, and the windows and deadlines that bind."""
    loaded, deadline = load(scenario), Deadline(time_limit)
    return slack_of(run_engine(loaded, "auto", time_limit), deadline)


def _for_patterns(source: Source, congestion: str, time_limit: float | None) -> Scenario:
    """The scenario, on free roads if congestion is to be ignored. Raises InputError for a bad option."""
    if congestion not in CONGESTION:
        raise InputError(f'"{congestion}" is not a kind of congestion.{suggest(congestion, CONGESTION)}')
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"The time limit must be more than 0 seconds, not {time_limit}.")
    scenario = load(source)
    if congestion == "ignore" and is_congested(scenario):
        return without_capacity(scenario).noting(["The capacity and storage of roads are ignored."])
    return scenario


def chances(
    scenario: Source,
    scale: float,
    *,
    congestion: str = "optimal",
    time_limit: float | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Chances:
    """How likely each pattern of each household is, in proportion to exp(-cost / `scale`), and each one's logsum."""
    return chances_of(_for_patterns(scenario, congestion, time_limit), scale, Deadline(time_limit, progress), executor)


def infer(
    scenario: Source,
    performed: str | Iterable[str],
    household: str | None = None,
    *,
    congestion: str = "optimal",
    time_limit: float | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Inference:
    """The least change of benefits after which no day is cheaper than one of just the `performed` activities.

    These are names, or one text with commas between them. Required activities may be left out.
    """
    loaded = _for_patterns(scenario, congestion, time_limit)
    return infer_benefits(
        loaded, household_index(loaded, household), performed, Deadline(time_limit, progress), executor
    )


def estimate(
    scenario: Source,
    observed: Observed,
    *,
    congestion: str = "optimal",
    time_limit: float | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Estimate:
    """The benefits and the scale under which the `observed` days are likeliest.

    `observed` is a file or a DataFrame with the columns household and activity, or a mapping from one to the others.
    """
    loaded = _for_patterns(scenario, congestion, time_limit)
    return estimate_benefits(loaded, read_observed(observed, loaded), Deadline(time_limit, progress), executor)


def write_report(
    result: "Result | Simulation",
    path: str | os.PathLike[str],
    *,
    hand_out: bool = False,
    live: bool = False,
    progress: Progress | None = None,
) -> None:
    """Write one self-contained HTML page. A `hand_out` leaves out the benefit sliders and the break points.

    A `live` one has the solver inside, so that its reader can change the day. That needs the web extra, and the first
    time the network. `progress` is told of those slow steps.
    """
    from happviz.report.page import report_html
    from happviz.report.simulation_page import simulation_html

    if hand_out and isinstance(result, Result):
        result = replace(result, scenario=result.scenario.model_copy(update={"hand_out": True}))
    if not live:
        write_file(Path(path), report_html(result) if isinstance(result, Result) else simulation_html([result]))
    elif isinstance(result, Result):
        from happviz.web.live_report import live_report_html

        write_file(Path(path), live_report_html(result, progress))
    else:
        raise InputError("A simulation's report cannot be live, since the simulation does not run in a browser.")


def mark(
    folder: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    against: Source | None = None,
    expect: str | float | None = None,
    tolerance: float = 0,
    choices: Sequence[str] = (),
    time_limit: float | None = None,
) -> list[dict[str, object]]:
    """Mark a folder or a .zip file of reports as `happviz report FOLDER` does, and give the rows of its marks.csv.

    `against` is the scenario or link that was handed out. `expect` is the right answer: a number or a time of day, give
    or take `tolerance`, or one of `choices`. `time_limit` is for each solve.
    """
    from happviz.report.answers import expected_answer
    from happviz.report.folder import MARKING_SECONDS, find_teacher, write_reports
    from happviz.report.hand_ins import default_output, hand_ins

    def solve_again(source: Path | Scenario, claim: Claim | None) -> Result:
        seconds = MARKING_SECONDS if time_limit is None else time_limit
        return solve(source, congestion=claim.congestion if claim else "optimal", time_limit=seconds)

    folder, expected = Path(folder), expected_answer(expect, tolerance, choices)
    with hand_ins(folder, output := Path(output or default_output(folder)), marking=True) as found:
        if not found.sources:
            raise InputError(f'"{folder}" is not a folder that holds scenarios or reports.')
        teacher = find_teacher(found.top_scenarios, against)
        _, entries = write_reports(found.sources, output, solve_again, teacher, expected)
    return [entry.row() for entry in entries]


def export(result: Result, path: str | os.PathLike[str], between: tuple[str, str] | None = None) -> None:
    """Write the plan's legs as .csv, or its routes as .geojson or .gpkg.

    `between` names two activities, and adds the potential path area between them to the map layers.
    """
    suffix = Path(path).suffix.lower()
    if suffix == ".csv":
        write_file(Path(path), write_csv(result.rows(), result.columns))
    elif suffix in (".geojson", ".gpkg"):
        from happviz.analysis.map_layers import map_layers
        from happviz.analysis.reach import reach

        write_file(Path(path), map_layers(result, suffix, reach(result.scenario, *between) if between else None))
    else:
        raise InputError(f"{path}: a plan is exported as .csv, .geojson or .gpkg.")


def simulate(
    network: Any,
    trips: str | os.PathLike[str] | int,
    iterations: int = 10,
    *,
    objective: str = "optimal",
    queues: str = "point",
    minutes: float = 60,
    step_seconds: int = 6,
    scale: float = 1,
    seed: int = 0,
    units: Mapping[str, str] | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> "Simulation":
    """Individual vehicles through queues, rerouted toward the system optimum or, as `objective`, the "equilibrium".

    `network` is a network file, a networkx graph, a scenario or a result. `trips` is a trip table whose vehicles leave
    over `minutes`, a number of trips to generate, or "plans". `scale` samples the vehicles and the capacity alike.
    `units` are keys of a scenario's network table, such as `{"time_unit": "0.01 h"}`.
    """
    from happviz.traffic.inputs import read_inputs
    from happviz.traffic.network import queue_network
    from happviz.traffic.simulation import OBJECTIVES, run_simulation

    for name, word, known in (("objective", objective, tuple(OBJECTIVES)), ("queues", queues, ("point", "spatial"))):
        if word not in known:
            raise InputError(f'{name} = "{word}" is not known.{suggest(word, known)}')
    ranges = {
        "iterations": (iterations, 1, 10_000),
        "minutes": (minutes, 0, 2880),
        "step_seconds": (step_seconds, 1, 600),
        "scale": (scale, 1e-6, 100),
        "seed": (seed, 0, 2**63),
    }
    for name, (value, least, most) in ranges.items():
        if not least <= value <= most:
            raise InputError(f"{name} must be from {least:g} to {most:g}, not {value:g}.")
    graph, vehicles = read_inputs(network, trips, parse_network(units or {}), minutes, scale, seed)
    roads = queue_network(graph, step_seconds, queues == "spatial", scale)
    return run_simulation(roads, vehicles, iterations, objective, seed, Deadline(time_limit, progress))
