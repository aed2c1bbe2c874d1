"""What holds for every call: tokens, errors, paging and throttling."""

import re

import pytest
from django.db import OperationalError
from django.urls import reverse

from collective.api import schedules, tokens
from collective.api.models import Token
from collective.scheduling.rules import listed_rules
from tests import making
from tests.api.calling import Caller, at


def test_a_token_is_shown_once_stored_hashed_and_dead_once_revoked(owner_client, anyone, draft):
    page = owner_client.post(reverse("api-tokens"), {"name": "Town site"}).text
    secret = re.search(r'id="new-token" value="(\w+)"', page)[1]
    bearer = {"headers": {"Authorization": f"Bearer {secret}"}}

    assert anyone("GET", at(draft), **bearer).status_code == 200
    assert secret not in str(Token.objects.values().get())
    page = owner_client.get(reverse("api-tokens")).text
    assert "Last used on" in page and secret not in page

    revoke = reverse("revoke-api-token", args=[Token.objects.get().pk])
    assert making.signed_in(making.organizer()).post(revoke).status_code == 404
    assert anyone("GET", at(draft), **bearer).status_code == 200
    owner_client.post(revoke)
    assert anyone.refusal("GET", "rules/", **bearer) == (401, "not_authenticated")


def test_the_number_of_tokens_is_bounded(owner_client, monkeypatch):
    monkeypatch.setattr(tokens, "MAX_TOKENS", 1)
    owner_client.post(reverse("api-tokens"), {"name": "First"})

    assert "Revoke one first" in owner_client.post(reverse("api-tokens"), {"name": "Second"}).text
    assert Token.objects.count() == 1


def test_neither_a_disabled_account_nor_a_session_gets_in(api, owner, owner_client):
    assert owner_client.post("/api/v1/consultations/").headers["WWW-Authenticate"] == "Bearer"
    owner.is_active = False
    owner.save()
    assert api.refusal("GET", "rules/") == (401, "not_authenticated")


@pytest.mark.parametrize(
    ("method", "url", "body", "expected"),
    [
        ("POST", "nowhere/", None, (404, "not_found")),
        ("POST", "consultations", None, (404, "not_found")),
        ("GET", "consultations/%00/", None, (404, "not_found")),
        ("GET", "rules/?page=" + "9" * 30, None, (404, "not_found")),
        ("GET", "consultations/?state=%00", None, (400, "invalid")),
        ("PUT", "rules/", None, (405, "method_not_allowed")),
        ("OPTIONS", "rules/", None, (405, "method_not_allowed")),
        ("POST", "reference/", None, (405, "method_not_allowed")),
        ("POST", "consultations/", "{", (400, "malformed")),
        ("POST", "consultations/", "[]", (400, "malformed")),
        ("POST", "consultations/", b"\xff", (400, "malformed")),
        ("POST", "consultations/", '{"kind": "\\ud800"}', (400, "malformed")),
        ("POST", "consultations/", '{"min_ranked": 1e999}', (400, "malformed")),
        pytest.param("POST", "consultations/", "[" * 100_000, (400, "malformed"), id="deep"),
        pytest.param("POST", "consultations/", " " * 3_000_000, (413, "too_large"), id="large"),
        ("POST", "consultations/", {"title": "a\0"}, (400, "invalid")),
        ("POST", "consultations/", {"title": "a", "min_ranked": 10**30}, (400, "invalid")),
        (
            "POST",
            "consultations/",
            {"title": "a", "closes_at": "9999-12-31T23:59:59-23:00"},
            (400, "invalid"),
        ),
    ],
)
def test_every_error_has_the_one_shape(api, method, url, body, expected):
    assert api.refusal(method, url, body, headers={"Accept": "text/html"}) == expected


def test_a_form_in_place_of_json_is_told_what_to_send(api, draft):
    form = {"content_type": "application/x-www-form-urlencoded"}

    assert api.refusal("POST", "consultations/", "title=a", **form) == (415, "unsupported_media_type")
    assert (
        api.refusal("POST", at(draft, "imports/"), "x", content_type="multipart/form-data")[1] == "malformed"
    )


@pytest.mark.parametrize(
    ("fault", "expected"), [(KeyError, (500, "server_error")), (OperationalError, (503, "unavailable"))]
)
def test_our_own_faults_have_the_shape_too(anyone, monkeypatch, fault, expected):
    def fail():
        raise fault

    monkeypatch.setattr(schedules, "listed_rules", fail)
    anyone.client.raise_request_exception = False

    assert anyone.refusal("GET", "rules/") == expected


@pytest.mark.parametrize(
    "wrong",
    [{"closes": "soon"}, {"closes_at": "2199-01-01T12:00"}, {"closed_dates": ["x"]}, {"time_zone": "Mars"}],
)
def test_an_error_names_the_field_at_fault(api, wrong):
    error = api("POST", "consultations/", {"title": "Works"} | wrong).json()

    assert list(error["fields"]) == list(wrong)
    assert all(type(message) is str for messages in error["fields"].values() for message in messages)


def test_following_next_gives_a_whole_list(anyone):
    url, ids = "rules/?page_size=7", []
    while url:
        page = anyone.ok("GET", url.rpartition("/api/v1/")[2])
        assert len(page["results"]) <= 7
        url, ids = page["next"], ids + [rule["id"] for rule in page["results"]]

    assert ids == [rule.id for rule in listed_rules()]


def test_requests_are_limited_by_account_or_else_by_ip(api, anyone, owner, settings):
    settings.API_REQUESTS = 2

    assert [anyone("GET", "").status_code for _ in range(3)] == [200, 200, 429]
    assert anyone("GET", "", REMOTE_ADDR="192.0.2.1").status_code == 200
    assert [caller("GET", "").status_code for caller in (api, Caller(owner), api)] == [200, 200, 429]
    assert api.refusal("GET", "") == (429, "throttled")
    assert 1 <= int(api("GET", "")["Retry-After"]) <= 600
