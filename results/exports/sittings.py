"""The official schedule on its calendar."""

from dataclasses import dataclass
from datetime import date

from ballots.calendar import Timeline
from ballots.models import Job
from results.models import Result


@dataclass(frozen=True)
class Slot:
    """`start` and `end` count units. A sitting is two datetimes, or its first and its last day."""

    place: int
    job: Job
    start: int
    end: int
    sittings: list[tuple[date, date]]


def slots_of(result: Result) -> list[Slot]:
    jobs = {job.number: job for job in result.consultation.jobs.all()}
    timeline = Timeline(result.consultation.calendar, sum(job.duration for job in jobs.values()))
    slots, start = [], 0
    for place, number in enumerate(result.order, 1):
        end = start + jobs[number].duration
        slots.append(Slot(place, jobs[number], start, end, timeline.pieces(start, end)))
        start = end
    return slots
