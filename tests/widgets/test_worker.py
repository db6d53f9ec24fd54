import threading
from collections import deque

import pytest

from happviz import InputError
from happviz.runtime import background_job
from happviz.widgets import worker
from happviz.widgets.verdict import Button
from happviz.widgets.worker import Worker


@pytest.fixture(autouse=True)
def wait_for_jobs_and_share_every_value(monkeypatch):
    monkeypatch.setattr(worker, "_WAIT_SECONDS", 120)
    monkeypatch.setattr(background_job, "_LONG_SECONDS", -1)
    monkeypatch.setattr(background_job, "_shared_values", deque())


def test_visitors_share_a_value_only_under_the_same_key():
    assert Worker().run("a", lambda _: 1, shared=True) == 1
    assert Worker().run("a", lambda _: 2, shared=True) == 1
    assert Worker().run("b", lambda _: 3, shared=True) == 3
    assert Worker().run("a", lambda _: 4) == 4


def test_an_error_is_shown_until_another_job_succeeds():
    def fail(_deadline):
        raise InputError("No such place.")

    box = Worker()
    assert box.compute("first", fail) is None
    assert (box.words["title"], box.words["lines"]) == ("Not solved", ["No such place."])
    assert box.compute("second", lambda _: 7) == 7
    assert (box.words, box.error) == ({}, "")


def test_stop_ends_a_job_at_its_next_report(monkeypatch):
    monkeypatch.setattr(worker, "_WAIT_SECONDS", 0)
    box, asked_to_stop = Worker(), threading.Event()

    def call(progress):
        asked_to_stop.wait()
        progress("going on")
        return "not stopped"

    assert box.run("key", call) is None
    assert box.words["busy"]
    box._on_message(None, {"want": "stop"}, None)
    asked_to_stop.set()
    box._job.join()
    assert box.run("key", call) is None
    assert box.error.startswith("Stopped.")


def test_each_button_calls_its_own_function():
    box, clicked = Worker(), []
    box.say("Title", buttons=[Button("A", lambda: clicked.append("A")), Button("B", lambda: clicked.append("B"))])
    for index in (1, 2):
        box._on_message(None, {"want": "button", "index": index}, None)
    assert clicked == ["B"]
