"""A heavy call in the background, so that a page can show its progress and stop it. See browser_jobs.py too.

All visitors of a server share one process. So long jobs take turns, which bounds their memory, and pause while other
visitors are at work. The answer to a slow question that a whole class asks at once is worked out once.
"""

import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple

from happviz.runtime.deadline import Progress

TIME_LIMIT = 20.0  # the seconds that a page gives to one call
_LONG_SECONDS = 1.0  # of CPU time, after which a job gives way to others
_RECENT_SECONDS = 5  # a visitor who started a job this recently counts as being at work
_PAUSE_SECONDS = 0.5
_ABANDONED_SECONDS = 90  # browsers slow a hidden tab's timers to one a minute


class _Start(NamedTuple):
    visitor: int
    time: float


class _SharedValue(NamedTuple):
    key: object
    value: Any


_long_job_turns = threading.Semaphore(2)
_recent_starts: deque[_Start] = deque(maxlen=50)
_shared_values: deque[_SharedValue] = deque(maxlen=12)
_current_job: "ContextVar[Job | None]" = ContextVar("job", default=None)


class _AlreadyComputedError(Exception):
    """Another visitor's job has just computed the same value, which is this exception's argument."""


class Job(ABC):
    """Runs `call(progress)` once started, and keeps its `value` or its `error`.

    A job is `shared` if its value follows from `key` alone, so that another visitor's may stand in for it. Once
    `stopped` is set, or nobody has updated `last_polled` for long, its next report of progress raises `stop_error`.
    """

    def __init__(self, key: object, call: Callable[[Progress], Any], shared: bool, stop_error: Exception) -> None:
        self.key, self._call, self._shared, self._stop_error = key, call, shared, stop_error
        self._began = self.last_polled = time.monotonic()
        self.progress = "starting"
        self.value: Any = None
        self.best_so_far: Any = None  # see `publish_if_better`
        self.error: Exception | None = None
        self.stopped = False

    @abstractmethod
    def start(self) -> None:
        """Have `run` called, without holding up the page."""

    @abstractmethod
    def is_alive(self) -> bool:
        """Whether the call has yet to end."""

    @abstractmethod
    def join(self, timeout: float) -> None:
        """Wait until the call has ended, but no longer than so many seconds."""

    @abstractmethod
    def _give_way(self) -> None:
        """Let others work. It is called at each report of progress."""

    @property
    def seconds(self) -> float:
        """How long ago the job was made."""
        return time.monotonic() - self._began

    def _raise_if_not_needed(self) -> None:
        if self.stopped or time.monotonic() - self.last_polled > _ABANDONED_SECONDS:
            raise self._stop_error
        if self._shared:
            for key, value in list(_shared_values):
                if key == self.key:
                    raise _AlreadyComputedError(value)

    def _report_progress(self, message: str) -> None:
        self._give_way()
        self._raise_if_not_needed()
        self.progress = message

    def run(self) -> None:
        """Make the call, and keep what comes of it."""
        outer = _current_job.set(self)
        try:
            self._raise_if_not_needed()
            self.value = self._call(self._report_progress)
            # A quicker value is not worth keeping, and a slower one may have been cut short by the time limit.
            if self._shared and _LONG_SECONDS / 2 < self.seconds < TIME_LIMIT / 2:
                _shared_values.append(_SharedValue(self.key, self.value))
        except _AlreadyComputedError as computed:
            self.value = computed.args[0]
        except Exception as error:
            self.error = error
        finally:
            _current_job.reset(outer)


class ThreadJob(Job):
    """A job on a thread of its own, which gives way to other visitors once it is long."""

    _has_turn = False

    def start(self) -> None:
        """Start the thread."""
        self._visitor = threading.get_ident()  # each visitor has a thread, which makes their jobs
        _recent_starts.append(_Start(self._visitor, self._began))
        self._thread = threading.Thread(target=self._run_and_free_turn, daemon=True)
        self._thread.start()

    def is_alive(self) -> bool:
        """Whether the call has yet to end."""
        return self._thread.is_alive()

    def join(self, timeout: float | None = None) -> None:
        """Wait until the call has ended, but no longer than so many seconds."""
        self._thread.join(timeout)

    def _run_and_free_turn(self) -> None:
        try:
            self.run()
        finally:
            if self._has_turn:
                _long_job_turns.release()

    def _give_way(self) -> None:
        """Wait for a turn among the long jobs, and then pause if another visitor is at work."""
        if threading.current_thread() is not self._thread or time.thread_time() <= _LONG_SECONDS:
            return
        self._raise_if_not_needed()
        while not self._has_turn and self.seconds < TIME_LIMIT:
            self.progress = "waiting for other visitors' long jobs"
            self._has_turn = _long_job_turns.acquire(timeout=0.2)
            self._raise_if_not_needed()
        others = [start for start in list(_recent_starts) if start.visitor != self._visitor]
        if any(time.monotonic() - start.time < _RECENT_SECONDS for start in others):
            time.sleep(_PAUSE_SECONDS)


def publish_if_better(value: Any, is_better_than: Callable[[Any], bool]) -> None:
    """From within a job's call: make `value` its `best_so_far`, if there is none yet or `is_better_than` that one."""
    job = _current_job.get()
    if job and (job.best_so_far is None or is_better_than(job.best_so_far)):
        job.best_so_far = value
