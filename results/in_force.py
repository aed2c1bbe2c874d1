"""Which schedule holds now, and any revision's schedule as dates."""

from dataclasses import replace
from datetime import datetime

from results.models import JobStatus, Result, RevisedJob, Revision
from results.programme import Entry, Programme, programme_of
from results.work_left import WorkLeft, revised_job


def schedule_in_force(result: Result) -> Programme:
    """The latest published revision's, or else the result's."""
    return _schedule(result, result.revisions.in_force())


def schedule_before(revision: Revision) -> Programme:
    result = revision.result
    return _schedule(result, result.revisions.published().filter(number=revision.follows).first())


def schedule_of(revision: Revision, by_the_rule: bool = False) -> Programme:
    """Finished jobs come first, and cancelled ones last. `by_the_rule` sets the council's order aside."""
    work = WorkLeft(revision)
    order = revision.order if by_the_rule else revision.council_order or revision.order
    running = {item.job.number: item for item in work.items if item.status == JobStatus.RUNNING}
    entries = programme_of(work.timetable(order)).entries
    earlier = schedule_before(revision).by_number
    left = [
        _since_its_start(entry, running[entry.job.number]) if entry.job.number in running else entry
        for entry in _with_their_crews(entries, {job: earlier[job].crew for job in running}, revision)
    ]
    finished, cancelled = (
        sorted((_struck(item) for item in work.items if item.status == status), key=lambda e: e.starts)
        for status in (JobStatus.FINISHED, JobStatus.CANCELLED)
    )
    if revision.consultation.is_events:
        finished = [_as_it_was_held(entry, earlier[entry.job.number]) for entry in finished]
    return Programme(revision.consultation, [*finished, *left, *cancelled], revision)


def _schedule(result: Result, revision: Revision | None) -> Programme:
    return schedule_of(revision) if revision else programme_of(result.timetable())


def _with_their_crews(
    entries: list[Entry], running: dict[int, int | None], revision: Revision
) -> list[Entry]:
    """Placing numbers the crews afresh. They are all alike, so those at work can get their numbers back."""
    crews, renamed = range(1, revision.crews + 1), dict[int | None, int | None]()
    for entry in entries:
        if (crew := running.get(entry.job.number)) in crews and crew not in renamed.values():
            renamed[entry.crew] = crew
    free = [crew for crew in crews if crew not in renamed.values()]
    renamed |= zip([crew for crew in crews if crew not in renamed], free, strict=True)
    return [
        replace(entry, crew=crew, crew_name=entry.crew_name and revision.consultation.crew_name(crew))
        for entry in entries
        if (crew := renamed[entry.crew])
    ]


def _since_its_start(entry: Entry, item: RevisedJob) -> Entry:
    (begins, ends), *later = entry.sittings
    return replace(entry, sittings=[(item.starts or begins, ends), *later], status=JobStatus.RUNNING)


def _as_it_was_held(entry: Entry, planned: Entry) -> Entry:
    """A finished event keeps its room and, unless other days were reported, its sittings."""
    on_time = (entry.starts, entry.ends) == (planned.starts, planned.ends)
    sittings = planned.sittings if on_time else entry.sittings
    return replace(entry, sittings=sittings, crew=planned.crew, crew_name=planned.crew_name)


def _struck(item: RevisedJob) -> Entry:
    assert item.starts and item.ends
    zone = item.revision.consultation.zone
    starts, ends = (
        at.replace(tzinfo=zone) if isinstance(at, datetime) else at for at in (item.starts, item.ends)
    )
    return Entry(revised_job(item), [(starts, ends)], item.status)
