"""/healthz fails when ballots cannot be stored, and says why."""

import sqlite3
import threading
from contextlib import closing, contextmanager
from datetime import timedelta
from urllib.parse import urlsplit

import psycopg
import pytest
from django.db import connection
from django.db.backends.utils import CursorWrapper
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from ballots import keys
from ballots.models.sealing import Compaction
from collective.models import Throttle
from tests.operations.relay import Relay
from tests.operations.servers import POSTGRESQL, eventually

WELL = (200, {"database": "ok", "worker": "down"})


def health():
    answer = Client().get("/healthz?worker=optional")
    return answer.status_code, answer.json()


def down(cause):
    return 503, {"database": "down", "worker": "unknown", "cause": cause}


@pytest.fixture(autouse=True)
def _no_earlier_probe(transactional_db, monkeypatch):
    monkeypatch.setattr("collective.operations.health._latest", None)
    monkeypatch.setattr("collective.operations.probe.PATIENCE", 120)
    monkeypatch.setattr("collective.operations.probe._LOCK_PATIENCE", 0.1)


@contextmanager
def ballots_locked_out(database_url):
    if POSTGRESQL:
        with closing(psycopg.connect(database_url)) as holder:
            holder.execute("LOCK TABLE ballots_ballot IN SHARE MODE")
            yield
    else:
        with closing(sqlite3.connect(connection.settings_dict["NAME"])) as holder:
            holder.execute("BEGIN IMMEDIATE")
            yield


def test_a_lock_that_is_never_released(database_url):
    with ballots_locked_out(database_url):
        assert health() == down("locked")
    assert health() == WELL


@pytest.mark.parametrize("lease_left", [timedelta(hours=1), timedelta(seconds=-1)])
def test_sealing_excuses_sqlites_lock_while_its_lease_lasts(database_url, lease_left):
    Compaction.objects.create(lease_until=timezone.now() + lease_left)
    with ballots_locked_out(database_url):
        assert health() == (WELL if lease_left > timedelta() and not POSTGRESQL else down("locked"))


def test_a_database_that_can_only_be_read(opened, monkeypatch):
    options = connection.settings_dict["OPTIONS"]
    read_only = (
        {"options": "-c default_transaction_read_only=on"}
        if POSTGRESQL
        else {"init_command": "PRAGMA query_only=ON"}
    )
    with monkeypatch.context() as patch, closing(connection):
        patch.setitem(connection.settings_dict, "OPTIONS", options | read_only)
        connection.close()
        assert health() == down("read_only")
        ballot = {"key": keys.new_key(), "order": [1, 2, 3], "touched": "1"}
        refusal = Client(raise_request_exception=False).post(reverse("vote", args=[opened.slug]), ballot)
    assert refusal.status_code == 503
    assert ballot["key"] in refusal.text


def test_asking_often_writes_once(settings, monkeypatch):
    settings.FRESH_SECONDS = 3600
    monkeypatch.setattr("collective.operations.probe._FRESH_SECONDS", 3600)
    assert [health() for _each in range(20)] == [WELL] * 20
    assert Throttle.objects.get().count == 1


@pytest.fixture
def silent(database_url, monkeypatch):
    """A block inside which the database falls silent once it has been connected to. Yields who asked."""

    @contextmanager
    def block():
        asked, mended, execute = [], threading.Event(), CursorWrapper.execute

        def fall_silent(*arguments):
            asked.append(threading.current_thread())
            relay.silence() if relay else mended.wait()
            return execute(*arguments)

        with monkeypatch.context() as patch:
            patch.setattr("collective.operations.probe.PATIENCE", 0.05)
            patch.setattr(CursorWrapper, "execute", fall_silent)
            if relay:
                patch.setitem(connection.settings_dict, "PORT", relay.port)
                patch.setitem(connection.settings_dict["OPTIONS"], "connect_timeout", 2)
            try:
                yield asked
            finally:
                relay.mend() if relay else mended.set()

    url = urlsplit(database_url)
    relay = Relay(url.hostname, url.port or 5432) if POSTGRESQL else None
    yield block
    if relay:
        relay.close()


def test_a_database_that_never_answers_keeps_one_probe_waiting_and_is_found_again(silent):
    with silent() as asked:
        eventually(lambda: health() == down("no_answer") and asked, "the database has been asked")
        for _each in range(10):
            assert health() == down("no_answer")
            assert sum(type(thread).__name__ == "Probe" for thread in threading.enumerate()) <= 1
        if POSTGRESQL:
            # That connection never answers again.
            eventually(lambda: health() and not asked[0].is_alive(), "the probe has hung up")
    eventually(lambda: health() == WELL, "the site is well again")
