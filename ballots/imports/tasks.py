"""Reading uploaded ballot files, and erasing the uploads."""

import hashlib
import logging
from collections import defaultdict
from datetime import timedelta
from typing import Any

import numpy as np
from django.db import Error, connection
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from ballots.models import BallotFile, ImportStage, Job
from ballots.models.ballot_file import UploadPart
from collective.background.leases import UNCLAIMED, lease
from collective.background.queues import sweep, urgent
from collective.errors import InputError
from collective.formats import ballot_box
from collective.formats.ballots import read_ballots
from collective.formats.mapping import ColumnsUnclear
from collective.formats.reading import AmbiguityError
from collective.operations.compaction import empty_the_wal

logger = logging.getLogger(__name__)

_ANSWER_WITHIN = timedelta(hours=1)
_COUNT_WITHIN = timedelta(days=7)


@urgent.task(due=lambda: BallotFile.objects.filter(UNCLAIMED, stage=ImportStage.READING))
def read_file(file_id: int) -> None:
    with lease(BallotFile.objects.filter(pk=file_id, stage=ImportStage.READING)) as held:
        if held is None or not (file := held.first()):
            return
        with translation.override(file.language):
            outcome = _read(file, held)
        # The lease ends in this write, since SQLite writes the ballots again with each change to their row.
        held.update(**outcome, stage_since=timezone.now(), lease_token=None, lease_until=None)
    erase_spent_uploads()


@sweep
def drop_abandoned_files() -> None:
    now = timezone.now()
    waiting = BallotFile.objects.filter(stage__in=[ImportStage.ARRIVING, ImportStage.ASKING])
    abandoned = waiting.filter(stage_since__lt=now - _ANSWER_WITHIN)
    # Looking first spares SQLite's write lock.
    if abandoned.exists():
        abandoned.update(stage=ImportStage.REFUSED, question=None, answers={})
    forgotten = BallotFile.objects.filter(counted=False, stage_since__lt=now - _COUNT_WITHIN)
    if forgotten.exists():
        forgotten.only("pk").delete()


@sweep
def erase_spent_uploads() -> None:
    erase(UploadPart.objects.filter(file__stage__in=[ImportStage.READY, ImportStage.REFUSED]))


def erase(parts: QuerySet[UploadPart]) -> None:
    part_ids = list(parts.values_list("pk", flat=True))
    for part_id in part_ids:
        UploadPart.objects.filter(pk=part_id).delete()
    if part_ids and connection.vendor == "sqlite" and not connection.in_atomic_block:
        # It still holds the upload. Emptying it blocks voters, so wait only briefly for readers to leave.
        empty_the_wal(patience=0.3)


def _read(file: BallotFile, held: QuerySet[BallotFile]) -> dict[str, Any]:
    """The fields that say how the reading ended."""
    if file.is_out_of_attempts:
        return _refused(_("Reading this file was interrupted several times. Split it, and try again."))
    consultation = file.consultation
    jobs = list(consultation.jobs.all())
    names, fixed = [job.name for job in jobs], fixed_jobs(jobs)
    complete = consultation.scheduling_rule.needs_complete_ballots
    data = b"".join(file.upload.order_by("pk").values_list("data", flat=True))

    def show(share: float) -> None:
        if (progress := int(share * 100)) >= file.progress + 5:
            file.progress = progress
            held.update(progress=progress)

    try:
        others = [job.all_names for job in jobs]
        found = read_ballots(
            data, names, file.answers, show, complete=complete, other_names=others, fixed=fixed
        )
    except (AmbiguityError, ColumnsUnclear) as error:
        # A program that did not ask for the columns expects a question to have choices.
        if isinstance(error, ColumnsUnclear) and file.answers.get("columns") == "refuse":
            return _refused(f"{error} Upload it with show_columns=true to say what its columns hold.")
        return {"stage": ImportStage.ASKING, "question": error.as_dict()}
    except InputError as error:
        return _refused(str(error))
    except Error:
        raise
    except Exception:
        logger.exception("Ballot file %s could not be read", file.pk)
        return _refused(_("This file could not be read. Save it again as CSV, and try that."))
    if jobs and (found.prices or found.budget):
        found.notes.append(_("The file’s prices and budget were not used, since the list is already made."))
    return _ready(found, complete, fixed)


def fixed_jobs(jobs: list[Job]) -> list[int]:
    """No ballot ranks these, so they are struck from imported ones."""
    return [job.number for job in jobs if job.fixed_start]


def _refused(cause: str) -> dict[str, Any]:
    return {"stage": ImportStage.REFUSED, "refusal": cause, "answers": {}}


def _ready(found: ballot_box.ParsedBallots, complete: bool, fixed: list[int]) -> dict[str, Any]:
    distinct = sorted(found.ballots)
    places = b"".join(distinct)
    counts = np.fromiter(map(found.ballots.__getitem__, distinct), "<u4").tobytes()
    skipped = defaultdict(list)
    for row, cause in found.skipped:
        skipped[cause].append(row)
    return {
        "stage": ImportStage.READY,
        "answers": {},
        "voters": found.voters,
        "places": places,
        "counts": counts,
        "ballots_digest": hashlib.sha256(places + counts).hexdigest(),
        "skipped": list(skipped.items()),
        "reading": {
            "job_names": found.job_names,
            "complete": complete,
            "fixed": fixed,
            "is_table": found.is_table,
            "columns": found.columns,
            "notes": found.notes,
            "prices": list(found.prices.items()),
            "budget": found.budget,
            "currency": found.currency,
            "skipped": len(found.skipped),
            "layout": found.layout,
            "title": found.title,
            "spellings": list(found.spellings.items()),
        },
    }
