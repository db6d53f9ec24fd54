"""Days as people write them: the eight kept files, and generated ones of seven kinds.

Targets: each kept day proven in 2 s and 300 MB, and within 3% of its final travel and waiting after 0.3 s; the same
after 1 s with no numpy or CP-SAT; and each proven in 5 s with a preferred time on every activity that has a window.
"""

import argparse
import sys
from pathlib import Path
from typing import Any, NamedTuple

import happviz
from benchmarks.measure import apart
from benchmarks.natural_days import KINDS, natural_day
from happviz.scenario.model import Scenario
from happviz.scenario.plan import road_cost

NATURAL = Path(__file__).parents[1] / "tests/cases/natural"


class Run(NamedTuple):
    """One solve, and the seconds until it had any plan, and one within 3% of its last."""

    status: str
    cost: float | None
    bound: float | None
    seconds: float
    first_plan: float
    near_plan: float


def preferring(scenario: Scenario) -> Scenario:
    """The scenario with a preferred time in the middle of each `start`, rounded down."""
    (household,) = scenario.households
    activities = tuple(
        each.model_copy(update={"prefer": (sum(each.start) // 2,) * 2}) if each.start else each
        for each in household.activities
    )
    return scenario.model_copy(update={"households": (household.model_copy(update={"activities": activities}),)})


def solved(source: Any, variant: str, seconds: float) -> Run:
    """The first solve of a process."""
    if variant == "plain Python":
        sys.modules["numpy"], sys.executable = None, "no such program"  # type: ignore[assignment]
    scenario, offered = happviz.load(source), []
    if variant == "preferred times":
        scenario = preferring(scenario)
    result = happviz.solve(scenario, time_limit=seconds, improved=offered.append)
    near = (result.cost or 0.0) + 0.03 * road_cost(result.households)
    times = [each.seconds for each in offered if each.cost <= near]
    first = min([each.seconds for each in offered], default=result.seconds)
    return Run(result.status, result.cost, result.bound, result.seconds, first, min(times, default=result.seconds))


def show(name: str, source: Any, variant: str, seconds: float) -> None:
    run, megabytes = apart(solved, source, variant, seconds)
    standing = f"bound {run.bound}" if run.status == "feasible" else run.status
    print(f"{name}, {variant}: {run.seconds:.2f} s, {run.cost}, {standing}; ", end="")
    print(f"a plan at {run.first_plan:.2f} s, within 3% at {run.near_plan:.2f} s; {megabytes:.0f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=15, help="the limit on each solve")
    parser.add_argument("--seeds", type=int, nargs="*", default=[2, 3], help="of the generated days")
    args = parser.parse_args()
    for variant in ("as written", "plain Python", "preferred times"):
        for file in sorted(NATURAL.glob("*.toml")):
            show(file.stem, file, variant, args.seconds)
    for kind in KINDS:
        for seed in args.seeds:
            show(f"{kind} {seed}", natural_day(kind, seed), "as written", args.seconds)


if __name__ == "__main__":
    main()
