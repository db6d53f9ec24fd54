"""The one place that touches Python's garbage collector, which belongs to the whole process."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_paused() -> Iterator[None]:
    """Stop looking for reference cycles during a search. Its states hold none, yet looking takes a third of its time.

    Only the thread that switched the collector off switches it on again, and does so even while other threads search.
    So on a busy server it is never off for longer than one solve.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
