from django.db import models

from ballots.models.consultation import Consultation


class IrregularSheet(models.Model):
    """A paper ballot that does not meet the vote's demands. Unless it is spoilt, it has a `Ballot` too."""

    consultation = models.ForeignKey(Consultation, models.PROTECT, related_name="irregular_sheets")
    sheet = models.PositiveIntegerField()
    spoilt = models.BooleanField()
    key_hash = models.CharField(max_length=64)  # tells a double click from another sheet of this number

    class Meta:
        constraints = [models.UniqueConstraint(fields=["consultation", "sheet"], name="one_ruling_per_sheet")]

    def __str__(self) -> str:
        return f"sheet {self.sheet}"
