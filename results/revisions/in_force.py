"""Which schedule holds now, and any revision's schedule as dates."""

from dataclasses import replace
from datetime import datetime

from django.db.models import QuerySet

from results.models import Result
from results.models.revision import RevisedJob, Revision, Standing
from results.programme import Entry, Programme, programme_of
from results.revisions.work_left import WorkLeft, revised_job


def published_revisions(result: Result) -> QuerySet[Revision]:
    return result.revisions.exclude(number=None).order_by("number")


def schedule_in_force(result: Result) -> Programme:
    """The latest published revision's, or else the result's."""
    return _schedule(result, result.revision_in_force)


def schedule_before(revision: Revision) -> Programme:
    result = revision.result
    return _schedule(result, published_revisions(result).filter(number=revision.follows).first())


def schedule_of(revision: Revision, by_the_rule: bool = False) -> Programme:
    """Finished jobs come first, and cancelled ones last. `by_the_rule` sets the council's order aside."""
    work = WorkLeft(revision)
    order = revision.order if by_the_rule else revision.council_order or revision.order
    running = {item.job.number: item for item in work.items if item.standing == Standing.RUNNING}
    left = [
        _since_its_start(entry, running[entry.job.number]) if entry.job.number in running else entry
        for entry in programme_of(work.timetable(order)).entries
    ]
    finished, cancelled = (
        sorted((_struck(item) for item in work.items if item.standing == standing), key=lambda e: e.starts)
        for standing in (Standing.FINISHED, Standing.CANCELLED)
    )
    return Programme(revision.consultation, [*finished, *left, *cancelled], revision)


def _schedule(result: Result, revision: Revision | None) -> Programme:
    return schedule_of(revision) if revision else programme_of(result.timetable())


def _since_its_start(entry: Entry, item: RevisedJob) -> Entry:
    (begins, ends), *later = entry.sittings
    return replace(entry, sittings=[(item.starts or begins, ends), *later], status=Standing.RUNNING)


def _struck(item: RevisedJob) -> Entry:
    assert item.starts and item.ends
    zone = item.revision.consultation.zone
    starts, ends = (
        at.replace(tzinfo=zone) if isinstance(at, datetime) else at for at in (item.starts, item.ends)
    )
    return Entry(revised_job(item), [(starts, ends)], item.standing)
