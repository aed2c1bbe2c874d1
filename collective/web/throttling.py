"""Rate limits, counted in the database so that every machine sees the same numbers."""

import time

from django.db import connection
from django.utils.crypto import salted_hmac

from collective.models import Throttle

WINDOW_SECONDS = 600


def count_attempt(purpose: str, source: str) -> int:
    """Counts one more, and returns how many there have been in this window."""
    with connection.cursor() as cursor:
        cursor.execute(
            'INSERT INTO ballots_throttle ("key", "window", "count") VALUES (%s, %s, 1) '
            'ON CONFLICT ("key") DO UPDATE SET "count" = ballots_throttle."count" + 1 RETURNING "count"',
            row_of(purpose, source),
        )
        return int(cursor.fetchone()[0])


def attempts(purpose: str, source: str) -> int:
    counts = Throttle.objects.filter(key=row_of(purpose, source)[0]).values_list("count", flat=True)
    return counts.first() or 0


def forget_past_windows() -> None:
    past = Throttle.objects.filter(window__lt=_window())
    if past.exists():
        past.delete()


def _window() -> int:
    return int(time.time()) // WINDOW_SECONDS


def row_of(purpose: str, source: str) -> tuple[str, int]:
    """The key and the window of the row that counts this now."""
    window = _window()
    return salted_hmac("throttle", f"{purpose} {source} {window}", algorithm="sha256").hexdigest(), window
