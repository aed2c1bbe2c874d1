"""Whose ballot a page may show."""

import re
from itertools import permutations

import numpy as np
import pytest

from ballots.errors import WrongState
from ballots.voters.codes.actions import create_codes
from results.dashboard.distribution import delay_bands
from results.explanations.actions import try_duration
from results.figures.blurring import blurred
from results.figures.snapshot import Counted
from tests import making
from tests.results.counted import (
    JOBS,
    PAGES,
    count,
    mixed_ballots,
    publish,
    published,
    result_of,
    url,
    with_ballots,
)
from tests.results.dashboard.by_hand import Vote, percent, weeks
from tests.results.reading import Shown

OWN = [5, 3, 1, 4, 2]
OWN_NAMES = [list(JOBS)[job - 1] for job in OWN]


def own_rows(client, consultation):
    """The pages that draw the visitor's own ballot. Each is marked, so that Back asks the server again."""
    pages = {route: Shown(client, route, consultation) for route in PAGES}
    drawing = [route for route, page in pages.items() if re.search(r"You wanted|You Compare", page.text)]
    assert all("data-private" in pages[route].html for route in drawing)
    return drawing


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
    ballots = [[[3], [4], [5], [2], [1]]] * 38 + [[[4], [3], [5], [2], [1]], [[1], [2], [5], [4], [3]]]
    consultation = published(owner, ballots, ballots_public=False)
    worst = max(Vote(JOBS.values(), ballots).delays(result_of(consultation).order))
    for route in PAGES:
        page = Shown(client, route, consultation, sort="worst", first=1, ballot=1)
        assert "1st choice" not in page.html
        assert "Worst delay" not in page.text
        assert not re.search(f"{weeks(worst)}(?! sooner| later)", page.text)
    assert Shown(client, "results-fairness", consultation).table("delays") == [
        ["0 or more", "", "40", "100%"]
    ]
    spread = Shown(client, "results-voters", consultation).chart("spread")
    assert {(bar[2], bar[1] - bar[0]) for row in spread for bar in row["bars"]} == {("range", 0), ("mark", 0)}


def counts_shown(client, consultation):
    """Every split of the voters that any page gives, as lists of counts."""
    numbers = range(1, consultation.jobs.count() + 1)
    splits = []
    for job in numbers:
        text = Shown(client, "results-why", consultation, job=job).text
        splits += re.findall(r"Better off (\d+) voters? No change (\d+) voters? Worse off (\d+)", text)
        splits += re.findall(r"(\d+) for and (\d+) against", text)
    splits.append([row[2] for row in Shown(client, "results-fairness", consultation).table("delays")])
    rows = Shown(client, "results", consultation).table("wanted")
    splits += [[row[column].split()[1]] for row in rows for column in (1, 2, 4) if row[column] != "–"]
    return [list(map(int, split)) for split in splits]


def test_a_lone_dissenter_cannot_be_read_from_the_counts(owner, client):
    ballots = [[3, 4, 5, 2, 1]] * 39 + [[1, 2, 5, 4, 3]]
    consultation = published(owner, ballots, ballots_public=False, rule="pta-copeland")
    assert counts_shown(client, consultation) == [[40]]
    assert {
        cell for row in Shown(client, "results-rules", consultation).table("matrix") for cell in row[1:]
    } == {"–", "✓ –"}
    for job in range(1, 6):
        assert "first choice" not in Shown(client, "results-why", consultation, job=job).text
    assert [row[3] for row in Shown(client, "results", consultation).table("wanted")] == list("12345")


def test_the_one_voter_for_whom_nothing_changes_is_not_counted_out(owner, client):
    ballots = [[1, 2, 3]] * 25 + [[2, 1, 3]] * 15 + [[[1, 2], 3]]
    jobs = dict.fromkeys("ABC", 1)
    public, totals = (published(owner, ballots, jobs, ballots_public=shown) for shown in (True, False))
    assert "No change 1 voter" in Shown(client, "results-why", public, job=2).text
    text = Shown(client, "results-why", totals, job=2).text
    assert "longer in all" in text and "Better off" not in text
    # 25 and 15 of 41 would leave that voter over.
    assert Shown(client, "results-rules", totals).table("matrix")[0][2] == "✓ –"
    assert [row[1] for row in Shown(client, "results", totals).table("wanted")] == ["61% 25", "–", "–"]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_no_count_is_small_or_exact_enough_to_take_from_another(owner, client, seed):
    ballots = mixed_ballots(43, seed)
    splits = counts_shown(client, published(owner, ballots, ballots_public=False, rule="pta-copeland"))
    assert len(splits) > 10
    assert all(count >= 5 and count % 5 == 0 for split in splits for count in split)
    assert all(43 - count >= 5 for split in splits for count in split)


def test_what_if_cannot_tell_apart_two_votes_with_the_same_group_totals(owner, client):
    # Two voters want C by week 2 in one vote, and by weeks 1 and 3 in the other. Exact totals would show it.
    jobs, crowd = {"A": 1, "B": 1, "C": 1}, [[[1], [2], [3]]] * 28
    votes = [[*crowd, [[1], [3], [2]], [[2], [3], [1]]], [*crowd, [[3], [1], [2]], [[2], [1], [3]]]]
    orders = [list(order) for order in permutations([1, 2, 3])]
    exact, shown = [], []
    for ballots in votes:
        consultation = published(owner, ballots, jobs, ballots_public=False)
        texts = [Shown(client, "results-what-if", consultation, order=order).text for order in orders]
        shown.append(
            [re.findall(r"Voters would wait.*?\.|Some voters would|Better off", text) for text in texts]
        )
        totals = [sum(Vote([1, 1, 1], ballots).delays(order)) for order in orders]
        exact.append([total - totals[0] for total in totals])
    assert exact[0] != exact[1]
    assert shown[0] == shown[1] != [[]] * 6


def test_the_estimate_treats_each_five_voters_as_their_average(owner, client):
    ballots, tried = mixed_ballots(40), [1, 2, 5, 4, 3]
    vote = Vote(JOBS.values(), ballots)

    def estimate(order):
        exact = {job: np.array([wished[job][1] for wished in vote.windows]) for job in order}
        wishes = {job: np.repeat(*blurred(exact[job], np.ones(40))).tolist() for job in order}
        ends = vote.ends(order).items()
        return sum(
            max(0, 5 * end - sum(wishes[job][first : first + 5]))
            for job, end in ends
            for first in range(0, 40, 5)
        )

    text = Shown(client, "results-what-if", published(owner, ballots, ballots_public=False), order=tried).text
    decided = estimate(vote.best())
    assert f"wait about {percent(estimate(tried) - decided, decided)} longer in all." in text
    assert "Better off" not in text


@pytest.mark.parametrize("seed", range(20))
def test_no_band_of_delay_holds_fewer_than_five(seed):
    delays = np.random.default_rng(seed).geometric(1 / (1 + seed**2), 30 + seed) - 1
    bands = delay_bands(Counted(None, np.ones_like(delays), delays), ballots_public=False)
    inside = [sum(map(band.holds, delays)) for band in bands]
    assert [band.voters for band in bands] == [count // 5 * 5 for count in inside]
    assert sum(inside) == len(delays)
    assert min(band.voters for band in bands) >= 5
    assert bands[-1].most is None


def test_a_small_group_with_totals_only_gets_no_statistics(owner, owner_client):
    consultation = with_ballots(owner, mixed_ballots(28), ballots_public=False)
    owner_client.cookies["ballot"] = making.vote(consultation, OWN)
    publish(consultation, owner)
    assert not result_of(consultation).explanations.exists()
    for route in ("results-why", "results-voters", "results-rules", "results-fairness", "results-what-if"):
        assert "fewer than 30 ballots" in Shown(owner_client, route, consultation, order=OWN).text
    assert list(Shown(owner_client, "results-mine", consultation).spans("outlined")) == OWN_NAMES
    for route in PAGES:
        assert not re.search(r"\d%(?!\")", Shown(owner_client, route, consultation).text)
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
    assert "Your first choice" in shown.text and "data-when-idle" in shown.text
    assert key not in str(client.cookies) + shown.text
    assert own_rows(client, consultation) == []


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
    assert list(Shown(client, "results-mine", consultation).spans("outlined")) == OWN_NAMES
