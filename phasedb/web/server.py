"""Running the web view."""

from __future__ import annotations

import errno
import ipaddress
import os
import socket
from collections.abc import Callable
from contextlib import closing, suppress

import uvicorn

from phasedb.api.base import PathLike
from phasedb.db import versions
from phasedb.db.engine import Store
from phasedb.errors import PhaseDBError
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


def serve(location: PathLike | None, host: str, port: int, say: Callable[[str], None]) -> None:
    """Until it is interrupted."""
    if not host.strip():  # a socket would take that for every address
        raise PhaseDBError("--host is empty. Give an address, or leave it out for this machine alone")
    with closing(Store(location, read_only=True)) as store:
        versions.require_current(store)
        with listen(host, port) as listener, suppress(KeyboardInterrupt):
            address, port = listener.getsockname()[:2]
            if not ipaddress.ip_address(address).is_loopback:
                say("warning: there is no login. Whoever reaches this port reads everything (docs/web.md)")
            config = uvicorn.Config(create_app(store), log_level="warning")
            shown = f"[{address}]" if ":" in address else address
            say(f"Serving {store} read-only at http://{shown}:{port}/ (Ctrl-C ends it)")
            uvicorn.Server(config).run([listener])
