"""Timing and memory, measured the same way in every benchmark."""

import argparse
import multiprocessing
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from happviz.solvers.everyday.trips import forget_trips
from happviz.solvers.paper.travel import forget_tables


def data_parser(description: str | None) -> argparse.ArgumentParser:
    """A command line that names the folder of public data."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, help="holds the public data; see docs/performance.md")
    return parser


def data_folder(description: str | None) -> Path:
    """That folder."""
    return data_parser(description).parse_args().folder


def cold(call: Callable[[], Any], repeats: int, clock: Callable[[], float] = time.perf_counter) -> float:
    """Median seconds of a call, with no travel table or tour kept from the one before."""
    seconds = []
    for _ in range(repeats):
        forget_tables()
        forget_trips()
        began = clock()
        call()
        seconds.append(clock() - began)
    return statistics.median(seconds)


def peak_megabytes() -> float:
    """The most memory that this process has held (Linux)."""
    line = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM"))
    return int(line.split()[1]) / 1024


def _with_peak(call: Callable[..., Any], *args: Any) -> tuple[Any, float]:
    return call(*args), peak_megabytes()


def apart(call: Callable[..., Any], *args: Any) -> tuple[Any, float]:
    """A call's value and peak megabytes, in a new process."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, call, *args).result()
