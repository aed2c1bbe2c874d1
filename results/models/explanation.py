"""What the worker finds out about a result."""

from django.db import models

from collective.background.leases import Leased
from results.models.result import Result


class Topic(models.TextChoices):
    CROWD = "crowd"
    RULE = "rule"  # its subject is a rule's id
    EQUAL_DURATIONS = "equal"
    FIRST = "first"  # a job's number
    LIMIT = "limit"  # as `limits_of` names it
    STABILITY = "firmness", "Firmness"
    DURATION = "duration"  # "number:duration", which an organizer asked for


class Explanation(Leased):
    """One explanation of a result, such as the best schedule that starts with job 3."""

    result = models.ForeignKey(Result, models.CASCADE, related_name="explanations", db_index=False)
    topic = models.CharField(max_length=12, choices=Topic)
    subject = models.CharField(max_length=40, blank=True)
    pending = models.BooleanField(default=True)
    findings = models.JSONField(null=True)  # still None once it is no longer pending: it could not be done

    class Meta:
        db_table = "results_extra"
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["result", "topic", "subject"], name="one_of_each_extra")
        ]
        indexes = [models.Index(fields=["id"], condition=models.Q(pending=True), name="pending_extras")]

    def __str__(self) -> str:
        return f"{self.topic} {self.subject}"
