from datetime import timedelta

import pytest
from django.utils import timezone

from ballots.errors import WrongState
from ballots.models import Consultation
from ballots.setup.lifecycle.actions import (
    close_consultation,
    extend_deadline,
    open_consultation,
    return_to_draft,
)
from collective.errors import InvalidField
from tests import making

HOUR = timedelta(hours=1)


def test_opening_draws_a_lot_and_publishes_it(owner, client):
    opened = making.opened(owner, {f"Job {number}.": 1 for number in range(1, 21)})
    assert sorted(opened.lot) == list(range(1, 21)) != opened.lot
    drawn = "".join(f"<li><bdi>Job {number}.</bdi></li>" for number in opened.lot)
    assert drawn in client.get(opened.get_absolute_url()).text


def test_a_closed_vote_keeps_its_ballots_and_never_reopens(opened, owner):
    making.vote(opened, [1, 2, 3])
    close_consultation(opened, owner)
    for action in (open_consultation, return_to_draft, close_consultation):
        with pytest.raises(WrongState):
            action(opened, owner)
    with pytest.raises(WrongState):
        extend_deadline(opened, owner, timezone.now() + HOUR)
    assert (opened.state, opened.ballots.count()) == ("closed", 1)


def test_a_vote_starts_by_itself(owner):
    scheduled = making.opened(owner, opens_at=timezone.now() + HOUR)
    with pytest.raises(WrongState, match=r"Voting starts on .* \(Europe/Paris\)"):
        making.vote(scheduled, [1, 2, 3])
    making.let_time_pass(scheduled, 2 * HOUR)
    making.vote(scheduled, [1, 2, 3])
    assert scheduled.ballots.count() == 1


def test_only_a_vote_that_has_not_started_goes_back_to_a_draft(owner, opened):
    scheduled = making.opened(owner, opens_at=timezone.now() + HOUR)
    return_to_draft(scheduled, owner)
    assert (scheduled.state, scheduled.lot) == ("draft", [])
    with pytest.raises(WrongState):
        return_to_draft(opened, owner)


def test_the_deadline_holds_without_a_worker(owner, client):
    opened = making.opened(owner, closes_at=timezone.now() + HOUR)
    loaded_earlier = Consultation.objects.get()
    making.let_time_pass(opened, 2 * HOUR)
    with pytest.raises(WrongState, match="Voting ended on"):
        making.vote(loaded_earlier, [1, 2, 3])
    assert "Voting has ended" in client.get(opened.get_absolute_url()).text
    opened.refresh_from_db()
    assert (opened.state, opened.ballots.count()) == ("closed", 0)


def test_the_worker_closes_a_vote_that_no_one_visits(owner):
    opened = making.opened(owner, closes_at=timezone.now() + HOUR)
    making.let_time_pass(opened, 2 * HOUR)
    making.run_worker()
    opened.refresh_from_db()
    assert opened.state == "closed"
    assert opened.log.filter(action="closed-on-time", actor="").count() == 1


def test_a_deadline_only_moves_later_and_only_before_it_passes(owner):
    opened = making.opened(owner, closes_at=timezone.now() + 2 * HOUR)
    with pytest.raises(InvalidField, match="only be extended"):
        extend_deadline(opened, owner, timezone.now() + HOUR)
    later = timezone.now() + 3 * HOUR
    extend_deadline(opened, owner, later)
    assert opened.closes_at == later
    making.let_time_pass(opened, 4 * HOUR)
    with pytest.raises(WrongState):
        extend_deadline(opened, owner, later)
