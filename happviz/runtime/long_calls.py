"""A call that moves to a process of its own when it turns out to be long.

The visitors of one server share an interpreter lock, so a long call on a thread would stall them all.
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
from typing import Any, Literal, NamedTuple, TypeVar

from happviz.runtime.deadline import Progress
from happviz.runtime.in_browser import IN_BROWSER
from happviz.runtime.jobs import cores

T = TypeVar("T")
_CPU_SECONDS_HERE = 1.5
_SECONDS_HERE_ON_THREADS = 3
_GRACE_SECONDS = 20
_processes = threading.Semaphore(cores())


class ChildEndedError(Exception):
    """The child process ended without an answer: out of time or memory."""


class _TooLongError(Exception):
    pass


class _Message(NamedTuple):
    """What the child sends to its parent."""

    kind: Literal["progress", "improved", "value", "error"]
    content: Any


def call_here_or_apart(
    call: Callable[..., T],
    time_limit: float,
    progress: Progress,
    improved: Callable[[T], None] | None,
    uses_threads: bool,
) -> T:
    """The value of `call(progress=..., improved=...)`, which starts again in a child process if it does not end soon.

    The call and its values must be fit for pickling.
    `time_limit` is the one that the call keeps to itself; a child that overruns it by far is ended, which raises
    ChildEndedError. A call that `uses_threads` is judged by the clock, since their CPU time is not seen.
    """
    if IN_BROWSER:  # which has one visitor, and no processes
        return call(progress=progress, improved=improved)
    cpu, began = time.thread_time(), time.monotonic()

    def while_short(message: str) -> None:
        progress(message)
        long_on_threads = uses_threads and time.monotonic() - began > _SECONDS_HERE_ON_THREADS
        if long_on_threads or time.thread_time() - cpu > _CPU_SECONDS_HERE:
            raise _TooLongError

    with suppress(_TooLongError):
        return call(progress=while_short, improved=improved)
    while not _processes.acquire(timeout=0.2):
        progress("waiting for other visitors' long solves")
    try:
        return _call_apart(call, time_limit, progress, improved)
    finally:
        _processes.release()


def _call_apart(
    call: Callable[..., T], time_limit: float, progress: Progress, improved: Callable[[T], None] | None
) -> T:
    # -P: nothing in the working folder may shadow a module.
    command = [sys.executable, "-P", "-c", f"from {__name__} import answer_parent; answer_parent()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdin
        assert child.stdout
        overrun = threading.Timer(time_limit + _GRACE_SECONDS, child.terminate)
        overrun.daemon = True
        overrun.start()
        try:
            pickle.dump(call, child.stdin)
            child.stdin.close()
            while (message := pickle.load(child.stdout)).kind not in ("value", "error"):
                if message.kind == "progress":
                    progress(message.content)
                elif improved:
                    improved(message.content)
        except (EOFError, BrokenPipeError):
            raise ChildEndedError from None
        finally:
            overrun.cancel()
            child.terminate()
    if message.kind == "error":
        raise message.content
    value: T = message.content
    return value


def answer_parent() -> None:
    """The child. It ends, with any solver that it started, on a signal or when its parent stops listening."""

    def send(message: _Message) -> None:
        pickle.dump(message, sys.stdout.buffer)
        sys.stdout.buffer.flush()

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if hasattr(os, "nice"):
        os.nice(10)
    try:
        call: Callable[..., object] = pickle.load(sys.stdin.buffer)
        value = call(
            progress=lambda words: send(_Message("progress", words)),
            improved=lambda better: send(_Message("improved", better)),
        )
        send(_Message("value", value))
    except Exception as error:
        send(_Message("error", error))
    finally:
        os._exit(0)  # quietly, and without flushing to a parent that may be gone
