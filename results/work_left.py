"""A revision's inputs as a consultation of their own, which the usual planning and placing can take."""

from collections.abc import Sequence
from copy import copy
from datetime import datetime
from functools import cached_property

from ballots.models import Job
from ballots.models.consultation import JOB_LIMITS
from ballots.plans.planning import Planned, plan_of
from ballots.plans.timetable import Timetable
from collective.formats.lists.sharing import word_key
from collective.recount.remainder import remaining_prerequisites
from results.models import REVISED_MEANS, JobStatus, RevisedJob, Revision


class WorkLeft:
    """`consultation` and `jobs` are changed copies: never save them."""

    def __init__(self, revision: Revision, items: Sequence[RevisedJob] | None = None) -> None:
        self.revision = revision
        self.items = list(items or revision.jobs.select_related("job"))
        self.jobs = [revised_job(item) for item in self.items if item.is_left]
        self.running = self.numbers(JobStatus.RUNNING)
        original, start = revision.consultation, revision.start
        self.consultation = consultation = copy(original)
        for name in REVISED_MEANS:
            setattr(consultation, name, getattr(revision, name))
        consultation.budget_starts = original.first_payday
        consultation.start_date = start
        if isinstance(start, datetime):
            consultation.start_date, consultation.start_time = start.date(), start.time()
        left = [job.number for job in self.jobs]
        consultation.before = remaining_prerequisites(len(self.items), original.before, left, self.running)

    def numbers(self, status: JobStatus) -> list[int]:
        return [item.job.number for item in self.items if item.status == status]

    @cached_property
    def planned(self) -> Planned:
        jobs = [copy(job) for job in self.jobs]
        held: set[str] = set()
        for job in sorted(jobs, key=lambda job: -job.duration):
            if job.number in self.running:
                # It was paid for when it started, and goes on whatever break comes.
                job.price, job.splittable = None, True
                # Two that share a word may have begun all the same. The longer one keeps the others waiting.
                job.apart = [word for word in job.apart if word_key(word) not in held]
                held.update(map(word_key, job.apart))
        return plan_of(self.consultation, jobs, self.revision.in_hand, self.running)

    @property
    def movable(self) -> list[Job]:
        """The jobs that an order decides on."""
        return [job for job in self.jobs if job.number not in self.planned.plan.fixed]

    def timetable(self, order: Sequence[int]) -> Timetable:
        return Timetable(self.consultation, self.jobs, order, self.planned)


def revised_job(item: RevisedJob) -> Job:
    job = copy(item.job)
    for field in JOB_LIMITS:
        setattr(job, field, getattr(item, field))
    return job
