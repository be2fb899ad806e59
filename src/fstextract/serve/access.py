"""Who may use the service: those with its token, or, if it has none, all on this machine but other sites' pages."""

import logging
import secrets
from dataclasses import dataclass
from http import HTTPStatus

from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from fstextract.batch.logged import event
from fstextract.serve.settings import TOKEN_VARIABLE, Refusal, Settings, host_name, is_loopback

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class OwnSiteOnly:
    """Middleware for a service without a token. Any web page can post to loopback, or point its own name there."""

    app: ASGIApp
    settings: Settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self.app
        if objection := self._objection(Request(scope)):
            _log.warning("%s", objection, extra=event("forbidden"))
            answer = JSONResponse({"error": objection}, HTTPStatus.FORBIDDEN)
        await answer(scope, receive, send)

    def _objection(self, request: Request) -> str | None:
        host, origin, site = map(request.headers.get, ("host", "origin", "sec-fetch-site"))
        allowed = set(map(host_name, self.settings.allowed_hosts))
        advice = f"If that is your proxy, give its name with --allow-host, or set {TOKEN_VARIABLE}."
        if host is not None and not is_loopback(host_name(host)) and host_name(host) not in allowed:
            return f"The request is for the host {host!r:.100}, and the service has no token. {advice}"
        if origin is None:
            is_own = request.method in ("GET", "HEAD") or site in (None, "same-origin", "none")  # a link may lead here
        else:
            # A proxy may change Host, so the browser's word is taken where it gives one.
            address = origin.partition("://")[2]
            is_own = site == "same-origin" or (site is None and address == host) or host_name(address) in allowed
        return None if is_own else f"The request comes from a page of {origin or 'another site'!r:.100}. {advice}"


def check_token(request: Request, settings: Settings) -> None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    offered = token.strip().encode("latin-1") if scheme.lower() == "bearer" else b""
    if settings.token and not secrets.compare_digest(offered, settings.token.encode()):
        message = "The token is missing or wrong. Send it as `Authorization: Bearer TOKEN`."
        raise Refusal(HTTPStatus.UNAUTHORIZED, message, {"WWW-Authenticate": "Bearer"})
