"""What each method of the dp engine earns: the same days with all of them, and with each one left out.

The days are `hard/`, its loose days under everyday rules too, and the natural days.
"""

import math
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import happviz
from benchmarks.measure import data_parser
from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.solvers.everyday.trips import forget_trips
from happviz.solvers.methods import METHODS
from happviz.solvers.outcome import Outcome
from happviz.solvers.paper.travel import forget_tables
from happviz.solvers.stages import STAGES, Stage, solve_in_stages

NATURAL = Path(__file__).parents[1] / "tests/cases/natural"


class Run(NamedTuple):
    """One solve. A plan that never came counts as coming at the end."""

    outcome: Outcome
    seconds: float
    first_plan: float


def run(scenario: Scenario, stages: Sequence[Stage], limit: float) -> Run:
    forget_tables()
    forget_trips()
    began, times = time.perf_counter(), []
    try:
        outcome = solve_in_stages(
            scenario,
            scenario.households[0],
            Deadline(limit),
            lambda _: times.append(time.perf_counter()),
            stages=stages,
        )
    except LimitError:
        outcome = Outcome()
    seconds = time.perf_counter() - began if outcome.gap_closed else limit
    return Run(outcome, seconds, times[0] - began if times else seconds)


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=4, help="the limit on each day")
    args = parser.parse_args()
    files = sorted([*(args.folder / "hard").glob("*.toml"), *NATURAL.glob("*.toml")])
    days = {file.stem: happviz.load(file) for file in files}
    days |= {f"{f.stem}, everyday": happviz.load(f, {"rules": "everyday"}) for f in files if f.stem.startswith("loose")}
    full: dict[str, Run] = {}
    for left_out in ("nothing", *METHODS):
        stages = [stage for stage in STAGES if stage.method != left_out]
        runs = {name: run(day, stages, args.seconds) for name, day in days.items()}
        full = full or runs
        proven = [name for name, each in runs.items() if each.outcome.gap_closed]
        dearer = [name for name, each in runs.items() if each.outcome.cost > full[name].outcome.cost + 1e-6]
        print(
            f"without {left_out}: {len(proven)} of {len(runs)} proven, "
            f"{math.fsum(each.seconds for each in runs.values()):.1f} s in all, "
            f"first plans {math.fsum(each.first_plan for each in runs.values()):.1f} s in all, "
            f"a dearer plan on {len(dearer)} {dearer}",
            flush=True,
        )


if __name__ == "__main__":
    main()
