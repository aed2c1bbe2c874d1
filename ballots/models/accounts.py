from django.contrib.auth.models import User
from django.db import models
from django.utils import timezone

from ballots.models.consultation import Consultation
from ballots.models.team import Role
from collective.background import Leased


class Invitation(models.Model):
    """A one-time link: into a consultation's team or, without a consultation, to become an organizer."""

    key_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    invited_by = models.ForeignKey(User, models.CASCADE, null=True, related_name="invitations")
    note = models.CharField(max_length=150, blank=True)  # whom it is meant for; never published
    consultation = models.ForeignKey(Consultation, models.CASCADE, null=True, related_name="invitations")
    role = models.CharField(max_length=10, choices=Role, blank=True)
    makes_administrator = models.BooleanField(default=False)
    is_first = models.BooleanField(default=False)  # void as soon as the site has an organizer

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"invitation {self.pk}"


class ResetMail(Leased):
    """A password-reset mail that the worker still has to send. Its link is made at that moment."""

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    language = models.CharField(max_length=10)
    attempts = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"reset mail {self.pk}"
