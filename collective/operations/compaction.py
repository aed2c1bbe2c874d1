"""Getting deleted rows out of the database's files."""

import time
from collections.abc import Iterable

from django.db import connection


def compact(tables: Iterable[str], patience: float) -> bool:
    """Call it outside a transaction. False means that a reader still needs the old rows: try again later."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # The planner's samples from the middle of a vote show which rows came early.
            cursor.execute(f"VACUUM ANALYZE {', '.join(tables)}")
            return True
        # Even with secure_delete, a page shows in what order it was filled.
        cursor.execute("VACUUM")
    return empty_the_wal(patience)


def empty_the_wal(patience: float) -> bool:
    """For SQLite, outside a transaction. False if a reader outlasted these seconds."""
    deadline = time.monotonic() + patience
    # A checkpoint keeps writers out while it waits for readers, so it asks often and never waits long.
    with connection.cursor() as cursor:
        (usual,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute("PRAGMA wal_checkpoint(PASSIVE)")  # does most of the copying, and keeps no one out
        cursor.execute("PRAGMA busy_timeout = 100")
        try:
            while cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
                if time.monotonic() > deadline:
                    return False
                time.sleep(0.4)
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual}")
    return True
