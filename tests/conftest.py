import math
import time
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from django.utils import timezone, translation

from tests import making

pytest_plugins = ["tests.browsing"]


@pytest.fixture(autouse=True)
def _english():
    """A request leaves its language active in the thread that made it."""
    yield
    translation.deactivate()


@pytest.fixture(autouse=True)
def throttle_clock(monkeypatch):
    """It stands still, because rate limits start afresh every ten minutes, which may fall inside any test."""
    clock = SimpleNamespace(seconds=time.time(), time=lambda: clock.seconds)
    monkeypatch.setattr("collective.web.throttling.time", clock)
    return clock


@pytest.fixture(autouse=True)
def _unhurried_worker(monkeypatch):
    """How much one run of the worker gets done must not depend on the machine's speed."""
    monkeypatch.setattr("ballots.voters.email.mailing.SECONDS_PER_TURN", math.inf)


@pytest.fixture
def one_day(monkeypatch):
    """Progress and re-plans change at midnight, and again as the works recede into the past."""
    since = timezone.now() - datetime(2026, 6, 15, 10, tzinfo=UTC)
    monkeypatch.setattr(timezone, "now", lambda: datetime.now(UTC) - since)


@pytest.fixture
def owner(db):
    return making.organizer()


@pytest.fixture
def draft(owner):
    return making.draft(owner)


@pytest.fixture
def opened(owner):
    return making.opened(owner)


@pytest.fixture
def owner_client(client, owner):
    return making.signed_in(owner, client)
