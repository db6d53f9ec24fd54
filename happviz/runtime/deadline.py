"""The time limit of a piece of work, and its messages of progress."""

import math
import time
from collections.abc import Callable
from typing import Any

Progress = Callable[[str], None]
Found = Callable[[Any], None]
_REPORT_SECONDS = 0.25


class OutOfTimeError(Exception):
    """The time limit passed. Engines catch it and return what they have."""


class Deadline:
    """Keeps the time limit and passes on progress. The progress callback may raise to interrupt the solve."""

    def __init__(
        self, seconds: float | None = None, progress: Progress | None = None, found: Found | None = None
    ) -> None:
        self._found = found
        self._tick: Callable[[], None] | None = None
        self._reported = time.monotonic()
        self._ends_at = math.inf if seconds is None else self._reported + seconds
        self._progress = progress

    @property
    def left(self) -> float:
        """Seconds until the limit."""
        return self._ends_at - time.monotonic()

    def share(self, fraction: float) -> "Deadline":
        """A deadline for a part of the time that is left."""
        return self.at_most(self.left * fraction)

    def at_most(self, seconds: float) -> "Deadline":
        """A deadline that ends within so many seconds, and no later than this one."""
        part = Deadline(min(self.left, seconds), self._progress, self._found)
        part._reported, part._tick = self._reported, self._tick
        return part

    def with_hooks(self, tick: Callable[[], None] | None, found: Found | None) -> "Deadline":
        """A deadline that calls `tick` at each check, and hands its plans to `found`."""
        hooked = self.at_most(math.inf)
        hooked._tick, hooked._found = tick, found
        return hooked

    def offer(self, outcome: Any) -> None:
        """Pass on the best plan so far."""
        if self._found:
            self._found(outcome)

    def report(self, message: str) -> None:
        """Pass on progress, a few times a second at most."""
        if self._progress and time.monotonic() - self._reported >= _REPORT_SECONDS:
            self._reported = time.monotonic()
            self._progress(message)

    def check(self, message: str) -> None:
        """Report, and raise OutOfTimeError once the limit has passed."""
        if self._tick:
            self._tick()
        self.report(message)
        if self.left <= 0:
            raise OutOfTimeError
