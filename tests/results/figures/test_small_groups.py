"""Where only totals are public, nothing that anyone can read depends on what a few voters said."""

import json
import re
from itertools import permutations
from random import Random

import numpy as np
import pytest
from django.db import connection

from ballots.errors import WrongState
from ballots.imports.actions import remove_import
from ballots.log import in_words
from collective.commands import verify
from collective.operations.backups import restore
from results.explanations.actions import try_duration
from results.figures.blurring import blurred, blurred_sum
from results.models import Explanation
from tests import making
from tests.api.calling import Caller, at
from tests.operations.databases import connected_to
from tests.operations.remake_release import unpacked_database
from tests.results.counted import (
    JOBS,
    PAGES,
    add_ballots,
    count,
    mixed_ballots,
    published,
    result_of,
    url,
    with_ballots,
)
from tests.results.dashboard.by_hand import Vote
from tests.results.reading import Shown

pytestmark = pytest.mark.slow

CROWD = [3, 4, 5, 2, 1]


def bundle_of(client, consultation):
    return json.loads(client.get(url("bundle", consultation)).getvalue())


def all_that_is_public(client, consultation):
    pages = [Shown(client, route, consultation) for route in PAGES]
    pages += [Shown(client, "results-why", consultation, job=job) for job in CROWD]
    pages += [
        Shown(client, "results-what-if", consultation, order=o) for o in list(permutations(CROWD))[::17]
    ]
    own = rf"{consultation.slug}|[0-9a-f]{{64}}|\d+ \w+ \d{{4}}, \d\d:\d\d"
    outcome, bundle = (
        Caller().ok("GET", at(consultation, "result/"))["outcome"],
        bundle_of(client, consultation),
    )
    return (
        [(re.sub(own, "", page.text), page.chart(), page.chart("spread")) for page in pages],
        outcome | {"seconds": 0},
        [bundle[part] for part in ("result", "totals", "ballots")],
    )


@pytest.mark.one_database
@pytest.mark.parametrize(
    ("rule", "tunnel"), [("sum-T", 7), ("sum-K", 40), ("pta-copeland", 40), ("psf-borda", 7)]
)
def test_the_lone_ballot_beside_32_equal_ones_changes_nothing_public(owner, client, rule, tunnel):
    jobs = JOBS | {"Tunnel": tunnel}
    seen = [
        all_that_is_public(
            client, published(owner, [CROWD] * 32 + [lone], jobs, ballots_public=False, rule=rule)
        )
        for lone in (CROWD, [4, 3, 5, 2, 1], [5, 2, 1, 4, 3], [2])
    ]
    assert all(other == seen[0] for other in seen)


def test_nor_does_a_lone_ballot_beside_two_camps(owner, client):
    camps = [CROWD] * 26 + [[2, 5, 4, 3, 1]] * 16
    seen = [
        all_that_is_public(client, published(owner, [*camps, lone], ballots_public=False))
        for lone in ([1, 2, 5, 4, 3], [5, 1, 2, 4, 3])
    ]
    assert seen[0][1]["objective"] is None
    assert [page[0] for page in seen[0][0]] == [page[0] for page in seen[1][0]]


@pytest.mark.parametrize("seed", range(30))
def test_no_blurred_sum_shows_up_to_four_who_differ_from_the_rest(seed):
    chance = Random(seed)
    most, few = chance.randint(-50, 50), [chance.randint(-500, 500) for _ in range(chance.randint(1, 4))]
    counts = np.array([chance.randint(26, 99), *[1] * len(few)])
    assert blurred_sum(np.array([most, *few]), counts) == most * counts.sum()


@pytest.mark.parametrize("seed", range(10))
def test_a_blurred_sum_of_a_towns_delays_is_close_and_has_no_small_group(seed):
    delays = np.random.default_rng(seed).gamma(3, 40, 463).astype(np.int64)
    medians, sizes = blurred(delays, np.ones_like(delays))
    assert sizes.sum() == 463 and sizes[:-1].min() >= 5 and not (sizes[:-1] % 5).any()
    assert medians @ sizes == pytest.approx(delays.sum(), rel=0.015)


def test_a_crowd_that_differs_keeps_its_score_and_every_rule(owner, client):
    ballots = mixed_ballots(200)
    consultation, vote = published(owner, ballots, ballots_public=False), Vote(JOBS.values(), ballots)
    score = sum(vote.delays(vote.best()))
    assert Caller().ok("GET", at(consultation, "result/"))["outcome"]["objective"] == score
    assert bundle_of(client, consultation)["result"]["objective"] == str(score)
    rules = Shown(client, "results-rules", consultation)
    totals = [int(re.sub(r"\D", "", row[1])) for row in rules.table("rivals")]
    assert len(totals) == 6 and min(totals) == totals[0] == pytest.approx(score, rel=0.1)
    assert "estimates from groups of at least 5" in rules.text and "not shown" not in rules.text


@pytest.mark.parametrize(("rule", "voters"), [("max-T", 200), ("l2-T", 200), ("sum-T", 3)])
def test_a_score_that_is_a_few_voters_own_is_withheld(owner, client, tmp_path, rule, voters):
    consultation = published(owner, mixed_ballots(voters), explained=False, ballots_public=False, rule=rule)
    assert "Score It is withheld" in Shown(client, "recount", consultation).text
    bundle = bundle_of(client, consultation)
    for part in (bundle["result"], Caller().ok("GET", at(consultation, "result/"))["outcome"]):
        assert (part["objective"], part["bound"], part["status"]) == (None, None, "optimal")
    (tmp_path / "bundle.json").write_text(json.dumps(bundle))
    assert verify.main([str(tmp_path / "bundle.json")]) == 3


def test_rules_that_follow_the_worst_off_are_left_out_where_a_few_stand_out(owner, client):
    ballots = [CROWD] * 26 + [[2, 5, 4, 3, 1]] * 16 + [[1, 2, 5, 4, 3]]
    page = Shown(client, "results-rules", published(owner, ballots, ballots_public=False))
    assert len(page.table("rivals")) == 4 and "worst-off" not in page.text
    assert "could give a few voters’ orders away" in page.text


def test_with_no_other_schedule_to_show_nothing_is_compared(owner, client):
    page = Shown(client, "results-rules", published(owner, [CROWD] * 33, ballots_public=False))
    assert page.chart() == [] and len(page.table("rivals")) == 1 and "they are not shown" in page.text


def test_an_upgrade_works_the_figures_out_again(transactional_db, tmp_path):
    backup = unpacked_database("1.1.0", tmp_path, "halls")
    with connected_to(f"sqlite:///{backup}"):
        connection.cursor().execute("UPDATE ballots_consultation SET ballots_public = (title != 'Lunch')")
    restore(backup)
    lunch = Explanation.objects.filter(result__consultation__title="Lunch")
    assert set(lunch.values_list("pending", "findings")) == {(True, None)}
    making.run_worker()
    assert [explanation.topic for explanation in lunch] == ["crowd"]
    assert lunch.get().findings["official"]["worst"] is None


def trials_in_the_log(consultation):
    return [in_words(entry) for entry in consultation.log.filter(action="duration-tried")]


def test_every_trial_is_logged_and_only_secret_ones_run_out(owner, owner_client):
    public, secret = (
        with_ballots(owner, mixed_ballots(200), ballots_public=shown) for shown in (True, False)
    )
    extra = add_ballots(secret, [CROWD])
    for consultation in (public, secret):
        count(consultation, owner)
        for duration in (2, 3, 4, 5, 6, 6):
            try_duration(consultation, owner, 1, duration)
            Explanation.objects.update(pending=False)
        assert trials_in_the_log(consultation) == [
            f"Had the ballots counted as a trial, with “Tunnel” taking {weeks} weeks."
            for weeks in range(2, 7)
        ]
    assert try_duration(public, owner, 1, 8).pending
    assert "Trials left: 0." in Shown(owner_client, "results-what-if", secret).text

    remove_import(extra, owner, "To count again.")
    making.run_worker()
    assert result_of(secret).is_ready
    with pytest.raises(WrongState, match="All 5 trials have been used"):
        try_duration(secret, owner, 1, 8)
    assert len(trials_in_the_log(secret)) == 5


def test_no_trial_can_home_in_on_a_withheld_split(owner):
    # Three voters put the tunnel before the bridge. Every split that the park is part of is wide.
    ballots = [[2, 1, 3]] * 20 + [[3, 2, 1]] * 17 + [[1, 2, 3]] * 3
    consultation = published(owner, ballots, {"Tunnel": 7, "Bridge": 5, "Park": 1}, ballots_public=False)
    for job in (1, 2):
        with pytest.raises(WrongState, match="could give a few voters’ orders away"):
            try_duration(consultation, owner, job, 60)
    assert try_duration(consultation, owner, 3, 60).pending
