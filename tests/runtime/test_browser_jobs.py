"""The jobs that can run outside a browser too. tests/browser/ has the one that pauses."""

import asyncio
import pickle

import pytest

from happviz.runtime import browser_jobs, stored_values
from happviz.runtime.background_job import publish_if_better
from happviz.runtime.browser_jobs import RestartingJob, kind_of_job
from tests.event_loop import run_async

STOPPED = Exception("Stopped.")


@pytest.fixture(autouse=True)
def tries_end_at_their_first_report(monkeypatch):
    monkeypatch.setattr(browser_jobs, "_TRY_SECONDS", (-1, -1, -1))
    monkeypatch.setattr(browser_jobs, "_SECONDS_BETWEEN_TRIES", 0)


def ended(call, key="key", stop=False):
    async def run():
        job = RestartingJob(key, call, shared=False, stop_error=STOPPED)
        job.start()
        job.stopped = stop
        while job.is_alive():
            await asyncio.sleep(0)
        return job

    return run_async(run())


def succeeding_at(last_try):
    tries = []

    def call(progress):
        tries.append(1)
        publish_if_better(len(tries), lambda shown: len(tries) > shown)
        if len(tries) < last_try:
            progress("not yet")
        return "done"

    return call


def test_a_job_starts_again_until_it_ends_is_stopped_or_has_had_its_tries():
    job = ended(succeeding_at(3))
    assert (job.value, job.error) == ("done", None)
    job = ended(succeeding_at(3), stop=True)
    assert (job.value, job.error, job.best_so_far) == (None, STOPPED, 1)
    job = ended(succeeding_at(4))
    assert (job.value, job.best_so_far) == (None, 3)
    assert "cannot pause" in str(job.error)


def test_only_a_job_that_needs_the_compiler_is_stored_and_only_under_its_key(tmp_path, monkeypatch):
    def large(_progress):
        return stored_values.needs_compiler("This")

    monkeypatch.setenv(stored_values.RECORD_TO, str(tmp_path / "values"))
    monkeypatch.setattr(stored_values, "_recorded", [])
    for key, call in (("large", large), ("small", lambda _: 1)):
        kind_of_job()(key, call, False, STOPPED).start()
    [(key, (note,))] = pickle.loads((tmp_path / "values").read_bytes())
    assert key == "large"

    monkeypatch.setattr(stored_values, "IN_BROWSER", True)
    monkeypatch.setattr(stored_values, "STORED_FOLDER", str(tmp_path))
    monkeypatch.setattr(stored_values, "_stored", stored_values._stored.__wrapped__)
    assert ended(large, "large").value == (note,)
    assert "install happviz" in str(ended(large, "changed").error)
