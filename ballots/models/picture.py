import uuid

from django.db import models
from django.urls import reverse

from ballots.models.consultation import Consultation, Job, Translated
from collective.formats.pictures import SIZES


class Use(models.TextChoices):
    COVER = "cover"
    MAP = "map"
    JOB = "job"
    PROGRESS = "progress"


class Picture(Translated, models.Model):
    """Its pixels never change, so browsers may keep them. A new upload is a new row."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    consultation = models.ForeignKey(Consultation, models.CASCADE, related_name="pictures")
    use = models.CharField(max_length=10, choices=Use)
    job = models.OneToOneField(Job, models.CASCADE, null=True, related_name="+")
    description = models.CharField(max_length=300, blank=True)  # for screen readers
    translations = models.JSONField(default=dict)  # as a job's
    width = models.PositiveSmallIntegerField()
    height = models.PositiveSmallIntegerField()

    def __str__(self) -> str:
        return self.description

    @property
    def urls(self) -> dict[str, str]:
        return {size: reverse("picture", args=[self.pk, size]) for size in SIZES}

    @property
    def srcset(self) -> str:
        longer = max(self.width, self.height)
        by_width = {self.width * min(SIZES[size], longer) // longer: url for size, url in self.urls.items()}
        return ", ".join(f"{url} {max(width, 1)}w" for width, url in by_width.items())


class PictureFile(models.Model):
    """The pixels lie apart, so that listing pictures stays cheap."""

    picture = models.ForeignKey(Picture, models.CASCADE, related_name="files")
    size = models.CharField(max_length=10)
    jpeg = models.BinaryField()

    def __str__(self) -> str:
        return self.size


class Pin(models.Model):
    """Where a job is on the consultation's map, in per cent from its top left corner."""

    job = models.OneToOneField(Job, models.CASCADE, primary_key=True, related_name="+")
    across = models.FloatField()
    down = models.FloatField()

    def __str__(self) -> str:
        return f"pin of {self.job}"
