"""Requests take turns at a web process's connections, and /healthz takes none."""

import threading
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from queue import SimpleQueue

import pytest
from django.db import DEFAULT_DB_ALIAS, OperationalError, connection, connections
from django.http import HttpResponse, StreamingHttpResponse

from collective.operations import pool
from tests.operations.servers import eventually


class Site:
    """Each request notes its connection, and then waits until it is let go."""

    def __init__(self, threads):
        self.threads, self.entered, self.gates = threads, [], SimpleQueue()

    def get(self, path, **headers):
        environ = {"PATH_INFO": path, "REQUEST_METHOD": "GET", "HTTP_HOST": "localhost"} | headers
        return self.threads.submit(pool.pooled(self.answer), environ, None)

    def answer(self, environ, start_response):
        path = environ["PATH_INFO"]
        if path == "/picture":
            with pool.stepping_aside():
                self.gates.get()
        elif path == "/query":
            with closing(connection):
                connection.ensure_connection()
        elif path == "/download":
            return StreamingHttpResponse(iter([b"one", b"two"]))
        elif path != "/healthz":
            self.entered.append((path, connections[DEFAULT_DB_ALIAS]))
            self.gates.get()
        return HttpResponse("done")

    def fill(self):
        for _each in range(pool.SIZE):
            self.get("/slow")
        eventually(lambda: len(self.entered) == pool.SIZE, "every connection is taken")


@pytest.fixture
def site(transactional_db, monkeypatch):
    for name, empty in {"_ours": [], "_free": [], "_waiting": deque(), "_lock": threading.Lock()}.items():
        monkeypatch.setattr(pool, name, empty)
    with ThreadPoolExecutor(20) as threads:
        yield (site := Site(threads))
        for _each in range(20):
            site.gates.put(None)
    assert len(pool._free) == len(pool._ours) <= pool.SIZE


def test_requests_are_served_in_their_order_on_the_same_few_connections(site):
    site.fill()
    for number in (1, 2, 3):
        site.get(f"/{number}")
        eventually(lambda number=number: len(pool._waiting) == number, "it waits")
    for number in (1, 2, 3):
        site.gates.put(None)
        eventually(lambda number=number: len(site.entered) == pool.SIZE + number, "it is served")
    assert [path for path, _database in site.entered[pool.SIZE :]] == ["/1", "/2", "/3"]
    assert len({id(database) for _path, database in site.entered}) == pool.SIZE


def test_only_a_proper_call_of_healthz_passes_the_line(site):
    site.fill()
    assert list(site.get("/healthz").result()) == [b"done"]
    for odd in ({"REQUEST_METHOD": "POST"}, {"HTTP_HOST": "unknown"}, {"HTTP_TRANSFER_ENCODING": "chunked"}):
        site.get("/healthz", **odd)
    eventually(lambda: len(pool._waiting) == 3, "they wait")


def test_a_full_line_that_stands_still_turns_newcomers_away(site, monkeypatch):
    monkeypatch.setattr(pool, "MAX_WAITING", 1)
    monkeypatch.setattr(pool, "_STANDSTILL", 0)
    site.fill()
    first = site.get("/query")
    eventually(lambda: pool._waiting, "it waits")
    assert isinstance(site.get("/query").exception(), OperationalError)
    site.gates.put(None)
    assert first.result() == [b"done"]


def test_healthz_fails_when_every_connection_has_long_been_stuck(site, client, monkeypatch):
    monkeypatch.setattr("collective.operations.probe.PATIENCE", 120)
    site.fill()
    monkeypatch.setattr(pool, "_moved_at", pool._moved_at - 31)
    assert client.get("/healthz?worker=optional").json()["cause"] == "no_answer"


def test_waiting_pictures_keep_no_one_waiting(site):
    pictures = [site.get("/picture") for _each in range(2 * pool.SIZE)]
    assert site.get("/query").result() == [b"done"]
    assert not any(picture.done() for picture in pictures)


def test_a_download_that_is_dropped_gives_its_connection_back(site):
    def drop_half_way(stream):
        with closing(stream):
            return next(stream)

    for _each in range(pool.SIZE + 1):
        site.get("/download").result().close()
        assert site.threads.submit(drop_half_way, site.get("/download").result()).result() == b"one"
