"""Runs outside solvers as child processes, and makes sure that they end."""

import atexit
import subprocess
import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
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


class AnsweringChild:
    """A child process that answers each line of its input with one line. Call `stop` in any case.

    Raises OSError where no process can be started, as in a browser.
    """

    def __init__(self, command: list[str]) -> None:
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        _running.add(self._process)
        self._talker = ThreadPoolExecutor(1)

    def ask(self, line: str) -> Future[str]:
        """Queue a question. Its answer is empty if the child has died."""
        return self._talker.submit(self._exchange, line)

    def _exchange(self, line: str) -> str:
        questions, answers = self._process.stdin, self._process.stdout
        assert questions
        assert answers
        try:
            questions.write(line.encode() + b"\n")
            questions.flush()
            answer = answers.readline()
        except (OSError, ValueError):
            return ""
        return answer.decode() if answer.endswith(b"\n") else ""

    def stop(self) -> None:
        """End the child, and drop the questions that it has not answered."""
        self._process.kill()
        self._talker.shutdown(cancel_futures=True)
        with suppress(OSError):  # a question may be left in the pipe
            self._process.communicate()
        _running.discard(self._process)


def wait_for(answer: Future[str], deadline: Deadline, doing: str) -> str:
    """A child's answer, with progress reported meanwhile. Raises OutOfTimeError."""
    while wait([answer], timeout=0.02).not_done:
        deadline.check(doing)
    return answer.result()


@atexit.register
def stop_all() -> None:
    """Kill the solvers of every thread, and start no more. The process is about to end."""
    _stopping.set()
    for process in list(_running):
        process.kill()
