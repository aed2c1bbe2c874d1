from typing import Any

from django.conf import settings
from django.http import HttpRequest

from collective.branding.current import look
from collective.operations.health import worker_is_down


def site(request: HttpRequest) -> dict[str, Any]:
    # Templates call a function only where they use it, so voters' pages do not ask after the worker.
    return {
        "worker_is_down": worker_is_down,
        "branding": look(),
        "site_languages": settings.LANGUAGES,
    }
