"""The dp engine on Phoenix, the paper's examples, Dumas's instances and example families."""

import statistics
import time
from functools import partial
from pathlib import Path
from typing import Any

import happviz
from benchmarks.cp_sat_routes import cp_sat
from benchmarks.families import family
from benchmarks.measure import apart, cold, data_folder
from happviz.analysis.benefits import benefit_map
from happviz.runtime.deadline import Deadline


def phoenix(file: Path) -> tuple[float, float, float | None]:
    scenario = happviz.load(file)
    first = cold(partial(happviz.solve, scenario), 1, time.process_time)
    return first, cold(partial(happviz.solve, scenario), 21, time.process_time), happviz.solve(scenario).cost


def families(options: dict[str, Any], seeds: int) -> tuple[list[float], list[str]]:
    results = []
    for seed in range(seeds):
        scenario = happviz.load(family(seed, **options))
        cold(lambda scenario=scenario: results.append(happviz.solve(scenario, time_limit=30)), 1)
    return [result.seconds for result in results], [result.status for result in results]


def main() -> None:
    folder = data_folder(__doc__)
    (first, median, cost), megabytes = apart(phoenix, folder / "data/phoenix/table9_7_home_by_131.csv")
    print(f"Phoenix, 7 activities: cost {cost:.3f}, {first:.4f} CPU s first, {median:.4f} median, {megabytes:.0f} MB")

    for name in ("case_a", "case_b"):
        scenario = happviz.load(name)
        cbc, dp = (cold(partial(happviz.solve, scenario, engine), n) for engine, n in (("cbc", 21), ("dp", 301)))
        print(f"{name}: CBC {cbc * 1000:.1f} ms, dp {dp * 1000:.2f} ms, {cbc / dp:.0f} times faster (target 30)")
        if name == "case_a":
            seconds = cold(partial(benefit_map, scenario, "a3.benefit", "a4.benefit", Deadline()), 101)
            print(f"{name}: the two-benefit map {seconds * 1000:.1f} ms, {seconds / cbc:.2f} of a CBC solve (target 1)")

    for file in sorted((folder / "dumas").glob("*.toml")):
        scenario = happviz.load(file)
        seconds, ((rival, _, optimum), _) = cold(partial(happviz.solve, scenario), 5), apart(cp_sat, file)
        print(
            f"{file.stem}: dp {seconds:.3f} s, cost {happviz.solve(scenario).cost:g}; CP-SAT {rival:.3f} s, {optimum:g}"
        )

    variations: list[dict[str, Any]] = [{}, {"open_ends": True}]
    variations += [{"activities": n} for n in (7, 21, 28)] + [{"width": w} for w in (15, 120, 240)]
    variations += [{"scale": 10}, {"side": 19}, {"scale": 10, "side": 19}]
    for options in variations:
        (seconds, statuses), megabytes = apart(families, options, 5)
        proven = sum(status in ("optimal", "infeasible") for status in statuses)
        times = f"median {statistics.median(seconds):.3f} s, worst {max(seconds):.3f} s"
        print(
            f"family {options}: {times}, {megabytes:.0f} MB, {proven} of {len(statuses)} proven, "
            f"{statuses.count('infeasible')} infeasible"
        )


if __name__ == "__main__":
    main()
