"""What a form takes is measured before it is read."""

from unittest.mock import Mock

import pytest
from django import forms
from django.urls import reverse

from ballots import keys
from ballots.plans.form_fields import BreaksField, LinesField, SeasonsField
from ballots.voting.cards import Cards


def test_a_ballot_with_endless_order_fields_is_not_read(client, opened, monkeypatch):
    monkeypatch.setattr("ballots.voting.entries.whole_number", read := Mock())
    body = f"key={keys.new_key()}" + "&order=1" * 30_000
    answer = client.post(reverse("vote", args=[opened.slug]), body, "application/x-www-form-urlencoded")
    assert (answer.status_code, read.call_count) == (400, 0)


def test_a_search_is_no_longer_than_its_box_allows(client, opened, monkeypatch):
    monkeypatch.setattr(Cards, "matches", matches := Mock(return_value=True))
    fields = {"key": keys.new_key(), "order": [1, 2, 3], "move": "", "find": "a " * 30_000}
    assert client.post(reverse("vote", args=[opened.slug]), fields).status_code == 200
    assert {len(call.args[1]) for call in matches.call_args_list} == {100}


@pytest.mark.parametrize(
    ("field", "value"),
    [(BreaksField(), [{"starts": "x"}] * 7), (SeasonsField(), [{}] * 7), (LinesField(), "Crew\n" * 21)],
    ids=["breaks", "seasons", "names"],
)
def test_too_many_rows_are_refused_whatever_they_hold(field, value):
    with pytest.raises(forms.ValidationError, match="Give at most"):
        field.clean(value)
