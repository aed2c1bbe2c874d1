import csv
import re

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client

from ballots import keys
from ballots.errors import AlreadyVoted, UnknownCode, WrongState
from ballots.models import CodeBatch, Credential
from ballots.setup.actions import delete_draft, edit_consultation
from ballots.setup.lifecycle.actions import close_consultation
from ballots.voters import credentials
from ballots.voters.codes import actions as codes
from ballots.voters.codes import views as code_views
from collective.errors import InputError
from tests import making
from tests.ballots.pages import hidden, logged, text_of, url
from tests.ballots.visiting import send_ballot, stored_orders


def make_form(client, consultation, count):
    return {
        "form": "make",
        "count": count,
        "new_key": hidden(client.get(url("voters", consultation)), "new_key"),
    }


def downloaded(client, consultation):
    return list(csv.DictReader(client.get(url("codes-csv", consultation, 1)).text.splitlines()))


def test_codes_are_distinct_easy_to_type_and_stored_only_as_hashes(owner, by_code):
    made = codes.create_codes(by_code, owner, 30)
    assert len(set(made.codes)) == 30
    assert all(re.fullmatch(r"[^01ILOU]{12}", code) for code in made.codes)
    stored = str(
        [list(rows.values()) for rows in (Credential.objects, CodeBatch.objects, by_code.log)]
    ).upper()
    assert not [secret for secret in [made.key, *made.codes] if secret in stored]
    making.vote(by_code, [1, 2, 3], keys.grouped(made.codes[0]).lower().replace("-", " "))
    with pytest.raises(AlreadyVoted):
        making.vote(by_code, [1, 2, 3], made.codes[0])
    assert logged(by_code)[-1] == "Made batch 1 of voting codes. Codes: 30."


def test_a_key_gives_the_same_codes_in_every_release():
    assert codes.codes_of("2345-6789-abcd-efgh-jkmn-pqrs", range(2)) == ["Z5F9C6ABSAXV", "2GFP26XPCD5A"]


def test_the_file_and_the_slips_hold_the_same_working_codes(monkeypatch, owner_client, by_code):
    monkeypatch.setattr(code_views, "SLIPS_PER_PART", 3)
    owner_client.post(url("voters", by_code), make_form(owner_client, by_code, 5))
    rows = downloaded(owner_client, by_code)
    parts = [owner_client.get(url("code-slips", by_code, 1), {"page": page}).text for page in (1, 2)]
    printed = [re.findall(r"<code>(.*?)</code>", part) for part in parts]
    assert printed == [[row["code"] for row in rows[:3]], [row["code"] for row in rows[3:]]]
    link, _mark, query = rows[4]["link"].partition("?")
    assert link.endswith(url("vote", by_code))
    send_ballot(Client(), by_code, [3, 2, 1], f"?{query}")
    assert stored_orders(by_code) == [[3, 2, 1]]
    assert "1 of 5" in text_of(owner_client.get(url("voters", by_code)))


def test_the_short_address_on_a_slip_leads_to_the_ballot(client, owner_client, by_code, draft):
    owner_client.post(url("voters", by_code), make_form(owner_client, by_code, 1))
    slip = owner_client.get(url("code-slips", by_code, 1)).text
    (ending,) = re.findall(r"/v/(\w{8})<", slip)
    assert client.get(f"/v/{ending.upper()}", follow=True).request["PATH_INFO"] == url("vote", by_code)
    assert [client.get(f"/v/{wrong}/").status_code for wrong in (draft.slug[-8:], ending[1:])] == [404, 404]


def test_a_double_click_makes_one_batch(owner_client, by_code):
    form = make_form(owner_client, by_code, 4)
    owner_client.post(url("voters", by_code), form)
    assert "same codes" in text_of(owner_client.post(url("voters", by_code), form, follow=True))
    assert "another batch" in text_of(owner_client.post(url("voters", by_code), form | {"count": 9}))
    assert by_code.credentials.count() == 4


def test_another_browser_needs_the_key(owner, by_code):
    made, browser = codes.create_codes(by_code, owner, 2), making.signed_in(owner)
    page = url("code-batch", by_code, 1)
    assert [browser.get(url(route, by_code, 1)).url for route in ("codes-csv", "code-slips")] == [page, page]
    assert "No batch has this key" in text_of(browser.post(page, {"key": keys.new_key()}))
    browser.post(page, {"key": keys.grouped(made.key).lower()})
    assert [keys.tidy(row["code"]) for row in downloaded(browser, by_code)] == made.codes


def test_a_batch_cut_short_is_finished_by_its_key(monkeypatch, owner, by_code):
    key, insert = keys.new_key(), codes.insert_credentials

    def insert_once(*args, **kwargs):
        if Credential.objects.exists():
            raise KeyboardInterrupt
        return insert(*args, **kwargs)

    monkeypatch.setattr(credentials, "CHUNK", 2)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(codes, "insert_credentials", insert_once)
        codes.create_codes(by_code, owner, 5, key)
    assert (by_code.credentials.count(), by_code.code_batches.get().complete) == (2, False)
    assert codes.reopen_batch(by_code, owner, key).complete
    assert by_code.credentials.count() == 5


def test_withdrawing_a_batch_keeps_votes_and_other_batches(owner, owner_client, by_code):
    lost, kept = codes.create_codes(by_code, owner, 3), codes.create_codes(by_code, owner, 1)
    making.vote(by_code, [1, 2, 3], lost.codes[0])
    owner_client.post(url("withdraw-codes", by_code, 1))
    assert logged(by_code)[-1] == "Withdrew the unused codes of batch 1."
    with pytest.raises(UnknownCode):
        making.vote(by_code, [1, 2, 3], lost.codes[1])
    with pytest.raises(InputError):
        codes.create_codes(by_code, owner, 3, lost.key)
    making.vote(by_code, [2, 1, 3], kept.codes[0])
    assert stored_orders(by_code) == [[1, 2, 3], [2, 1, 3]]


def test_one_withdrawn_code_stays_withdrawn(owner, owner_client, by_code):
    made = codes.create_codes(by_code, owner, 2)
    making.vote(by_code, [1, 2, 3], made.codes[0])
    used, unused = (
        text_of(owner_client.post(url("voters", by_code), {"form": "withdraw", "code": code}, follow=True))
        for code in made.codes
    )
    assert "already been used" in used and "The code is withdrawn" in unused
    codes.create_codes(by_code, owner, 2, made.key)
    with pytest.raises(UnknownCode):
        making.vote(by_code, [1, 2, 3], made.codes[1])


@pytest.mark.parametrize("count", [0, -1, codes.MAX_CODES + 1])
def test_a_count_out_of_range_is_refused(owner, by_code, count):
    with pytest.raises(InputError, match="from 1 to 100,000"):
        codes.create_codes(by_code, owner, count)
    assert not by_code.code_batches.exists()


def test_codes_need_the_right_the_setting_room_and_an_unclosed_vote(monkeypatch, owner, by_code, opened):
    with pytest.raises(PermissionDenied):
        codes.create_codes(by_code, making.member(by_code, "clerk"), 1)
    with pytest.raises(WrongState, match="single-use code"):
        codes.create_codes(opened, owner, 1)
    monkeypatch.setattr(credentials, "MAX_BALLOTS", 3)
    codes.create_codes(by_code, owner, 2)
    with pytest.raises(InputError, match="at most 3 voters"):
        codes.create_codes(by_code, owner, 2)
    close_consultation(by_code, owner)
    for action in (codes.create_codes, codes.withdraw_codes):
        with pytest.raises(WrongState, match="Voting has ended"):
            action(by_code, owner, 1)


def test_a_draft_can_drop_its_codes(owner):
    draft = making.draft(owner, access="codes")
    codes.create_codes(draft, owner, 2)
    codes.withdraw_codes(draft, owner, 1)
    edit_consultation(draft, owner, access="link")
    delete_draft(draft, owner)
    assert not CodeBatch.objects.exists()


def test_printed_links_use_the_public_address_or_warn(settings, owner_client, by_code):
    form = make_form(owner_client, by_code, 1)
    page = owner_client.post(url("voters", by_code), form).url
    assert "COLLECTIVE_URL" in owner_client.get(page, HTTP_HOST="localhost").text
    settings.SITE_URL = "https://vote.example.org"
    assert "COLLECTIVE_URL" not in owner_client.get(page, HTTP_HOST="localhost").text
    assert downloaded(owner_client, by_code)[0]["link"].startswith("https://vote.example.org/c/")
