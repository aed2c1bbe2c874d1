"""Finds out whether a ballot could be stored, within a time that the database has no say in."""

import errno
import logging
import os
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from django.apps import apps
from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, OperationalError, connection, connections, transaction
from django.db.models.functions import Now

from collective.background.leases import Leased
from collective.operations.faults import Fault, fault_of, sqlite_has_room
from collective.web import throttling

logger = logging.getLogger(__name__)

PATIENCE = 3.5  # seconds. With a second in the pool's line, /healthz still answers within five
_LOCK_PATIENCE = 2.5
_FRESH_SECONDS = 1
_BALLOTS_TABLES = "ballots_ballot, ballots_consultation, ballots_credential"


class Diagnosis(NamedTuple):
    fault: Fault | None
    worker_is_down: bool = True


class Probe(threading.Thread):
    """One trial, on a connection of its own."""

    def __init__(self, worker_is_down: Callable[[], bool]) -> None:
        super().__init__(daemon=True)
        self._worker_is_down, self._began, self._closing = worker_is_down, time.monotonic(), threading.Lock()
        self._database: Any = None
        self._found = Diagnosis(Fault.NO_ANSWER)
        self._ended = 0.0

    def is_stale(self) -> bool:
        return not self.is_alive() and time.monotonic() - self._ended >= min(
            settings.FRESH_SECONDS, _FRESH_SECONDS
        )

    def outcome(self) -> Diagnosis:
        self.join(max(self._began + PATIENCE - time.monotonic(), 0))
        found = self._found
        if self.is_alive():
            self._hang_up()
        return found

    def run(self) -> None:
        self._database = connections[DEFAULT_DB_ALIAS]
        try:
            (_write_to_sqlite if connection.vendor == "sqlite" else _write_to_postgresql)()
            self._found = Diagnosis(None, self._worker_is_down())
        except Exception as error:
            if time.monotonic() < self._began + PATIENCE:
                self._found = Diagnosis(fault_of(error) or Fault.AWAY)
                logger.error("/healthz could not write to the database", exc_info=error)
            else:
                logger.error("/healthz had no answer from the database in %s seconds", PATIENCE)
        finally:
            self._ended = time.monotonic()
            with self._closing:
                connection.close()

    def _hang_up(self) -> None:
        """Ends a wait for PostgreSQL, which has no limit of its own once it is connected."""
        if self._database and self._database.vendor == "postgresql":
            with self._closing, suppress(OSError, self._database.Database.Error):
                if line := self._database.connection:
                    with socket.socket(fileno=os.dup(line.fileno())) as end:
                        end.shutdown(socket.SHUT_RDWR)


def _write_to_postgresql() -> None:
    with transaction.atomic(), connection.cursor() as cursor:
        # The server must give up too, or it would keep a process for each probe.
        cursor.execute(f"SET LOCAL lock_timeout = {_LOCK_PATIENCE * 1000:.0f}")
        # The lock that any ballot takes. It keeps no other ballot out.
        cursor.execute(f"LOCK TABLE {_BALLOTS_TABLES} IN ROW EXCLUSIVE MODE")
        throttling.count_attempt("health", "")
        # A row can be changed in place on a full disk. A new table needs room.
        cursor.execute("CREATE TEMPORARY TABLE probe ON COMMIT DROP AS SELECT 1 AS one")


def _write_to_sqlite() -> None:
    # One small write may fit into the write-ahead log where a ballot does not.
    if not sqlite_has_room():
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    options = connection.settings_dict["OPTIONS"] | {"timeout": 0.25}
    connection.settings_dict = connection.settings_dict | {"OPTIONS": options}
    deadline = time.monotonic() + _LOCK_PATIENCE
    while True:
        try:
            throttling.count_attempt("health", "")
        except OperationalError as error:
            if fault_of(error) != Fault.LOCKED:
                raise
            if _worker_is_busy():
                return
            if time.monotonic() > deadline:
                raise
        else:
            return


def _worker_is_busy() -> bool:
    """Sealing keeps writers waiting. If it never lets go, its lease cannot be renewed, and runs out."""
    leased = (model for model in apps.get_models() if issubclass(model, Leased))
    return any(model._default_manager.filter(lease_until__gt=Now()).exists() for model in leased)
