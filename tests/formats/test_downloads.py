"""Downloads, against a stand-in for Nominatim and Overpass on loopback."""

import json
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlparse

import osmnx
import pytest
import shapely

import happviz
from happviz.formats.networks import download, servers
from happviz.scenario.model import Network
from tests.formats.test_networks import BLOCK, CORNERS, WAYS, on, trip_times

BOX = {"bbox": [9.99, 49.99, 10.02, 50.02]}
NODES = [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in CORNERS.items()]
REST_SECONDS = servers.REST_SECONDS


def answer(ways=WAYS, nodes=NODES, **more):
    ways = [{"type": "way", "id": i, "nodes": refs, "tags": tags} for i, (refs, tags) in enumerate(ways, 1)]
    return 200, json.dumps({"elements": nodes + ways, **more})


def match(name, kind, shape, importance=0.5):
    """One of Nominatim's results."""
    west, south, east, north = map(str, shape.bounds)
    where = {"lon": str(shape.centroid.x), "lat": str(shape.centroid.y), "boundingbox": [south, north, west, east]}
    return {"display_name": name, "type": kind, "importance": importance, "geojson": shape.__geo_interface__, **where}


TOWN = 200, json.dumps([match("Blockton, Hesse", "town", shapely.box(*BOX["bbox"]))])


def next_of(answers):
    """Each in turn, and the last for ever."""
    return answers.pop(0) if len(answers) > 1 else answers[0]


class StandIn(BaseHTTPRequestHandler):
    def reply(self, status, text):
        self.send_response(status)
        self.end_headers()
        self.wfile.write(text.encode())

    def do_GET(self):
        if urlparse(self.path).path == "/status":
            self.server.events.append("status")
            return self.reply(*next_of(self.server.statuses))
        self.server.searches.append((time.monotonic(), self.headers["User-Agent"]))
        return self.reply(*next_of(self.server.towns))

    def do_POST(self):
        server = self.server
        query = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"][0]
        server.queries.append((time.monotonic(), query))
        server.events.append("query")
        server.agents.append(self.headers["User-Agent"])
        status, text = next_of(server.answers)
        server.asked.set()
        if status is None:
            server.over.wait()
            return
        server.go_on.wait()
        self.reply(status, text)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), StandIn)
    server.asked, server.over, server.go_on = threading.Event(), threading.Event(), threading.Event()
    server.agents, server.searches, server.queries, server.events = [], [], [], []
    server.answers, server.towns, server.statuses = [answer()], [TOWN], [(404, "")]
    server.go_on.set()
    for name in ("OVERPASS", "NOMINATIM"):
        monkeypatch.setenv(f"HAPPVIZ_{name}_URL", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setenv("HAPPVIZ_CACHE", str(tmp_path))
    monkeypatch.setattr(download, "RETRY_SECONDS", (0, 0))
    monkeypatch.setattr(servers, "REST_SECONDS", 0)
    monkeypatch.setattr(servers, "_servers", {})
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.over.set()
    server.go_on.set()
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


def fetch(**network):
    return download.download(Network(**network), None)


def test_ten_visitors_share_one_search_and_one_query(server):
    settings = dict(vars(osmnx.settings))
    with ThreadPoolExecutor(10) as pool:
        days = list(
            pool.map(happviz.load, [on({"place": name}, step_seconds=10) for name in ["Blockton", "blockton"] * 5])
        )
    assert [trip_times(day) for day in days] == [BLOCK] * 10
    assert (len(server.searches), len(server.queries)) == (1, 1)
    assert server.searches[0][1].startswith("happviz/")
    assert vars(osmnx.settings) == settings
    for day in (days[0], happviz.load(on({"place": "Blockton"}))):
        assert any("was taken as Blockton, Hesse (town)" in note for note in day.notes)


def test_one_visitor_who_stops_does_not_stop_another(server):
    server.go_on.clear()
    with ThreadPoolExecutor(1) as pool:
        staying = pool.submit(fetch, **BOX)
        server.asked.wait(20)
        stop_once_asked(server)
        server.go_on.set()
        assert staying.result().exists()
    assert len(server.queries) == 1


def test_searches_for_different_towns_are_a_second_apart_and_are_kept(server):
    server.answers = [(403, "")]
    with ThreadPoolExecutor(3) as pool:
        assert all("refused" in str(job.exception()) for job in [pool.submit(fetch, place=name) for name in "ABC"])
    assert all(later - earlier >= 1 for (earlier, _), (later, _) in pairwise(server.searches))
    server.answers = [answer()]
    fetch(place="A")
    assert len(server.searches) == 3


@pytest.mark.parametrize("busy", ["answers", "towns"])
def test_after_a_429_no_visitor_asks_for_30_seconds(server, monkeypatch, busy):
    monkeypatch.setattr(servers, "REST_SECONDS", REST_SECONDS)
    monkeypatch.setattr(download, "DEADLINE_SECONDS", 20)
    getattr(server, busy).insert(0, (429, ""))
    for name in "AB":
        with pytest.raises(happviz.InputError, match=r"busy for another (30|2\d) s"):
            fetch(**{"place": name} if busy == "towns" else {"bbox": [9, 49, 9.1, 49 + ord(name) / 1000]})
    assert len(server.searches) + len(server.queries) == 1


def test_a_query_is_sent_again_after_the_rest(server, monkeypatch):
    monkeypatch.setattr(servers, "REST_SECONDS", 0.3)
    server.answers.insert(0, (429, ""))
    fetch(**BOX)
    assert server.queries[1][0] - server.queries[0][0] >= 0.3


def test_a_busy_nominatim_is_not_asked_without_end(server, monkeypatch):
    monkeypatch.setattr(download, "RETRY_SECONDS", (0,))
    server.towns = [(504, "")]
    with pytest.raises(happviz.InputError, match="is busy"):
        fetch(place="Blockton")
    assert len(server.searches) == 2


def test_a_query_waits_for_a_slot(server):
    head = "Connected as: 1\nCurrent time: 2026-01-01T10:00:00Z\nAnnounced endpoint: none\nRate limit: 2\n"
    taken = "".join(f"Slot available after: 2026-01-01T10:00:01Z, in {wait} seconds.\n" for wait in (40, 1))
    server.statuses = [(200, head + taken), (200, head + "1 slots available now.\n")]
    began = time.monotonic()
    fetch(**BOX)
    assert server.events == ["status", "status", "query"]
    assert server.queries[0][0] - began >= 1


@pytest.mark.parametrize(("status", "most"), [((404, ""), 2), ((200, "Rate limit: 2\n1 slots available now."), 1)])
def test_visitors_take_no_more_slots_than_there_are(server, monkeypatch, status, most):
    monkeypatch.setattr(servers, "_UNSEEN_SECONDS", 1)
    server.statuses = [status]
    server.go_on.clear()
    with ThreadPoolExecutor(3) as pool:
        jobs = [pool.submit(fetch, bbox=[9, 49, 9.1, 49.1 + n / 100]) for n in range(3)]
        server.asked.wait(20)
        time.sleep(0.3)
        first, _ = server.queries[0]
        at_once = [sent for sent, _ in server.queries if sent < first + 0.3]
        server.go_on.set()
        assert all(job.result().exists() for job in jobs)
    assert len(at_once) <= most


def test_the_width_of_an_area_goes_by_its_latitude(server):
    assert fetch(bbox=[18.5, 69.5, 19.5, 69.7]).exists()  # 39 by 22 km
    for box in ([18.5, -0.1, 19.5, 0.1], [18.5, 69, 18.6, 70], [17, 69.5, 20, 69.7]):
        with pytest.raises(happviz.LimitError, match="over 100 km"):
            fetch(bbox=box)


def test_a_town_that_is_a_point_does_not_give_way_to_a_cafe(server):
    cafe = match("Blockton, Lima", "cafe", shapely.box(-77.01, -12.01, -77, -12), 0.1)
    server.towns = [(200, json.dumps([match("Blockton, Hesse", "village", shapely.Point(10, 50)), cafe]))]
    notes = happviz.load(on({"place": "Blockton"})).notes
    assert any("Blockton, Hesse (village)" in note and "3 km" in note for note in notes)
    numbers = list(map(float, re.search(r'poly:"(.*?)"', server.queries[0][1])[1].split()))
    assert shapely.Polygon(zip(numbers[1::2], numbers[::2], strict=True)).contains(shapely.Point(10.04, 50.025))


def test_an_unknown_town(server):
    server.towns = [(200, "[]")]
    with pytest.raises(happviz.InputError, match="no place has that name"):
        fetch(place="Nowhere")
    assert not server.queries


def test_a_download_holds_ferries_and_squares(server):
    ferry = {"route": "ferry", "motorcar": "yes", "duration": "2"}
    square = {"type": "relation", "id": 1, "tags": {"type": "multipolygon", "highway": "pedestrian"}}
    square["members"] = [{"type": "way", "ref": 2, "role": "outer"}]
    server.answers = [answer([([1, 2], ferry), ([1, 2, 3, 4, 1], {})], [*NODES, square])]
    links = happviz.load(on(BOX, rules="everyday")).links
    assert {(link.mode, link.time) for link in links} == {("car", 2), ("walk", 2)}
    assert all(tag in server.queries[0][1] for tag in ("route=ferry", "railway=platform", "multipolygon", "coastline"))
    server.answers = [answer([([3, 4], {"highway": "road"}), ([1, 2, 3, 4, 1], {})], [*NODES, square])]
    links = happviz.load(on({"bbox": [9, 49, 9.1, 49.1]}, rules="everyday")).links
    assert {link.time for link in links if link.mode == "walk"} == {13}
