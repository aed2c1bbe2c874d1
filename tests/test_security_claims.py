"""Those claims of docs/security.md that no feature's own tests make."""

import math
import re

from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import reverse

from ballots import keys
from collective.models import Throttle
from tests import making
from tests.ballots.visiting import send_ballot
from tests.operations.environments import PRODUCTION, settings_under
from tests.operations.servers import ROOT


def test_codes_and_keys_have_the_stated_bits():
    bits = [int(length * math.log2(len(keys.ALPHABET))) for length in (keys.CODE_LENGTH, keys.KEY_LENGTH)]
    assert "Codes have {} random bits and keys {}.".format(*bits) in (ROOT / "docs/security.md").read_text()


def test_pages_allow_nothing_inline_nothing_from_outside_and_no_frame(opened, owner_client):
    for name in ("consultation", "vote", "manage"):
        headers = owner_client.get(reverse(name, args=[opened.slug])).headers
        policy = dict(part.split(maxsplit=1) for part in headers["Content-Security-Policy"].split(";"))
        assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
        assert set(" ".join(policy.values()).split()) <= {"'none'", "'self'", "data:"}
        assert policy["script-src"] == "'self'" and headers["X-Frame-Options"] == "DENY"


def test_under_https_every_cookie_is_secure_and_browsers_keep_to_it(opened, settings, monkeypatch, tmp_path):
    for name, value in settings_under(monkeypatch, tmp_path, **PRODUCTION).items():
        if re.search("SECURE", name):
            setattr(settings, name, value)
    voter = Client(headers={"X-Forwarded-Proto": "https"})
    receipt = send_ballot(voter, opened, [1, 2, 3])
    assert opened.ballots.exists() and receipt["Strict-Transport-Security"].startswith("max-age=31536000")
    assert "ballot" in voter.cookies
    assert [name for name, cookie in voter.cookies.items() if cookie.value and not cookie["secure"]] == []


def test_a_voter_leaves_no_session_and_a_network_is_forgotten_in_ten_minutes(opened, throttle_clock):
    send_ballot(Client(REMOTE_ADDR="192.0.2.7"), opened, [1, 2, 3])
    assert not Session.objects.exists()
    assert Throttle.objects.exists() and "192.0.2" not in str(Throttle.objects.values())
    throttle_clock.seconds += 600
    making.run_worker()
    assert not Throttle.objects.exists()
