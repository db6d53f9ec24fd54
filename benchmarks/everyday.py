"""The everyday engine on surveyed days and family weekdays.

Targets: diaries in 0.01 s at the median, or 0.03 s with preferred times, and 1 s at worst; weekdays in 0.15 s at the
median; all proven, in 300 MB.
"""

import statistics
from pathlib import Path

import happviz
from benchmarks.measure import apart, cold, data_folder
from benchmarks.natural import preferring

WEEKDAYS = Path(__file__).parents[1] / "tests/cases/weekdays"


def solve_each(files: list[Path], prefers: bool) -> list[tuple[float, str]]:
    """The median seconds of three solves of each, with no table kept, and its status."""
    found = []
    for scenario in map(happviz.load, files):
        if prefers:
            scenario = preferring(scenario)
        results: list[happviz.Result] = []
        cold(lambda scenario=scenario, results=results: results.append(happviz.solve(scenario)), 3)
        found.append((statistics.median(each.seconds for each in results), results[0].status))
    return found


def main() -> None:
    diaries = data_folder(__doc__) / "diaries"
    for name, folder, prefers in (
        ("diaries", diaries, False),
        ("diaries with preferred times", diaries, True),
        ("weekdays", WEEKDAYS, False),
    ):
        runs, megabytes = apart(solve_each, sorted(folder.glob("*.toml")), prefers)
        seconds, proven = [each for each, _ in runs], sum(status in ("optimal", "infeasible") for _, status in runs)
        print(f"{name}: median {statistics.median(seconds):.3f} s, worst {max(seconds):.2f} s, ", end="")
        print(f"{proven} of {len(runs)} proven, {megabytes:.0f} MB", flush=True)


if __name__ == "__main__":
    main()
