import pytest

from ballots import keys
from ballots.errors import AlreadyVoted, UnknownCode, WrongState
from ballots.models import Consultation
from ballots.setup.lifecycle.actions import close_consultation
from ballots.voting.actions import WRONG_CODES_PER_IP, cast_ballot
from ballots.voting.reading import distinct_ballots
from collective.errors import InputError, TooManyAttempts
from collective.limits import MAX_BALLOTS
from tests import making
from tests.ballots.visiting import new_code, stored_orders

HERE, ELSEWHERE = "192.0.2.1", "192.0.2.2"


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ([], "The order is empty"),
        ([1, 2], "this is missing: Park"),
        ([1, 2, 2], "“Bridge” appears twice"),
        ([1, 2, 3, 4], "There is no item “4”"),
        ([1, 2, "Park"], "There is no item “Park”"),
    ],
)
def test_a_bad_order_is_refused_and_the_earlier_ballot_stands(opened, order, cause):
    key = making.vote(opened, [3, 2, 1])
    with pytest.raises(InputError, match=cause):
        cast_ballot(opened, key, order, HERE)
    assert stored_orders(opened) == [[3, 2, 1]]


def test_a_partial_ballot_must_reach_the_minimum(owner):
    opened = making.opened(owner, min_ranked=2)
    with pytest.raises(InputError, match="Rank at least 2 items"):
        making.vote(opened, [3])
    making.vote(opened, [3, 1])
    assert stored_orders(opened) == [[3, 1]]


@pytest.mark.parametrize("order", [[3, 2, 1], [3]])
def test_a_ballot_keeps_the_prerequisites(owner, order):
    opened = making.opened(owner, after={"Park": [2]}, min_ranked=1)
    with pytest.raises(InputError, match="“Bridge” must be finished before “Park”"):
        making.vote(opened, order)


def test_the_same_key_is_the_same_ballot(opened):
    key = keys.new_key()
    receipts = [cast_ballot(opened, key, order, HERE) for order in ([1, 2, 3], [1, 2, 3], [2, 3, 1])]
    opened.refresh_from_db()
    assert [receipt.replaced for receipt in receipts] == [False, False, True]
    assert len({receipt.tracker for receipt in receipts}) == opened.turnout == 1
    assert stored_orders(opened) == [[2, 3, 1]]


def test_after_closing_a_repeat_gets_its_receipt_and_a_change_is_refused(opened, owner):
    key = making.vote(opened, [1, 2, 3])
    close_consultation(opened, owner)
    assert cast_ballot(opened, key, [1, 2, 3], HERE).tracker == opened.ballots.get().tracker
    for late_key in (key, keys.new_key()):
        with pytest.raises(WrongState, match="Voting ended on"):
            cast_ballot(opened, late_key, [3, 2, 1], HERE)
    assert stored_orders(opened) == [[1, 2, 3]]


def test_a_draft_takes_no_ballot(draft):
    with pytest.raises(WrongState, match="not opened yet"):
        making.vote(draft, [1, 2, 3])


def test_a_code_casts_one_ballot_however_it_is_typed(owner):
    opened = making.opened(owner, access="codes")
    code = new_code(opened)
    key = making.vote(opened, [1, 2, 3], f" {keys.grouped(code).lower()} ")
    with pytest.raises(AlreadyVoted):
        making.vote(opened, [3, 2, 1], code)
    cast_ballot(opened, key, [2, 1, 3], HERE)
    assert stored_orders(opened) == [[2, 1, 3]]


def test_no_code_and_another_votes_code_are_refused(owner):
    opened, other = (making.opened(owner, access="codes") for _ in range(2))
    for code in ("", new_code(other)):
        with pytest.raises(UnknownCode):
            making.vote(opened, [1, 2, 3], code)
    assert stored_orders(opened) == []


def test_a_refused_order_does_not_spend_the_code(owner):
    opened = making.opened(owner, access="codes")
    code = new_code(opened)
    with pytest.raises(InputError):
        making.vote(opened, [1], code)
    making.vote(opened, [1, 2, 3], code)
    assert stored_orders(opened) == [[1, 2, 3]]


def test_guessing_codes_stops_that_network_alone(owner):
    opened = making.opened(owner, access="codes")
    code = new_code(opened)
    for _ in range(WRONG_CODES_PER_IP):
        with pytest.raises(UnknownCode):
            cast_ballot(opened, keys.new_key(), [1, 2, 3], HERE, "WRONG")
    with pytest.raises(TooManyAttempts):
        cast_ballot(opened, keys.new_key(), [1, 2, 3], HERE, code)
    cast_ballot(opened, keys.new_key(), [3, 2, 1], ELSEWHERE, code)
    assert stored_orders(opened) == [[3, 2, 1]]


def test_a_school_behind_one_address_can_vote(opened):
    for _ in range(120):
        making.vote(opened, [1, 2, 3])
    assert opened.ballots.count() == 120


def test_a_flood_from_one_address_is_slowed_but_its_voters_can_still_change(opened, settings):
    settings.BALLOTS_PER_IP = 1
    key = keys.new_key()
    cast_ballot(opened, key, [1, 2, 3], HERE)
    with pytest.raises(TooManyAttempts):
        cast_ballot(opened, keys.new_key(), [1, 2, 3], HERE)
    cast_ballot(opened, key, [2, 1, 3], HERE)
    cast_ballot(opened, keys.new_key(), [3, 1, 2], ELSEWHERE)
    assert stored_orders(opened) == [[2, 1, 3], [3, 1, 2]]


def test_a_full_consultation_says_so(opened):
    Consultation.objects.update(imported_ballots=MAX_BALLOTS)
    with pytest.raises(WrongState, match="limit of 1,000,000 ballots"):
        making.vote(opened, [1, 2, 3])
    assert stored_orders(opened) == []


def test_ballots_are_read_by_content_not_by_arrival(opened):
    for order in ([3, 2, 1], [1, 2, 3], [3, 2, 1], [2, 1, 3]):
        making.vote(opened, order)
    places, counts = distinct_ballots(opened)
    assert (places.tolist(), counts.tolist()) == ([[1, 2, 3], [2, 1, 3], [3, 2, 1]], [1, 1, 2])
