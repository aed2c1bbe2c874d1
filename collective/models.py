"""What belongs to no consultation. `Throttle` and `ResetMail` share the migrations of `ballots`."""

from django.contrib.auth.models import User
from django.db import models
from django.utils import timezone

from collective.background.leases import Leased

ONLY_ROW = 1  # of `Installation` and `Branding`


class Installation(models.Model):
    worker_seen_at = models.DateTimeField(null=True)
    key_fingerprint = models.CharField(max_length=64, blank=True)  # tells when machines differ in secret key

    def __str__(self) -> str:
        return "installation"


class Branding(models.Model):
    name = models.CharField(max_length=80, blank=True)
    accent = models.CharField(max_length=7, blank=True)  # as #rrggbb
    privacy_url = models.URLField(max_length=500, blank=True)
    accessibility_contact = models.TextField(max_length=2_000, blank=True)
    logo = models.BinaryField(default=bytes)
    logo_type = models.CharField(max_length=20, blank=True)
    logo_digest = models.CharField(max_length=16, blank=True)

    def __str__(self) -> str:
        return self.name


class Throttle(models.Model):
    """How often one source did one thing in one window of time. The key is a keyed hash, never an IP."""

    key = models.CharField(max_length=64, primary_key=True)
    window = models.BigIntegerField()
    count = models.PositiveIntegerField()

    class Meta:
        app_label = "ballots"

    def __str__(self) -> str:
        return self.key


class ResetMail(Leased):
    """A password-reset mail that the worker still has to send. Its link is made at that moment."""

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    language = models.CharField(max_length=10)
    due_at = models.DateTimeField(default=timezone.now)

    class Meta:
        app_label = "ballots"

    def __str__(self) -> str:
        return f"reset mail {self.pk}"
