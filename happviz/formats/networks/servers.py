"""What OpenStreetMap's public servers ask of one address, kept for all of this process's visitors together."""

from __future__ import annotations

import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

REST_SECONDS = 30  # after "429 Too Many Requests"
_MOST_AT_ONCE = 2  # queries to Overpass, whatever it offers
_UNSEEN_SECONDS = 2  # for so long, a query that was sent may be missing from Overpass's status
_LOOK_AGAIN_SECONDS = 5
Pause = Callable[[float], None]  # waits for so many seconds, or raises if the download should end first


class RefusedError(Exception):
    """A server's answer other than 200."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status


@contextmanager
def holding(lock: threading.Lock | threading.Semaphore, pause: Pause) -> Iterator[None]:
    """Hold a lock. The wait for it ends when `pause` raises."""
    while not lock.acquire(timeout=0.05):
        pause(0)
    try:
        yield
    finally:
        lock.release()


def free_slots(status: str) -> tuple[int, float]:
    """How many queries Overpass's status page would take now, and the seconds until it is worth another look.

    A page that names no limit, as on a server of one's own, holds nothing up.
    """
    if not re.search(r"Rate limit: [1-9]", status):
        return _MOST_AT_ONCE, 0
    free = re.search(r"(\d+) slots? available now", status)
    waits = [max(1, int(seconds)) for seconds in re.findall(r"available after: .*, in (-?\d+) seconds?", status)]
    return int(free[1]) if free else 0, min(waits, default=_LOOK_AGAIN_SECONDS)


class Server:
    """Whether a server may be asked now. `server_at` gives the one that all downloads share."""

    def __init__(self) -> None:
        self._resting_until = 0.0
        self._running = threading.Semaphore(_MOST_AT_ONCE)
        self._looking = threading.Lock()
        self._sent: set[_Query] = set()

    def refusal(self, answer: Any) -> RefusedError:
        """The error for a `requests` answer. From now on nobody asks for as long as it says, or as a 429 calls for."""
        asked = answer.headers.get("Retry-After", "")
        seconds = max(int(asked) if asked.isdecimal() else 0, REST_SECONDS if answer.status_code == 429 else 0)
        self._resting_until = max(self._resting_until, time.monotonic() + seconds)
        return RefusedError(answer.status_code)

    def wait_until_rested(self, pause: Pause) -> None:
        """Return once no rest is under way."""
        while (left := self._resting_until - time.monotonic()) > 0:
            pause(left)

    @contextmanager
    def slot(self, status: Callable[[], str], pause: Pause) -> Iterator[None]:
        """Wait for one of Overpass's slots, and hold it. `status` fetches its status page."""
        with holding(self._running, pause):
            with holding(self._looking, pause):
                while True:
                    self.wait_until_rested(pause)
                    unseen = sum(time.monotonic() - query.sent < _UNSEEN_SECONDS for query in list(self._sent))
                    free, wait = free_slots(status())
                    if free > unseen:
                        break
                    pause(_UNSEEN_SECONDS if free else wait)
                self.wait_until_rested(pause)
                self._sent.add(query := _Query())
            try:
                yield
            finally:
                self._sent.discard(query)


class _Query:
    def __init__(self) -> None:
        self.sent = time.monotonic()


_servers: dict[str, Server] = {}


def server_at(address: str) -> Server:
    """The one record of the server at an address."""
    return _servers.setdefault(address, Server())
