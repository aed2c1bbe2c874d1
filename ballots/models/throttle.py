from django.db import models


class Throttle(models.Model):
    """How often one source did one thing in one window of time. The key is a keyed hash, never an address."""

    key = models.CharField(max_length=64, primary_key=True)
    window = models.BigIntegerField()
    count = models.PositiveIntegerField()

    def __str__(self) -> str:
        return self.key
