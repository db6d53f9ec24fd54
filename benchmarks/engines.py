"""The dp engine on Phoenix, the paper's examples, Dumas's instances and example families."""

import statistics
import time
from functools import partial
from pathlib import Path
from typing import Any

import happviz
from benchmarks.families import family
from benchmarks.measure import apart, cold, data_folder
from happviz.analysis.benefits import benefit_map
from happviz.solvers.outcome import Watch
from happviz.spacetime.roads import build_roads


def phoenix(file: Path) -> tuple[float, float, float | None]:
    scenario = happviz.load(file)
    first = cold(partial(happviz.solve, scenario), 1, time.process_time)
    return first, cold(partial(happviz.solve, scenario), 21, time.process_time), happviz.solve(scenario).cost


def cp_sat(file: Path) -> tuple[float, float]:
    """The usual circuit model of a tour with time windows, on shortest times, with two workers."""
    from ortools.sat.python import cp_model

    scenario = happviz.load(file)
    began, household = time.perf_counter(), scenario.households[0]
    places = [household.home, *(activity.at for activity in household.activities)]
    roads, model = build_roads(scenario), cp_model.CpModel()
    windows = [(0, 0), *(scenario.window(activity.start) for activity in household.activities)]
    begins = [model.new_int_var(*window, "") for window in windows]
    arcs, cost = [], 0
    for i, source in enumerate(places):
        trips = roads.fastest(source, places)
        for j, target in enumerate(places):
            steps, until = trips[target][0], windows[j][1] if j else scenario.horizon
            if i != j and windows[i][0] + steps <= until:
                arcs.append((i, j, used := model.new_bool_var("")))
                model.add(begins[i] + steps <= (begins[j] if j else until)).only_enforce_if(used)
                cost += steps * used
    model.add_circuit(arcs)
    model.minimize(cost)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return time.perf_counter() - began, solver.objective_value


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
            seconds = cold(partial(benefit_map, scenario, "a3.benefit", "a4.benefit", Watch()), 101)
            print(f"{name}: the two-benefit map {seconds * 1000:.1f} ms, {seconds / cbc:.2f} of a CBC solve (target 1)")

    for file in sorted((folder / "dumas").glob("*.toml")):
        scenario = happviz.load(file)
        seconds, ((rival, optimum), _) = cold(partial(happviz.solve, scenario), 5), apart(cp_sat, file)
        print(
            f"{file.stem}: dp {seconds:.3f} s, cost {happviz.solve(scenario).cost:g}; CP-SAT {rival:.3f} s, {optimum:g}"
        )

    variations: list[dict[str, Any]] = [{}, {"open_ends": True}, {"kind": "mixed"}, {"kind": "open"}]
    variations += [{"activities": n} for n in (7, 21, 28)] + [{"width": w} for w in (15, 120, 240)]
    variations += [{"scale": 10}, {"side": 19}, {"scale": 10, "side": 19}]
    for options in variations:
        (seconds, statuses), megabytes = apart(families, options, 2 if options.get("kind") == "open" else 5)
        proven = sum(status in ("optimal", "infeasible") for status in statuses)
        times = f"median {statistics.median(seconds):.3f} s, worst {max(seconds):.3f} s"
        print(
            f"family {options}: {times}, {megabytes:.0f} MB, {proven} of {len(statuses)} proven, "
            f"{statuses.count('infeasible')} infeasible"
        )


if __name__ == "__main__":
    main()
