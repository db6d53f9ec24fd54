"""Whether this is Pyodide, which has no threads and no child processes, and how to wait there."""

import sys
import time
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from asyncio import Future

IN_BROWSER = sys.platform.startswith("emscripten")


class BrowserLimitError(Exception):
    """Something takes more than a browser has. The message is for the user."""


def cpu_seconds() -> float:
    """A clock for this thread's work. A browser has none, and there the time of day stands in."""
    return time.monotonic() if IN_BROWSER else time.thread_time()


def can_pause() -> bool:
    """Whether the running call can be set aside while the worker handles its messages.

    That takes a browser with WebAssembly's JavaScript Promise Integration, and a call that began in a coroutine.
    """
    if not IN_BROWSER:
        return False
    from pyodide.ffi import can_run_sync

    return bool(can_run_sync())


def pause(seconds: float, until: "Future[Any] | None" = None) -> None:
    """Set the running call aside for some seconds, or `until` a future is done if that is sooner. See `can_pause`."""
    import asyncio

    from pyodide.ffi import run_sync

    run_sync(asyncio.sleep(seconds) if until is None else asyncio.wait([until], timeout=seconds))
