from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from tests.results import counting

# From 6 January 2025, in weeks: Tunnel to 23 February, Bridge to 30 March, Park to 6 April, School to
# 27 April, and Pool to 25 May.
START = date(2025, 1, 6)


@pytest.fixture(autouse=True)
def _one_day(monkeypatch):
    """What these pages say changes at midnight, and again as the works recede into the past."""
    since = timezone.now() - datetime(2026, 6, 15, 10, tzinfo=UTC)
    monkeypatch.setattr(timezone, "now", lambda: datetime.now(UTC) - since)


@pytest.fixture
def works(owner):
    return counting.published(owner, [[1, 2, 3, 4, 5]], explained=False, start_date=START)
