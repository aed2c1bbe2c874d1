from django.db import models

from ballots.models.consultation import Consultation


class BallotFile(models.Model):
    """Imported ballots. One row holds them all, so an import counts whole or not at all."""

    consultation = models.ForeignKey(Consultation, models.CASCADE, related_name="ballot_files")
    counted = models.BooleanField(default=False)
    places = models.BinaryField(default=bytes)  # one byte per job, ballot after ballot, sorted by content
    counts = models.BinaryField(default=bytes)  # one little-endian 32-bit count per ballot in `places`

    def __str__(self) -> str:
        return f"ballot file {self.pk}"
