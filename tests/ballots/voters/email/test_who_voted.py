"""Whatever the team does, it sees the same whether Ada or Bob was the one who voted."""

import re
from contextlib import suppress

import pytest
from django.db import transaction
from django.utils import timezone

from ballots import keys
from ballots.errors import AlreadyVoted
from ballots.setup.lifecycle.actions import close_consultation
from ballots.voters.codes import actions as codes
from ballots.voters.credentials import eligible_count
from ballots.voters.email import actions as email_voters
from collective.api.tokens import create_token
from tests import making
from tests.api.calling import Caller, at
from tests.ballots.pages import text_of, url

pytestmark = pytest.mark.slow

ADA, BOB = "ada@example.org", "bob@example.org"


@pytest.fixture
def seen_either_way(owner, owner_client, monkeypatch):
    """Runs the steps once for each code that might have voted. They yield whenever the team looks."""
    token = create_token(owner, "test")

    def look(consultation):
        pages = [owner_client.get(url(name, consultation)) for name in ("voters", "manage", "log", "paper")]
        api = f"/api/v1/consultations/{consultation.slug}/"
        answers = [
            owner_client.get(api + path, headers={"Authorization": f"Bearer {token}"})
            for path in ("", "codes/")
        ]
        assert {response.status_code for response in pages + answers} == {200}
        log = list(consultation.log.values_list("action", "details"))
        return [text_of(response) for response in pages + answers], log, eligible_count(consultation)

    def run(consultation, voters_codes, steps):
        now, seen = timezone.now(), []
        monkeypatch.setattr(timezone, "now", lambda: now)
        for code in voters_codes:
            with transaction.atomic():
                making.vote(consultation, [1, 2, 3], code)
                seen.append([look(consultation) for _step in steps()])
                transaction.set_rollback(True)
            consultation.refresh_from_db()
        assert seen[0] == seen[1]
        return seen[0]

    return run


@pytest.mark.parametrize(
    "reply", ["250 OK", "450 Later", "550 5.1.1 No <{}>", "421 Bye", "554 5.7.1 <{}>: Relay access denied"]
)
@pytest.mark.parametrize("closes", [False, True])
def test_removing_and_reminding(owner, owner_client, by_email, smtp, seen_either_way, reply, closes):
    email_voters.add_voters(by_email, owner, f"{ADA} {BOB}")
    making.run_worker()
    smtp.refusals = {address: reply.format(address) for address in (ADA, BOB)}

    def steps():
        ada = email_voters.voters_of(by_email).get(address=ADA).pk
        if not closes:
            yield owner_client.post(url("remove-voter", by_email, ada))
        yield owner_client.post(url("remind-voters", by_email))
        if closes:
            close_consultation(by_email, owner)
            yield owner_client.post(url("remove-voter", by_email, ada))
        else:
            yield making.run_worker()
            yield email_voters.add_voters(by_email, owner, ADA)

    seen_either_way(by_email, [smtp.code_for(ADA), smtp.code_for(BOB)], steps)


def test_a_pause_on_a_long_list_names_no_one(owner, owner_client, by_email, smtp, seen_either_way):
    addresses = [ADA, BOB, *(f"{name}@example.org" for name in "wxyz")]
    email_voters.add_voters(by_email, owner, " ".join(addresses))
    making.run_worker()
    smtp.refusals = {address: f"554 5.7.1 No relay for {address[:3].title()}" for address in addresses}

    def steps():
        owner_client.post(url("remind-voters", by_email))
        yield making.run_worker()

    assert re.search(
        "paused.*554 5.7.1", str(seen_either_way(by_email, map(smtp.code_for, [ADA, BOB]), steps))
    )


@pytest.mark.parametrize("action", ["withdraw_code", "strike_off_code", "withdraw_codes"])
def test_batches_withdrawing_and_striking_off(owner, by_code, seen_either_way, action):
    """Only the one who types a code in hears whether it was used, as anyone who holds it could."""
    adas, bobs = (codes.create_codes(by_code, owner, 1, keys.new_key()).codes[0] for _person in range(2))

    def steps():
        yield
        with suppress(AlreadyVoted):
            getattr(codes, action)(
                by_code, owner, *[1] if action == "withdraw_codes" else [adas, "192.0.2.1"]
            )
        yield

    seen_either_way(by_code, [adas, bobs], steps)


def test_beside_a_small_batch_the_api_shares_the_turnout_out(owner, client, by_code):
    batches = [codes.create_codes(by_code, owner, size) for size in (1, 6, 3)]
    for code in batches[0].codes + batches[1].codes[:4]:
        making.vote(by_code, [1, 2, 3], code)
    token = {"Authorization": f"Bearer {create_token(owner, 'test')}"}
    listed = client.get(f"/api/v1/consultations/{by_code.slug}/codes/", headers=token).json()["results"]
    assert [(batch["used"], batch["used_is_exact"]) for batch in listed] == [
        (0, False),
        (3, False),
        (2, False),
    ]


def test_otherwise_it_gives_each_batch_its_own_figure(owner, by_code):
    first, _second = (codes.create_codes(by_code, owner, 10) for _batch in range(2))
    for code in first.codes[:6]:
        making.vote(by_code, [1, 2, 3], code)
    listed = Caller(owner).ok("GET", at(by_code, "codes/"))["results"]
    assert [(batch["used"], batch["used_is_exact"]) for batch in listed] == [(6, True), (0, True)]
