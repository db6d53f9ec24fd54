"""Downloads, against a stand-in for Overpass on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import osmnx
import pytest

import happviz
from happviz.formats.networks import download
from tests.formats.test_networks import BLOCK, CORNERS, WAYS, on, trip_times

BOX = {"bbox": [9.99, 49.99, 10.02, 50.02]}
NODES = [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in CORNERS.items()]


def answer(ways=WAYS, nodes=NODES, **more):
    ways = [{"type": "way", "id": i, "nodes": refs, "tags": tags} for i, (refs, tags) in enumerate(ways, 1)]
    return 200, json.dumps({"elements": nodes + ways, **more})


class Overpass(BaseHTTPRequestHandler):
    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.server.agents.append(self.headers["User-Agent"])
        status, text = self.server.answers.pop(0) if len(self.server.answers) > 1 else self.server.answers[0]
        self.server.asked.set()
        if status is None:
            self.server.over.wait()
            return
        self.send_response(status)
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Overpass)
    server.agents, server.asked, server.over = [], threading.Event(), threading.Event()
    monkeypatch.setenv("HAPPVIZ_OVERPASS_URL", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setenv("HAPPVIZ_CACHE", str(tmp_path))
    monkeypatch.setattr(download, "RETRY_SECONDS", (0, 0))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.over.set()
    server.shutdown()
    server.server_close()


def test_a_download_follows_the_rules_for_files_and_leaves_osmnx_alone(server):
    ways = [
        ([1, 2], {"highway": "motorway", "maxspeed": "60"}),
        WAYS[1],
        ([2, 1], {"highway": "primary", "motor_vehicle": "private"}),
    ]
    server.answers, settings = [(429, ""), (504, ""), answer(ways)], dict(vars(osmnx.settings))
    assert trip_times(happviz.load(on(BOX, step_seconds=10))) == BLOCK
    assert [agent.split("/")[0] for agent in server.agents] == ["happviz"] * 3
    assert vars(osmnx.settings) == settings


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (answer(remark="runtime error: Query timed out"), "partial"),
        (answer(nodes=NODES[:3]), "partial"),
        ((200, answer()[1][:200]), "cut short"),
        ((200, "<html>Sign in</html>"), "not a map"),
        (answer([]), "No streets"),
        ((429, ""), "is busy"),
        ((403, ""), "refused"),
    ],
)
def test_a_bad_answer_is_reported_and_not_kept(server, tmp_path, bad, words):
    server.answers = [bad]
    with pytest.raises(happviz.InputError, match=words):
        happviz.load(on(BOX))
    assert not list(tmp_path.iterdir())


def test_a_silent_server_meets_the_deadline(server, monkeypatch):
    server.answers = [(None, "")]
    monkeypatch.setattr(download, "DEADLINE_SECONDS", 0.3)
    with pytest.raises(happviz.InputError, match="no full answer"):
        happviz.load(on(BOX))


def stop_once_asked(server):
    def progress(_):
        if server.asked.is_set():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        happviz.load(on(BOX), progress=progress)


def test_stop_ends_the_retries(server, monkeypatch):
    server.answers, before = [(429, "")], set(threading.enumerate())
    monkeypatch.setattr(download, "RETRY_SECONDS", (100, 0))
    stop_once_asked(server)
    for thread in set(threading.enumerate()) - before:
        thread.join(20)
        assert not thread.is_alive()
    assert len(server.agents) == 1


def test_a_download_that_hangs_holds_up_no_other(server):
    server.answers = [(None, ""), answer()]
    stop_once_asked(server)
    assert trip_times(happviz.load(on(BOX, step_seconds=10))) == BLOCK
