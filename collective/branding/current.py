"""The branding as pages show it. Each process asks the database at most once every few seconds."""

import math
import time
from dataclasses import dataclass

from django.conf import settings
from django.urls import reverse

from collective.models import Branding


@dataclass(frozen=True)
class Look:
    name: str = ""
    logo_url: str = ""
    stylesheet_url: str = ""
    privacy_url: str = ""


_look, _read_at = Look(), -math.inf


def look() -> Look:
    if time.monotonic() - _read_at >= settings.FRESH_SECONDS:
        refresh()
    return _look


def last_look() -> Look:
    """For pages that must do without the database."""
    return _look


def refresh() -> None:
    global _look, _read_at
    row = Branding.objects.defer("logo").first() or Branding()
    _look = Look(
        row.name,
        row.logo_digest and reverse("branding-logo", args=[row.logo_digest]),
        row.accent and reverse("branding-colours", args=[row.accent[1:]]),
        row.privacy_url,
    )
    _read_at = time.monotonic()
