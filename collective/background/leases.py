"""A lease keeps two workers off one row, and runs out if its holder dies."""

import logging
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import ClassVar, TypeVar

from django.db import Error, connection, models
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Least, Now

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=15)
MAX_ATTEMPTS = 3


class Leased(models.Model):
    lease_token = models.UUIDField(null=True, editable=False)
    lease_until = models.DateTimeField(null=True, editable=False)
    # Counted as each begins, because work that kills its worker cannot count itself.
    attempts = models.PositiveSmallIntegerField(default=0)

    max_attempts: ClassVar[int] = MAX_ATTEMPTS

    class Meta:
        abstract = True

    @property
    def is_out_of_attempts(self) -> bool:
        """A yes is logged, because whoever asks then gives the work up."""
        if is_out := self.attempts > self.max_attempts:
            logger.error("%s %s is given up after %s attempts", self._meta.label, self.pk, self.max_attempts)
        return is_out


UNCLAIMED = Q(lease_until=None) | Q(lease_until__lt=Now())
Work = TypeVar("Work", bound=Leased)


@contextmanager
def lease(row: QuerySet[Work]) -> Iterator[QuerySet[Work] | None]:
    """Claim the one row, or yield None if it is gone or taken.

    Write through the yielded query set: it matches nothing once another worker has taken over.
    """
    token = uuid.uuid4()
    abandoned = row.filter(lease_until__lt=Now()).values_list("pk", flat=True).first()
    attempts = Least(F("attempts") + 1, 1000)
    if not row.filter(UNCLAIMED).update(lease_token=token, lease_until=Now() + LEASE, attempts=attempts):
        yield None
        return
    if abandoned is not None:
        # The only trace of a task that died together with its machine.
        logger.warning("%s %s was left unfinished by its last attempt", row.model._meta.label, abandoned)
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
        except Error as error:
            logger.warning("A lease could not be renewed", exc_info=error)
        finally:
            connection.close()
