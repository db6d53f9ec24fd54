import gzip
import http.client
import mimetypes
import re
from urllib.parse import urlsplit

import pytest

from happviz.formats.samples import shipped
from happviz.report.plotly_script import plotly_js
from happviz.ui import server
from happviz.ui.access import ORIGIN_COOKIE, OwnPagesOnly, RequireToken
from happviz.ui.course import LESSONS
from tests.ui.test_serving import TOKEN, visit

OWN, PROXY = "127.0.0.1:2718", "https://class.example"


async def inside(_scope, _receive, send):
    await send({"type": "let in"})


def let_in(guard, **headers):
    kinds = {visit(guard, kind, **headers)["type"] == "let in" for kind in ("http", "websocket")}
    assert len(kinds) == 1
    return kinds.pop()


@pytest.mark.parametrize("host", [OWN, "localhost:2718", "LOCALHOST", "[::1]:2718", "class.localhost:80"])
def test_on_loopback_only_the_sites_own_pages_are_answered(host):
    guard = OwnPagesOnly(inside)
    assert let_in(guard, host=host)
    assert let_in(guard, host=host, origin=f"http://{host}")
    assert not any(let_in(guard, host=host, origin=other) for other in (PROXY, "null", "", "http://127.0.0.1:9"))


@pytest.mark.parametrize("host", ["other.example:2718", "localhost.other.example", "127.0.0.1.other.example", "", "["])
def test_on_loopback_a_foreign_host_is_refused(host):
    assert not let_in(OwnPagesOnly(inside), host=host, **{"x-forwarded-host": OWN})


def test_a_name_can_be_listed(monkeypatch):
    monkeypatch.setenv("HAPPVIZ_HOSTS", "one.example, class.example")
    assert let_in(OwnPagesOnly(inside), host="class.example", origin=PROXY)


@pytest.mark.parametrize("guard", [OwnPagesOnly(inside), RequireToken(inside, TOKEN)])
def test_a_tls_proxy_may_rewrite_the_host(guard):
    token = f"{getattr(guard, 'cookie', 'none')}={TOKEN}"
    for sign in (
        {"x-forwarded-host": "class.example", "cookie": token},
        {"cookie": f"{token}; {ORIGIN_COOKIE}={PROXY}"},
    ):
        assert let_in(guard, host=OWN, origin=PROXY, **sign)
        assert not let_in(guard, host=OWN, origin="https://other.example", **sign)


def test_the_process_is_prepared_as_marimos_launcher_does_it():
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_NOFILE)
    mimetypes.add_type("text/plain", ".js")
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, before[1]))
    try:
        server.create_app()
        assert resource.getrlimit(resource.RLIMIT_NOFILE)[0] > 256
        assert mimetypes.guess_type("a.js")[0] == "text/javascript"
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, before)


def test_each_lesson_opens_with_its_notebooks_question():
    for lesson in LESSONS:
        assert f"# {lesson.question}\n" in (shipped("notebooks") / f"{lesson.name}.py").read_text(encoding="utf-8")


def test_the_running_server_compresses_and_refuses(address):
    def get(path, **headers):
        connection = http.client.HTTPConnection(urlsplit(address).netloc)
        connection.request("GET", path, headers={name.replace("_", "-"): value for name, value in headers.items()})
        answer = connection.getresponse()
        body = answer.read()
        connection.close()
        return answer.status, body

    assert gzip.decompress(get("/plotly.js", Accept_Encoding="gzip")[1]).decode() == plotly_js()
    page = get("/city/")[1].decode()
    assert "Where should this family live?" in page
    assert "modulepreload" not in page
    script = re.search(r'src="(/\w+/assets/[^"]+)"', page)[1]
    assert gzip.decompress(get(script, Accept_Encoding="gzip")[1]) == get(script)[1]
    assert get("/prisms/assets/none.js", Accept_Encoding="gzip")[0] == 404
    assert [get("/city/", **bad)[0] for bad in ({"Host": "other.example"}, {"Origin": PROXY})] == [403, 403]


def test_behind_a_proxy_the_browser_vouches_for_scripts_fetched_before_the_cookie_is_set():
    sites = ("same-origin", "same-site", "cross-site")
    answers = [let_in(OwnPagesOnly(inside), host=OWN, origin=PROXY, **{"sec-fetch-site": site}) for site in sites]
    assert answers == [True, False, False]


def test_the_origin_cookie_vouches_only_for_an_https_page():
    plain = "http://class.example"
    assert not let_in(OwnPagesOnly(inside), host=OWN, origin=plain, cookie=f"{ORIGIN_COOKIE}={plain}")
