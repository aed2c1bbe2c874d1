"""The web server, and where it listens."""

import errno
import gc
import socket
import threading
import weakref
from contextlib import suppress
from functools import partial
from ipaddress import ip_address
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from django.conf import settings
from django.db.backends.signals import connection_created
from django.utils.module_loading import import_string
from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels

from collective.errors import InputError
from collective.operations import processes

THREADS = 4  # in each process, each with a connection. More would only queue for the same locks
_CONNECTIONS = 4096  # idle ones count too, and every browser keeps a few open
_this_thread = threading.local()
_left_behind: SimpleQueue[Any] = SimpleQueue()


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
        family, *_rest, place = min(socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM))
        with socket.socket(family) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind(place)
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
        blocking_threads=THREADS,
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
    connection_created.connect(close_after_thread)
    return application


def close_after_thread(connection: Any, **signal: Any) -> None:
    """Granian retires idle threads, whose connections would pile up until the garbage collector came by.

    The next thread to connect closes them. Closing SQLite while its thread is ending crashes Python 3.11.
    """
    with suppress(Empty):
        while True:
            _left_behind.get_nowait().close()
    # A thread's locals go when it ends, and this token with them.
    _this_thread.token = set()
    weakref.finalize(_this_thread.token, _left_behind.put, connection.connection)
