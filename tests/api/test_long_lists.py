"""A list is measured before its entries are read."""

import json
from unittest.mock import Mock

import pytest
from rest_framework import serializers

from ballots.models import Ballot
from collective.api.models import PostedProfile
from collective.limits import MAX_JOBS
from tests import making
from tests.api.calling import at
from tests.results.revisions.works import under_way

MANY = 30_000
PROFILE = {"durations": [1, 2], "ballots": [[1, 2]]}


@pytest.fixture
def read(monkeypatch):
    """The values that fields have begun to validate."""
    values, begin = [], serializers.Field.validate_empty_values

    def note(field, value):
        values.append(value)
        return begin(field, value)

    monkeypatch.setattr(serializers.Field, "validate_empty_values", note)
    return values


@pytest.mark.parametrize("order", [[1] * MANY, [[1] * MANY], [[1]] * MANY], ids=["plain", "tie", "ties"])
def test_without_a_token_a_long_body_is_not_even_parsed(anyone, opened, monkeypatch, order):
    monkeypatch.setattr("collective.api.fields.json", parser := Mock(wraps=json))
    answer = anyone("POST", at(opened, "ballots/"), {"order": order})
    assert (answer.status_code, answer.json()["code"], parser.loads.call_count) == (400, "invalid", 0)
    assert "at most 200 jobs" in answer.json()["detail"]


@pytest.mark.parametrize("order", [["x"] * 201, [["x"] * 201], [["x"] * 21] * 10])
def test_an_order_is_refused_for_its_length_whatever_it_holds(anyone, opened, order):
    answer = anyone("POST", at(opened, "ballots/"), {"order": order})
    assert answer.json()["fields"] == {"order": ["An order can name at most 200 jobs."]}


@pytest.mark.slow
def test_the_longest_order_is_taken_with_its_empty_ties(anyone, owner):
    vote = making.opened(owner, {f"Job {number}": 1 for number in range(MAX_JOBS)})
    order = [entry for number in range(1, MAX_JOBS + 1) for entry in ([], [number], [])]
    anyone.ok("POST", at(vote, "ballots/"), {"order": order})
    assert list(bytes(Ballot.objects.get().places)) == list(range(1, MAX_JOBS + 1))


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("durations", [1] * MANY, "no more than 200"),
        ("ballots", [[1] * MANY], "at most 200"),
        ("ballots", [1] * MANY, "Give job numbers"),
        ("counts", [1] * MANY, "one count for each ballot"),
        ("before", [[1] * MANY], "no more than 2"),
        ("before", [[1, number] for number in range(MANY)], "no more than 19900"),
        ("plan", dict.fromkeys(range(MANY), 1), "no more than 11"),
        ("plan", {"prices": dict.fromkeys(range(MANY), 1)}, "[prices] Ensure this field has no more than"),
        ("plan", {"resources": dict.fromkeys(range(MANY), 1)}, "[resources] Ensure this field has no more"),
        ("plan", {"uses": {job: [] for job in range(MANY)}}, "[uses] Ensure this field has no more than"),
        ("plan", {"splittable": list(range(MANY))}, "[splittable] Ensure this field has no more than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_posted_profile_is_measured(api, read, field, value, cause):
    answer = api("POST", "schedules/", PROFILE | {field: value})
    assert len(read) < 50
    assert cause in answer.json()["fields"][field][0]


def test_repeats_that_mean_nothing_are_taken_and_read_once(api, read):
    api.ok("POST", "schedules/", PROFILE | {"before": [[2, 1]] * MANY, "plan": {"splittable": [1] * MANY}})
    assert len(read) < 50
    question = PostedProfile.objects.get().question
    assert (question["before"], question["plan"]) == ([[2, 1]], {"splittable": [1]})


def test_a_revision_is_measured(api, owner, read):
    changes = {"jobs": [{"number": 1}] * MANY, "council_order": [1] * MANY}
    answer = api("POST", at(under_way(owner), "replans/"), changes)
    assert len(read) < 50
    assert answer.json()["fields"].keys() == changes.keys()
