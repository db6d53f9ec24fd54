"""A solve that moves to a process of its own when it turns out to be long.

The visitors of one server share an interpreter lock, so a long solve on a thread would stall them all.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from happviz.api import solve
from happviz.runtime.deadline import Progress
from happviz.runtime.jobs import cores
from happviz.scenario.errors import HappvizError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result

Improved = Callable[[Result], None]
_CPU_SECONDS_HERE = 1.5
_SECONDS_HERE_ON_THREADS = 3  # several households are solved on other threads, whose CPU time is not seen
_GRACE_SECONDS = 20
_processes = threading.Semaphore(cores())


class _TooLongError(Exception):
    pass


def solve_considerately(
    scenario: Scenario, engine: str, time_limit: float, progress: Progress, improved: Improved | None = None
) -> Result:
    """As `solve`."""
    cpu, began = time.thread_time(), time.monotonic()

    def while_short(message: str) -> None:
        progress(message)
        on_threads = len(scenario.households) > 4 and time.monotonic() - began > _SECONDS_HERE_ON_THREADS
        if on_threads or time.thread_time() - cpu > _CPU_SECONDS_HERE:
            raise _TooLongError

    with suppress(_TooLongError):
        return solve(scenario, engine, time_limit=time_limit, progress=while_short, improved=improved)
    while not _processes.acquire(timeout=0.2):
        progress("waiting for other visitors' long solves")
    try:
        return _solve_apart(scenario, engine, time_limit, progress, improved)
    finally:
        _processes.release()


def _solve_apart(
    scenario: Scenario, engine: str, time_limit: float, progress: Progress, improved: Improved | None
) -> Result:
    command = [sys.executable, "-P", "-m", __name__]  # -P: nothing in the working folder may shadow a module
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdin
        assert child.stdout
        overrun = threading.Timer(time_limit + _GRACE_SECONDS, child.terminate)
        overrun.daemon = True
        overrun.start()
        try:
            pickle.dump((scenario, engine, time_limit), child.stdin)
            child.stdin.close()
            while isinstance(message := pickle.load(child.stdout), str | list):
                if isinstance(message, str):
                    progress(message)
                elif improved:
                    improved(replace(message[0], scenario=scenario))
        except (EOFError, BrokenPipeError):
            raise HappvizError("The solve was ended, out of time or memory. Try a smaller day.") from None
        finally:
            overrun.cancel()
            child.terminate()
    if isinstance(message, Exception):
        raise message
    result: Result = replace(message, scenario=scenario)
    return result


def _main() -> None:
    """The child. It ends, with any solver that it started, on a signal or when its parent stops listening."""

    def send(message: object) -> None:
        pickle.dump(message, sys.stdout.buffer)
        sys.stdout.buffer.flush()

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if hasattr(os, "nice"):
        os.nice(10)
    try:
        scenario, engine, time_limit = pickle.load(sys.stdin.buffer)
        send(solve(scenario, engine, time_limit=time_limit, progress=send, improved=lambda best: send([best])))
    except Exception as error:
        send(error)
    finally:
        os._exit(0)  # quietly, and without flushing to a parent that may be gone


if __name__ == "__main__":
    _main()
