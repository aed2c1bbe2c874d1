"""Whether some worker is alive. Times are the database's, so that machines need not agree on the clock."""

from datetime import timedelta

from django.db.models.functions import Now

from collective.models import ONLY_ROW, Installation

BEAT = timedelta(seconds=5)
SILENCE = timedelta(seconds=30)


def beat() -> None:
    if not _seen_within(BEAT):
        Installation.objects.update_or_create(pk=ONLY_ROW, defaults={"worker_seen_at": Now()})


def worker_is_down() -> bool:
    return not _seen_within(SILENCE)


def _seen_within(span: timedelta) -> bool:
    return Installation.objects.filter(worker_seen_at__gt=Now() - span).exists()
