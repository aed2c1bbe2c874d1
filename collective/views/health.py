from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from collective.logs import DATABASE_AWAY
from collective.operations.health import worker_is_down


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
