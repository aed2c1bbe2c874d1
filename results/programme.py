"""A schedule as dates, whether it is the result's or a revision's. Exports and the API read this."""

from dataclasses import dataclass
from datetime import date

from django.utils.translation import pgettext

from ballots.models import Consultation, Job
from ballots.plans.timetable import Timetable
from results.models import JobStatus, Revision

# Beyond this each job is given once, from its start to its end, so that no calendar makes a request costly.
MAX_LISTED_SITTINGS = 1_000


@dataclass(frozen=True)
class Entry:
    """A job that a revision struck has no position or offsets, and no crew unless it is a finished event."""

    job: Job
    sittings: list[tuple[date, date]]  # each is two datetimes, or its first and its last day
    status: str = JobStatus.PLANNED
    position: int | None = None
    start: int | None = None
    end: int | None = None
    crew: int | None = None
    crew_name: str = ""

    @property
    def starts(self) -> date:
        return self.sittings[0][0]

    @property
    def ends(self) -> date:
        return self.sittings[-1][1]

    @property
    def is_left(self) -> bool:
        return self.status in (JobStatus.PLANNED, JobStatus.RUNNING)

    @property
    def status_in_words(self) -> str:
        return "" if self.status == JobStatus.PLANNED else str(JobStatus(self.status).label)


@dataclass(frozen=True)
class LeftOutEntry:
    """It has no dates. One that a revision struck while it was left out stays here, with that status."""

    job: Job
    why: str = ""
    status: str = JobStatus.PLANNED
    withdrawn: Entry | None = None  # as the last schedule that had it, which calendars may still show

    @property
    def is_left(self) -> bool:
        return self.status == JobStatus.PLANNED

    @property
    def status_in_words(self) -> str:
        return pgettext("of an item", "Left out") if self.is_left else str(JobStatus(self.status).label)


@dataclass(frozen=True)
class Programme:
    consultation: Consultation
    entries: list[Entry]
    left_out: list[LeftOutEntry]
    revision: Revision | None = None

    @property
    def by_number(self) -> dict[int, Entry]:
        return {entry.job.number: entry for entry in self.entries}

    @property
    def all_by_number(self) -> dict[int, Entry | LeftOutEntry]:
        return {**self.by_number, **{entry.job.number: entry for entry in self.left_out}}


def programme_of(timetable: Timetable) -> Programme:
    sittings = sum(timetable.timeline.sitting_count(slot.start, slot.end) for slot in timetable.slots)
    entries = [
        Entry(
            slot.job,
            slot.sittings if sittings <= MAX_LISTED_SITTINGS else [(slot.starts, slot.ends)],
            position=slot.position,
            start=slot.start,
            end=slot.start + slot.job.duration,
            crew=slot.crew,
            crew_name=slot.crew_name,
        )
        for slot in timetable.slots
    ]
    left_out = [LeftOutEntry(turn.job, turn.why) for turn in timetable.left_out]
    return Programme(timetable.consultation, entries, left_out)
