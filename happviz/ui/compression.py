"""Sends scripts and styles compressed, from memory, since a class shares one access point and one server."""

import asyncio
import gzip
import re
from typing import NamedTuple

from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware.gzip import GZipMiddleware
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_UNCHANGING = re.compile(r"/plotly\.js|/\w+/assets/[\w.-]+\.(js|css)")
_ALREADY_SMALL = (".png", ".woff2", ".woff", ".ico")
_LESSON = re.compile(r"/\w+/")
_PRELOAD = re.compile(rb'<link rel="(module)?preload"[^>]*/assets/[^>]*>')


def _without_preloads(app: ASGIApp) -> ASGIApp:
    """Marimo's page asks in advance for fonts, pictures and scripts that a lesson never uses."""

    async def trimmed(scope: Scope, receive: Receive, send: Send) -> None:
        start: Message = {}
        body = bytearray()

        async def trim(message: Message) -> None:
            start.update(message if message["type"] == "http.response.start" else {})
            body.extend(message.get("body", b""))
            if message["type"] == "http.response.body" and not message.get("more_body"):
                page = _PRELOAD.sub(b"", bytes(body))
                MutableHeaders(scope=start)["content-length"] = str(len(page))
                await send(start)
                await send({**message, "body": page})

        is_page = scope["method"] == "GET" and _LESSON.fullmatch(scope["path"])
        await app(scope, receive, trim if is_page else send)

    return trimmed


class _File(NamedTuple):
    media_type: str
    packed: bytes


class Compressed:
    """Compresses each file that never changes once, and other responses as they pass."""

    def __init__(self, app: ASGIApp) -> None:
        self.app, self._passing = app, GZipMiddleware(_without_preloads(app), compresslevel=3)
        self._files: dict[str, asyncio.Task[_File | None]] = {}

    async def _fetch(self, scope: Scope) -> _File | None:
        sent: list[Message] = []
        asked: asyncio.Queue[Message] = asyncio.Queue()
        asked.put_nowait({"type": "http.request"})

        async def keep(message: Message) -> None:
            sent.append(message)

        await self.app({**scope, "headers": [], "extensions": {}}, asked.get, keep)
        if sent[0]["status"] != 200:
            return None
        body = b"".join(message.get("body", b"") for message in sent)
        return _File(Headers(raw=sent[0]["headers"])["content-type"], await asyncio.to_thread(gzip.compress, body, 7))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Answer from memory, or pass the request on."""
        if scope["type"] != "http" or (path := scope["path"]).endswith(_ALREADY_SMALL):
            return await self.app(scope, receive, send)
        wanted = scope["method"] == "GET" and "gzip" in Headers(scope=scope).get("accept-encoding", "")
        if wanted and _UNCHANGING.fullmatch(path):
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
                return await Response(file.packed, 200, headers, file.media_type)(scope, receive, send)
            self._files.pop(path, None)
        return await self._passing(scope, receive, send)
