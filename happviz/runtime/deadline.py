"""The time limit of a piece of work, and its messages of progress."""

import math
import time
from collections.abc import Callable

from happviz.runtime.in_browser import IN_BROWSER

Progress = Callable[[str], None]
_REPORT_SECONDS = 0.04 if IN_BROWSER else 0.25  # in a browser, an edit is heard only at a report


class OutOfTimeError(Exception):
    """The time limit passed. Engines catch it and return what they have."""


class Deadline:
    """A limit of so many seconds from now, or none. `progress` gets the work's messages, and may raise to stop it."""

    def __init__(self, seconds: float | None = None, progress: Progress | None = None) -> None:
        self._reported_at = time.monotonic()
        self._ends_at = math.inf if seconds is None else self._reported_at + seconds
        self._progress = progress

    @property
    def left(self) -> float:
        """Seconds until the limit: infinite without one, and negative once it has passed."""
        return self._ends_at - time.monotonic()

    def share(self, fraction: float) -> "Deadline":
        """A deadline for a part of the time that is left."""
        return self.at_most(self.left * fraction)

    def at_most(self, seconds: float) -> "Deadline":
        """A deadline that ends within so many seconds, and no later than this one."""
        part = Deadline(min(self.left, seconds), self._progress)
        part._reported_at = self._reported_at
        return part

    def report(self, message: str) -> None:
        """Pass on progress, but not too often."""
        if self._progress and time.monotonic() - self._reported_at >= _REPORT_SECONDS:
            self._reported_at = time.monotonic()
            self._progress(message)

    def check(self, message: str) -> None:
        """Report, and raise OutOfTimeError once the limit has passed."""
        self.report(message)
        if self.left <= 0:
            raise OutOfTimeError
