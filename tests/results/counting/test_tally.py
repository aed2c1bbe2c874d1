import math
from dataclasses import replace
from datetime import timedelta

import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from ballots.errors import WrongState
from ballots.imports.actions import remove_import
from ballots.models import Role
from ballots.setup.lifecycle.actions import close_consultation
from collective.errors import InputError
from collective.scheduling import solving
from collective.scheduling.confirm import Confirmation, Reason
from results.access import visible_result
from results.counting import tally
from results.counting.actions import count_again, publish_result
from results.figures.snapshot import counted_ballots
from results.models import Result, Snapshot
from tests import making, towns
from tests.results.counted import JOBS, add_ballots, count, mixed_ballots, result_of, with_ballots
from tests.results.dashboard.by_hand import Vote
from tests.results.reading import Shown

BALLOTS = mixed_ballots(12)
VOTE = Vote(JOBS.values(), BALLOTS)


@pytest.fixture
def voted(owner):
    return with_ballots(owner, BALLOTS)


def while_solving(monkeypatch, happen):
    """Runs `happen` once, in the middle of the next tally."""
    solve = tally.solve

    def interrupted(*args):
        monkeypatch.setattr(tally, "solve", solve)
        happen()
        return solve(*args)

    monkeypatch.setattr(tally, "solve", interrupted)


def let_leases_run_out():
    Result.objects.update(lease_until=timezone.now() - timedelta(minutes=1))


def fail(*args):
    raise MemoryError


def test_closing_gives_a_confirmed_result_and_a_snapshot(voted, owner):
    close_consultation(voted, owner)
    assert result_of(voted).stage == "waiting"
    making.run_worker()
    result, best = result_of(voted), VOTE.best()
    assert (result.order, result.status, result.verdict) == (best, "optimal", "confirmed")
    assert result.objective == result.bound == sum(VOTE.delays(best))
    counted = counted_ballots(result)
    assert sorted(counted.delays.repeat(counted.counts)) == sorted(VOTE.delays(best))
    assert result.explanations.exists()
    assert not result.explanations.filter(pending=False).exists()


def test_a_planned_count_starts_from_the_order_found_at_opening(owner, monkeypatch):
    consultation = towns.town(owner, voters=30)
    monkeypatch.setattr(solving, "find_order", fail)

    result = count(consultation, owner)

    assert result.verdict == "confirmed" and not any(slot.is_late for slot in result.timetable().slots)
    counted = counted_ballots(result)
    assert counted.delays @ counted.counts == result.objective


def test_a_direct_rule_needs_no_confirmation(owner, client):
    consultation = with_ballots(owner, BALLOTS, rule="pta-copeland")
    result = count(consultation, owner)
    publish_result(consultation, owner)
    assert (result.order, result.objective) == (VOTE.copeland(), None)
    assert "Counted exactly" in Shown(client, "results", consultation).text


def test_a_tally_of_ballots_since_withdrawn_is_never_stored(voted, owner, monkeypatch):
    stuffed = add_ballots(voted, [[1, 2, 5, 4, 3]] * 500)
    while_solving(monkeypatch, lambda: remove_import(stuffed, owner))
    assert count(voted, owner).stage == "waiting"
    assert not Snapshot.objects.exists()
    with pytest.raises(WrongState, match="still being counted"):
        publish_result(voted, owner)
    making.run_worker()
    assert (result_of(voted).voters, result_of(voted).order) == (12, VOTE.best())


def test_undoing_an_import_drops_a_finished_result(voted, owner):
    stuffed = add_ballots(voted, [[1, 2, 5, 4, 3]] * 500)
    assert count(voted, owner).order == [1, 2, 5, 4, 3]
    remove_import(stuffed, owner)
    assert visible_result(owner, voted) is None
    making.run_worker()
    assert visible_result(owner, voted).order == VOTE.best()


def test_a_second_worker_leaves_a_running_tally_alone(voted, owner, monkeypatch):
    while_solving(monkeypatch, lambda: tally.tally(result_of(voted).pk))
    result = count(voted, owner)
    assert (result.stage, result.attempts) == ("ready", 1)


def test_a_worker_that_lost_its_lease_stores_nothing(voted, owner, monkeypatch):
    while_solving(monkeypatch, lambda: (let_leases_run_out(), making.run_worker()))
    result = count(voted, owner)
    assert (result.stage, result.attempts, Snapshot.objects.count()) == ("ready", 2, 1)


def test_a_tally_that_keeps_failing_stops_and_can_be_started_again(voted, owner, owner_client, monkeypatch):
    close_consultation(voted, owner)
    with monkeypatch.context() as broken:
        broken.setattr(tally, "solve", fail)
        for _ in range(3):
            with pytest.raises(MemoryError):
                making.run_worker()
            let_leases_run_out()
        making.run_worker()
    assert "stopped with an error" in Shown(owner_client, "manage", voted).text
    with pytest.raises(WrongState, match="stopped with an error"):
        publish_result(voted, owner)
    owner_client.post(f"/organize/c/{voted.slug}/count-again/")
    making.run_worker()
    assert result_of(voted).order == VOTE.best()
    assert voted.log.last().action == "counted-again"
    with pytest.raises(WrongState, match="went wrong"):
        count_again(voted, owner)


def test_a_rule_that_refuses_is_not_tried_again(voted, owner, monkeypatch):
    def refuse(*args):
        raise InputError("No time")

    monkeypatch.setattr(tally, "solve", refuse)
    count(voted, owner)
    making.run_worker()
    assert (result_of(voted).stage, result_of(voted).attempts) == ("refused", 1)


def test_no_ballots_is_said_plainly(opened, owner, owner_client):
    count(opened, owner)
    with pytest.raises(WrongState, match="No ballots were cast"):
        publish_result(opened, owner)
    assert "No ballots were cast" in Shown(owner_client, "manage", opened).text
    owner_client.logout()
    assert "No ballots were cast" in Shown(owner_client, "results", opened).text


def answer_with_a_poor_schedule(monkeypatch, **claims):
    solve, poor = tally.solve, VOTE.best()[::-1]
    wrong = {"order": poor, "objective": sum(VOTE.delays(poor)), "tie_break_exact": False} | claims
    monkeypatch.setattr(tally, "solve", lambda *args: replace(solve(*args), **wrong))
    return poor


def test_engines_that_disagree_block_publication(voted, owner, owner_client, monkeypatch):
    answer_with_a_poor_schedule(monkeypatch, status="optimal")
    assert count(voted, owner).is_disputed
    with pytest.raises(WrongState, match="disagree"):
        publish_result(voted, owner)
    assert "Publish the result" not in Shown(owner_client, "manage", voted).text
    preview = Shown(owner_client, "results", voted).text
    assert "The calculations disagree" in preview
    assert "Proven best" not in preview


def test_an_unproven_result_takes_the_models_better_schedule(voted, owner, client, monkeypatch):
    answer_with_a_poor_schedule(monkeypatch, status="feasible", bound=0)
    result = count(voted, owner)
    assert (result.order, result.status) == (VOTE.best(), "optimal")
    assert result.objective == result.bound == sum(VOTE.delays(result.order))
    assert result.engine in ("gurobi", "pulp")
    publish_result(voted, owner)
    assert "a second one improved on it" in Shown(client, "recount", voted).text


@pytest.mark.parametrize(("bounds", "kept"), [((3, 7), 7), ((-math.inf, -math.inf), None)])
def test_an_unproven_result_says_so(voted, owner, client, monkeypatch, bounds, kept):
    poor = answer_with_a_poor_schedule(monkeypatch, status="feasible", bound=bounds[0])
    monkeypatch.setattr(
        tally, "confirm", lambda *args: Confirmation(Reason.UNFINISHED, "pulp", bound=bounds[1])
    )
    assert count(voted, owner).bound == kept
    publish_result(voted, owner)
    assert "Not proven" in Shown(client, "results", voted).text
    text = Shown(client, "recount", voted).text
    assert "Not confirmed by PuLP" in text
    assert (f"It scores {sum(VOTE.delays(poor))}, and no schedule can score below 7." in text) == bool(kept)


def test_who_sees_and_publishes_at_each_stage(voted, owner):
    editor, clerk = making.member(voted, Role.EDITOR), making.member(voted, Role.CLERK)
    people = [owner, editor, clerk, making.organizer(), AnonymousUser()]

    def seen():
        return [visible_result(person, voted) is not None for person in people]

    assert seen() == [False] * 5
    with pytest.raises(WrongState, match="Close the vote first"):
        publish_result(voted, owner)
    count(voted, owner)
    assert seen() == [True, True, False, False, False]
    with pytest.raises(PermissionDenied):
        publish_result(voted, editor)
    publish_result(voted, owner)
    assert seen() == [True] * 5
    assert voted.published_at is not None
    assert (voted.log.last().action, voted.log.last().actor) == ("published", owner.first_name)
    with pytest.raises(WrongState, match="already published"):
        publish_result(voted, owner)


def test_the_team_sees_the_stage_of_the_count(voted, owner, owner_client, monkeypatch):
    pages = []
    while_solving(
        monkeypatch,
        lambda: pages.extend(Shown(owner_client, route, voted) for route in ("results", "manage")),
    )
    count(voted, owner)
    assert ["Reading the ballots ✓ Working out the schedule…" in page.text for page in pages] == [True, True]
    assert "hx-trigger" not in Shown(owner_client, "result-progress", voted).html
