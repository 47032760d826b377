"""The check on every request, ahead of Streamlit: pages, their socket, uploads and downloads alike."""

import asyncio
import html
import math
from pathlib import Path
from string import Template
from time import monotonic
from urllib.parse import parse_qs

import streamlit as st
from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from ...model.errors import PripError
from .password import read_password
from .policy import HOW_TO_SET_UP, PASS_COOKIE, PASS_SECONDS, Policy, is_loopback

_FORM = Template(Path(__file__).with_name("sign_in.html").read_text(encoding="utf-8"))
_FORM_BYTES = 4096
_LONGEST_WAIT = 60
_PAUSE_AFTER_FAILURE = 0.5
# Streamlit's OIDC sign-in starts from a page, so pages check the identity themselves. These routes bypass pages.
_DATA_ROUTES = ("media/", "_stcore/upload_file/", "_stcore/metrics", "_stcore/agent/", "app/static/")
_NOT_LOCAL = (
    "This PRIP server has no sign-in, so it answers only at its own machine's loopback address. "
    f"To share it, or put it behind a proxy, start it with --sign-in. {HOW_TO_SET_UP}"
)


class Gate:
    def __init__(self, app: ASGIApp, policy: Policy) -> None:
        self.app, self.policy = app, policy
        self._one_try_at_a_time = asyncio.Lock()
        self._failures: dict[str, tuple[int, float]] = {}  # by client: how many in a row, and when it may try again

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            answer = None if scope["type"] == "lifespan" else await self._answer(HTTPConnection(scope), receive)
        except PripError:
            answer = PlainTextResponse("The password file can't be read. Run `prip password` on the server.", 503)
        if answer is None:
            await self.app(scope, receive, send)
        else:
            await (WebSocketClose(1008) if scope["type"] == "websocket" else answer)(scope, receive, send)

    async def _answer(self, visit: HTTPConnection, receive: Receive) -> Response | None:
        """What to send in Streamlit's place, or None to let the request through."""
        path, method = visit.scope["path"], visit.scope.get("method")
        if self.policy.kind == "open":
            return None if _is_local(visit) else PlainTextResponse(_NOT_LOCAL, 403)
        if self.policy.kind == "oidc":
            barred = path.removeprefix(base_path()).startswith(_DATA_ROUTES) and not self.policy.has_pass(visit.cookies)
            return PlainTextResponse("Sign in first.", 401) if barred else None
        if path == f"{base_path()}_stcore/health" or self.policy.has_pass(visit.cookies):
            return None
        return await self._try_password(Request(visit.scope, receive)) if method == "POST" else _form("")

    async def _try_password(self, request: Request) -> Response:
        """Each failure doubles its client's wait, and holds up all other tries for a moment."""
        body = b""
        async for chunk in request.stream():
            if len(body := body + chunk) > _FORM_BYTES:
                return _form("")
        typed = parse_qs(body.decode(errors="replace")).get("password", [""])[0]
        if not typed:
            return _form("")
        client = request.client.host if request.client else ""
        async with self._one_try_at_a_time:
            now = monotonic()
            self._failures = {who: last for who, last in self._failures.items() if last[1] > now - 15 * 60}
            count, until = self._failures.get(client, (0, now))
            if until > now:
                return _form(f"Too many failed tries. Wait {math.ceil(until - now)} s, then try again.", 429)
            password = read_password(self.policy.home)
            right = password is not None and await asyncio.to_thread(password.matches, typed)
            if password and right:
                self._failures.pop(client, None)
                return _admit(request, self.policy.issue_pass(password))
            self._failures[client] = count + 1, monotonic() + min(2**count, _LONGEST_WAIT)
            await asyncio.sleep(_PAUSE_AFTER_FAILURE)
        return _form("That is not the password.")


def base_path() -> str:
    return f"/{st.get_option('server.baseUrlPath').strip('/')}/".replace("//", "/")


def _is_local(visit: HTTPConnection) -> bool:
    """False for what comes through a proxy, or from a web page whose own name was pointed at this machine."""
    name, socket = visit.url.hostname or "", (visit.scope.get("server") or ("",))[0]
    proxied = "forwarded" in visit.headers or "x-forwarded-for" in visit.headers
    return is_loopback(socket) and (is_loopback(name) or name.endswith(".localhost")) and not proxied


def _form(message: str, status: int = 401) -> Response:
    headers = {"Cache-Control": "no-store", "X-Frame-Options": "DENY"}
    return HTMLResponse(_FORM.substitute(message=html.escape(message)), status, headers)


def _admit(request: Request, token: str) -> Response:
    # Back to the page that was asked for, and never to another site.
    asked = "/" + request.scope["path"].lstrip("/\\") + (f"?{request.url.query}" if request.url.query else "")
    response = RedirectResponse(base_path() if request.scope["path"].endswith("/sign-out") else asked, 303)
    secure = "https" in (request.url.scheme, request.headers.get("x-forwarded-proto"))
    response.set_cookie(PASS_COOKIE, token, PASS_SECONDS, path=base_path(), secure=secure, httponly=True)
    return response
