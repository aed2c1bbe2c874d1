from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from ballots.errors import AlreadyVoted, UnknownCode, WrongState
from ballots.models import Consultation, EmailVoter, MailingList
from ballots.setup.actions import delete_draft, edit_consultation
from ballots.setup.lifecycle.actions import close_consultation
from ballots.voters import credentials
from ballots.voters.email import actions as email_voters
from ballots.voters.email.actions import add_voters, voters_of
from tests import making
from tests.ballots.pages import logged, text_of, url

ADA, BOB = "ada@example.org", "bob@example.org"


def listed(consultation):
    return sorted(voters_of(consultation).values_list("address", flat=True))


def upload(client, consultation, data, **fields):
    form = {"form": "add", "file": SimpleUploadedFile("voters.csv", data)} | fields
    return client.post(url("voters", consultation), form)


def publish(consultation, days_ago):
    published_at = timezone.now() - timedelta(days=days_ago)
    Consultation.objects.filter(pk=consultation.pk).update(state="published", published_at=published_at)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_does_not_reach_the_first_address(owner_client, by_email, encoding):
    upload(owner_client, by_email, f"{ADA}\r\n{BOB}\r\n".encode(encoding))
    assert listed(by_email) == [ADA, BOB]


def test_every_skipped_row_is_listed_with_its_number_and_cause(monkeypatch, owner, owner_client, by_email):
    monkeypatch.setattr(credentials, "CHUNK", 1)
    add_voters(by_email, owner, BOB)
    pasted = f"\n{ADA}\nBob@Example.org\nADA@example.org\nno address\ncy@example\ndee@example.org"
    page = text_of(owner_client.post(url("voters", by_email), {"form": "add", "text": pasted}))
    assert (
        "Addresses added: 2. Skipped: 4. "
        "Row 3: “bob@example.org” is already on the list. "
        "Row 4: “ada@example.org” is already in row 2. "
        "Row 5: It has no email address. "
        "Row 6: “cy@example” is not a valid email address."
    ) in page
    assert listed(by_email) == [ADA, BOB, "dee@example.org"]
    assert logged(by_email)[-1] == "Added to the list of voters. Addresses: 2."


def test_two_columns_of_addresses_raise_a_question(owner_client, by_email):
    data = f"Home email;Work email\n{ADA};{BOB}\n".encode()
    assert "Which one lists the voters?" in text_of(upload(owner_client, by_email, data))
    assert listed(by_email) == []
    upload(owner_client, by_email, data, **{"answer-email-column": "B"})
    assert listed(by_email) == [BOB]


@pytest.mark.parametrize(("text", "message"), [("", "Either paste"), ("Ada, Bob", "No email addresses")])
def test_a_list_without_addresses_is_refused_and_kept(owner_client, by_email, text, message):
    response = owner_client.post(url("voters", by_email), {"form": "add", "text": text})
    assert message in text_of(response) and f"{text}</textarea>" in response.text


def test_the_page_finds_addresses_and_failures(owner, owner_client, by_email, smtp):
    smtp.refusals[BOB] = "550 No such user"
    add_voters(by_email, owner, f"{ADA} {BOB}")
    making.run_worker()
    for query, found in [
        ({"address": "ADA"}, [ADA]),
        ({"delivery": "failed"}, [BOB]),
        ({"address": "x@"}, []),
    ]:
        page = owner_client.get(url("voters", by_email), query).context["page"]
        assert [voter.address for voter in page] == found


def test_removing_an_address_cancels_its_link_but_never_gives_a_second_vote(owner, by_email, smtp):
    add_voters(by_email, owner, f"{ADA} {BOB}")
    making.run_worker()
    making.vote(by_email, [1, 2, 3], smtp.code_for(ADA))
    for voter in voters_of(by_email):
        email_voters.remove_voter(by_email, owner, voter.pk)
    with pytest.raises(UnknownCode):
        making.vote(by_email, [1, 2, 3], smtp.code_for(BOB))
    add_voters(by_email, owner, ADA)
    making.run_worker()
    with pytest.raises(AlreadyVoted):
        making.vote(by_email, [1, 2, 3], smtp.links_for(ADA)[1].partition("code=")[2])


def test_nor_does_an_address_that_an_earlier_release_kept_in_another_spelling(owner, by_email, smtp):
    as_typed = "z@xn--mnchen-3ya.example"
    email_voters._store(MailingList.objects.create(consultation=by_email), [as_typed])
    making.run_worker()
    making.vote(by_email, [1, 2, 3], smtp.code_for(as_typed))
    email_voters.remove_voter(by_email, owner, voters_of(by_email).get().pk)
    add_voters(by_email, owner, as_typed)
    making.run_worker()
    with pytest.raises(AlreadyVoted):
        making.vote(by_email, [1, 2, 3], smtp.links_for(as_typed)[1].partition("code=")[2])


def test_a_list_can_be_emptied_only_before_voting_starts(owner, by_email):
    draft = making.draft(owner, access="email")
    add_voters(draft, owner, ADA)
    email_voters.clear_voters(draft, owner)
    edit_consultation(draft, owner, access="link")
    assert listed(draft) == []
    with pytest.raises(WrongState, match="one by one"):
        email_voters.clear_voters(by_email, owner)


def test_deleting_a_draft_deletes_its_addresses(owner):
    draft = making.draft(owner, access="email")
    add_voters(draft, owner, ADA)
    delete_draft(draft, owner)
    assert not EmailVoter.objects.exists()


def test_addresses_are_erased_on_time_and_ballots_stay(owner, owner_client, by_email, smtp):
    add_voters(by_email, owner, f"{ADA} {BOB}")
    making.run_worker()
    making.vote(by_email, [2, 1, 3], smtp.code_for(ADA))
    ballots = list(by_email.ballots.values())
    publish(by_email, days_ago=29)
    making.run_worker()
    assert listed(by_email) == [ADA, BOB]
    publish(by_email, days_ago=30)
    making.run_worker()
    making.run_worker()
    assert listed(by_email) == [] and MailingList.objects.get().salt == ""
    assert list(by_email.ballots.values()) == ballots
    assert logged(by_email).count("Erased the list of voters. Addresses: 2.") == 1
    assert "The addresses were erased" in text_of(owner_client.get(url("voters", by_email)))


def test_without_a_server_mail_goes_to_a_folder_that_erasing_empties(
    settings, tmp_path, owner, owner_client, by_email
):
    settings.EMAIL_BACKEND, settings.MAIL_FOLDER = (
        "django.core.mail.backends.filebased.EmailBackend",
        tmp_path,
    )
    add_voters(by_email, owner, ADA)
    making.run_worker()
    (file,) = tmp_path.glob("*/*")
    assert f"To: {ADA}" in file.read_text()
    assert "No email reaches voters" in text_of(owner_client.get(url("voters", by_email)))
    with pytest.raises(WrongState, match="needed until voting ends"):
        email_voters.erase_addresses(by_email, owner)
    close_consultation(by_email, owner)
    with pytest.raises(PermissionDenied):
        email_voters.erase_addresses(by_email, making.member(by_email, "editor"))
    owner_client.post(url("erase-addresses", by_email))
    assert listed(by_email) == [] and list(tmp_path.iterdir()) == []
    with pytest.raises(WrongState):
        add_voters(by_email, owner, BOB)
