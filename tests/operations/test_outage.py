"""What people and logs are told when something is wrong."""

import logging
from datetime import timedelta
from unittest.mock import Mock, patch

import pytest
from django.conf import settings
from django.db import OperationalError, connection
from django.db.backends.utils import CursorWrapper
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from ballots import keys
from collective.background.queues import Queue
from collective.models import Installation
from collective.operations import health
from collective.operations.logs import Formatter
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways
from tests.operations.servers import hidden_fields

NOTICE = "The background worker is not running"


def database_away():
    return connection.execute_wrapper(Mock(side_effect=OperationalError("connection refused")))


def logged(caplog):
    return "\n".join(map(Formatter().format, caplog.records))


def test_health_and_the_organizers_notice_follow_the_heartbeat(owner_client):
    def state():
        answer = owner_client.get("/healthz")
        return answer.status_code, answer.json()["worker"], NOTICE in owner_client.get("/organize/").text

    assert state() == (503, "down", True)
    health.beat()
    assert state() == (200, "ok", False)
    Installation.objects.update(worker_seen_at=timezone.now() - health.SILENCE - timedelta(seconds=1))
    assert state() == (503, "down", True)
    assert owner_client.get("/healthz?worker=optional").status_code == 200
    # The probe has a connection of its own.
    with patch.object(CursorWrapper, "execute", side_effect=OperationalError("connection refused")):
        answer = owner_client.get("/healthz?worker=optional")
    assert (answer.status_code, answer.json()) == (503, {"database": "down", "worker": "unknown"})


@pytest.mark.parametrize("path", ["/", "/c/town-works/vote/", "/organize/", "/no-such-page/"])
def test_without_the_database_every_page_says_so(owner_client, path, caplog):
    owner_client.raise_request_exception = False
    with database_away():
        answer = owner_client.get(path)
    assert answer.status_code == 503
    assert "cannot reach its database" in answer.text
    assert answer["Retry-After"] == "10"
    assert "no-store" in answer["Cache-Control"]
    [line] = logged(caplog).splitlines()
    assert "503 on" in line


def test_without_the_database_the_api_answers_in_its_own_shape(db):
    client = Client(raise_request_exception=False)
    missing = client.get("/api/v1/consultations/missing/")
    with database_away():
        answer = client.get("/api/v1/consultations/missing/")
    assert (missing.status_code, answer.status_code) == (404, 503)
    assert answer.json().keys() == missing.json().keys()


def test_a_form_without_a_valid_token_gains_none_from_an_outage(opened):
    client = Client(enforce_csrf_checks=True, raise_request_exception=False)
    with database_away():
        answer = client.post(reverse("vote", args=[opened.slug]), {"key": keys.new_key(), "order": '"><b>'})
    assert [name for name, _value in hidden_fields(answer.text)] == ["key", "order"]
    assert "<b>" not in answer.text


def test_a_voter_sends_the_kept_order_with_one_tap(new_page, opened, monkeypatch):
    page = new_page(**PHONE)
    page.goto(reverse("vote", args=[opened.slug]))
    page.locator(".step.down").first.click()
    order = page.locator(".order-row .name").all_inner_texts()
    with monkeypatch.context() as outage:
        outage.setattr("ballots.voting.views.cast_ballot", Mock(side_effect=OperationalError))
        page.get_by_role("button", name="Send my ballot").click()
        page.get_by_text("We could not confirm your ballot").wait_for()
    assert accessibility_faults(page) == []
    assert not scrolls_sideways(page)
    page.get_by_role("button", name="Try again").click()
    page.wait_for_url("**/receipt/")
    assert [line.split("\n")[0] for line in page.locator(".job-list strong").all_inner_texts()] == order


def test_a_crash_is_logged_with_its_place_and_without_what_was_sent(opened, monkeypatch, caplog):
    def crash(consultation, key, order, address, code):
        try:
            int(key)
        except ValueError as error:
            raise KeyError(code) from error

    monkeypatch.setattr("ballots.voting.views.cast_ballot", crash)
    key, code = keys.new_key(), keys.new_key()[:12]
    fields = {"key": key, "code": code, "order": [1, 2, 3], "touched": "1"}
    answer = Client(raise_request_exception=False).post(f"/c/{opened.slug}/vote/?code={code}", fields)
    assert answer.status_code == 500
    log = logged(caplog)
    assert all(part in log for part in ("500 on /c/<slug:slug>/vote/", "in crash", "ValueError", "KeyError"))
    assert all(secret not in log for secret in (key, code, opened.slug))
    assert settings.LOGGING["formatters"]["plain"] == {"()": "collective.operations.logs.Formatter"}


def test_a_queue_that_cannot_be_reached_fails_no_request(tmp_path, caplog, settings):
    storage = {"storage_class": "huey.storage.SqliteStorage", "create_tables": False}
    settings.QUEUE_STORAGE = storage | {"filename": str(tmp_path / "missing/queue")}
    queue = Queue("lost", workers=1, niceness=0, timeout=1, max_tasks=1)
    queue.task()(logging.getLogger)()
    assert "a sweep will find it" in logged(caplog)
