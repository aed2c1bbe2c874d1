from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from ballots.models import Job, Picture

MAX_NOTE = 1_000


class Event(models.TextChoices):
    STARTED = "started", pgettext_lazy("of an item", "Started")
    FINISHED = "finished", pgettext_lazy("of an item", "Finished")
    DELAYED = "delayed", pgettext_lazy("of an item", "Delayed")
    CANCELLED = "cancelled", pgettext_lazy("of an item", "Cancelled")
    NOT_STARTED = "not_started", pgettext_lazy("of an item", "Not started after all")


class ProgressEntry(models.Model):
    """One public report on a job. It is never changed: a later entry corrects it."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="progress")
    recorded_at = models.DateTimeField(auto_now_add=True)
    event = models.CharField(max_length=12, choices=Event)
    on = models.DateField(_("Date"))
    started_on = models.DateField(null=True)  # where a finish or a delay gives the start too
    expected_end = models.DateField(null=True)
    note = models.TextField(_("Note"), max_length=MAX_NOTE, blank=True)
    picture = models.OneToOneField(Picture, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.job}: {self.event}"
