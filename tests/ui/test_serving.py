import signal
import subprocess
import sys
import time

import psutil
import pytest

import happviz
from benchmarks.families import family
from happviz.runtime import long_calls
from happviz.ui import server
from happviz.ui.access import OwnPagesOnly, RequireToken, new_token
from happviz.widgets.long_solves import solve_here_or_apart

TOKEN = "abcd-efgh-jkmn-pqrs"


def visit(guard, kind="http", query="", path="/studio/", **headers):
    """The first message that the guard sends for one request."""
    sent = []

    async def send(message):
        sent.append(message)

    listed = [(name.encode(), value.encode()) for name, value in {"host": "room:2718", **headers}.items()]
    scope = {
        "type": kind,
        "path": path,
        "query_string": query.encode(),
        "headers": listed,
        "scheme": "http",
        "server": None,
    }
    with pytest.raises(StopIteration):  # nothing here waits, so one step runs it to its end
        guard(scope, None, send).send(None)
    return sent[0]


@pytest.fixture
def guard():
    async def inside(_scope, _receive, send):
        await send({"type": "let in"})

    return RequireToken(inside, TOKEN)


def test_the_token_is_given_once_and_then_kept(guard):
    answer = visit(guard, query=f"token={TOKEN.upper()}")
    headers = dict(answer["headers"])
    assert (answer["status"], headers[b"location"]) == (303, b"/studio/")
    cookie = headers[b"set-cookie"].decode().split(";")[0]
    assert [visit(guard, kind, cookie=cookie, origin="http://room:2718")["type"] for kind in ("http", "websocket")] == [
        "let in"
    ] * 2
    assert visit(guard, "websocket", cookie=cookie, origin="http://elsewhere")["type"] == "websocket.close"


@pytest.mark.parametrize("query", ["", "token=", "token=wrong", "token=%C3%A9"])
def test_without_the_token_neither_pages_nor_sockets_open(guard, query):
    assert visit(guard, query=query)["status"] == 401
    assert visit(guard, "websocket", query)["type"] == "websocket.close"


@pytest.mark.parametrize(("host", "guarded"), [("127.0.0.1", False), ("0.0.0.0", True)])
def test_off_loopback_a_token_is_made_printed_and_required(monkeypatch, capsys, host, guarded):
    class Listener:
        def getsockname(self):
            return host, 2718

    served, intervals = [], []
    monkeypatch.setattr(sys, "setswitchinterval", intervals.append)
    monkeypatch.setattr(server, "listen", lambda *_: Listener())
    monkeypatch.setattr(server, "create_app", lambda: "the app")
    monkeypatch.setattr(server, "stop_all", lambda: None)
    monkeypatch.setattr(server.uvicorn.Server, "run", lambda self, _: served.append(self.config.app.app))
    server.serve(host, None, open_browser=False)
    printed = capsys.readouterr().out
    assert f"Access token: {served[0].token}" in printed if guarded else isinstance(served[0], OwnPagesOnly)
    assert served[0].app == "the app"
    assert new_token() != new_token()
    (interval,) = intervals
    assert interval < sys.getswitchinterval()  # or Python's own has become as short, and ours can go


def test_without_a_port_the_next_free_one_is_taken():
    with server.listen("127.0.0.1", None) as first, server.listen("127.0.0.1", None) as second:
        assert second.getsockname()[1] > first.getsockname()[1]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_interrupting_a_solve_leaves_no_solver_running(tmp_path, stop):
    happviz.save(happviz.generate("town", 8), tmp_path / "hard.toml")
    command = [sys.executable, "-m", "happviz", "solve", str(tmp_path / "hard.toml"), "--engine", "cbc"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while not (solvers := psutil.Process(process.pid).children()):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(stop)
        assert (process.wait(60), process.stderr.read()) == (130, "Interrupted.\n")
    assert not any(solver.is_running() for solver in solvers)


def test_a_long_solve_moves_to_a_process_that_stops_when_asked(monkeypatch):
    monkeypatch.setattr(long_calls, "_CPU_SECONDS_HERE", -1)
    scenario, before = happviz.load(family(0, "open", 24, open_ends=True)), set(psutil.Process().children())
    children = []

    def stop_once_apart(_message):
        children.extend(set(psutil.Process().children()) - before)
        if children:
            raise happviz.HappvizError("Stopped")

    with pytest.raises(happviz.HappvizError, match="Stopped"):
        solve_here_or_apart(scenario, "dp", 600, stop_once_apart)
    assert [child.is_running() for child in children] == [False]
    assert solve_here_or_apart(scenario, "dp", 2, lambda _: None).status == "feasible"
