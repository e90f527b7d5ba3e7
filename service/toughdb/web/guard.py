"""What every request passes before its body is read: its host, its origin, its sender and its size."""

import ipaddress
import re
from collections.abc import Collection
from urllib.parse import quote, urlsplit

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from toughdb.db import tokens
from toughdb.db.tokens import Visitor
from toughdb.web import failures
from toughdb.web.pool import Pool

COOKIE = "toughdb_sign_in"

_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
_OPEN_TO_ALL = re.compile(r"/sign-in|/sign-out|/api/v1/health|/api/v1/openapi\.json")
_TAKES_FILES = ("/upload", "/api/v1/ingest", "/api/v1/attachments")
_LARGEST_FORM = 2**17
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d+)?")
_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")

_HEADERS = {
    # Plots carry their styles inline. Scripts come from our own files alone.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline';"
    " img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    """Whether a name or address means this machine alone."""
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


class Guard:
    """`public` says that the server listens beyond loopback. `hosts` are further names that it answers to."""

    def __init__(self, app: ASGIApp, pool: Pool, public: bool, hosts: Collection[str]) -> None:
        self._app, self._pool, self._public = app, pool, public
        self._hosts = {host.strip().lower() for host in hosts}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        request = Request(scope)
        answer: ASGIApp
        try:
            self._check_host(request)
            _check_origin(request)
            turned_away = await run_in_threadpool(self._admit, request)
            answer = self._app if turned_away is None else turned_away
            receive = self._capped(request, receive)
        except failures.EXPECTED as error:
            answer = failures.respond(request, error)
        await answer(scope, receive, send_with_headers)

    def _check_host(self, request: Request) -> None:
        """A page elsewhere can point a name of its own at this machine, and would then count as our origin."""
        match = _HOST.fullmatch(request.headers.get("host", "").lower())
        host = (match[1] or match[2]) if match else ""
        if not (host and (is_loopback(host) or host in self._hosts or (self._public and _address(host)))):
            raise HTTPException(
                400, "This server does not answer to that name. List it in TOUGHDB_ALLOWED_HOSTS."
            )

    def _admit(self, request: Request) -> Response | None:
        """Note who is asking. Gives a response where the request is to go no further."""
        path = request.scope["path"]
        if path.startswith("/static/"):
            return None
        visitor = request.state.visitor = self._identify(request)
        if _OPEN_TO_ALL.fullmatch(path):
            return None
        if visitor is None and not path.startswith(failures.API):
            back = f"{path}?{request.url.query}".rstrip("?") if request.method == "GET" else "/"
            return RedirectResponse(f"/sign-in?next={quote(back)}", 303)
        if visitor is None:
            message = "Send a token, as in: Authorization: Bearer TOKEN. `toughdb token create` makes one."
            raise HTTPException(401, message, {"WWW-Authenticate": "Bearer"})
        if request.method not in _SAFE_METHODS and not visitor.may_write:
            raise HTTPException(403, f"The token of {visitor.name} may read, but not write.")
        return None

    def _identify(self, request: Request) -> Visitor | None:
        with self._pool.session() as session:
            scheme, _, token = request.headers.get("authorization", "").partition(" ")
            if scheme.lower() == "bearer":
                return tokens.by_token(session.connection, token)
            if tokens.access_is_set_up(session.connection):
                return tokens.by_cookie(session.connection, request.cookies.get(COOKIE, ""))
        # Until there are tokens, whoever sits at this machine is its user. A proxy's clients are not.
        proxied = any(name in request.headers for name in _PROXY_HEADERS)
        local = not self._public and not proxied and is_loopback(request.url.hostname or "")
        return Visitor(self._pool.settings.user, "writer") if local else None

    def _capped(self, request: Request, receive: Receive) -> Receive:
        megabytes = self._pool.settings.max_upload_mb
        takes_files = request.scope["path"] in _TAKES_FILES
        left = int(megabytes * 2**20) if takes_files else _LARGEST_FORM
        advice = (
            f"An upload may be {megabytes:g} MiB. Send fewer files at once, or raise TOUGHDB_MAX_UPLOAD_MB."
        )
        too_large = HTTPException(
            413, advice if takes_files else "The form is too large.", {"Connection": "close"}
        )
        declared = request.headers.get("content-length", "")
        if declared.isdecimal() and int(declared) > left:
            raise too_large

        async def receive_capped() -> Message:
            nonlocal left
            message = await receive()
            left -= len(message.get("body", b""))
            if left < 0:
                raise too_large
            return message

        return receive_capped


def _check_origin(request: Request) -> None:
    """A browser says where a request comes from, and no page can forge that. Other clients have no cookie to abuse."""
    if request.method in _SAFE_METHODS:
        return
    headers = request.headers
    origin = headers.get("origin") or headers.get("referer")
    try:
        foreign = origin is not None and urlsplit(origin).netloc.lower() != headers["host"].lower()
    except ValueError:
        foreign = True
    if foreign or headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
        raise HTTPException(403, "This request comes from another site, and was refused.")
