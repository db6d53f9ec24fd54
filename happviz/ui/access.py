"""The access token that guards every page and socket when the app is served off loopback."""

import secrets
from urllib.parse import urlsplit

from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from happviz.report.assets import templates

_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that is easily misread on a projector


def new_token() -> str:
    """About 79 bits that a class can type."""
    return "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(4))


class RequireToken:
    """Lets a visitor in who gives `?token=` once, and keeps it in a cookie."""

    def __init__(self, app: ASGIApp, token: str) -> None:
        self.app, self.token = app, token
        self.cookie = f"happviz-{secrets.token_hex(3)}"  # browsers share cookies between the ports of one host

    def _matches(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").strip().lower().encode(), self.token.encode())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass a request on, or ask for the token."""
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        visit = HTTPConnection(scope)
        own_page = urlsplit(visit.headers.get("origin", "")).netloc in ("", visit.headers.get("host"))
        if own_page and self._matches(visit.cookies.get(self.cookie)):
            return await self.app(scope, receive, send)
        if scope["type"] == "websocket":
            return await send({"type": "websocket.close", "code": 1008})
        response: Response
        if self._matches(visit.query_params.get("token")):
            response = RedirectResponse("/" + visit.url.path.lstrip("/\\"), 303)
            response.set_cookie(self.cookie, self.token, httponly=True)
        else:
            page = templates("happviz.ui").get_template("token.html").render(wrong="token" in visit.query_params)
            response = HTMLResponse(page, 401)
        return await response(scope, receive, send)
