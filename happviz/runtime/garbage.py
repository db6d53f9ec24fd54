"""Spares a search the work of Python's garbage collector, which belongs to the whole process."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_paused() -> Iterator[None]:
    """Stop looking for reference cycles during a search. Its states hold none, yet looking takes a third of its time.

    Only the main thread does so. On any other, such as a visitor's on a server, the collector is left alone.
    """
    pause = gc.isenabled() and threading.current_thread() is threading.main_thread()
    if pause:
        gc.disable()
    try:
        yield
    finally:
        if pause:
            gc.enable()
