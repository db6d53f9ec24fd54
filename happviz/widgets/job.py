"""A notebook's heavy call, on a thread of its own.

All visitors share one process. So long jobs take turns, which bounds their memory, and pause while others are at
work. The answer to a slow question that a whole class asks at once is worked out once.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from happviz.runtime.deadline import Progress
from happviz.scenario.errors import HappvizError

TIME_LIMIT = 20.0
_LONG_SECONDS = 1.0
_ABANDONED_SECONDS = 90  # browsers slow a hidden tab's timers to one a minute
_turns = threading.Semaphore(2)
_started: deque[tuple[int, float]] = deque(maxlen=50)  # the visitor and time of recent jobs
_answers: deque[tuple[object, Any]] = deque(maxlen=12)


class _AnsweredError(Exception):
    """Another visitor's job has just given the same answer."""


def failure(error: Exception) -> str:
    """Words for an error. A running notebook would otherwise show nothing at all."""
    if isinstance(error, HappvizError):
        return str(error)
    logging.getLogger("happviz").error("Unexpected error", exc_info=error)
    return f"Something went wrong inside happviz: {error!r}"


def offer(value: Any, better: Callable[[Any], bool]) -> None:
    """From within a job: show this until the job ends, unless it is not `better` than what was offered before."""
    if isinstance(job := threading.current_thread(), Job) and (job.so_far is None or better(job.so_far)):
        job.so_far = value


class Job(threading.Thread):
    """`call(progress)`. It is `shared` if its value follows from `key` alone."""

    def __init__(self, key: object, call: Callable[[Progress], Any], shared: bool) -> None:
        super().__init__(daemon=True)
        self.key, self.call, self.shared = key, call, shared
        self.began = self.polled = time.monotonic()
        self.progress, self.error = "starting", ""
        self.value: Any = None
        self.so_far: Any = None  # the best value until then, if the call offers any
        self.stopped = self._has_turn = False
        self._visitor = threading.get_ident()  # each has a kernel thread
        _started.append((self._visitor, self.began))

    @property
    def seconds(self) -> float:
        """How long ago it began."""
        return time.monotonic() - self.began

    def _check(self) -> None:
        if self.stopped or time.monotonic() - self.polled > _ABANDONED_SECONDS:
            raise HappvizError("Stopped. Change something to start again.")
        for key, value in list(_answers) if self.shared else ():
            if key == self.key:
                raise _AnsweredError(value)

    def _report(self, message: str) -> None:
        self._check()
        if threading.current_thread() is self and time.thread_time() > _LONG_SECONDS:
            while not self._has_turn and self.seconds < TIME_LIMIT:
                self.progress = "waiting for other visitors' long jobs"
                self._has_turn = _turns.acquire(timeout=0.2)
                self._check()
            if any(visitor != self._visitor and time.monotonic() - when < 5 for visitor, when in list(_started)):
                time.sleep(0.5)
        self.progress = message

    def run(self) -> None:
        """Keep the value, or words for the error."""
        try:
            self._check()
            self.value = self.call(self._report)
            if self.shared and _LONG_SECONDS / 2 < self.seconds < TIME_LIMIT / 2:  # a later one may have been cut short
                _answers.append((self.key, self.value))
        except _AnsweredError as answered:
            self.value = answered.args[0]
        except Exception as error:
            self.error = failure(error)
        finally:
            if self._has_turn:
                _turns.release()
