"""Schedules for the work that is left, by the ballots and the rule of a published result."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from ballots.models import JOB_DATES, Consultation, Job
from ballots.models.fields import LocalMomentField
from results.models.result import Count, CountStage, Result

MAX_REASON = 2_000
# What a re-plan can change in a job.
REVISED_FIELDS = ("duration", "price", *JOB_DATES)
# And in a consultation. The kind of budget stays.
REVISED_MEANS = ("crews", "crew_kinds", "budget", "budget_by_year", "end_date")


class JobStatus(models.TextChoices):
    PLANNED = "planned", pgettext_lazy("of an item", "Planned")
    RUNNING = "running", pgettext_lazy("of an item", "Under way")
    FINISHED = "finished", pgettext_lazy("of an item", "Finished")
    CANCELLED = "cancelled", pgettext_lazy("of an item", "Cancelled")


class Revisions(models.Manager["Revision"]):
    def published(self) -> models.QuerySet["Revision"]:
        return self.exclude(number=None).order_by("number")

    def in_force(self) -> "Revision | None":
        return self.published().last()


class Revision(Count):
    """Until it is published and gets its number it is a *try*, which only owners see.

    Its `order` is always the rule's. Once published, nothing in it changes.
    """

    result = models.ForeignKey(Result, models.CASCADE, related_name="revisions")
    asked_at = models.DateTimeField(auto_now_add=True)
    language = models.CharField(max_length=10)
    # What it was worked out from: the number of the revision then in force, or 0, and a hash of the progress.
    follows = models.PositiveSmallIntegerField()
    progress_hash = models.CharField(max_length=64)

    start = LocalMomentField()
    crews = models.PositiveSmallIntegerField()
    crew_kinds = models.JSONField(default=list)  # the consultation's, perhaps with other counts
    end_date = models.DateField(null=True)
    budget = models.PositiveBigIntegerField(null=True)
    budget_by_year = models.JSONField(default=list)
    in_hand = models.PositiveBigIntegerField(null=True)
    council_order = models.JSONField(default=list)  # empty if the rule's schedule is adopted

    refusal = models.TextField(blank=True)  # why the worker could not count it, in `language`
    cost = models.JSONField(null=True)  # of the council's order, as far as it may be shown

    number = models.PositiveSmallIntegerField(null=True)
    reason = models.TextField(blank=True)
    published_at = models.DateTimeField(null=True)

    objects = Revisions()

    class Meta:
        ordering = ["asked_at"]
        constraints = [models.UniqueConstraint(fields=["result", "number"], name="one_revision_per_number")]

    def __str__(self) -> str:
        return f"revision {self.number or self.pk} of {self.consultation}"

    def get_absolute_url(self) -> str:
        if self.number:
            return reverse("revision", args=[self.consultation.slug, self.number])
        return reverse("replan-try", args=[self.consultation.slug, self.pk])

    @property
    def consultation(self) -> Consultation:
        return self.result.consultation

    @property
    def is_councils(self) -> bool:
        return bool(self.council_order)

    @property
    def stage_in_words(self) -> str:
        if self.stage == CountStage.NO_BALLOTS and not self.consultation.ballots_public:
            return _("Too few ballots rank the items that are left: a schedule could give their order away.")
        if self.stage == CountStage.NO_BALLOTS:
            return _("No ballot ranks any of the items that are left, so the rule gives no schedule.")
        return self.refusal or self.get_stage_display()


class RevisedJob(models.Model):
    """A job as one revision sees it. The duration of one that is running is the time that it still needs."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="jobs")
    job = models.ForeignKey(Job, models.CASCADE, related_name="+")
    status = models.CharField(max_length=10, choices=JobStatus, db_column="standing")
    duration = models.PositiveIntegerField()
    price = models.PositiveBigIntegerField(null=True)
    not_before = LocalMomentField(null=True)
    must_end_by = LocalMomentField(null=True)
    fixed_start = LocalMomentField(null=True)
    # These three are as the result has them: a re-plan cannot change them.
    splittable = models.BooleanField(null=True)
    crew_kind = models.TextField(blank=True, default="")
    apart = models.JSONField(default=list)
    # Where a struck job lies on the calendar, unless it was left out, and when a running one began.
    starts = LocalMomentField(null=True)
    ends = LocalMomentField(null=True)

    class Meta:
        ordering = ["job__number"]
        constraints = [
            models.UniqueConstraint(fields=["revision", "job"], name="one_of_each_job_per_revision")
        ]

    def __str__(self) -> str:
        return f"{self.job}: {self.status}"

    @property
    def is_left(self) -> bool:
        return self.status in (JobStatus.PLANNED, JobStatus.RUNNING)
