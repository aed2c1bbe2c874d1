"""Links that leave the site, on paper or by hand."""

from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest


def is_local(link: str) -> bool:
    """Whether the link works only on the machine that runs the site."""
    return urlsplit(link).hostname in ("localhost", "127.0.0.1", "::1", "0.0.0.0")


def full_link(request: HttpRequest, path: str) -> str:
    """On the site's public URL if it has one, even for an organizer who came in by another."""
    return request.build_absolute_uri(path) if is_local(settings.SITE_URL) else settings.SITE_URL + path
