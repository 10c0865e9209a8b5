"""Keeps other sites, and other machines, away from the page.

Any site that the planner has open can send requests to loopback, under a name of its own too.
"""

import hashlib
import ipaddress
from hmac import compare_digest
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_COOKIE_SECONDS = 365 * 24 * 3600
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Guard:
    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app = app
        self._secret = token and _hashed(token)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        answer = self._intercept(Request(scope)) or self._app
        await answer(scope, receive, send_with_headers)

    def _intercept(self, request: Request) -> Response | None:
        host = request.headers.get("host", "")
        if not self._secret and not is_loopback(_name_in(host)):
            return _refusal(403, "open this page as localhost or 127.0.0.1")
        if not _is_from_the_page(request, host):
            return _refusal(403, "only the page itself may ask for this")
        return self._ask_for_token(request, self._secret) if self._secret else None

    def _ask_for_token(self, request: Request, secret: str) -> Response | None:
        """It comes once in the address, and is then kept where no script can read it."""
        cookie = f"bucketwheel-{request.scope['server'][1]}"  # cookies do not tell ports apart
        given = request.query_params.get("token")
        if given is not None and compare_digest(_hashed(given), secret):
            response = RedirectResponse("/", 303)
            response.set_cookie(cookie, secret, _COOKIE_SECONDS, httponly=True, samesite="lax")
            return response
        if compare_digest(request.cookies.get(cookie, "").encode(), secret.encode()):
            return None
        return _refusal(401, "this page needs its token: add /?token=… to its address")


def _is_from_the_page(request: Request, host: str) -> bool:
    origin = request.headers.get("origin")
    if origin is not None:
        return origin in (f"http://{host}", f"https://{host}")
    if request.method not in ("GET", "HEAD"):
        return False
    # A link from elsewhere may open the page, but may not fetch from it.
    site = request.headers.get("sec-fetch-site", "none")
    return site in ("same-origin", "none") or request.scope["path"] == "/"


def _name_in(host: str) -> str:
    try:
        return "" if "@" in host else urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def _refusal(status: int, why: str) -> Response:
    return JSONResponse({"error": why}, status)
