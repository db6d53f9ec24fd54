import threading

import pytest

from happviz.runtime import deadline
from happviz.runtime.deadline import Deadline
from happviz.runtime.jobs import try_jobs


@pytest.fixture
def no_threads(monkeypatch):
    def refuse(_thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)


def test_without_threads_a_job_that_fails_harms_no_other(no_threads):
    half, failed, quarter = try_jobs(lambda item, _: 1 / item, [2, 0, 4], Deadline(), None)
    assert (half, type(failed), quarter) == (0.5, ZeroDivisionError, 0.25)


def test_without_threads_progress_that_raises_stops_all_jobs(no_threads, monkeypatch):
    monkeypatch.setattr(deadline, "_REPORT_SECONDS", 0)
    begun = []

    def job(item, own_deadline):
        begun.append(item)
        own_deadline.check("working")

    def stop_once(_message):
        if begun == [1, 2]:
            begun.append("stop")
            raise InterruptedError

    with pytest.raises(InterruptedError):
        try_jobs(job, [1, 2, 3], Deadline(None, stop_once), None)
    assert begun == [1, 2, "stop"]
