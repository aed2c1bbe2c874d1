"""Django's SQLite backend, with writers taking turns.

SQLite makes a waiting writer sleep longer after each miss, so under load a few voters wait for seconds while
newcomers pass them. Here the threads of a process queue, and the first watches a lock file closely.
"""

import fcntl
import os
import threading
import time
from collections.abc import Callable
from typing import Any

from django.db import OperationalError
from django.db.backends.sqlite3 import base

_WRITES = ("INSERT", "UPDATE", "DELETE", "VACUUM")
_queue = threading.Lock()


class DatabaseWrapper(base.DatabaseWrapper):
    _turn: int | None = None  # the locked file, while it is ours

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.execute_wrappers.append(self._in_turn)

    def _in_turn(self, execute: Callable[..., Any], sql: str, *details: Any) -> Any:
        if self._turn is not None or not sql.startswith(("BEGIN IMMEDIATE", *_WRITES)):
            return execute(sql, *details)
        self._take_turn()
        try:
            return execute(sql, *details)
        finally:
            self._end_turn_if_done()

    def _take_turn(self) -> None:
        patience = self.settings_dict["OPTIONS"]["timeout"]
        deadline = time.monotonic() + patience
        if not _queue.acquire(timeout=patience):
            raise OperationalError("database is locked")
        try:
            self._turn = _lock(f"{self.settings_dict['NAME']}-turn", deadline)
        except BaseException:
            _queue.release()
            raise

    def _end_turn_if_done(self, closing: bool = False) -> None:
        if self._turn is not None and (closing or not self.connection.in_transaction):
            os.close(self._turn)
            self._turn = None
            _queue.release()

    def _commit(self) -> None:
        try:
            super()._commit()  # type: ignore[misc]
        finally:
            self._end_turn_if_done()

    def _rollback(self) -> None:
        try:
            super()._rollback()  # type: ignore[misc]
        finally:
            self._end_turn_if_done()

    def _close(self) -> None:
        try:
            super()._close()  # type: ignore[misc]
        finally:
            self._end_turn_if_done(closing=True)


def _lock(path: str, deadline: float) -> int:
    file = os.open(path, os.O_CREAT | os.O_RDONLY, 0o644)
    while time.monotonic() < deadline:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            time.sleep(0.0005)
        else:
            return file
    os.close(file)
    raise OperationalError("database is locked")
