"""Nothing joins a voter to a ballot: swap who cast which, and when, and nothing kept or shown changes."""

import logging
import re
from datetime import timedelta
from itertools import chain

import pytest
from django.apps import apps
from django.core import mail
from django.db import transaction
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from ballots import keys
from ballots.models import Ballot, Credential
from ballots.setup.lifecycle.actions import close_consultation
from ballots.voters.email.actions import add_voters
from results.counting.actions import publish_result
from tests import making
from tests.ballots.visiting import send_ballot
from tests.results.routes import RESULTS

ADDRESSES = [f"resident{number}@example.org" for number in range(4)]
ORDERS = [[1, 2, 3], [3, 2, 1], [2, 3, 1], [3, 1, 2]]
TEAM_PAGES = ["manage", "turnout", "log", "voters", "delivery", "paper", "imports", "team"]
# A workbook is a zip file that notes when it was written. The CSV has the same cells.
RESULT_PAGES = [name for name in RESULTS if name not in ("schedule-xlsx", "schedule-xml")]
_FRESH_EACH_TIME = re.compile(r'name="(csrfmiddlewaretoken|form_key)" value="\w+"')


def tables():
    """Every row, without the generated ids and the solver's running time."""
    rows = {}
    for model in apps.get_models():
        fields = [field.attname for field in model._meta.fields]
        kept = [
            name for name in fields if name not in ("id", "result_id", "downloads_id", "seal_id", "seconds")
        ]
        rows[model.__name__] = sorted(map(repr, model.objects.values_list(*kept)))
    return rows


def pages(client, consultation, names):
    responses = {name: client.get(reverse(name, args=[consultation.slug])) for name in names}
    assert {response.status_code for response in responses.values()} == {200}
    return {name: _FRESH_EACH_TIME.sub("", page.getvalue().decode()) for name, page in responses.items()}


@pytest.fixture
def clock(monkeypatch):
    clock = [timezone.now() + timedelta(minutes=1)]
    monkeypatch.setattr(timezone, "now", lambda: clock[0])
    # The worker's heartbeat goes by the database's clock.
    for span in ("BEAT", "SILENCE"):
        monkeypatch.setattr(f"collective.operations.health.{span}", timedelta(days=1))
    return clock


@pytest.mark.slow
@pytest.mark.parametrize(
    ("chosen", "result_pages"),
    [({}, RESULT_PAGES), ({"kind": "events", "unit": "minutes"}, [*RESULT_PAGES, "schedule-xml"])],
    ids=["works", "events"],
)
def test_no_table_page_export_or_log_line_tells_who_cast_which_ballot(
    owner, owner_client, clock, caplog, chosen, result_pages
):
    consultation = making.opened(owner, access="email", **chosen)
    add_voters(consultation, owner, "\n".join(ADDRESSES))
    making.run_worker()
    codes = {message.to[0]: re.search(r"code=(\w+)", message.body)[1] for message in mail.outbox}
    ballots = [(keys.new_key(), order) for order in ORDERS]
    start = clock[0]
    caplog.set_level(logging.INFO)

    def all_that_is_left(addresses, ballots):
        with transaction.atomic():
            for minute, (address, (key, order)) in enumerate(zip(addresses, ballots, strict=True)):
                clock[0] = start + timedelta(minutes=minute)
                browser = Client(REMOTE_ADDR=f"192.0.2.{ADDRESSES.index(address)}")
                receipt = send_ballot(browser, consultation, order, f"?code={codes[address]}", key=key)
                assert "Your ballot is in" in receipt.text
            while_open = tables(), pages(owner_client, consultation, TEAM_PAGES)
            close_consultation(consultation, owner)
            making.run_worker()
            publish_result(consultation, owner)
            published = tables(), pages(owner_client, consultation, TEAM_PAGES + result_pages)
            transaction.set_rollback(True)
        consultation.refresh_from_db()
        return while_open, published

    one_way = all_that_is_left(ADDRESSES, ballots)
    another_way = all_that_is_left(ADDRESSES[1:] + ADDRESSES[:1], ballots[::-1])
    for one, another in zip(chain(*one_way), chain(*another_way), strict=True):
        assert [name for name in one if one[name] != another[name]] == []

    secrets = [*codes.values(), *(key for key, _order in ballots), "192.0.2."]
    trackers = [keys.tracker_for(consultation.pk, key) for key, _order in ballots]
    assert [secret for secret in secrets if secret in repr(one_way)] == []
    assert [word for word in secrets + trackers + ADDRESSES if word in caplog.text] == []


def test_a_ballot_and_a_credential_have_no_key_between_them_and_no_time():
    assert {field.name for field in Ballot._meta.get_fields(include_hidden=True)} == {
        *("id", "consultation", "places", "key_hash", "tracker", "sheet")
    }
    assert {field.name for field in Credential._meta.fields} == {
        *("id", "consultation", "batch", "code_hash", "used")
    }
