from typing import Any, NoReturn

from django.db import models

from ballots.models.consultation import Consultation
from ballots.models.team import Role


class AppendOnly(models.QuerySet["LogEntry"]):
    def update(self, **kwargs: Any) -> NoReturn:
        raise TypeError("The log is append-only.")

    def delete(self) -> NoReturn:
        raise TypeError("The log is append-only.")


class LogEntry(models.Model):
    """One action of the team. It becomes public, so it holds no email address and no ballot."""

    consultation = models.ForeignKey(Consultation, models.CASCADE, related_name="log")
    at = models.DateTimeField(auto_now_add=True)
    actor = models.CharField(max_length=150, blank=True)  # empty for what the clock did
    # Anyone can take any name, so the account's number says who it was. Release 1.0.0 kept only the name.
    account = models.PositiveIntegerField(null=True)
    role = models.CharField(max_length=10, choices=Role, blank=True)  # at the time
    action = models.CharField(max_length=40)
    details = models.JSONField(default=dict)

    objects = AppendOnly.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.action

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("The log is append-only.")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("The log is append-only.")
