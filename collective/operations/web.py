"""The web server, and where it listens."""

import errno
import gc
import socket
from functools import partial
from ipaddress import ip_address
from typing import Any, NamedTuple

from django.conf import settings
from django.utils.module_loading import import_string
from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels

from collective.errors import InputError
from collective.operations import pool, processes

_CONNECTIONS = 4096  # idle ones count too, and every browser keeps a few open


class Listener(NamedTuple):
    ip: str
    port: int

    @property
    def url(self) -> str:
        host = socket.gethostname() if ip_address(self.ip).is_unspecified else self.ip
        return f"http://[{host}]:{self.port}" if ":" in host else f"http://{host}:{self.port}"

    def answers(self) -> bool:
        try:
            socket.create_connection(self, timeout=1).close()
        except OSError:
            return False
        return True


def free_listener(host: str, port: int) -> Listener:
    """Granian would quietly share a port with another Granian, so we try the port ourselves."""
    if not 0 <= port <= 65535:
        raise InputError(f"--port must be a number from 0 to 65535, and not {port}.")
    try:
        family, *_rest, address = min(socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM))
        with socket.socket(family) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind(address)
            return Listener(*probe.getsockname()[:2])
    except (OSError, UnicodeError) as error:
        causes: dict[object, str] = {
            errno.EADDRINUSE: f"Port {port} is in use. Stop what runs there, or choose another with --port.",
            errno.EACCES: f"This user may not listen on port {port}. Choose one above 1023 with --port.",
        }
        unknown = f"--host must be an address of this machine, such as 127.0.0.1, and “{host}” is not."
        raise InputError(causes.get(getattr(error, "errno", None), unknown)) from None


def serve(listener: Listener) -> None:
    application = import_string(settings.WSGI_APPLICATION)

    # The collector would otherwise walk, and so copy, all that Granian's processes share.
    gc.freeze()
    server = Granian(
        "collective",
        address=listener.ip,
        port=listener.port,
        interface=Interfaces.WSGI,
        http=HTTPModes.http1,
        workers=settings.WEB_PROCESSES,
        blocking_threads=pool.THREADS,
        backpressure=_CONNECTIONS,
        respawn_failed_workers=True,
        respawn_interval=0,
        workers_kill_timeout=2,  # an idle browser holds its connection for all of this
        log_level=LogLevels.error,
        log_dictconfig={"handlers": {}, "loggers": {"_granian": {"propagate": True}}},
    )
    server.serve(target_loader=partial(_load, application), wrap_loader=False)


def _load(application: Any) -> Any:
    processes.exit_with_parent()
    return pool.pooled(application)
