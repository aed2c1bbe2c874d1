from django.contrib.auth.models import User
from django.db import models

from ballots.models.consultation import Consultation
from ballots.models.team import Role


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
