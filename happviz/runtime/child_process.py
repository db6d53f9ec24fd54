"""Runs an outside solver and makes sure that it ends."""

import atexit
import subprocess
import threading
from pathlib import Path

from happviz.runtime.deadline import Deadline

GRACE_SECONDS = 1.5  # past the limit, for the solver to write its best plan
_running: set[subprocess.Popen[bytes]] = set()
_stopping = threading.Event()


def run_solver(command: list[str], folder: Path, deadline: Deadline, name: str) -> tuple[str, bool]:
    """The solver's log, and whether it had to be killed. Solvers overrun their own time limits."""
    if _stopping.is_set():
        return "", True
    log = folder / "solver.log"
    with log.open("wb") as output:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    _running.add(process)
    waiter = threading.Thread(target=process.wait, daemon=True)  # Popen.wait(timeout) would poll, and wake late
    try:
        waiter.start()
        while waiter.is_alive() and deadline.left > -GRACE_SECONDS:
            waiter.join(0.1)
            deadline.report(f"{name} is searching")
        stopped = waiter.is_alive() or _stopping.is_set()
    finally:
        process.kill()
        process.wait()
        _running.discard(process)
    return log.read_text(errors="replace"), stopped


@atexit.register
def stop_all() -> None:
    """Kill the solvers of every thread, and start no more. The process is about to end."""
    _stopping.set()
    for process in list(_running):
        process.kill()
