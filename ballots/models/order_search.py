from django.db import models

from ballots.models.consultation import Consultation
from collective.background.leases import Leased


class OrderSearch(Leased):
    """The worker's search for an order that keeps a draft's plan, where a quick attempt did not settle it."""

    consultation = models.OneToOneField(Consultation, models.CASCADE, related_name="+")
    question = models.JSONField()  # the durations, prerequisites and plan that it is about
    pending = models.BooleanField(default=True)
    # A finished search has one of these, or neither if its time ran out.
    order = models.JSONField(default=list)
    clash = models.JSONField(default=list)  # each limit as [kind, job, after]

    def __str__(self) -> str:
        return str(self.consultation_id)
