"""A web process serves a few requests at a time, each with one of its connections to the database.

The others wait here, and not in Granian's queue, where /healthz would stand behind them for as long as the
database kept those few waiting.
"""

import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, OperationalError, connections
from django.http import FileResponse
from django.http.request import split_domain_port, validate_host

SIZE = 4  # more would only queue for the same locks
MAX_WAITING = 500
THREADS = MAX_WAITING + 32  # the rest are for those being served, pictures and /healthz
_STANDSTILL = 1  # seconds, after which a full line turns newcomers away

_lock = threading.Lock()
_ours: list[Any] = []
_free: list[Any] = []
_waiting: deque[SimpleQueue[Any]] = deque()
_moved_at = 0.0


def pooled(application: WSGIApplication) -> WSGIApplication:
    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if _asks_after_health(environ):
            return application(environ, start_response)
        with _served():
            response: Any = application(environ, start_response)
            if not response.streaming:
                with closing(response):
                    return list(response)
        return response if isinstance(response, FileResponse) else _streamed(response)

    return answer


@contextmanager
def stepping_aside() -> Iterator[None]:
    """Lets another request be served during a long wait that needs no database."""
    database = connections[DEFAULT_DB_ALIAS]
    if database not in _ours or database.in_atomic_block:
        yield
        return
    _give_back()
    try:
        yield
    finally:
        connections[DEFAULT_DB_ALIAS] = _take()


def standstill() -> float:
    """For how many seconds all connections have been with the same requests."""
    return 0 if _free or len(_ours) < SIZE else time.monotonic() - _moved_at


def _asks_after_health(environ: WSGIEnvironment) -> bool:
    """Only if it will be answered. A refusal is a page, which needs the database."""
    return (
        environ["PATH_INFO"] == "/healthz"
        and environ["REQUEST_METHOD"] in ("GET", "HEAD")
        and "HTTP_TRANSFER_ENCODING" not in environ
        and validate_host(
            split_domain_port(environ.get("HTTP_HOST") or environ["SERVER_NAME"])[0], settings.ALLOWED_HOSTS
        )
    )


def _streamed(response: Any) -> Iterator[bytes]:
    # It takes a connection anew, so that a stream which is never read holds none.
    with _served(), closing(response):
        yield from response


@contextmanager
def _served() -> Iterator[None]:
    connections[DEFAULT_DB_ALIAS] = _take()
    try:
        yield
    finally:
        _give_back()


def _take() -> Any:
    global _moved_at
    with _lock:
        if not _free and len(_ours) < SIZE:
            _ours.append(connections.create_connection(DEFAULT_DB_ALIAS))
            _ours[-1].inc_thread_sharing()
            _free.append(_ours[-1])
        if _free:
            _moved_at = time.monotonic()
            return _free.pop()
        is_full = len(_waiting) >= MAX_WAITING
        _waiting.append(hand := SimpleQueue[Any]())
    while is_full:
        with _lock:
            if standstill() > _STANDSTILL and hand.empty():
                _waiting.remove(hand)
                return _out_of_order()
        with suppress(Empty):
            return hand.get(timeout=0.1)
    return hand.get()


def _give_back() -> None:
    global _moved_at
    database = connections[DEFAULT_DB_ALIAS]
    del connections[DEFAULT_DB_ALIAS]
    if database in _ours:
        with _lock:
            _moved_at = time.monotonic()
            if _waiting:
                _waiting.popleft().put(database)
            else:
                _free.append(database)


def _out_of_order() -> Any:
    """With this connection a request gets the usual answer of an outage, which keeps a voter's order."""

    def refuse() -> None:
        raise OperationalError("too many requests are waiting for the database")

    database: Any = connections.create_connection(DEFAULT_DB_ALIAS)
    database.connect = refuse
    return database
