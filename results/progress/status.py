"""Where each job stands, by what has been reported. Nothing here comes from the schedule."""

from dataclasses import dataclass
from datetime import date

from django.db import models
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import pgettext_lazy

from ballots.models import Consultation
from results.models import Event, ProgressEntry


class WorkState(models.TextChoices):
    NOT_STARTED = "not_started", pgettext_lazy("of an item", "No start reported")
    RUNNING = "running", pgettext_lazy("of an item", "Under way")
    FINISHED = "finished", pgettext_lazy("of an item", "Finished")
    CANCELLED = "cancelled", pgettext_lazy("of an item", "Cancelled")


@dataclass(frozen=True)
class Status:
    """An end is the last day of work. A finished job may have no reported start."""

    state: WorkState = WorkState.NOT_STARTED
    start: date | None = None
    end: date | None = None
    expected_end: date | None = None
    cancelled_on: date | None = None

    def after(self, entry: ProgressEntry) -> "Status":
        """The latest entry sets the state, and keeps the earlier dates that it does not contradict."""
        start = entry.started_on or self.start
        match entry.event:
            case Event.STARTED:
                still_expected = (
                    self.expected_end if self.expected_end and self.expected_end >= entry.on else None
                )
                return Status(WorkState.RUNNING, entry.on, expected_end=entry.expected_end or still_expected)
            case Event.DELAYED:
                state = WorkState.RUNNING if start else WorkState.NOT_STARTED
                return Status(state, start, expected_end=entry.expected_end)
            case Event.FINISHED:
                return Status(WorkState.FINISHED, start, entry.on)
            case Event.CANCELLED:
                return Status(WorkState.CANCELLED, start, cancelled_on=entry.on)
        return Status()


def entries_of(consultation: Consultation) -> QuerySet[ProgressEntry]:
    return ProgressEntry.objects.filter(job__consultation=consultation)


def status_of(consultation: Consultation) -> dict[int, Status]:
    """For every job, by its number."""
    jobs = dict(consultation.jobs.values_list("pk", "number"))
    statuses = dict.fromkeys(jobs.values(), Status())
    for entry in entries_of(consultation).defer("note"):
        statuses[jobs[entry.job_id]] = statuses[jobs[entry.job_id]].after(entry)
    return statuses


def today_in(consultation: Consultation) -> date:
    return timezone.localdate(timezone=consultation.zone)
