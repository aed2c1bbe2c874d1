"""Background work that survives a crash.

The database says what is left to do; the queue only hurries it along. A sweep finds unfinished rows every few
seconds, and a lease keeps two workers off one row.
"""

import logging
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import TypeVar

from django.db import Error, close_old_connections, connection, models
from django.db.models import Q, QuerySet
from django.db.models.functions import Now

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=15)
_sweeps: list[Callable[[], None]] = []


def sweep(function: Callable[[], None]) -> Callable[[], None]:
    """Have every worker call this quick function every few seconds. Use it in an app's `tasks` module."""
    _sweeps.append(function)
    return function


def run_sweeps() -> None:
    for function in _sweeps:
        try:
            function()
        except Exception:
            logger.exception("%s failed, and will run again", function.__name__)
            close_old_connections()


class Leased(models.Model):
    lease_token = models.UUIDField(null=True, editable=False)
    lease_until = models.DateTimeField(null=True, editable=False)

    class Meta:
        abstract = True


UNCLAIMED = Q(lease_until=None) | Q(lease_until__lt=Now())
Work = TypeVar("Work", bound=Leased)


@contextmanager
def lease(row: QuerySet[Work]) -> Iterator[QuerySet[Work] | None]:
    """Claim the one row, or yield None if it is gone or taken.

    Write through the yielded query set: it matches nothing once another worker has taken over.
    """
    token = uuid.uuid4()
    if not row.filter(UNCLAIMED).update(lease_token=token, lease_until=Now() + LEASE):
        yield None
        return
    held = row.model._default_manager.filter(lease_token=token)
    finished = threading.Event()
    threading.Thread(target=_renew, args=(held, finished), daemon=True).start()
    try:
        yield held
    finally:
        finished.set()
    # After an error the lease runs out instead, which spaces the attempts.
    held.update(lease_token=None, lease_until=None)


def _renew(held: QuerySet[Work], finished: threading.Event) -> None:
    while not finished.wait(LEASE.total_seconds() / 4):
        try:
            held.update(lease_until=Now() + LEASE)
        except Error:
            logger.warning("A lease could not be renewed")
        finally:
            connection.close()
