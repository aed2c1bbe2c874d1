"""What codes and email voters have in common."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager

from django.db import connection, transaction
from django.db.models import Sum
from django.utils.translation import gettext as _

from ballots.errors import WrongState
from ballots.locking import locked
from ballots.models import Access, Consultation, EmailVoter
from collective.errors import InputError
from collective.limits import MAX_BALLOTS
from collective.web.wording import number_in_words

CHUNK = 1000


def require_unclosed(consultation: Consultation) -> None:
    if consultation.voting_has_ended:
        raise WrongState(_("Voting has ended, so who may vote can no longer change."))


def require_open_to(consultation: Consultation, access: Access) -> None:
    if consultation.access != access:
        message = _("This needs “Who may vote” to be set to “%(choice)s”.")
        raise WrongState(message % {"choice": access.label})
    require_unclosed(consultation)


def eligible_count(consultation: Consultation) -> int | None:
    """How many codes or addresses there are, or None if anyone may vote.

    Counting credentials would tell who voted: a used one outlasts its withdrawal.
    """
    if consultation.access == Access.CODES:
        return consultation.code_batches.filter(withdrawn=False).aggregate(all=Sum("size"))["all"] or 0
    if consultation.access != Access.EMAIL:
        return None
    if erasure := consultation.log.filter(action="addresses-erased").first():
        return erasure.details["count"]
    return EmailVoter.objects.filter(mailing_list__consultation=consultation).count()


def changing_credentials(consultation: Consultation) -> AbstractContextManager[object]:
    """A transaction that neither deadlocks with a voter nor misses a row that is being sealed.

    A voter locks their credential before the consultation, and sealing does the reverse.
    """
    return locked(consultation) if consultation.voting_has_ended else transaction.atomic()


def require_room(consultation: Consultation, more: int) -> None:
    if (eligible_count(consultation) or 0) + more > MAX_BALLOTS:
        message = _("A consultation can have at most %(most)s voters.")
        raise InputError(message % {"most": number_in_words(MAX_BALLOTS)})


def in_chunks(entries: list[str]) -> Iterator[list[str]]:
    """Store each chunk in a transaction of its own. On SQLite voters wait for it, and get in at the pause."""
    for start in range(0, len(entries), CHUNK):
        time.sleep(0.015 if start else 0)
        yield entries[start : start + CHUNK]


def insert_credentials(
    consultation_id: int, code_hashes: dict[str, str], batch_id: int | None = None
) -> None:
    """Takes each hash under its credential's id in hex, and leaves existing ones alone.

    Plain SQL holds the write lock for a fraction of the time that `bulk_create` would.
    """
    with connection.cursor() as cursor:
        cursor.executemany(
            "INSERT INTO ballots_credential (id, code_hash, consultation_id, batch_id, used) "
            "VALUES (%s, %s, %s, %s, false) ON CONFLICT DO NOTHING",
            [(*pair, consultation_id, batch_id) for pair in code_hashes.items()],
        )
