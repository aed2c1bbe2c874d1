import uuid

from django.db import models

from ballots.models.consultation import Consultation


class Credential(models.Model):
    """The right to cast one ballot. It records that it was used, but not when or for which ballot."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    consultation = models.ForeignKey(Consultation, models.CASCADE, related_name="credentials")
    code_hash = models.CharField(max_length=64, unique=True)
    used = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"credential {self.pk}"
