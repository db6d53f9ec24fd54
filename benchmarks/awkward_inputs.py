"""CPU time on the awkward inputs of the tests that are built to be slow to read, against a limit for each.

The exit status is 1 if any is over its limit. The tests check what these commands answer.
"""

import contextlib
import io
import runpy
import shutil
import sys
import tempfile
import time
import tomllib
from pathlib import Path
from typing import Any

from happviz.cli import main as run_command

AWKWARD = Path(__file__).parent.parent / "tests" / "formats" / "awkward"
MOST_CPU_SECONDS = {
    "dotted-key-depth": 5,
    "generated-trips-quadratic": 20,
    "tables-quadratic": 20,
    "xlsx-stretched-range": 10,
}


def cpu_seconds(folder: Path, check: dict[str, Any]) -> float:
    """The time that one check's command takes in a copy of its folder, without the making of its input."""
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.chdir(shutil.copytree(folder, Path(scratch, "case"))),
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        runpy.run_path(check["before"])
        began = time.process_time()
        run_command(check["args"])
        return time.process_time() - began


def main() -> int:
    """Print a table, and return the exit status."""
    print("| Input | Command | CPU s | Limit |\n|---|---|---|---|")
    too_slow = False
    for name, limit in MOST_CPU_SECONDS.items():
        for check in tomllib.loads((AWKWARD / name / "check.toml").read_text(encoding="utf-8"))["check"]:
            seconds = cpu_seconds(AWKWARD / name, check)
            too_slow |= seconds > limit
            print(f"| {name} | `{' '.join(check['args'][:2])}` | {seconds:.2f} | {limit} |", flush=True)
    return 1 if too_slow else 0


if __name__ == "__main__":
    sys.exit(main())
