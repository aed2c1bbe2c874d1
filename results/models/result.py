import uuid

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils.translation import gettext_lazy as _

from ballots.models import Consultation, Job
from ballots.models.consultation import JOB_LIMITS
from ballots.plans.timetable import Timetable
from collective.background.leases import Leased
from collective.scheduling.confirm import Confirmation, Reason, Verdict


class CountStage(models.TextChoices):
    WAITING = "waiting", _("Waiting to start")
    READING = "reading", _("Reading the ballots")
    SOLVING = "solving", _("Working out the schedule")
    CONFIRMING = "confirming", _("Checking it with a second calculation")
    READY = "ready", _("The count is finished.")
    NO_BALLOTS = "no_ballots", _("No ballots were cast, so there is no schedule.")
    REFUSED = (
        "refused",
        _("The chosen rule could not count these ballots: it needs complete ones, or more time."),
    )
    FAILED = "failed", _("The count stopped with an error, and so did two more tries. No ballot is lost.")


COUNTING = (CountStage.WAITING, CountStage.READING, CountStage.SOLVING, CountStage.CONFIRMING)


class Count(Leased):
    """A schedule that the worker solves and confirms."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    stage = models.CharField(max_length=12, choices=CountStage, default=CountStage.WAITING, db_index=True)
    publishes_itself = models.BooleanField(default=False)  # the demo has no one to press the button
    # Parts of the bundle as they stood at the count, so that correcting a name cannot change the digest.
    frozen_parts = models.JSONField(default=dict)

    voters = models.PositiveIntegerField(default=0)
    order = models.JSONField(default=list)  # job numbers
    # JSON keeps a whole number exact, and a norm a float. A direct rule has neither.
    objective = models.JSONField(null=True)
    bound = models.JSONField(null=True)
    status = models.CharField(max_length=10, blank=True)  # this and the next three are as in an Outcome
    tie_break_exact = models.BooleanField(default=False)
    engine = models.CharField(max_length=20, blank=True)
    seconds = models.FloatField(default=0)
    confirmation = models.CharField(max_length=20, blank=True)  # a Reason
    confirmation_engine = models.CharField(max_length=20, blank=True)

    class Meta:
        abstract = True

    @property
    def is_counting(self) -> bool:
        return self.stage in COUNTING

    @property
    def is_ready(self) -> bool:
        return self.stage == CountStage.READY

    @property
    def verdict(self) -> Verdict | None:
        return Confirmation(Reason(self.confirmation)).verdict if self.confirmation else None

    @property
    def confirmation_in_words(self) -> str:
        if self.confirmation == Reason.IMPROVED:
            return str(_("The first calculation ran out of time, and a second one improved on it."))
        return Reason(self.confirmation).explanation

    @property
    def is_disputed(self) -> bool:
        return self.verdict == Verdict.DISAGREES

    @property
    def went_wrong(self) -> bool:
        return self.is_disputed or self.stage in (CountStage.REFUSED, CountStage.FAILED)

    @property
    def steps(self) -> list[tuple[str, bool, bool]]:
        """While it is counted: each stage's label, whether it is over, and whether it is under way."""
        now = COUNTING.index(CountStage(self.stage))
        return [(str(stage.label), step < now, step == now) for step, stage in enumerate(COUNTING)]


class Result(Count):
    """The official result. When ballots change a new row replaces it, so a stale tally has nowhere to go."""

    consultation = models.OneToOneField(Consultation, models.CASCADE, related_name="result")
    # Each job's JOB_LIMITS as they were counted, so that no later change to a job can move a date.
    frozen_limits = models.JSONField(default=list, encoder=DjangoJSONEncoder)

    def __str__(self) -> str:
        return f"result of {self.consultation}"

    def freeze_limits(self) -> None:
        self.frozen_limits = list(self.consultation.jobs.values(*JOB_LIMITS))

    def jobs(self) -> list[Job]:
        """With today's wording and, once counted, the limits that were frozen. Never save them."""
        jobs = list(self.consultation.jobs.all())
        for job, limits in zip(jobs, self.frozen_limits, strict=False):
            for name, value in limits.items():
                setattr(job, name, Job._meta.get_field(name).to_python(value))  # type: ignore[union-attr]
        return jobs

    def timetable(self) -> Timetable:
        return Timetable(self.consultation, self.jobs(), self.order)


class Snapshot(models.Model):
    """The distinct ballots that were counted. They lie apart, so that reading a result stays cheap."""

    result = models.OneToOneField(Result, models.CASCADE, primary_key=True)
    places = models.BinaryField()  # one byte per job, ballot after ballot, sorted by content
    counts = models.BinaryField()  # this and `delays` hold one little-endian 32-bit number per ballot
    delays = models.BinaryField()

    def __str__(self) -> str:
        return f"snapshot {self.pk}"
