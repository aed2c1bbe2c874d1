import uuid
from typing import Self

from django.db import models

from ballots import keys
from ballots.models.consultation import Consultation


class Ballot(models.Model):
    """One online or paper ballot. It has no time, address, account or credential, and must never get one."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    consultation = models.ForeignKey(Consultation, models.PROTECT, related_name="ballots", db_index=False)
    places = models.BinaryField()  # see collective.formats.places
    key_hash = models.CharField(max_length=64)
    tracker = models.CharField(max_length=keys.TRACKER_LENGTH)
    sheet = models.PositiveIntegerField(null=True)  # the number that a clerk writes on a paper ballot

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["consultation", "key_hash"], name="one_ballot_per_key"),
            models.UniqueConstraint(fields=["consultation", "tracker"], name="one_ballot_per_tracker"),
            models.UniqueConstraint(
                fields=["consultation", "sheet"],
                condition=models.Q(sheet__isnull=False),
                name="one_ballot_per_sheet",
            ),
        ]

    def __str__(self) -> str:
        return self.tracker

    @classmethod
    def for_key(cls, consultation: Consultation, key: str, places: bytes, sheet: int | None = None) -> Self:
        return cls(
            consultation=consultation,
            places=places,
            key_hash=keys.key_hash(consultation.pk, key),
            tracker=keys.tracker_for(consultation.pk, key),
            sheet=sheet,
        )
