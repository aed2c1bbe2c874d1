"""How far `ballots.voting.sealing` has come."""

from django.db import models

from ballots.models.consultation import Consultation
from collective.background.leases import Leased


class Seal(Leased):
    consultation = models.OneToOneField(Consultation, models.CASCADE, related_name="seal")
    sealed_in = models.CharField(max_length=10, blank=True)  # the state in which its rows were written anew

    def __str__(self) -> str:
        return f"seal {self.pk}"


class Compaction(Leased):
    """Stands for as long as deleted rows may linger in the database's files."""

    seal = models.ForeignKey(Seal, models.SET_NULL, null=True, related_name="compactions")

    def __str__(self) -> str:
        return f"compaction {self.pk}"
