"""Whose ballot a page may show."""

import re
from itertools import permutations

import numpy as np
import pytest

from ballots.actions.codes import create_codes
from ballots.errors import WrongState
from results.display.distribution import delay_bands
from results.explanations.trials import try_duration
from results.snapshot import Counted
from tests import making
from tests.results.by_hand import Vote, average, weeks
from tests.results.counting import (
    JOBS,
    TABS,
    count,
    mixed_ballots,
    publish,
    published,
    result_of,
    url,
    with_ballots,
)
from tests.results.reading import Shown

PAGES = [*TABS, "results-print"]
OWN = [5, 3, 1, 4, 2]


def own_rows(client, consultation):
    return [
        route
        for route in TABS
        if "You" in [row["label"] for row in Shown(client, route, consultation).chart()]
    ]


def test_no_page_shows_a_result_too_early(owner, client):
    consultation = with_ballots(owner, mixed_ballots(3))
    team = making.signed_in(owner)
    for route in PAGES:
        assert "Tunnel" not in Shown(team, route, consultation).html
    count(consultation, owner)
    for route in PAGES:
        assert "Tunnel" not in Shown(client, route, consultation).html
        assert "not published yet" in Shown(team, route, consultation).text
    for route in ("results-embed", "results-picture"):
        assert team.get(url(route, consultation)).status_code == 404
    assert "og:description" not in Shown(team, "results", consultation).html


def test_totals_only_shows_no_ballot_and_no_extreme(owner, client):
    ballots = [[[3], [4], [5], [2], [1]]] * 39 + [[[1], [2], [5], [4], [3]]]
    consultation = published(owner, ballots, ballots_public=False)
    worst = max(Vote(JOBS.values(), ballots).delays(result_of(consultation).order))
    for route in PAGES:
        page = Shown(client, route, consultation, sort="worst")
        assert "Wanted end:" not in page.html
        assert "Worst delay" not in page.text
        assert f"Delay: {weeks(worst)}" not in page.html
    assert Shown(client, "results-fairness", consultation).table("delays") == [
        ["0 or more", "", "40", "100%"]
    ]
    spread = Shown(client, "results-voters", consultation).chart("spread")
    assert {(bar[3], bar[2] - bar[1]) for row in spread for bar in row["bars"]} == {("range", 0), ("mark", 0)}


def test_a_lone_dissenter_cannot_be_read_from_the_counts(owner, client):
    ballots = [[3, 4, 5, 2, 1]] * 39 + [[1, 2, 5, 4, 3]]
    consultation = published(owner, ballots, ballots_public=False, rule="max-T")
    for job in range(1, 6):
        page = Shown(client, "results-why", consultation, job=job)
        assert {row[1] for row in page.table("duels")} == {
            "One side had so few votes that the numbers are withheld."
        }
        assert {cell for row in page.table("matrix") for cell in row[1:]} == {"–", "✓ –"}
        assert ("first choice" in page.text) == (job == 3)
        assert not re.search("Better off|would score", page.text)


def test_what_if_cannot_tell_apart_two_votes_with_the_same_group_totals(owner, client):
    # Two voters want C by week 2 in one vote, and by weeks 1 and 3 in the other. Exact totals would show it.
    jobs, crowd = {"A": 1, "B": 1, "C": 1}, [[[1], [2], [3]]] * 28
    votes = [[*crowd, [[1], [3], [2]], [[2], [3], [1]]], [*crowd, [[3], [1], [2]], [[2], [1], [3]]]]
    orders = [list(order) for order in permutations([1, 2, 3])]
    exact, shown = [], []
    for ballots in votes:
        consultation = published(owner, ballots, jobs, ballots_public=False)
        texts = [Shown(client, "results-what-if", consultation, order=order).text for order in orders]
        shown.append([re.findall(r"Delay per voter.*?weeks?\.|Better off", text) for text in texts])
        totals = [sum(Vote([1, 1, 1], ballots).delays(order)) for order in orders]
        exact.append([total - totals[0] for total in totals])
    assert exact[0] != exact[1]
    assert shown[0] == shown[1] != [[]] * 6


def test_the_estimate_treats_each_five_voters_as_their_average(owner, client):
    ballots, tried = mixed_ballots(40), [1, 2, 5, 4, 3]
    vote = Vote(JOBS.values(), ballots)

    def estimate(order):
        wishes = {job: sorted(wished[job][1] for wished in vote.windows) for job in order}
        ends = vote.ends(order).items()
        return sum(
            max(0, 5 * end - sum(wishes[job][first : first + 5]))
            for job, end in ends
            for first in range(0, 40, 5)
        )

    text = Shown(client, "results-what-if", published(owner, ballots, ballots_public=False), order=tried).text
    assert f"rise by about {average(estimate(tried) - estimate(vote.best()), 40)}." in text
    assert "Better off" not in text


@pytest.mark.parametrize("seed", range(20))
def test_no_band_of_delay_holds_fewer_than_five(seed):
    delays = np.random.default_rng(seed).geometric(1 / (1 + seed**2), 30 + seed) - 1
    bands = delay_bands(Counted(None, np.ones_like(delays), delays), ballots_public=False)
    assert [band.voters for band in bands] == [sum(map(band.holds, delays)) for band in bands]
    assert sum(band.voters for band in bands) == len(delays)
    assert min(band.voters for band in bands) >= 5
    assert bands[-1].most is None


def test_a_small_group_with_totals_only_gets_no_statistics(owner, owner_client):
    consultation = with_ballots(owner, mixed_ballots(28), ballots_public=False)
    owner_client.cookies["ballot"] = making.vote(consultation, OWN)
    publish(consultation, owner)
    assert not result_of(consultation).explanations.exists()
    for route in TABS[2:]:
        assert "fewer than 30 ballots" in Shown(owner_client, route, consultation, order=OWN).text
    assert Shown(owner_client, "results-mine", consultation).orders()[1:] == [OWN]
    for route in ("results-mine", "results-print"):
        assert 'id="delays"' not in Shown(owner_client, route, consultation).html
    with pytest.raises(WrongState, match="so few ballots"):
        try_duration(consultation, owner, 1, 2)


def test_a_voter_opens_and_forgets_their_ballot(owner, client):
    consultation = with_ballots(owner, mixed_ballots(3))
    key, mine = making.vote(consultation, OWN), url("results-mine", consultation)
    publish(consultation, owner, explained=False)
    assert own_rows(client, consultation) == []
    refused = client.post(mine, {"private_key": "nonsense"})
    assert (refused.status_code, "No ballot has this key" in refused.text) == (400, True)
    client.post(mine, {"private_key": f" {key.lower()} "})
    assert own_rows(client, consultation) == ["results", "results-mine", "results-voters"]
    assert "no-store" in client.get(mine)["Cache-Control"]
    client.post(mine, {"forget": ""})
    assert own_rows(client, consultation) == []


def test_a_shared_device_shows_a_ballot_once_and_keeps_nothing(owner, client):
    consultation = with_ballots(owner, mixed_ballots(3))
    key = making.vote(consultation, OWN)
    publish(consultation, owner, explained=False)
    client.cookies.load({"ballot": key, "shared_device": "1"})
    assert own_rows(client, consultation) == []
    shown = client.post(url("results-mine", consultation), {"private_key": key})
    assert "later than you wanted" in shown.text
    assert "ballot" not in shown.cookies


def test_where_codes_vote_a_later_visitor_needs_the_code(owner, client):
    consultation = with_ballots(owner, mixed_ballots(3), access="codes")
    code, other = create_codes(consultation, owner, 2).codes
    key = client.get(url("vote", consultation), {"code": code}).context["entries"].key
    client.post(url("vote", consultation), {"key": key, "code": code, "order": OWN, "touched": "1"})
    publish(consultation, owner, explained=False)
    assert own_rows(client, consultation) != []
    del client.cookies["recent"]
    assert own_rows(client, consultation) == []
    mine = url("results-mine", consultation)
    assert client.post(mine, {"private_key": other}).status_code == 400
    client.post(mine, {"private_key": code})
    assert Shown(client, "results-mine", consultation).orders()[1] == OWN
