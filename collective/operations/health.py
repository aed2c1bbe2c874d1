"""Whether ballots can be stored, and some worker is alive.

Times are the database's, so that machines need not agree on the clock.
"""

import threading
from datetime import timedelta

from django.db.models.functions import Now
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from collective.models import ONLY_ROW, Installation
from collective.operations import pool
from collective.operations.faults import Fault
from collective.operations.probe import Probe

BEAT = timedelta(seconds=5)
SILENCE = timedelta(seconds=30)

_starting = threading.Lock()
_latest: Probe | None = None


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
    fault, is_down = _probe().outcome()
    if not fault and pool.standstill() > SILENCE.total_seconds():
        # New connections work, but those that ballots use are stuck.
        fault = Fault.NO_ANSWER
    if fault:
        cause = {} if fault == Fault.AWAY else {"cause": fault.value}
        return JsonResponse({"database": "down", "worker": "unknown"} | cause, status=503)
    is_well = not is_down or request.GET.get("worker") == "optional"
    return JsonResponse(
        {"database": "ok", "worker": "down" if is_down else "ok"}, status=200 if is_well else 503
    )


def _probe() -> Probe:
    """All callers share one, so that asking often costs the database no more."""
    global _latest
    with _starting:
        if _latest is None or _latest.is_stale():
            _latest = Probe(worker_is_down)
            _latest.start()
        return _latest
