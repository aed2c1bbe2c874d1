import uuid

from django.db import models
from django.utils.translation import gettext_lazy as _

from ballots.models import Consultation
from collective.background import Leased
from collective.scheduling.confirm import Confirmation, Reason, Verdict


class Stage(models.TextChoices):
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


COUNTING = (Stage.WAITING, Stage.READING, Stage.SOLVING, Stage.CONFIRMING)
ATTEMPTS = 3


class Result(Leased):
    """The official result. When ballots change a new row replaces it, so a stale tally has nowhere to go."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    consultation = models.OneToOneField(Consultation, models.CASCADE, related_name="result")
    stage = models.CharField(max_length=12, choices=Stage, default=Stage.WAITING, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    publishes_itself = models.BooleanField(default=False)  # the demo has no one to press the button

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

    def __str__(self) -> str:
        return f"result of {self.consultation}"

    @property
    def is_counting(self) -> bool:
        return self.stage in COUNTING

    @property
    def is_ready(self) -> bool:
        return self.stage == Stage.READY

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
        return self.is_disputed or self.stage in (Stage.REFUSED, Stage.FAILED)

    @property
    def steps(self) -> list[tuple[str, bool, bool]]:
        """While it is counted: each stage's label, whether it is over, and whether it is under way."""
        now = COUNTING.index(Stage(self.stage))
        return [(str(stage.label), step < now, step == now) for step, stage in enumerate(COUNTING)]


class Snapshot(models.Model):
    """The distinct ballots that were counted. They lie apart, so that reading a result stays cheap."""

    result = models.OneToOneField(Result, models.CASCADE, primary_key=True)
    places = models.BinaryField()  # one byte per job, ballot after ballot, sorted by content
    counts = models.BinaryField()  # this and `delays` hold one little-endian 32-bit number per ballot
    delays = models.BinaryField()

    def __str__(self) -> str:
        return f"snapshot {self.pk}"


class Topic(models.TextChoices):
    CROWD = "crowd"
    RULE = "rule"  # its subject is a rule's id
    EQUAL_DURATIONS = "equal"
    FIRST = "first"  # a job's number
    FIRMNESS = "firmness"
    DURATION = "duration"  # "number:duration", which an organizer asked for


class Extra(Leased):
    """One explanation of a result, such as the best schedule that starts with job 3."""

    result = models.ForeignKey(Result, models.CASCADE, related_name="extras", db_index=False)
    topic = models.CharField(max_length=12, choices=Topic)
    subject = models.CharField(max_length=40, blank=True)
    pending = models.BooleanField(default=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    findings = models.JSONField(null=True)  # still None once it is no longer pending: it could not be done

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["result", "topic", "subject"], name="one_of_each_extra")
        ]
        indexes = [models.Index(fields=["id"], condition=models.Q(pending=True), name="pending_extras")]

    def __str__(self) -> str:
        return f"{self.topic} {self.subject}"
