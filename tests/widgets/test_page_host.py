import json

import pytest

from happviz import load, solve
from happviz.formats.scenarios.toml import write_toml
from happviz.widgets import live_area, worker
from tests.event_loop import run_async


@pytest.fixture
def page(monkeypatch):
    """What the page was first sent, and a function that sends Python some messages and gives its answers."""
    monkeypatch.setattr(worker, "_WAIT_SECONDS", 120)
    posted = []
    host = run_async(live_area.start(write_toml(load("case_a")), "test", lambda text, _: posted.append(text)))

    def send(*messages, files=()):
        posted.clear()
        run_async(host.receive(json.dumps(messages), [files] * len(messages)))
        return [json.loads(text) for text in posted]

    return json.loads(posted[0]), send


def changes(answers, slot, trait):
    return [each["state"][trait] for each in answers if each["slot"] == slot and trait in each.get("state", {})]


def test_an_edit_is_solved_and_not_sent_back(page):
    opening, send = page
    assert all(f'data-slot="{slot}"' in opening["html"] for slot in opening["widgets"])
    tables = opening["widgets"]["editor"]["state"]["tables"]
    tables["activities"][3]["benefit"] = "23"
    answers = send({"slot": "editor", "state": {"tables": tables}})
    assert changes(answers, "verdict", "words")[-1]["title"] == solve(load("case_a", {"a4.benefit": 23})).headline
    assert changes(answers, "editor", "tables") == []


def test_a_bad_message_does_not_lose_the_next_and_files_arrive(page):
    _, send = page
    wrong, upload = {"slot": "editor", "state": {"tables": 7}}, {"slot": "opener", "content": {"files": ["b.toml"]}}
    answers = send(wrong, upload, files=[write_toml(load("case_b")).encode()])
    [loaded] = [each["content"]["tables"] for each in answers if each["slot"] == "editor"]
    assert loaded["settings"][0]["name"] == load("case_b").name
