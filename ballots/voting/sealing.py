"""Takes away what the database itself notes of a vote, once voting has ended.

No column joins a ballot to its voter. But rows lie in the order in which they were written, PostgreSQL stamps
each with its transaction, and SQLite's files keep earlier states. So the rows are written anew in an order
that means nothing, and the files are then compacted. Every step can be repeated after a crash.
"""

import time
from typing import Any

from django.db import connection, transaction
from django.db.models import F, Q, QuerySet

from ballots.locking import locked
from ballots.models import Compaction, Consultation, EmailVoter, Seal, State
from ballots.models.consultation import COUNTED
from collective.background.leases import UNCLAIMED, lease
from collective.models import Throttle
from collective.operations.compaction import compact

ROWS_AT_ONCE = 50_000
_REWRITTEN_TABLES = ("ballots_ballot", "ballots_credential", "ballots_emailvoter", "ballots_throttle")


def votes_to_seal() -> QuerySet[Consultation]:
    """Sheets may still come after voting has ended, so such a vote is sealed again when its count starts."""
    stale = Q(seal__sealed_in="") | (Q(state__in=COUNTED) & ~Q(seal__sealed_in__in=COUNTED))
    ended = Consultation.objects.exclude(state__in=(State.DRAFT, State.OPEN))
    return ended.filter(Q(seal=None) | Q(stale, seal__in=Seal.objects.filter(UNCLAIMED)))


def is_sealed(consultation: Consultation) -> bool:
    """Whether its rows were written anew as they now stand, and the files compacted."""
    states = COUNTED if consultation.count_has_begun else [consultation.state]
    return Seal.objects.filter(consultation=consultation, sealed_in__in=states, compactions=None).exists()


def seal(consultation: Consultation) -> None:
    Seal.objects.get_or_create(consultation=consultation)
    stale = Seal.objects.filter(consultation=consultation).exclude(sealed_in__in=COUNTED)
    with lease(stale.exclude(sealed_in=F("consultation__state"))) as held:
        if held is None:
            return
        if connection.vendor == "sqlite":
            # A chunk touches most pages of every index, which would otherwise be written again and again.
            connection.cursor().execute("PRAGMA cache_size = -300000")
        state = held.values_list("consultation__state", flat=True).get()
        voters = EmailVoter.objects.filter(mailing_list__consultation=consultation)
        # What is left of a reminder shows who had not voted by then.
        voters.exclude(due_at=None, refusals=0).update(due_at=None, refusals=0)
        _rewrite(consultation, consultation.ballots.all(), "key_hash")
        _rewrite(consultation, consultation.credentials.all(), "code_hash")
        _rewrite(consultation, voters, "address")
        _rewrite(consultation, Throttle.objects.all(), "key")
        with transaction.atomic():
            held.update(sealed_in=state)
            Compaction.objects.create(seal=held.first())


def forget_deleted_rows() -> None:
    """Call it in the transaction that deletes addresses. The worker then compacts the files."""
    Compaction.objects.create()


def compact_if_asked(patience: float) -> None:
    def compact_now() -> None:
        with lease(Compaction.objects.all()) as held:
            if held is not None and compact(_REWRITTEN_TABLES, patience):
                held.delete()

    transaction.on_commit(compact_now, robust=True)


def _rewrite(consultation: Consultation, rows: QuerySet[Any], key: str) -> None:
    """An UPDATE would not do: it leaves a row where it lies."""
    table, pk = rows.model._meta.db_table, rows.model._meta.pk.column
    columns = ", ".join(f'"{field.column}"' for field in rows.model._meta.concrete_fields)
    last = ""
    while True:
        chunk = rows.filter(**{f"{key}__gt": last}).order_by(key)[:ROWS_AT_ONCE]
        select, values = chunk.query.sql_with_params()
        with locked(consultation), connection.cursor() as cursor:
            started = time.monotonic()
            cursor.execute(f"CREATE TEMPORARY TABLE moved AS {select}", values)
            cursor.execute(f'DELETE FROM {table} WHERE "{pk}" IN (SELECT "{pk}" FROM moved)')
            cursor.execute(f'INSERT INTO {table} ({columns}) SELECT {columns} FROM moved ORDER BY "{key}"')
            cursor.execute(f'SELECT count(*), max("{key}") FROM moved')
            count, last = cursor.fetchone()
            cursor.execute("DROP TABLE moved")
        if count < ROWS_AT_ONCE:
            return
        # A third of the time is left to the count and to other consultations: SQLite has one writer.
        time.sleep((time.monotonic() - started) / 2)
