"""Generated households on Sioux Falls with capacity that binds: Lagrangian relaxation against CBC."""

from pathlib import Path

import happviz
from benchmarks.measure import apart, data_folder
from happviz.solvers.programs import paper

CBC_GETS = 15  # times the Lagrangian engine's seconds
DEMAND_PER_CAPACITY = 500 / 0.01  # households for the network's full hourly capacity


def sioux_falls(folder: Path, households: int) -> happviz.Scenario:
    changes = {"step_seconds": 120, "horizon": 60, "capacity_period": 3}
    changes["network.capacity_scale"] = households / DEMAND_PER_CAPACITY
    return happviz.generate(folder / "data/tntp/SiouxFalls_net.tntp", households, changes=changes)


def run(folder: Path, households: int, engine: str, time_limit: float | None) -> tuple[float, str]:
    happviz.solve("case_c", "lagrangian")  # loads the compiled kernel
    paper.MAX_ARCS = 10**9  # CBC gets its chance, however large the program
    scenario = sioux_falls(folder, households)
    result = happviz.solve(scenario, engine, time_limit=time_limit)
    free = happviz.solve(scenario, congestion="ignore").cost
    return result.seconds, f"{result.headline} {' '.join(result.notes)} On empty roads: {free}."


def main() -> None:
    folder = data_folder(__doc__)
    for engine in ("lagrangian", "cbc"):
        (seconds, words), megabytes = apart(run, folder, 30, engine, 120)
        print(f"30 households, {engine}: {seconds:.1f} s, {megabytes:.0f} MB. {words}")
    (seconds, words), megabytes = apart(run, folder, 500, "lagrangian", None)
    print(f"500 households, lagrangian: {seconds:.1f} s, {megabytes:.0f} MB. {words}")
    (rival, words), megabytes = apart(run, folder, 500, "cbc", CBC_GETS * seconds)
    print(f"500 households, cbc: {rival:.1f} s ({rival / seconds:.0f} times as long), {megabytes:.0f} MB. {words}")
    (seconds, words), megabytes = apart(run, folder, 5000, "lagrangian", None)
    print(f"5,000 households, lagrangian: {seconds:.1f} s, {megabytes:.0f} MB. {words}")


if __name__ == "__main__":
    main()
