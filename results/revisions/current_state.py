"""Where the works stand, and so what a re-plan assumes wherever the owner says nothing."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import count, pairwise, takewhile
from typing import Any

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from ballots.models import BudgetKind, Job, Unit
from ballots.models.consultation import JOB_LIMITS
from ballots.plans.budget import Budget, budget_of
from ballots.plans.calendar import CLOCK_UNITS, timeline_of
from ballots.plans.planning import calendar_of
from collective.recount.bundle import digest_of
from results.in_force import schedule_in_force
from results.models import REVISED_FIELDS, REVISED_MEANS, JobStatus, Result, RevisedJob, Revision
from results.programme import Entry, LeftOutEntry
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
        self.revision, self.entries = in_force.revision, in_force.all_by_number
        self.statuses, self._as_counted = status_of(self.consultation), result.jobs()
        self._first_day = self.revision.start if self.revision else self.consultation.start_date
        self.means = {name: getattr(self.revision or self.consultation, name) for name in REVISED_MEANS}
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
        if status.expected_end:
            return status.expected_end
        if isinstance(entry, Entry) and (self.has_clock or entry.status == JobStatus.RUNNING):
            return _local(entry.ends)
        assert status.start
        calendar = calendar_of(self.consultation)
        calendar = replace(calendar, start=datetime.combine(status.start, calendar.start.timetz()))
        return _local(timeline_of(calendar, entry.job.duration, allow_outsize=True).end(entry.job.duration))

    def money_in_hand(self, start: date, means: Mapping[str, Any]) -> int | None:
        """What the budget has brought in by then, less the prices of all that has started.

        A new yearly budget is for the years to come. Any other new amount counts, though its day has passed.
        """
        if not (in_force := self._budget(self.means)):
            return None
        is_yearly, earlier = self.consultation.budget_kind == BudgetKind.YEARLY, self.revision
        received = _received_by(start, in_force if is_yearly else self._budget(means) or in_force)
        if earlier:
            received += (earlier.in_hand or 0) - _received_by(earlier.start, in_force)
        paid = sum((entry.job.price or 0) * self._payments_since(entry) for entry in self.entries.values())
        return max(received - paid, 0)

    def _budget(self, means: Mapping[str, Any]) -> Budget | None:
        consultation = copy(self.consultation)
        consultation.budget, consultation.budget_by_year = means["budget"], means["budget_by_year"]
        return budget_of(consultation)

    def _payments_since(self, entry: Entry | LeftOutEntry) -> int:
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

    def _item(self, entry: Entry | LeftOutEntry) -> RevisedJob:
        job, status = entry.job, self.statuses[entry.job.number]
        item = RevisedJob(job=job, status=_STATUSES[status.state])
        for field in JOB_LIMITS:
            source = job if field in REVISED_FIELDS else self._as_counted[job.number - 1]
            setattr(item, field, getattr(source, field))
        if item.status == JobStatus.PLANNED and entry.status != JobStatus.PLANNED:
            item.duration = self._full_duration(job)
        if not item.is_left and isinstance(entry, Entry):
            item.starts, item.ends = _local(entry.starts), _local(entry.ends)
        # Progress is reported in days, which say nothing about the hours of an event.
        if self.has_clock:
            return item
        if status.end:
            item.starts, item.ends = status.start or self._start_for(job, status.end), status.end
        elif item.status == JobStatus.RUNNING:
            item.starts = status.start
        elif status.expected_end and not item.fixed_start and isinstance(entry, Entry):
            starts = filter(None, [item.not_before, self._start_for(job, status.expected_end)])
            item.not_before = max(starts, key=date.toordinal)
        return item

    def _start_for(self, job: Job, last_day: date) -> date:
        return last_day + timedelta(days=1) - self._length(job.duration)

    def _length(self, units: int) -> relativedelta:
        return relativedelta(**{self.consultation.unit: units})


def _received_by(moment: date, budget: Budget) -> int:
    payments = takewhile(lambda payment: payment[0].toordinal() <= moment.toordinal(), budget.payments())
    return sum(amount for _day, amount in payments)


def _local(moment: date) -> date:
    return moment.replace(tzinfo=None) if isinstance(moment, datetime) else moment
