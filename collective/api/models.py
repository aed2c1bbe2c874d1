import uuid

from django.contrib.auth.models import User
from django.db import models

from collective.background.leases import Leased


class Token(models.Model):
    """Lets a program act as its user. Only a hash of the secret is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=100)
    secret_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used = models.DateField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


class SolveStage(models.TextChoices):
    SOLVING = "solving"
    READY = "ready"
    FAILED = "failed"


class PostedProfile(Leased):
    """Durations and ballots sent for a schedule, outside any consultation."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(User, models.CASCADE, related_name="posted_profiles")
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
    language = models.CharField(max_length=10)
    stage = models.CharField(max_length=10, choices=SolveStage, default=SolveStage.SOLVING, db_index=True)
    outcome = models.JSONField(null=True)
    detail = models.TextField(blank=True)
    question = models.JSONField(null=True)  # what was posted, until it is answered

    max_attempts = 2

    def __str__(self) -> str:
        return f"posted profile {self.pk}"
