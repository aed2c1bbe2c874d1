"""Whether some worker is alive. Times are the database's, so that machines need not agree on the clock."""

from datetime import timedelta

from django.db.models.functions import Now
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from collective.models import ONLY_ROW, Installation
from collective.operations.logs import DATABASE_AWAY

BEAT = timedelta(seconds=5)
SILENCE = timedelta(seconds=30)


def beat() -> None:
    if not _seen_within(BEAT):
        Installation.objects.update_or_create(pk=ONLY_ROW, defaults={"worker_seen_at": Now()})


def worker_is_down() -> bool:
    return not _seen_within(SILENCE)


def _seen_within(span: timedelta) -> bool:
    return Installation.objects.filter(worker_seen_at__gt=Now() - span).exists()


@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """A load balancer adds `?worker=optional`: people can vote without a worker."""
    try:
        parts = {"database": "ok", "worker": "down" if worker_is_down() else "ok"}
    except DATABASE_AWAY:
        parts = {"database": "down", "worker": "unknown"}
    needed = "database" if request.GET.get("worker") == "optional" else "worker"
    return JsonResponse(parts, status=200 if parts[needed] == "ok" else 503)
