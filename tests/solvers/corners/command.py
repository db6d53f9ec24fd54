"""Examines many seeded days, prints the counts, and writes each day that fails as a scenario file."""

import argparse
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import happviz
from happviz.formats.scenarios.toml import write_toml
from tests.solvers.corners.claims import CLAIMANTS, set_up_for_tiny_days
from tests.solvers.corners.days import day_of
from tests.solvers.corners.examine import examine, second_opinion, shrunk

_DAYS_IN_A_BATCH = 250
_KINDS_OF_CLAIM = ("plan", "bound", "tight bound")


def examine_batch(seeds, folder):
    """The counts of some days. Each day that fails is printed, and written as it is and shrunk."""
    counts = Counter()
    with set_up_for_tiny_days():
        for seed in seeds:
            findings = examine(document := day_of(seed))
            counts += findings.counts
            if findings.faults:
                counts["failures"] += 1
                print(f"seed {seed}: {findings.faults[0].culprit}: {findings.faults[0].what}", flush=True)
                _write(folder / f"{seed}.toml", document, findings)
                small = shrunk(document, findings.faults[0].culprit)
                _write(folder / f"{seed}_shrunk.toml", small, examine(small))
    return counts


def _write(path, document, findings):
    faults = list(findings.faults)
    try:
        faults += second_opinion(document, findings.optimum)
    except happviz.HappvizError as error:
        faults.append(("CBC", repr(error)))
    comments = [f"The 0-1 program's optimum is {findings.optimum}.", *(": ".join(fault) for fault in faults)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"# {line}\n" for line in comments) + write_toml(happviz.load(document)))


def _print_counts(counts):
    for name in sorted(key for key in {*counts, "failures"} if isinstance(key, str)):
        print(f"{name:34}{counts[name]:>12,}")
    print(f"\n{'days on which it gave a':34}" + "".join(f"{kind:>12}" for kind in _KINDS_OF_CLAIM))
    for name in CLAIMANTS:
        print(f"{name:34}" + "".join(f"{counts[name, kind]:>12,}" for kind in _KINDS_OF_CLAIM))


def main(arguments=None):
    """The exit status: 1 if any day failed."""
    parser = argparse.ArgumentParser(prog="python -m tests.solvers.corners", description=__doc__)
    parser.add_argument("--days", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir(), "happviz-failing-days"))
    options = parser.parse_args(arguments)
    seeds = range(options.first_seed, options.first_seed + options.days)
    batches = [seeds[first : first + _DAYS_IN_A_BATCH] for first in range(0, len(seeds), _DAYS_IN_A_BATCH)]
    counts = Counter()
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        each = pool.map if options.jobs > 1 else map
        for batch_counts in each(partial(examine_batch, folder=options.folder), batches):
            counts += batch_counts
            print(f"{counts['days']:,} days, {counts['failures']:,} failures", file=sys.stderr, flush=True)
    _print_counts(counts)
    if counts["failures"]:
        print(f"\nThe days that failed are in {options.folder}.")
    return 1 if counts["failures"] else 0
