"""Files that are written once and downloaded often."""

from django.db import models

from collective.background.leases import Leased
from results.models.result import Result


class Downloads(Leased):
    result = models.OneToOneField(Result, models.CASCADE, primary_key=True)
    digest = models.CharField(max_length=64, blank=True)  # empty until every piece is stored
    files = models.JSONField(default=dict)  # by name, the fields of a `Packed`

    def __str__(self) -> str:
        return self.digest


class Piece(models.Model):
    """About a megabyte of a file, compressed, so that a download never holds the whole in memory."""

    downloads = models.ForeignKey(Downloads, models.CASCADE, related_name="pieces", db_index=False)
    file = models.CharField(max_length=10)
    number = models.PositiveIntegerField()
    deflated = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["downloads", "file", "number"], name="one_piece_per_number")
        ]

    def __str__(self) -> str:
        return f"{self.file} {self.number}"
