"""Independent jobs on a standard executor: local threads by default, or any other, such as a Dask cluster's.

Where no thread can start, as in a browser, the jobs run one after another in the caller's own.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from happviz.runtime.deadline import Deadline
from happviz.runtime.in_browser import IN_BROWSER

Item = TypeVar("Item")
Value = TypeVar("Value")


class ExecutorError(Exception):
    """The workers that were asked for cannot be had. The message is for the user."""


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def threads_can_start() -> bool:
    """Whether this interpreter lets another thread start just now."""
    if IN_BROWSER:  # where marimo pretends to start them
        return False
    probe = threading.Thread()
    try:
        probe.start()
    except RuntimeError:
        return False
    probe.join()
    return True


def _one_by_one(
    job: Callable[[Item, Deadline], Value], items: Sequence[Item], deadline: Deadline
) -> list[Value | Exception]:
    """`try_jobs` with no threads. What the deadline's `progress` raises stops them all, and is no job's failure."""
    outcomes: list[Value | Exception] = []
    stops: list[Exception] = []

    def report(_message: str) -> None:
        try:
            deadline.report(f"{len(outcomes):,} of {len(items):,} parts are done")
        except Exception as stop:
            stops.append(stop)
            raise

    for item in items:
        report("")
        try:
            outcomes.append(job(item, Deadline(deadline.left, report)))
        except Exception as error:
            outcomes.append(error)
        if stops:
            raise stops[0]
    return outcomes


def _remote(job: Callable[[Item, Deadline], Value], item: Item, ends_at: float) -> Value:
    return job(item, Deadline(ends_at - time.time()))


def try_jobs(
    job: Callable[[Item, Deadline], Value], items: Sequence[Item], deadline: Deadline, executor: Executor | None
) -> list[Value | Exception]:
    """`job(item, deadline)` for each item, in order. A job that fails gives its exception and harms no other."""
    if executor is None and not threads_can_start():
        return _one_by_one(job, items, deadline)
    stopping = threading.Event()

    def stop_if_asked(_message: str) -> None:
        if stopping.is_set():
            raise CancelledError

    with ExitStack() as stack:
        if executor is None:
            local = stack.enter_context(ThreadPoolExecutor(cores()))
            futures = [local.submit(job, item, Deadline(deadline.left, stop_if_asked)) for item in items]
        else:
            futures = [executor.submit(_remote, job, item, time.time() + deadline.left) for item in items]
        try:
            while waiting := wait(futures, timeout=0.2).not_done:
                deadline.report(f"{len(futures) - len(waiting):,} of {len(futures):,} parts are done")
        except BaseException:
            stopping.set()
            for future in futures:
                future.cancel()
            raise
    return [error if isinstance(error := future.exception(), Exception) else future.result() for future in futures]


def map_jobs(
    job: Callable[[Item, Deadline], Value], items: Sequence[Item], deadline: Deadline, executor: Executor | None
) -> list[Value]:
    """As `try_jobs`, but the first failure is raised."""
    if len(items) == 1 and executor is None:
        return [job(items[0], deadline)]
    values = []
    for found in try_jobs(job, items, deadline, executor):
        if isinstance(found, Exception):
            raise found
        values.append(found)
    return values


@contextmanager
def executor_for(scheduler: str | None, workers: int | None) -> Iterator[Executor | None]:
    """A Dask cluster's executor, or local processes, or None for the default."""
    if scheduler:
        try:
            from distributed import Client
        except ImportError:
            raise ExecutorError(
                "--scheduler needs Dask. Install happviz with its cluster extra: pip install '.[cluster]'."
            ) from None
        try:
            client = Client(scheduler, timeout="5s", set_as_default=False)
        except (OSError, ValueError) as error:
            raise ExecutorError(f"No Dask scheduler answers at {scheduler}: {error}") from None
        with client:
            yield client.get_executor(pure=False)
    elif workers is not None:
        if workers < 1:
            raise ExecutorError("--workers must be 1 or more.")
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        with ProcessPoolExecutor(workers, mp_context=multiprocessing.get_context("spawn")) as pool:
            yield pool
    else:
        yield None
