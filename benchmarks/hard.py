"""Days that leave everything open, and public routing benchmarks, beside a plain CP-SAT model.

Targets: a proof within 1 s and 300 MB for loose days and mixed families, within 5 s for open families, and within
1 s or 3 times CP-SAT's time for Solomon's files. Orienteering r101 and c105: 5 times faster than CP-SAT. Every plan at
3 s: within 1% of the best known.
"""

import resource
import statistics
from pathlib import Path
from typing import Any

import happviz
from benchmarks.cp_sat_routes import cp_sat
from benchmarks.families import family
from benchmarks.loose import loose
from benchmarks.measure import apart, data_parser


def solved(source: Any, rules: str, seconds: float) -> str:
    """One solve, the first of its process."""
    offered: list[happviz.Result] = []
    result = happviz.solve(happviz.load(source, {"rules": rules}), time_limit=seconds, improved=offered.append)
    child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    first = f", first plan {offered[0].seconds:.2f} s" if offered else ""
    standing = result.status if result.status != "feasible" else f"bound {result.bound}"
    return f"{result.seconds:.2f} s, {result.cost}, {standing}, {result.engine}{first}, child {child:.0f} MB"


def show(name: str, source: Any, rules: str = "paper", seconds: float = 3) -> None:
    words, megabytes = apart(solved, source, rules, seconds)
    print(f"{name}, {rules}: {words}, {megabytes:.0f} MB", flush=True)


def files(folder: Path, rival_seconds: float) -> None:
    for file in sorted(folder.glob("*.toml")):
        for rules in ("paper", "everyday")[: 1 + file.name.startswith("loose")]:
            show(file.stem, file, rules)
        if rival_seconds and (rival := apart(cp_sat, file, rival_seconds)[0]):
            print("    CP-SAT: {:.2f} s, {}, {}".format(*rival), flush=True)


def growth(rules: str) -> None:
    for errands in range(6, 21, 2):
        results = [happviz.solve(loose(seed, 2, 2, errands) | {"rules": rules}, time_limit=3) for seed in range(3)]
        proven, seconds = sum(result.status == "optimal" for result in results), [result.seconds for result in results]
        print(f"family of four, {errands} errands, {rules}: ", end="")
        print(
            f"median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s, {proven} of 3 proven", flush=True
        )


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--rival-seconds", type=float, default=20, help="CP-SAT's limit on each file; 0 leaves it out")
    args = parser.parse_args()
    files(args.folder / "hard", args.rival_seconds)
    for kind in ("mixed", "open"):
        for seed in range(5):
            show(f"{kind} family {seed}", family(seed, kind), seconds=30)
    for rules in ("paper", "everyday"):
        growth(rules)


if __name__ == "__main__":
    main()
