"""The everyday engine on surveyed days and family weekdays, beside a CP-SAT model.

Targets: diaries in 0.02 s at the median and 1 s at worst, and each weekday within 1 s and 300 MB, all proven.
"""

import statistics
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

import happviz
from benchmarks.cp_sat_everyday import cp_sat
from benchmarks.measure import apart, cold, data_parser

WEEKDAYS = Path(__file__).parents[1] / "tests/cases/weekdays"


def engine(files: list[Path]) -> list[tuple[float, str, float | None]]:
    """The median of three solves of each, with no table kept."""
    found = []
    for scenario in map(happviz.load, files):
        results: list[happviz.Result] = []
        cold(lambda scenario=scenario, results=results: results.append(happviz.solve(scenario)), 3)
        found.append((statistics.median(each.seconds for each in results), results[0].status, results[0].cost))
    return found


def rival(file: Path, seconds: float) -> tuple[float, str, float | None]:
    """In a process of its own, since OR-Tools 9.15 can crash on this model. A crash counts as the whole limit."""
    try:
        return apart(cp_sat, file, seconds)[0]
    except BrokenProcessPool:
        return seconds, "crashed", None


def summary(runs: list[tuple[float, str, float | None]]) -> str:
    seconds, proven = [run[0] for run in runs], sum(run[1] in ("optimal", "infeasible") for run in runs)
    return f"median {statistics.median(seconds):.3f} s, worst {max(seconds):.2f} s, {proven} of {len(runs)} proven"


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--rival-seconds", type=float, default=60, help="CP-SAT's limit on each day; 0 leaves it out")
    args = parser.parse_args()
    for name, folder in (("diaries", args.folder / "diaries"), ("weekdays", WEEKDAYS)):
        files = sorted(folder.glob("*.toml"))
        ours, megabytes = apart(engine, files)
        print(f"{name}: {summary(ours)}, {megabytes:.0f} MB", flush=True)
        theirs = [rival(file, args.rival_seconds) if args.rival_seconds else None for file in files]
        if args.rival_seconds:
            print(f"{name}, CP-SAT: {summary(theirs)}", flush=True)
        for file, own, other in zip(files, ours, theirs, strict=True):
            if name == "weekdays" or (other and other[1] in ("optimal", "infeasible") and own[2] != other[2]):
                beside = f"; CP-SAT {other[0]:.1f} s, {other[1]}, {other[2]}" if other else ""
                print(f"  {file.stem}: {own[0]:.2f} s, {own[1]}, {own[2]}{beside}", flush=True)


if __name__ == "__main__":
    main()
