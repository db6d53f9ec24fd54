"""Sends scripts and styles compressed, from memory, since a class shares one access point and one server."""

import asyncio
import gzip
import re
from typing import NamedTuple

from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware.gzip import GZipMiddleware
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from happviz.ui.marimo_internals import MARIMO_ASSET, without_preloads

_ALREADY_SMALL = (".png", ".woff2", ".woff", ".ico")
_LESSON_PAGE = re.compile(r"/\w+/")


def _with_trimmed_pages(app: ASGIApp) -> ASGIApp:
    """The same app, with `without_preloads` applied to each lesson's page."""

    async def trimmed(scope: Scope, receive: Receive, send: Send) -> None:
        start: Message = {}
        body = bytearray()

        async def trim(message: Message) -> None:
            if message["type"] == "http.response.start":
                start.update(message)
            body.extend(message.get("body", b""))
            if message["type"] == "http.response.body" and not message.get("more_body"):
                page = without_preloads(bytes(body))
                MutableHeaders(scope=start)["content-length"] = str(len(page))
                await send(start)
                await send({**message, "body": page})

        is_page = scope["method"] == "GET" and _LESSON_PAGE.fullmatch(scope["path"])
        await app(scope, receive, trim if is_page else send)

    return trimmed


class _File(NamedTuple):
    media_type: str
    gzipped: bytes


class Compression:
    """ASGI middleware that compresses each file that never changes once, and other responses as they pass."""

    def __init__(self, app: ASGIApp) -> None:
        self.app, self._gzipping_app = app, GZipMiddleware(_with_trimmed_pages(app), compresslevel=3)
        self._files: dict[str, asyncio.Task[_File | None]] = {}

    async def _fetch(self, scope: Scope) -> _File | None:
        """Ask the app for a file and compress it. None if the app does not have it."""
        sent: list[Message] = []
        requests: asyncio.Queue[Message] = asyncio.Queue()
        requests.put_nowait({"type": "http.request"})

        async def keep(message: Message) -> None:
            sent.append(message)

        await self.app({**scope, "headers": [], "extensions": {}}, requests.get, keep)
        if sent[0]["status"] != 200:
            return None
        body = b"".join(message.get("body", b"") for message in sent)
        return _File(Headers(raw=sent[0]["headers"])["content-type"], await asyncio.to_thread(gzip.compress, body, 7))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Answer from memory, or pass the request on."""
        if scope["type"] != "http" or (path := scope["path"]).endswith(_ALREADY_SMALL):
            return await self.app(scope, receive, send)
        accepts_gzip = scope["method"] == "GET" and "gzip" in Headers(scope=scope).get("accept-encoding", "")
        if accepts_gzip and (path == "/plotly.js" or MARIMO_ASSET.fullmatch(path)):
            if path not in self._files:
                self._files[path] = asyncio.create_task(self._fetch(scope))
            try:
                file = await asyncio.shield(self._files[path])
            except Exception:
                file = None  # asked for again below, where the app reports its own error
            if file:
                age = 3600 if path == "/plotly.js" else 31_536_000  # marimo's names hold a hash of their content
                headers = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
                headers["Cache-Control"] = f"private, max-age={age}"
                return await Response(file.gzipped, 200, headers, file.media_type)(scope, receive, send)
            self._files.pop(path, None)
        return await self._gzipping_app(scope, receive, send)
