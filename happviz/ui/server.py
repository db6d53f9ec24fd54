"""Serves the landing page and the notebooks."""

import ipaddress
import os
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from typing import Any

import marimo as mo
import psutil
import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from happviz.formats.samples import shipped
from happviz.report.html_parts import templates
from happviz.report.plotly_script import plotly_js
from happviz.runtime import server_process
from happviz.runtime.child_process import stop_all
from happviz.scenario.errors import InputError
from happviz.ui import marimo_internals
from happviz.ui.access import ORIGIN_COOKIE, OwnPagesOnly, RequireToken, new_token
from happviz.ui.compression import Compression
from happviz.ui.course import LESSONS, Lesson
from happviz.ui.mailed_links import MailedLinks

DEFAULT_PORT = 2718
_PORTS_TRIED = 50


def _landing(_request: Request) -> Response:
    return HTMLResponse(templates("happviz.ui").get_template("landing.html").render(lessons=LESSONS))


def _plotly(_request: Request) -> Response:
    return Response(plotly_js(), media_type="text/javascript", headers={"Cache-Control": "private, max-age=3600"})


def create_app() -> Starlette:
    """The whole site as an ASGI app."""
    # marimo's own launcher does these two, and a mounted app skips them.
    server_process.register_file_types()
    server_process.allow_many_open_files()
    marimo_internals.cache_config_fields()
    os.environ["MARIMO_SERVER_SKIP_UPDATE_CHECK"] = "1"
    notebooks = mo.create_asgi_app(quiet=True, asset_url=f"/{LESSONS[0].name}")  # one copy of marimo's files for all
    apps: list[Any] = []

    def prepare(lesson: Lesson, app: Any) -> Any:
        template = templates("happviz.ui").get_template("opening.html")
        opening = template.render(lesson=lesson, cookie=ORIGIN_COOKIE, root="/", pictured=True, patience=15)
        marimo_internals.add_to_head(app, opening)
        marimo_internals.follow_system_theme(app)
        apps.append(app)
        return app

    @asynccontextmanager
    async def lifespan(_app: Starlette) -> AsyncIterator[None]:
        yield
        stop_all()
        for app in apps:
            await marimo_internals.end_sessions(app)

    for lesson in LESSONS:
        file = shipped("notebooks") / f"{lesson.name}.py"
        notebooks = notebooks.with_app(path=f"/{lesson.name}", root=str(file), middleware=[partial(prepare, lesson)])
    routes = [
        Route("/", _landing),
        Route("/plotly.js", _plotly),
        Mount("/pictures", StaticFiles(packages=[("happviz.ui", "static/pictures")])),
        Mount("/", notebooks.build()),
    ]
    return Starlette(routes=routes, lifespan=lifespan, middleware=[Middleware(Compression)])


def listen(host: str, port: int | None) -> socket.socket:
    """A listening socket on the port asked for, or with none, on the first free one from the default."""
    if port is not None and not 0 <= port <= 65535:
        raise InputError(f"--port {port} is not a port. Use 1 to 65535, or 0 for any free one.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in range(DEFAULT_PORT, DEFAULT_PORT + _PORTS_TRIED) if port is None else [port]:
        try:
            listener = socket.create_server((host, candidate), family=family)
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno and error.errno > 0 else str(error)
        else:
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or small messages wait 40 ms
            return listener
    raise InputError(
        f"Cannot listen on {host} port {port or DEFAULT_PORT}: {cause}. Choose another with --port, or leave it out."
    )


def _addresses_to_print(host: str) -> list[str]:
    """The addresses that others may type: the one asked for, or else each of this machine's."""
    if not ipaddress.ip_address(host).is_unspecified:
        return [host]
    own = (each.address for card in psutil.net_if_addrs().values() for each in card if each.family == socket.AF_INET)
    return [address for address in own if not address.startswith("127.")] or ["127.0.0.1"]


def serve(host: str, port: int | None, open_browser: bool) -> None:
    """Serve until Ctrl-C. Off loopback, visitors need the token that is printed."""
    listener = listen(host, port)
    bound, port = listener.getsockname()[:2]
    token = None if ipaddress.ip_address(bound).is_loopback else new_token()
    links = [
        f"http://{f'[{each}]' if ':' in each else each}:{port}/" + (f"?token={token}" if token else "")
        for each in _addresses_to_print(bound)
    ]
    app = RequireToken(create_app(), token) if token else OwnPagesOnly(create_app())
    server = uvicorn.Server(uvicorn.Config(MailedLinks(app), log_level="warning", timeout_graceful_shutdown=1))
    server_process.switch_threads_sooner()
    server_process.collect_garbage_less_often()
    lines = [f"happviz is at {link}" for link in links]
    if token:
        lines.append(f"Access token: {token}")
    print(*lines, "Press Ctrl-C to stop.", sep="\n", flush=True)
    if open_browser:
        server_process.open_in_browser(links[0])
    try:
        server.run([listener])
    except KeyboardInterrupt:
        pass
    finally:
        stop_all()
