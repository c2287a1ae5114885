"""Running the web view."""

import errno
import ipaddress
import os
import socket
import warnings
from collections.abc import Callable
from contextlib import closing, suppress

import uvicorn

from phasedb.db.engine import Store
from phasedb.errors import PhaseDBError, PhaseDBWarning
from phasedb.web.app import create_app


def listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        if number == errno.EADDRINUSE:
            raise PhaseDBError(f"Port {port} of {host} is taken. Give another --port, or 0 for any") from None
        cause = os.strerror(number) if number > 0 else "there is no such address"
        raise PhaseDBError(f"Cannot listen on {host}, port {port}: {cause}. Check --host and --port") from None
    # Connections inherit it. Otherwise the end of each answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(opened: Store, host: str, port: int, ready: Callable[[str], None]) -> None:
    """Until it is interrupted, through read-only connections of its own."""
    if not host.strip():  # a socket would take that for every address
        raise PhaseDBError("--host is empty. Give an address, or leave it out for this machine alone")
    if not isinstance(port, int) or not 0 <= port <= 65535:
        raise PhaseDBError(f"The port is a whole number up to 65535, or 0 for any, not {port!r}")
    location = opened.path or opened.url.render_as_string(hide_password=False)
    with (
        closing(Store(location, read_only=True)) as store,
        listen(host, port) as listener,
        suppress(KeyboardInterrupt),
    ):
        address, port = listener.getsockname()[:2]
        if not ipaddress.ip_address(address).is_loopback:
            text = "there is no login. Whoever reaches this port reads everything (docs/web.md)"
            warnings.warn(text, PhaseDBWarning, stacklevel=3)
        config = uvicorn.Config(create_app(store), log_level="warning")
        shown = f"[{address}]" if ":" in address else address
        ready(f"http://{shown}:{port}/")
        uvicorn.Server(config).run([listener])
