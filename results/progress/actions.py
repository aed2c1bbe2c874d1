"""Reporting how the works are going."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from ballots import log
from ballots.errors import WrongState
from ballots.locking import changing
from ballots.models import Consultation, State, Use
from ballots.permissions import Right
from ballots.presentation.actions import store_picture
from ballots.setup.checks import check_year
from collective.errors import InvalidField
from collective.formats.pictures import Resized
from collective.formats.reading import tidy
from collective.web.wording import date_in_words
from results.in_force import schedule_in_force
from results.models import Event, ProgressEntry, Result
from results.models.progress import MAX_NOTE
from results.progress.status import Status, status_of, today_in


@dataclass(frozen=True)
class Report:
    job: int
    event: str
    on: date | None = None  # today
    started_on: date | None = None
    expected_end: date | None = None
    note: str = ""
    picture: Resized | None = None
    picture_description: str = ""


def record_progress(consultation: Consultation, by: User, **report: Any) -> ProgressEntry | None:
    """Takes the fields of a `Report`. One that says nothing new, such as a second tap, gives no entry."""
    return next(iter(record_reports(consultation, by, [Report(**report)])), None)


def record_reports(consultation: Consultation, by: User, reports: Sequence[Report]) -> list[ProgressEntry]:
    """Records all of them or none, and returns the entries for those that are news."""
    with changing(consultation, by, Right.EDIT):
        entries = store_reports(consultation, reports)
        if entries:
            log.record(consultation, by, "progress-recorded", count=len({entry.job_id for entry in entries}))
        return entries


def store_reports(consultation: Consultation, reports: Sequence[Report]) -> list[ProgressEntry]:
    """Checks no right, and writes no log: the caller does, or acts for the site."""
    require_published(consultation)
    statuses, left_out, entries = status_of(consultation), left_out_of(consultation), []
    for report in reports:
        if entry := entry_for(consultation, statuses, left_out, report):
            if report.picture:
                entry.picture = store_picture(
                    consultation, Use.PROGRESS, report.picture, report.picture_description
                )
            entry.save()
            statuses[report.job] = statuses[report.job].after(entry)
            entries.append(entry)
    return entries


def remove_entry_picture(consultation: Consultation, by: User, entry: ProgressEntry) -> None:
    """The one thing that can leave the history, as a photo may show someone who objects."""
    with changing(consultation, by, Right.EDIT):
        if entry.picture_id and consultation.pictures.filter(pk=entry.picture_id).delete()[0]:
            log.record(consultation, by, "progress-picture-removed", name=entry.job.name)


def require_published(consultation: Consultation) -> None:
    if consultation.state != State.PUBLISHED:
        raise WrongState(_("Progress can be recorded once the result is published."))


def left_out_of(consultation: Consultation) -> set[int]:
    """The numbers of the jobs that have no dates in the schedule in force."""
    programme = schedule_in_force(Result.objects.get(consultation=consultation))
    return {entry.job.number for entry in programme.left_out}


def entry_for(
    consultation: Consultation, statuses: dict[int, Status], left_out: Collection[int], report: Report
) -> ProgressEntry | None:
    """The checked entry, not yet saved, or None if the report says nothing new."""
    if report.job not in statuses:
        message = _("There is no item “%(item)s”. The items are numbered from 1 to %(count)d.")
        raise InvalidField("job", message % {"item": report.job, "count": len(statuses)})
    if report.event not in Event.values:
        raise InvalidField("event", _("Say whether it has started, is finished, is delayed or is cancelled."))
    job, before, today = (
        consultation.jobs.get(number=report.job),
        statuses[report.job],
        today_in(consultation),
    )
    entry = ProgressEntry(
        job=job,
        event=report.event,
        on=report.on or today,
        started_on=report.started_on,
        expected_end=report.expected_end,
        note="\n".join(map(tidy, report.note.splitlines())).strip(),
    )
    if report.picture and not report.picture_description:
        raise InvalidField(
            "picture_description", _("Say what the picture shows, for people who cannot see it.")
        )
    _check_fields(entry)
    last = job.progress.last()
    if before.after(entry) == before and entry.note in ("", last.note if last else "") and not report.picture:
        return None
    if entry.event == Event.DELAYED and report.job in left_out:
        message = _(
            "It is left out of the programme, so it cannot be delayed. Re-plan to bring it in, or report "
            "that it has started."
        )
        raise InvalidField("event", message)
    _check_dates(entry, before.after(entry), today)
    return entry


def _check_fields(entry: ProgressEntry) -> None:
    if len(entry.note) > MAX_NOTE:
        raise InvalidField("note", _("Keep the note to %(most)s characters.") % {"most": MAX_NOTE})
    if entry.event == Event.DELAYED and not entry.expected_end:
        raise InvalidField(
            "expected_end", _("For a delay, give the date on which it is now expected to end.")
        )
    if entry.expected_end and entry.event not in (Event.STARTED, Event.DELAYED):
        raise InvalidField("expected_end", _("An expected end goes only with a start or a delay."))
    if entry.started_on and entry.event in (Event.STARTED, Event.NOT_STARTED):
        raise InvalidField(
            "started_on", _("An earlier start goes only with a finish, a delay or a cancellation.")
        )


def _check_dates(entry: ProgressEntry, status: Status, today: date) -> None:
    for field in ("on", "started_on", "expected_end"):
        day = getattr(entry, field)
        check_year(field, day)
        if day and day > today and field != "expected_end":
            message = _("%(date)s is in the future. Record only what has already happened.")
            raise InvalidField(field, message % {"date": date_in_words(day)})
    end = status.end or status.expected_end or status.cancelled_on
    if status.start and end and end < status.start:
        message = _("It cannot end on %(end)s, before its start on %(start)s. Correct one of the dates.")
        dates = {"end": date_in_words(end), "start": date_in_words(status.start)}
        raise InvalidField("expected_end" if entry.expected_end else "on", message % dates)
    if entry.expected_end and entry.expected_end < entry.on:
        message = _("The expected end, %(date)s, has already passed. If it ended then, mark it as finished.")
        raise InvalidField("expected_end", message % {"date": date_in_words(entry.expected_end)})
