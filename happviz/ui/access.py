"""Who may use the app: on loopback only its own pages, and elsewhere only those with the access token."""

import ipaddress
import os
import secrets
from urllib.parse import urlsplit

from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from happviz.report.html_parts import templates

MORE_HOSTS = "HAPPVIZ_HOSTS"
ORIGIN_COOKIE = "__Host-happviz-origin"  # with this prefix, only an https page of the same host can set it
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that is easily misread on a projector


def new_token() -> str:
    """About 79 bits that a class can type."""
    return "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(4))


def _from_own_page(request: HTTPConnection) -> bool:
    """Whether a request comes from one of this site's pages, or from no page at all.

    A proxy may rewrite Host. Then the browser vouches for the page, or X-Forwarded-Host names the site. A socket may
    come with neither, so each lesson names its site in a cookie. Another site's page can forge none of these.
    """
    if (origin := request.headers.get("origin")) is None or request.headers.get("sec-fetch-site") == "same-origin":
        return True
    hosts = [request.headers.get("host", ""), *request.headers.get("x-forwarded-host", "").split(",")]
    own = {f"{scheme}://{host.strip().lower()}" for host in hosts for scheme in ("http", "https")}
    return origin.lower() in own | {each.removesuffix(":443") for each in own} or (
        origin.startswith("https://") and origin == request.cookies.get(ORIGIN_COOKIE)
    )


def _is_own_host(host: str) -> bool:
    """Whether a Host header names this machine in a way that no other site can take over, or is listed."""
    listed = os.environ.get(MORE_HOSTS, "").lower().replace(",", " ").split()
    try:
        name = (urlsplit(f"//{host}").hostname or "").removesuffix(".")
        return name in listed or name.rpartition(".")[2] == "localhost" or ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False


class OwnPagesOnly:
    """Keeps other sites that are open in the same browser away from an app on loopback."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass a request on, or refuse it."""
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        if not _is_own_host(request.headers.get("host", "")):
            why = f"happviz answers only to localhost. To reach it by another name, list that name in {MORE_HOSTS}."
        elif not _from_own_page(request):
            why = "happviz answers only its own pages."
        else:
            return await self.app(scope, receive, send)
        if scope["type"] == "websocket":
            return await send({"type": "websocket.close", "code": 1008})
        return await PlainTextResponse(why, 403)(scope, receive, send)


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
        request = HTTPConnection(scope)
        if _from_own_page(request) and self._matches(request.cookies.get(self.cookie)):
            return await self.app(scope, receive, send)
        if scope["type"] == "websocket":
            return await send({"type": "websocket.close", "code": 1008})
        response: Response
        if self._matches(request.query_params.get("token")):
            response = RedirectResponse("/" + request.url.path.lstrip("/\\"), 303)
            response.set_cookie(self.cookie, self.token, httponly=True)
        else:
            page = templates("happviz.ui").get_template("token.html").render(wrong="token" in request.query_params)
            response = HTMLResponse(page, 401)
        return await response(scope, receive, send)
