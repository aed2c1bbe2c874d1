"""Which schedule holds now, and any revision's schedule as dates."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import islice

from ballots.models import Consultation
from results.models import JobStatus, Result, RevisedJob, Revision
from results.programme import Entry, LeftOutEntry, Programme, programme_of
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
    placed, before = programme_of(work.timetable(order)), schedule_before(revision)
    earlier, struck = before.by_number, [item for item in work.items if not item.is_left]
    left = [
        _since_its_start(entry, running[entry.job.number]) if entry.job.number in running else entry
        for entry in _with_their_crews(placed.entries, work, before)
    ]
    finished, cancelled = (
        sorted(
            (_struck(item) for item in struck if item.status == status and item.ends), key=lambda e: e.starts
        )
        for status in (JobStatus.FINISHED, JobStatus.CANCELLED)
    )
    if revision.consultation.is_events:
        finished = [_as_it_was_held(entry, earlier.get(entry.job.number, entry)) for entry in finished]
    undated = [LeftOutEntry(revised_job(item), status=item.status) for item in struck if not item.ends]
    last_dated = earlier | {entry.job.number: entry.withdrawn for entry in before.left_out if entry.withdrawn}
    left_out = [replace(one, withdrawn=last_dated.get(one.job.number)) for one in placed.left_out + undated]
    return Programme(revision.consultation, [*finished, *left, *cancelled], left_out, revision)


def _schedule(result: Result, revision: Revision | None) -> Programme:
    return schedule_of(revision) if revision else programme_of(result.timetable())


def _with_their_crews(entries: list[Entry], work: WorkLeft, before: Programme) -> list[Entry]:
    """Placing numbers the crews afresh. Those of one kind are alike, so those at work get theirs back."""
    earlier, renamed = before.by_number, dict[int | None, int]()
    pools = _crews_by_kind(work.revision)
    earlier_pools = _crews_by_kind(before.revision or before.consultation)
    for entry in entries:
        if entry.job.number in work.running and entry.job.number in earlier:
            # The second road crew stays the second, though its number follows the counts of other kinds.
            same = dict(zip(earlier_pools[entry.job.crew_kind], pools[entry.job.crew_kind], strict=False))
            if (crew := same.get(earlier[entry.job.number].crew or 0)) and crew not in renamed.values():
                renamed[entry.crew] = crew
    for crews in pools.values():
        free = [crew for crew in crews if crew not in renamed.values()]
        renamed |= zip([crew for crew in crews if crew not in renamed], free, strict=True)
    return [
        replace(entry, crew=crew, crew_name=entry.crew_name and work.consultation.crew_name(crew))
        for entry in entries
        if (crew := renamed[entry.crew])
    ]


def _crews_by_kind(means: Consultation | Revision) -> dict[str, Sequence[int]]:
    crews = iter(range(1, means.crews + 1))
    kinds = means.crew_kinds or [{"name": "", "count": means.crews}]
    return {kind["name"]: list(islice(crews, kind["count"])) for kind in kinds}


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
