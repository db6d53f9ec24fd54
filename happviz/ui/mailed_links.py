"""Puts back the "#" of a link that a mail program has turned into "%23", which makes the day a part of the path."""

import re
from urllib.parse import quote

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send

_MAILED = re.compile(r"/(\w+)/?(?:#|%(?:25)*23)(day.*)", re.DOTALL)  # a path that has been decoded once


class MailedLinks:
    """Sends such a visitor to the link as it was written. It goes outside the token page, which keeps a "#"."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Redirect a request, or pass it on."""
        if scope["type"] == "http" and (found := _MAILED.fullmatch(scope["path"])):
            return await RedirectResponse(f"/{found[1]}/#{quote(found[2], safe='=')}")(scope, receive, send)
        return await self.app(scope, receive, send)
