"""Importing jobs and ballots. A ballot file is uploaded, read by the worker, previewed, and then counted."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from ballots import log
from ballots.errors import WrongState
from ballots.imports.job_lists.programmes import kinds_replaced, settings_from
from ballots.imports.tasks import erase, fixed_jobs, read_file
from ballots.locking import changing, require_draft
from ballots.models import BallotFile, Consultation, ImportStage, State
from ballots.permissions import Right, require
from ballots.setup.actions import create_consultation, edit_consultation
from ballots.setup.jobs.actions import add_job, change_job, remove_job
from ballots.setup.lifecycle.actions import record_withdrawal
from ballots.states import require_uncounted
from collective.errors import InputError
from collective.formats.jobs import JobRow
from collective.formats.lists.programme import Programme
from collective.formats.mapping import chosen_roles, remapped
from collective.formats.money import same_currency
from collective.formats.reading import shorten
from collective.formats.surveys.roles import ballot_roles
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
    jobs: Sequence[JobRow],
    replace: bool = False,
    unit: str | None = None,
    currency: str = "",
    programme: Programme | None = None,
) -> None:
    """Adds every job or none. The durations' `unit`, the kinds and `programme` become the draft's."""
    programme = programme or Programme()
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
        _take_currency(consultation, by, currency, programme.has_budget)
        dropped = kinds_replaced(consultation, jobs, programme) if replace else []
        edit_consultation(consultation, by, **settings_from(consultation, jobs, programme, dropped))
        waiting = []
        for row in jobs:
            fields = row._asdict() | {"after": (), "apart": list(row.apart)}
            with _naming(row):
                waiting.append((add_job(consultation, by, **fields), row))
        numbers = dict(consultation.jobs.values_list("name", "number"))
        for job, row in waiting:
            with _naming(row):
                if missing := [name for name in row.after if name not in numbers]:
                    message = _("It waits for “%(name)s”, which is no other item of the list.")
                    raise InputError(message % {"name": missing[0]})
                if row.after:
                    change_job(job, by, after=[numbers[name] for name in row.after])


@contextmanager
def _naming(row: JobRow) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if isinstance(error, WrongState) or row.name in str(error):
            raise
        raise InputError(_("“%(name)s”: %(cause)s") % {"name": shorten(row.name), "cause": error}) from error


def _take_currency(consultation: Consultation, by: User, currency: str, has_budget: bool = False) -> None:
    own = consultation.currency
    if not currency or (own and same_currency(own, currency)):
        return
    keeps_budget = consultation.has_budget and not has_budget
    if own and (keeps_budget or consultation.jobs.exclude(price=None).exists()):
        message = _("These prices are in %(theirs)s, and the consultation counts money in %(ours)s.")
        raise InputError(message % {"theirs": currency, "ours": own})
    edit_consultation(consultation, by, currency=currency)


def start_from_file(
    by: User, name: str, data: bytes, show_columns: bool = False, **chosen: Any
) -> BallotFile:
    """Uploads ballots to a new, unlisted draft. `count_with_durations` gives it the file's jobs."""
    title = shorten(name.rpartition(".")[0] or name, 200) or _("Imported ballots")
    consultation = create_consultation(by, **{"title": title, "listed": False} | chosen)
    return upload_ballots(consultation, by, name, data, show_columns=show_columns)


def upload_ballots(
    consultation: Consultation,
    by: User,
    name: str,
    data: bytes,
    answers: Mapping[str, str] | None = None,
    show_columns: bool = False,
) -> BallotFile:
    """Hands a file to the worker. Call it outside a transaction, so that each piece is a short write."""
    require(by, consultation, Right.EDIT)
    require_uncounted(consultation)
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
    _queue(file, dict(answers or {}) | ({"columns": "show"} if show_columns else {}))
    return file


def answer_question(file: BallotFile, by: User, answer: str) -> None:
    with _answering(file, by) as question:
        if "table" in question:
            raise InputError(_("Say what each column holds."))
        if answer not in dict(question["choices"]):
            raise InputError(_("Choose one of the answers."))
        _queue(file, file.answers | {question["key"]: answer})


def show_columns(file: BallotFile, by: User) -> None:
    """Puts the mapping screen in place of a question."""
    with _answering(file, by) as question:
        if not question.get("is_table") and "table" not in question:
            raise InputError(_("This file is no table, so it has no columns to choose."))
        _queue(file, file.answers | {"columns": "show"})


def choose_columns(
    file: BallotFile,
    by: User,
    columns: Mapping[str, str],
    heading_row: int | None = None,
    sheet: str | None = None,
) -> None:
    """`columns` gives roles by letter. Those that are left out keep the role that was shown."""
    with _answering(file, by) as question:
        if not (table := question.get("table")):
            raise WrongState(_("This file is not waiting for its columns."))
        if heading_row not in (None, 0, *table["rows"]) or sheet not in (
            None,
            table["sheet"],
            *table["sheets"],
        ):
            raise InputError(_("Choose one of the rows and sheets that are shown."))
        roles = {column["letter"]: column["role"] for column in table["columns"] if column["role"]}
        heading = table["heading_row"] if heading_row is None else heading_row
        answers = remapped(file.answers, table["sheet"], roles | dict(columns), str(heading), sheet)
        chosen_roles(answers, ballot_roles())
        _queue(file, answers)


@contextmanager
def _answering(file: BallotFile, by: User) -> Iterator[dict[str, Any]]:
    with changing(file.consultation, by, Right.EDIT):
        _require_own(file, by)
        _reload(file)
        if not file.question:
            raise WrongState(_("This file is not waiting for an answer."))
        yield file.question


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
        _take_currency(consultation, by, file.reading.get("currency", ""))
        edit_consultation(consultation, by, **chosen)
        prices = dict(file.reading.get("prices", []))
        for number, (name, duration) in enumerate(zip(names, durations, strict=True), 1):
            add_job(consultation, by, name=name, duration=duration, price=prices.get(number))
        count_import(file, by)


def remove_import(file: BallotFile, by: User, reason: str = "") -> None:
    """Discards a file, or takes back its ballots if it was counted. `reason` is for the public record."""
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
            record_withdrawal(consultation, by, file.voters, reason)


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


def _check_countable(file: BallotFile) -> None:
    consultation = file.consultation
    require_uncounted(consultation)
    if file.stage != ImportStage.READY:
        raise WrongState(_("This file has not been read, so it cannot be counted."))
    jobs = list(consultation.jobs.all())
    read_for = (file.reading["job_names"], file.reading.get("fixed", []))
    if read_for != ([job.name for job in jobs], fixed_jobs(jobs)):
        raise WrongState(_("The list of items has changed since this file was read. Upload the file again."))
    if file.reading["complete"] != consultation.scheduling_rule.needs_complete_ballots:
        raise WrongState(_("The rule has changed since this file was read. Upload the file again."))
    if consultation.turnout + file.voters > MAX_BALLOTS:
        message = _("With this file, the consultation would pass the limit of %(most)s ballots.")
        raise WrongState(message % {"most": number_in_words(MAX_BALLOTS)})
