from django.conf import settings
from django.db import models
from django.utils import timezone

from ballots.models.consultation import Consultation
from collective.background.leases import Leased


class ImportStage(models.TextChoices):
    ARRIVING = "arriving"
    READING = "reading"
    ASKING = "asking"
    REFUSED = "refused"
    READY = "ready"


class BallotFiles(models.QuerySet["BallotFile"]):
    def brief(self) -> "BallotFiles":
        """For lists: the files that have arrived whole, without their bulky fields."""
        return self.exclude(stage=ImportStage.ARRIVING).defer("places", "counts", "skipped")


class BallotFile(Leased):
    """Imported ballots. One row holds them all, so an import counts whole or not at all."""

    consultation = models.ForeignKey(Consultation, models.CASCADE, related_name="ballot_files")
    name = models.CharField(max_length=200, blank=True)
    entered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    entered_at = models.DateTimeField(default=timezone.now)
    language = models.CharField(max_length=10, default="en")  # of the reader's messages, which quote the file

    stage = models.CharField(max_length=10, choices=ImportStage, default=ImportStage.READY, db_index=True)
    stage_since = models.DateTimeField(default=timezone.now)
    progress = models.PositiveSmallIntegerField(default=0)  # per cent
    question = models.JSONField(null=True)  # see AmbiguityError and ColumnsUnclear
    answers = models.JSONField(default=dict)
    refusal = models.TextField(blank=True)

    counted = models.BooleanField(default=False)
    voters = models.PositiveIntegerField(default=0)
    file_digest = models.CharField(max_length=64, blank=True)
    ballots_digest = models.CharField(max_length=64, blank=True)
    reading = models.JSONField(default=dict)  # how the file was understood: see `ballots.imports.tasks`
    skipped = models.JSONField(default=list)  # [cause, row numbers] pairs
    counts = models.BinaryField(default=bytes)  # one little-endian 32-bit count per ballot in `places`
    places = models.BinaryField(default=bytes)  # one byte per job, ballot after ballot, sorted by content

    objects = BallotFiles.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def status(self) -> str:
        return "counted" if self.counted else self.stage

    def repeats(self) -> "BallotFile | None":
        """A counted file of this consultation with the same bytes or the same ballots."""
        same = models.Q(file_digest=self.file_digest) | models.Q(ballots_digest=self.ballots_digest)
        return BallotFile.objects.brief().filter(same, consultation=self.consultation, counted=True).first()


class UploadPart(models.Model):
    """A piece of a file that is still to be read. Small pieces keep every write short, so voting goes on."""

    file = models.ForeignKey(BallotFile, models.CASCADE, related_name="upload")
    data = models.BinaryField()

    def __str__(self) -> str:
        return f"upload part {self.pk}"
