import time
from contextlib import suppress
from functools import partial
from threading import Event

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.test import Client

from ballots import keys
from ballots.models import Consultation
from ballots.paper import actions as paper
from ballots.setup.lifecycle import actions as lifecycle
from ballots.team import actions as team
from ballots.team.accounts import actions as accounts
from ballots.voters.codes import actions as codes
from ballots.voters.email.actions import add_voters
from ballots.voters.email.mailing import send_due_mail
from collective.errors import InputError
from tests import making
from tests.ballots.pages import sign_up
from tests.ballots.racing import all_at_once

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.slow]


def attempt(action, consultation, *args):
    """A call on its own copy of the consultation, as a request would make it. A refusal gives None."""

    def call():
        with suppress(InputError, PermissionDenied):
            return action(Consultation.objects.get(pk=consultation.pk), *args)

    return call


def test_rival_first_links_make_one_administrator():
    links = [accounts.first_organizer_link() for _ in range(2)] * 2
    all_at_once([partial(sign_up, Client(), link, f"{at}@example.org") for at, link in enumerate(links)])
    assert User.objects.count() == 1


def test_two_owners_who_remove_each_other_leave_one(owner, draft):
    other = making.member(draft, "owner")
    places = dict(draft.team.values_list("user", "pk"))
    pairs = [(owner, other), (other, owner)]
    all_at_once([attempt(team.remove_member, draft, by, places[gone.pk]) for by, gone in pairs])
    assert draft.team.get().role == "owner"


def test_parallel_requests_make_one_batch_and_one_sheet(owner, by_code):
    key = keys.new_key()
    calls = [
        attempt(codes.create_codes, by_code, owner, 50, key),
        attempt(paper.enter_paper_ballot, by_code, owner, 1, [1, 2, 3], key),
    ]
    all_at_once(calls * 3)
    by_code.refresh_from_db()
    assert (by_code.code_batches.count(), by_code.credentials.count()) == (1, 50)
    assert by_code.ballots.count() == by_code.paper_ballots == 1


def test_a_sheet_that_races_the_count_is_counted_or_refused(owner, opened):
    making.vote(opened, [1, 2, 3])
    lifecycle.end_voting(opened, owner, wait=True)
    calls = [attempt(paper.enter_paper_ballot, opened, owner, sheet, [3, 2, 1]) for sheet in range(1, 7)]
    all_at_once([*calls[:3], attempt(lifecycle.start_counting, opened, owner), *calls[3:]])
    making.run_worker()
    opened = Consultation.objects.get()
    assert opened.log.last().action == "count-started"
    assert opened.result.voters == opened.turnout == opened.ballots.count()


def test_a_code_that_races_its_withdrawal_is_either_counted_or_gone(owner, by_code):
    made = codes.create_codes(by_code, owner, 6)
    votes = [attempt(making.vote, by_code, [1, 2, 3], code) for code in made.codes]
    withdrawn, *cast = all_at_once([attempt(codes.withdraw_codes, by_code, owner, 1), *votes])
    counted = sum(map(bool, cast))
    assert counted == by_code.ballots.count() == by_code.credentials.count() == 6 - withdrawn


def test_withdrawing_spares_a_code_whose_vote_is_just_being_stored(owner, by_code):
    (code,) = codes.create_codes(by_code, owner, 1).codes
    spent = Event()

    def vote_slowly():
        with transaction.atomic():
            making.vote(by_code, [1, 2, 3], code)
            spent.set()
            time.sleep(0.2)

    def withdraw():
        spent.wait(timeout=60)
        return codes.withdraw_codes(by_code, owner, 1)

    assert all_at_once([vote_slowly, withdraw]) == [None, 0]
    assert by_code.credentials.get().used


def test_parallel_uploads_and_workers_give_each_address_one_mail(owner, by_email, smtp):
    addresses = [f"voter{number}@example.org" for number in range(8)]
    added = all_at_once([attempt(add_voters, by_email, owner, "\n".join(addresses))] * 3)
    assert sum(outcome.count for outcome in added) == 8
    all_at_once([partial(send_due_mail, by_email.mailing_list.pk)] * 3)
    assert sorted(smtp.recipients) == addresses
