"""Runs the service until it is told to stop."""

import logging
import signal
import socket
from collections.abc import Callable
from contextlib import closing

import uvicorn

from checker.api.requests import reply
from checker.errors import CheckerError
from checker.service.access import Access
from checker.service.app import make_app
from checker.service.keeper import Keeper, Loaded, Sources
from checker.system import WINDOWS


def serve(sources: Sources, access: Access, port: int, jobs: int, say: Callable[[str], None]) -> None:
    """SIGTERM and Ctrl-C end it, once the requests in progress have been answered."""
    logging.basicConfig(format="%(asctime)s %(message)s", level=logging.WARNING)
    with _bound(access.host, port) as listener, closing(Keeper(sources)) as keeper:
        loaded = keeper.current(0)
        _warm_up(loaded)
        app = make_app(keeper, access, jobs)
        # There is no access log, since a client might put the token in a URL.
        config = uvicorn.Config(app, log_config=None, access_log=False, server_header=False, ws="none", lifespan="off")
        server = uvicorn.Server(config)
        for number in (signal.SIGTERM, signal.SIGINT):  # uvicorn repeats the signal after it has stopped
            signal.signal(number, lambda *_: setattr(server, "should_exit", True))
        listener.listen()
        host = f"[{access.host}]" if ":" in access.host else access.host
        address = f"http://{host}:{listener.getsockname()[1]}/"
        say(f"Loaded {loaded.register.rows:,} existing assignments. Listening on {address} (Ctrl-C stops it).")
        server.run([listener])


def _bound(host: str, port: int) -> socket.socket:
    """Take the port first, so that a clash is reported before the slow load."""
    listener = None
    try:
        family, kind, protocol, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))  # IPv4 first
        listener = socket.socket(family, kind, protocol)
        if not WINDOWS:  # there it would let two programs share the port
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except OSError as error:
        if listener:
            listener.close()
        raise CheckerError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from error
    return listener


def _warm_up(loaded: Loaded) -> None:
    """Answer an invented candidate near each type of station, so that no request waits for code to be loaded."""
    receivers = {each.rule.id: each for each in loaded.register.setup.receivers if each.platform == "ground"}
    for receiver in receivers.values():
        candidate = {
            "assignment_id": "warm-up",
            "frequency_mhz": (receiver.low_hz + receiver.high_hz) / 2e6,
            "bandwidth_khz": 25,
            "eirp_dbw": 0,
            "latitude_deg": 0.999 * receiver.site.latitude_deg,
            "longitude_deg": receiver.site.longitude_deg,
        }
        reply(loaded.register, [candidate], remedies=False)
