"""The everyday engine on surveyed days and family weekdays.

Targets: diaries in 0.02 s at the median and 1 s at worst, and each weekday within 1 s and 300 MB, all proven.
"""

import statistics
from pathlib import Path

import happviz
from benchmarks.measure import apart, cold, data_folder

WEEKDAYS = Path(__file__).parents[1] / "tests/cases/weekdays"


def solve_each(files: list[Path]) -> list[tuple[float, str]]:
    """The median seconds of three solves of each, with no table kept, and its status."""
    found = []
    for scenario in map(happviz.load, files):
        results: list[happviz.Result] = []
        cold(lambda scenario=scenario, results=results: results.append(happviz.solve(scenario)), 3)
        found.append((statistics.median(each.seconds for each in results), results[0].status))
    return found


def main() -> None:
    for name, folder in (("diaries", data_folder(__doc__) / "diaries"), ("weekdays", WEEKDAYS)):
        runs, megabytes = apart(solve_each, sorted(folder.glob("*.toml")))
        seconds, proven = [each for each, _ in runs], sum(status in ("optimal", "infeasible") for _, status in runs)
        print(f"{name}: median {statistics.median(seconds):.3f} s, worst {max(seconds):.2f} s, ", end="")
        print(f"{proven} of {len(runs)} proven, {megabytes:.0f} MB", flush=True)


if __name__ == "__main__":
    main()
