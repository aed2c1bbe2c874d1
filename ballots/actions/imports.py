"""Importing jobs and ballots. A ballot file is uploaded, read by the worker, previewed, and then counted."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from ballots import log
from ballots.actions.consultations import create_consultation, edit_consultation
from ballots.actions.jobs import add_job, remove_job
from ballots.actions.locking import changing, require_draft
from ballots.errors import WrongState
from ballots.models import Consultation, State
from ballots.models.ballot_file import BallotFile, ImportStage
from ballots.permissions import Right, require
from ballots.signals import ballots_settled
from ballots.tasks.imports import erase, read_file
from collective.errors import InputError
from collective.formats.jobs import JobRow
from collective.formats.reading import shorten
from collective.formats.text import check_size
from collective.limits import MAX_BALLOTS
from collective.web.wording import number_in_words

_PART_BYTES = 1 << 20


class RepeatedFile(InputError):
    """This file, or one with the very same ballots, is already counted."""

    code = "repeated_file"


def import_jobs(
    consultation: Consultation,
    by: User,
    jobs: Iterable[JobRow],
    replace: bool = False,
    unit: str | None = None,
) -> None:
    """Adds every job or none. `unit` is that of the durations, and becomes the consultation's."""
    with changing(consultation, by, Right.EDIT):
        require_draft(consultation)
        if replace:
            for old in consultation.jobs.order_by("-number"):
                remove_job(old, by)
        if unit and unit != consultation.unit:
            if consultation.jobs.exists():
                raise InputError(
                    _("The present list is counted in another unit. Replace it, or use its unit.")
                )
            edit_consultation(consultation, by, unit=unit)
        for job in jobs:
            add_job(consultation, by, **job._asdict())


def start_from_file(by: User, name: str, data: bytes, **chosen: Any) -> BallotFile:
    """Uploads ballots to a new, unlisted draft. `count_with_durations` gives it the file's jobs."""
    title = shorten(name.rpartition(".")[0] or name, 200) or _("Imported ballots")
    consultation = create_consultation(by, **{"title": title, "listed": False} | chosen)
    return upload_ballots(consultation, by, name, data)


def upload_ballots(
    consultation: Consultation, by: User, name: str, data: bytes, answers: Mapping[str, str] | None = None
) -> BallotFile:
    """Hands a file to the worker. Call it outside a transaction, so that each piece is a short write."""
    require(by, consultation, Right.EDIT)
    _require_before_closing(consultation)
    check_size(len(data))
    file = BallotFile.objects.create(
        consultation=consultation,
        name=shorten(name, 200),
        entered_by=by,
        language=get_language() or "en",
        stage=ImportStage.ARRIVING,
        file_digest=hashlib.sha256(data).hexdigest(),
    )
    for start in range(0, len(data), _PART_BYTES):
        file.upload.create(data=data[start : start + _PART_BYTES])
    _queue(file, dict(answers or {}))
    return file


def answer_question(file: BallotFile, by: User, answer: str) -> None:
    with changing(file.consultation, by, Right.EDIT):
        _require_own(file, by)
        _reload(file)
        if not file.question:
            raise WrongState(_("This file is not waiting for an answer."))
        if answer not in dict(file.question["choices"]):
            raise InputError(_("Choose one of the answers."))
        _queue(file, file.answers | {file.question["key"]: answer})


def count_import(file: BallotFile, by: User, even_if_repeated: bool = False) -> None:
    """Closing takes the same lock, so the file counts wholly before it or not at all."""
    consultation = file.consultation
    with changing(consultation, by, Right.EDIT):
        _require_own(file, by)
        _reload(file)
        if file.counted:
            return
        _check_countable(file)
        if not even_if_repeated and (earlier := file.repeats()):
            message = _("“%(name)s” is already counted, and this is the same file or holds the same ballots.")
            raise RepeatedFile(message % {"name": earlier.name})
        file.counted = True
        file.save(update_fields=["counted"])
        consultation.imported_ballots += file.voters
        consultation.save(update_fields=["imported_ballots"])
        log.record(consultation, by, "imported", count=file.voters, skipped=file.reading["skipped"])


def count_with_durations(file: BallotFile, by: User, durations: Sequence[int], **chosen: Any) -> None:
    """For a draft with no jobs: takes them from the file, and counts it. `chosen` are its settings."""
    consultation = file.consultation
    with changing(consultation, by, Right.EDIT):
        _reload(file)
        names = file.reading.get("job_names", [])
        if len(durations) != len(names):
            raise InputError(_("Give one duration for each item."))
        edit_consultation(consultation, by, **chosen)
        for name, duration in zip(names, durations, strict=True):
            add_job(consultation, by, name=name, duration=duration)
        count_import(file, by)


def remove_import(file: BallotFile, by: User) -> None:
    """Discards a file, or takes back the ballots of one that was counted."""
    consultation = file.consultation
    require(by, consultation, Right.EDIT)
    # Outside the lock, since an upload is large. The stage keeps a worker from reading what is left of it.
    unread = BallotFile.objects.filter(pk=file.pk).exclude(stage=ImportStage.READY)
    unread.update(stage=ImportStage.REFUSED, question=None, lease_token=None)
    erase(file.upload.all())
    with changing(consultation, by, Right.EDIT):
        _reload(file)
        if file.counted and consultation.state == State.PUBLISHED:
            raise WrongState(_("The result is published, so this import can no longer be undone."))
        file.delete()
        if file.counted:
            consultation.imported_ballots -= file.voters
            consultation.save(update_fields=["imported_ballots"])
            log.record(consultation, by, "import-undone", count=file.voters)
            if consultation.state == State.CLOSED:
                ballots_settled.send(Consultation, consultation=consultation)


def _queue(file: BallotFile, answers: dict[str, str]) -> None:
    file.stage, file.stage_since = ImportStage.READING, timezone.now()
    file.answers, file.question, file.attempts, file.progress = answers, None, 0, 0
    file.save(update_fields=["stage", "stage_since", "answers", "question", "attempts", "progress"])
    transaction.on_commit(partial(read_file, file.pk), robust=True)


def _reload(file: BallotFile) -> None:
    """Brings all but the ballots up to date, and keeps a sweep off the row until the transaction ends."""
    fields = ["stage", "counted", "voters", "question", "answers", "reading", "ballots_digest"]
    try:
        file.refresh_from_db(fields=fields, from_queryset=BallotFile.objects.select_for_update(no_key=True))
    except BallotFile.DoesNotExist:
        raise WrongState(_("This file has just been removed.")) from None


def _require_own(file: BallotFile, by: User) -> None:
    if file.entered_by_id != by.pk:
        raise PermissionDenied(_("Only the person who uploaded this file can go on with it."))


def _require_before_closing(consultation: Consultation) -> None:
    if consultation.voting_has_ended:
        raise WrongState(_("Voting has ended, so no more ballots can be imported."))


def _check_countable(file: BallotFile) -> None:
    consultation = file.consultation
    _require_before_closing(consultation)
    if file.stage != ImportStage.READY:
        raise WrongState(_("This file has not been read, so it cannot be counted."))
    if file.reading["job_names"] != list(consultation.jobs.values_list("name", flat=True)):
        raise WrongState(_("The list of items has changed since this file was read. Upload the file again."))
    if file.reading["complete"] != consultation.scheduling_rule.needs_complete_ballots:
        raise WrongState(_("The rule has changed since this file was read. Upload the file again."))
    if consultation.turnout + file.voters > MAX_BALLOTS:
        message = _("With this file, the consultation would pass the limit of %(most)s ballots.")
        raise WrongState(message % {"most": number_in_words(MAX_BALLOTS)})
