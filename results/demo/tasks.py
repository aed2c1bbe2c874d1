"""Puts the demo's works under way. It has no team, and what happens to them depends on its result."""

from datetime import date, timedelta
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from ballots.locking import locked
from ballots.models import Kind, State
from collective.background.queues import urgent
from results.models import Event, Result
from results.programme import Entry, programme_of
from results.progress.actions import Report, store_reports
from results.progress.status import entries_of, today_in
from results.revisions.actions import start_counting
from results.revisions.current_state import CurrentState
from results.revisions.inputs import checked_inputs

_DELAY = timedelta(days=120)


def demos_to_follow() -> QuerySet[Result]:
    """Works that published themselves, should have begun, and have no progress yet."""
    return Result.objects.filter(
        publishes_itself=True,
        consultation__state=State.PUBLISHED,
        consultation__kind=Kind.WORKS,
        consultation__start_date__lt=timezone.localdate(),
    ).exclude(consultation__jobs__progress__isnull=False)


@urgent.task(due=demos_to_follow)
def follow_demo(result_id: UUID) -> None:
    """All goes as decided until today, but one item runs late and the last is cancelled. Then a revision."""
    if not (result := demos_to_follow().filter(pk=result_id).first()):
        return
    consultation = result.consultation
    today, entries = today_in(consultation), programme_of(result.timetable()).entries
    last = max(entries, key=lambda entry: entry.starts)
    begun = [entry for entry in entries if entry.starts <= today and not entry.job.must_end_by]
    late = max(begun, key=lambda entry: entry.ends)
    reports = [report for entry in entries if entry is not last for report in _as_decided(entry, today, late)]
    reports.sort(key=lambda report: report.on or today)
    reports += [
        Report(
            late.job.number,
            Event.DELAYED,
            expected_end=max(late.ends, today) + _DELAY,
            note="The materials arrived late.",
        ),
        Report(last.job.number, Event.CANCELLED, note="The region will carry this out itself."),
    ]
    with locked(consultation):
        if entries_of(consultation).exists():
            return
        store_reports(consultation, reports)
    current = CurrentState(result)
    work = checked_inputs(current, current.steps_around(today)[0])
    work.revision.publishes_itself = True
    work.revision.reason = (
        f"“{late.job.name}” will take four months longer, and “{last.job.name}” is cancelled."
    )
    with locked(consultation):
        start_counting(work)


def _as_decided(entry: Entry, today: date, late: Entry) -> list[Report]:
    reports = [Report(entry.job.number, Event.STARTED, entry.starts)] if entry.starts <= today else []
    if entry.ends < today and entry is not late:
        reports.append(Report(entry.job.number, Event.FINISHED, entry.ends))
    return reports
