"""Jobs for a browser, where Python has one thread, and hears of a click on Stop only while it is not at work.

Shared memory could tell it sooner, but needs headers that neither a file on disk nor a static host sends.
"""

import asyncio
import time
from typing import ClassVar

from happviz.runtime.background_job import Job, ThreadJob
from happviz.runtime.in_browser import IN_BROWSER, BrowserLimitError, can_pause, pause
from happviz.runtime.stored_values import is_recording, record_if_needed, stored_value

_PAUSE_SECONDS = 0.001
_TRY_SECONDS = (1.0, 2.0, 5.0, 10.0)
_SECONDS_BETWEEN_TRIES = 0.3


class _BrowserJob(Job):
    def run(self) -> None:
        """Make the call. If a browser cannot, take the value that the site carries, if there is one."""
        super().run()
        if isinstance(self.error, BrowserLimitError) and (stored := stored_value(self.key)) is not None:
            self.value, self.error = stored, None


class PausingJob(_BrowserJob):
    """Pauses at each report of progress, so that the page's messages, and other jobs, get their turn."""

    _awaited: ClassVar[list[Job]] = []  # the jobs that someone is waiting for; the others give way to them

    def start(self) -> None:
        """Have the call begin as soon as the caller waits."""

        async def run() -> None:
            self.run()

        self._task = asyncio.ensure_future(run())

    def is_alive(self) -> bool:
        """Whether the call has yet to end."""
        return not self._task.done()

    def join(self, timeout: float) -> None:
        """Wait until the call has ended, but no longer than so many seconds."""
        self._awaited.append(self)
        try:
            pause(timeout, until=self._task)
        finally:
            self._awaited.remove(self)

    def _give_way(self) -> None:
        pause(_PAUSE_SECONDS)
        while self._awaited and self not in self._awaited and not self.stopped:
            pause(10 * _PAUSE_SECONDS)


class _TryIsOverError(Exception):
    pass


class RestartingJob(_BrowserJob):
    """For a browser that cannot pause a call. It tries for a second, lets messages in, and starts again for longer.

    The tries together keep within the page's time limit. If the last is too short as well, the job ends with its best
    value so far, and with an error that says so.
    """

    def start(self) -> None:
        """Make the first try at once."""
        self._tries_left, self._alive = list(_TRY_SECONDS), True
        self._try()

    def is_alive(self) -> bool:
        """Whether another try will follow."""
        return self._alive

    def join(self, timeout: float) -> None:
        """Nothing can happen while the caller waits."""

    def _try(self) -> None:
        self._try_ends, self.error = self.seconds + self._tries_left.pop(0), None
        self.run()
        self._alive = isinstance(self.error, _TryIsOverError) and bool(self._tries_left)
        if self._alive:
            asyncio.get_event_loop().call_later(_SECONDS_BETWEEN_TRIES, self._try)
        elif isinstance(self.error, _TryIsOverError):
            self.error = BrowserLimitError(
                f"Stopped after {_TRY_SECONDS[-1]:.0f} s, since this browser cannot pause a search. A newer one can."
            )

    def _give_way(self) -> None:
        if self.seconds > self._try_ends:
            raise _TryIsOverError


class RecordingJob(Job):
    """For a lesson that runs while a site is built: it ends before the notebook goes on. See stored_values.py."""

    def start(self) -> None:
        """Make the call to its end."""
        self.run()
        record_if_needed(self.key, self.value)

    def is_alive(self) -> bool:
        """It never is, by the time that anyone asks."""
        return False

    def join(self, timeout: float) -> None:
        """There is nothing to wait for."""

    def _give_way(self) -> None:
        self.last_polled = time.monotonic()  # no page asks for progress


def kind_of_job() -> type[Job]:
    """The kind that can run here."""
    if not IN_BROWSER:
        return RecordingJob if is_recording() else ThreadJob
    return PausingJob if can_pause() else RestartingJob
