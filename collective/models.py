"""What is known of the installation as a whole. Each table has at most one row."""

from django.db import models

ONLY_ROW = 1


class Installation(models.Model):
    worker_seen_at = models.DateTimeField(null=True)
    key_fingerprint = models.CharField(max_length=64, blank=True)  # tells when machines differ in secret key

    def __str__(self) -> str:
        return "installation"


class Branding(models.Model):
    name = models.CharField(max_length=80, blank=True)
    accent = models.CharField(max_length=7, blank=True)  # as #rrggbb
    privacy_url = models.URLField(max_length=500, blank=True)
    logo = models.BinaryField(default=bytes)
    logo_type = models.CharField(max_length=20, blank=True)
    logo_digest = models.CharField(max_length=16, blank=True)

    def __str__(self) -> str:
        return self.name
