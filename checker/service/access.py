"""Who may use the service."""

import hmac
import ipaddress
import re
from dataclasses import dataclass, field

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from checker.errors import CheckerError

TOKEN_VARIABLE = "SPECTRUM_CHECKER_TOKEN"
_HOST_HEADER = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|([^:\[\]]+))(?::\d*)?")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@dataclass(frozen=True)
class Access:
    """`host` is the address that the service listens on. Raises CheckerError if that needs a token."""

    host: str
    token: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        if not self.token and not is_loopback(self.host):
            raise CheckerError(
                f"--host {self.host} lets other machines connect, so it needs a token. "
                f"Set the environment variable {TOKEN_VARIABLE} to a long random text."
            )
        if not re.fullmatch(r"[!-~]*", self.token):
            raise CheckerError(f"{TOKEN_VARIABLE} may hold only ASCII letters, digits and punctuation, with no spaces.")

    def refusal(self, path: str, headers: Headers) -> JSONResponse | None:
        """The check of Host stops a web page from reaching a loopback service through its own domain name."""
        if is_loopback(self.host):
            named = _HOST_HEADER.fullmatch(headers.get("host", ""))
            if not (named and is_loopback(named[1] or named[2])):
                return JSONResponse({"detail": "The Host header must be localhost or a loopback address."}, 400)
        if self.token and path != "/":  # the form holds no data, and asks for the token
            scheme, _, token = headers.get("authorization", "").partition(" ")
            if not (scheme.lower() == "bearer" and hmac.compare_digest(token.strip().encode(), self.token.encode())):
                detail = "The token is missing or wrong. Send it in the Authorization header, as a bearer token."
                return JSONResponse({"detail": detail}, 401, {"WWW-Authenticate": "Bearer"})
        return None


@dataclass(frozen=True)
class Guard:
    """ASGI middleware that applies an `Access` before anything reads the request."""

    app: ASGIApp
    access: Access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self.access.refusal(scope["path"], Headers(scope=scope)) if scope["type"] == "http" else None
        await (refusal or self.app)(scope, receive, send)
