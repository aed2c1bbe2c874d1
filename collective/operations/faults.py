"""Why nothing can be stored, told from the errors of the system and of either database."""

import errno
import os
import sqlite3
import tempfile
from enum import StrEnum
from pathlib import Path

from django.db import connection

_ROOM = 256 * 1024  # for several ballots


class Fault(StrEnum):
    AWAY = "away"
    DISK_FULL = "disk_full"
    LOCKED = "locked"
    NO_ANSWER = "no_answer"
    READ_ONLY = "read_only"


_BY_SQLITE_CODE = {
    sqlite3.SQLITE_BUSY: Fault.LOCKED,
    sqlite3.SQLITE_FULL: Fault.DISK_FULL,
    sqlite3.SQLITE_READONLY: Fault.READ_ONLY,
}
_BY_SQLSTATE = {"25006": Fault.READ_ONLY, "53100": Fault.DISK_FULL, "55P03": Fault.LOCKED}


def fault_of(error: BaseException | None) -> Fault | None:
    """None for any other error. Huey raises the drivers' own errors, and Django wraps them."""
    if isinstance(error, OSError):
        return Fault.DISK_FULL if error.errno in (errno.ENOSPC, errno.EDQUOT) else None
    for cause in (error, error and error.__cause__):
        if fault := _BY_SQLSTATE.get(getattr(cause, "sqlstate", "")) or _of_sqlite(cause):
            return fault
    # PEP 249 gives every driver these names, and asking by name loads none.
    if {kind.__name__ for kind in type(error).__mro__} & {"OperationalError", "InterfaceError"}:
        # A connection that fails has no SQLSTATE, and the writers' turn no code.
        if os.strerror(errno.ENOSPC) in str(error):
            return Fault.DISK_FULL
        return Fault.LOCKED if str(error) == "database is locked" else Fault.AWAY
    return None


def sqlite_has_room() -> bool:
    """Tries, because a quota does not show in the free space."""
    try:
        with tempfile.TemporaryFile(dir=Path(connection.settings_dict["NAME"]).parent) as file:
            os.posix_fallocate(file.fileno(), 0, _ROOM)
    except OSError as error:
        return fault_of(error) != Fault.DISK_FULL
    return True


def _of_sqlite(error: BaseException | None) -> Fault | None:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    # These are all that SQLite says when it has no room for the files beside the database.
    if code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN) and not sqlite_has_room():
        return Fault.DISK_FULL
    return _BY_SQLITE_CODE.get(code)
