"""Where the works stand, and so what a re-plan assumes wherever the owner says nothing."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import count, pairwise, takewhile

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from ballots.models import Job, Unit
from ballots.plans.calendar import CLOCK_UNITS, timeline_of
from ballots.plans.planning import calendar_of
from collective.recount.bundle import digest_of
from results.in_force import schedule_in_force
from results.models import REVISED_FIELDS, JobStatus, Result, RevisedJob, Revision
from results.programme import Entry
from results.progress.status import WorkState, status_of

_STATUSES = {
    WorkState.NOT_STARTED: JobStatus.PLANNED,
    WorkState.RUNNING: JobStatus.RUNNING,
    WorkState.FINISHED: JobStatus.FINISHED,
    WorkState.CANCELLED: JobStatus.CANCELLED,
}


class CurrentState:
    def __init__(self, result: Result) -> None:
        self.result, self.consultation = result, result.consultation
        self.has_clock = self.consultation.unit in CLOCK_UNITS
        in_force = schedule_in_force(result)
        self.revision, self.entries = in_force.revision, in_force.by_number
        self.statuses, self._as_counted = status_of(self.consultation), result.jobs()
        self._first_day = self.revision.start if self.revision else self.consultation.start_date
        means = self.revision or self.consultation
        self.crews, self.budget = means.crews, means.budget
        self.follows = self.revision.number or 0 if self.revision else 0
        self.progress_hash = digest_of([list(map(str, vars(one).values())) for one in self.statuses.values()])

    def has_changed_since(self, revision: Revision) -> bool:
        """Whether progress was recorded, or another revision published, since this try was asked for."""
        return (revision.follows, revision.progress_hash) != (self.follows, self.progress_hash)

    def now(self) -> date:
        """When a re-plan starts unless the owner says otherwise. Works that lie ahead keep their start."""
        consultation = self.consultation
        now = timezone.localtime(timezone=consultation.zone).replace(tzinfo=None, second=0, microsecond=0)
        if not self.has_clock:
            day = max(now.date(), self._first_day)
            if consultation.pauses and consultation.unit in (Unit.WEEKS, Unit.MONTHS):
                # Whole weeks or months pause, so counting them from another day would move the pause.
                return self.steps_around(day - timedelta(days=1))[1] if day > self._first_day else day
            return day
        now += timedelta(minutes=-now.minute % (60 if consultation.unit == "hours" else 5))
        first = datetime.combine(consultation.start_date, consultation.start_time)
        return max(now, self.revision.start if self.revision else first)

    def steps_around(self, day: date) -> tuple[date, date]:
        """The days before and after this one on which a month or a week of the schedule in force begins."""
        steps = (self._first_day + self._length(units) for units in count())
        return next(pair for pair in pairwise(steps) if pair[1] > day)

    def last_reported(self) -> date | None:
        days = [day for status in self.statuses.values() for day in (status.start, status.end) if day]
        return max(days, default=None)

    def items(self) -> list[RevisedJob]:
        """Unsaved, by job number, as they are in force."""
        return [self._item(self.entries[number]) for number in sorted(self.entries)]

    def expected_end(self, number: int) -> date:
        """Of a running job: as reported, or else its duration after its start."""
        status, entry = self.statuses[number], self.entries[number]
        if status.expected_end or self.has_clock or not status.start or entry.status == JobStatus.RUNNING:
            return status.expected_end or _local(entry.ends)
        calendar = calendar_of(self.consultation)
        calendar = replace(calendar, start=datetime.combine(status.start, calendar.start.timetz()))
        return timeline_of(calendar, entry.job.duration, allow_outsize=True).end(entry.job.duration)

    def money_in_hand(self, start: date) -> int | None:
        """What the budget has brought in by then, less the prices of all that has started."""
        if not self.budget:
            return None
        earlier = self.revision
        received = self.budget * (
            self._paydays_by(start) - (self._paydays_by(earlier.start) if earlier else 0)
        )
        paid = sum((entry.job.price or 0) * self._payments_since(entry) for entry in self.entries.values())
        return max((earlier.in_hand or 0 if earlier else 0) + received - paid, 0)

    def _paydays_by(self, moment: date) -> int:
        first = self.consultation.first_payday
        days = ((first + relativedelta(years=years)).toordinal() for years in count())
        return len(list(takewhile(lambda day: day <= moment.toordinal(), days)))

    def _payments_since(self, entry: Entry) -> int:
        """1 if it has started since the schedule in force was made, and -1 if its start was taken back."""
        status = self.statuses[entry.job.number]
        begun = status.start or status.end
        if entry.status == JobStatus.CANCELLED and self.revision:
            return bool(begun and begun.toordinal() >= self.revision.start.toordinal())
        return bool(begun) - (entry.status != JobStatus.PLANNED)

    def _full_duration(self, job: Job) -> int:
        """A revision holds only the time that a running job still needs."""
        planned = RevisedJob.objects.filter(job=job, status=JobStatus.PLANNED, revision__number__isnull=False)
        latest = planned.order_by("revision__number").last()
        return (latest or self._as_counted[job.number - 1]).duration

    def _item(self, entry: Entry) -> RevisedJob:
        job, status = entry.job, self.statuses[entry.job.number]
        item = RevisedJob(job=job, status=_STATUSES[status.state])
        item.splittable = self._as_counted[job.number - 1].splittable
        for field in REVISED_FIELDS:
            setattr(item, field, getattr(job, field))
        if item.status == JobStatus.PLANNED and entry.status != JobStatus.PLANNED:
            item.duration = self._full_duration(job)
        if not item.is_left:
            item.starts, item.ends = _local(entry.starts), _local(entry.ends)
        # Progress is reported in days, which say nothing about the hours of an event.
        if self.has_clock:
            return item
        if status.end:
            item.starts, item.ends = status.start or self._start_for(job, status.end), status.end
        elif item.status == JobStatus.RUNNING:
            item.starts = status.start
        elif status.expected_end and not item.fixed_start:
            starts = filter(None, [item.not_before, self._start_for(job, status.expected_end)])
            item.not_before = max(starts, key=date.toordinal)
        return item

    def _start_for(self, job: Job, last_day: date) -> date:
        return last_day + timedelta(days=1) - self._length(job.duration)

    def _length(self, units: int) -> relativedelta:
        return relativedelta(**{self.consultation.unit: units})


def _local(moment: date) -> date:
    return moment.replace(tzinfo=None) if isinstance(moment, datetime) else moment
