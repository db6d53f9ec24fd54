"""Hands a routing problem to CP-SAT in a child process, as a few models from the loosest to the fullest."""

import json
import math
import subprocess
import sys
import threading
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from happviz.solvers.routing.problem import Routing, Stop

MOST_STOPS = 150
_STAGE_SECONDS = 2.0  # for each model but the last


def _scale(problem: Routing) -> int:
    """The least power of ten that makes every cost whole, up to a million."""
    costs = {cost for row in problem.costs for cost in row if cost < math.inf} | {problem.waiting}
    costs |= (
        {stop.cost for stop in problem.stops} | {mover.cost for mover in problem.movers} | {*problem.at_home.values()}
    )
    whole = (10**n for n in range(6) if all(abs(cost * 10**n - round(cost * 10**n)) < 1e-7 for cost in costs))
    return next(whole, 10**6)


def _stages(problem: Routing) -> list[dict[str, Any]]:
    """Open windows make the full model slow, and then a sketch usually has the answer."""
    numbered = list(enumerate(problem.stops))
    plain: list[tuple[int, Stop]] = []  # no lift where a mover could go themselves
    merged: list[tuple[int, Stop]] = []  # the same, but each stop as short as a drop-off would be
    for _, grouped in groupby(numbered, lambda each: each[1].activity):
        (number, first), *rest = ways = list(grouped)
        either = first.kind == "own" and rest
        plain += ways[:1] if either else ways
        short = (
            first._replace(lasts=rest[0][1].lasts, out=0, movers=first.movers | rest[0][1].movers) if either else first
        )
        merged += [(number, short)] if either else ways
    wide = [stop.closes - stop.opens > problem.wide for _, stop in merged]

    def stage(
        stops: list[tuple[int, Stop]], sketch: bool, timed: bool, bounds: bool, last: bool = False
    ) -> dict[str, Any]:
        rows = [stop._asdict() | {"number": number} for number, stop in stops]
        return {
            "stops": rows,
            "sketch": sketch,
            "timed": timed,
            "bounds": bounds,
            "seconds": None if last else _STAGE_SECONDS,
        }

    stages = [stage(merged, sketch=True, timed=False, bounds=True)] * all(wide)
    if sum(wide) > 3 and len(plain) < len(numbered):
        stages += [
            stage(plain, sketch=False, timed=True, bounds=False),
            stage(merged, sketch=True, timed=True, bounds=True),
        ]
    return [*stages, stage(numbered, sketch=False, timed=True, bounds=True, last=True)]


class CpSat:
    """The child. `news` gets each of its messages, and None at its end. Call `stop` in any case."""

    def __init__(self, problem: Routing) -> None:
        self.news: SimpleQueue[dict[str, Any] | None] = SimpleQueue()
        command = [sys.executable, "-P", str(Path(__file__).with_name("cp_sat_worker.py"))]
        self._child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        fields = problem._asdict() | {"stops": [], "at_home": list(problem.at_home.items()), "scale": _scale(problem)}
        fields |= {"movers": [mover._asdict() for mover in problem.movers], "stages": _stages(problem)}
        threading.Thread(target=self._talk, args=(json.dumps(fields).encode(),), daemon=True).start()

    def _talk(self, problem: bytes) -> None:
        assert self._child.stdin
        assert self._child.stdout
        with suppress(OSError, ValueError), self._child.stdin as asking, self._child.stdout as answers:
            asking.write(problem + b"\n")
            asking.flush()
            for line in answers:
                self.news.put(json.loads(line))
        self.news.put(None)

    def stop(self) -> None:
        """End the child."""
        self._child.kill()
        self._child.wait()
