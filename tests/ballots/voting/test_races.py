import pytest
from django.test import Client

from ballots import keys
from ballots.models import Consultation
from ballots.setup.lifecycle.actions import close_consultation
from ballots.states import ballots_settled
from tests import making
from tests.ballots.racing import all_at_once
from tests.ballots.visiting import ballot_url, new_code

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.slow]


def request_with(consultation, key, code=""):
    form = {"key": key, "code": code, "order": [1, 2, 3], "touched": "1"}
    return lambda: Client().post(ballot_url(consultation), form).status_code


def test_fifty_requests_with_one_code_leave_one_ballot(owner):
    opened = making.opened(owner, access="codes")
    code = new_code(opened)
    statuses = all_at_once([request_with(opened, keys.new_key(), code) for _ in range(50)])
    opened.refresh_from_db()
    assert sorted(statuses) == [302] + [409] * 49
    assert opened.ballots.count() == opened.turnout == 1


@pytest.mark.parametrize("access", ["link", "codes"])
def test_every_click_of_a_double_click_gets_the_one_receipt(owner, access):
    opened = making.opened(owner, access=access)
    code = new_code(opened) if access == "codes" else ""
    statuses = all_at_once([request_with(opened, keys.new_key(), code)] * 10)
    opened.refresh_from_db()
    assert statuses == [302] * 10
    assert opened.ballots.count() == opened.turnout == 1


def test_a_ballot_that_races_the_closing_is_counted_or_refused(opened, owner):
    at_closing = set()

    def note_ballots(consultation, **kwargs):
        at_closing.update(consultation.ballots.values_list("tracker", flat=True))

    voters = [keys.new_key() for _ in range(24)]

    def close_midway():
        while opened.ballots.count() < 4:
            pass
        close_consultation(Consultation.objects.get(), owner)

    ballots_settled.connect(note_ballots)
    try:
        *statuses, _ = all_at_once([*(request_with(opened, key) for key in voters), close_midway])
    finally:
        ballots_settled.disconnect(note_ballots)
    answers = dict(zip(voters, statuses, strict=True))
    acknowledged = {keys.tracker_for(opened.pk, key) for key, status in answers.items() if status == 302}
    opened.refresh_from_db()
    assert set(statuses) <= {302, 409}
    assert acknowledged == at_closing == set(opened.ballots.values_list("tracker", flat=True))
    assert opened.turnout == len(acknowledged)
