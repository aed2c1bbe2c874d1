"""Every number on the dashboard, against `by_hand`."""

import re
from collections import Counter
from statistics import median_low

import numpy as np
import pytest

from results.explanations.explainer import SEED
from tests import making
from tests.results.counted import JOBS, mixed_ballots, publish, published, result_of, url, with_ballots
from tests.results.dashboard.by_hand import Vote, average, day, gini, percent, voters, weeks
from tests.results.reading import Shown

OWN = [[1], [4]]
BALLOTS = [*mixed_ballots(60), OWN]
NAMES = dict(enumerate(JOBS, 1))
VOTE = Vote(JOBS.values(), BALLOTS)
BEST = VOTE.best()
ENDS, DELAYS = VOTE.ends(BEST), VOTE.delays(BEST)


@pytest.fixture
def show(owner, client):
    consultation = with_ballots(owner, BALLOTS[:-1], min_ranked=1)
    client.cookies["ballot"] = making.vote(consultation, OWN)
    publish(consultation, owner)
    return lambda route, **query: Shown(client, route, consultation, **query)


def shift_of(job, ballot):
    earliest, latest = VOTE.window(ballot)[job]
    return max(0, ENDS[job] - latest) - max(0, earliest - ENDS[job])


def gap(shift, none="On time"):
    return f"{weeks(abs(shift))} {'later' if shift > 0 else 'sooner'}" if shift else none


def spans(order, vote=VOTE):
    return {NAMES[job]: (end - vote.durations[job], end) for job, end in vote.ends(order).items()}


def change_in_words(order):
    gain, lose = VOTE.gain_and_lose(order, BEST)
    rise = percent(sum(VOTE.delays(order)) - sum(DELAYS), sum(DELAYS))
    sides = f"Better off {voters(gain)} No change {voters(61 - gain - lose)} Worse off {voters(lose)}"
    return f"Voters would wait {rise} longer in all. {sides}"


def canonical(ballot):
    return tuple(tuple(sorted(group)) for group in ballot)


def first_choice(ballot):
    return ballot[0][0] if len(ballot[0]) == 1 else 0


def ballot_in(row):
    """A strip read back into a ballot. Tied bars follow one another."""
    groups = {}
    for _start, _end, _look, tip, job, _crew in row["bars"]:
        if job:
            groups.setdefault(tip.split(".")[0], []).append(job)
    return canonical(groups.values())


def test_what_was_decided(show):
    expected = [
        [
            str(place),
            f"{NAMES[job]} {day(ENDS[job] - VOTE.durations[job], 0)} – {day(ENDS[job])} "
            + weeks(VOTE.durations[job]),
            "",
        ]
        for place, job in enumerate(BEST, 1)
    ]
    for route in ("results", "results-print", "results-embed"):
        assert show(route).table("schedule") == expected
        assert "Decided by 61 ballots." in show(route).text
    page = show("results")
    assert (
        page.answer
        == f"“{NAMES[BEST[0]]}” comes first, and “{NAMES[BEST[-1]]}” completes the works on {day(20)}."
    )
    assert "1 Mar 29 Mar 26 Apr 24 May 21 Jun" in page.text
    assert "Proven best" in page.text
    text = show("recount").text
    assert "Online: 1 · On paper: 0 · Imported: 60" in text
    assert f"score: {sum(DELAYS)}." in text.partition("For specialists")[2]
    assert "Confirmed by" in text.partition("For specialists")[2]


def test_residents_meet_no_sum_over_items_and_no_jargon(show):
    for route in (
        "results",
        "results-mine",
        "results-why",
        "results-voters",
        "results-what-if",
        "results-print",
    ):
        text = show(route).text
        assert not re.search("Gini|Condorcet|Gurobi|PuLP|sum-T|[Ss]core", text)
        assert all(int(count.replace(",", "")) <= 20 for count in re.findall(r"([\d,]+) weeks", text))


def test_what_people_wanted(show):
    def row(place, job):
        places = [
            1 + sum(map(len, ballot[:rank]))
            for ballot in BALLOTS
            for rank, group in enumerate(ballot)
            if job in group
        ]
        counts = sum(first_choice(ballot) == job for ballot in BALLOTS), sum(one <= 3 for one in places)
        first, top, unranked = (f"{percent(count, 61)} {count}" for count in (*counts, 61 - len(places)))
        return [f"{place} {NAMES[job]}", first, top, f"{sum(places) / len(places):.1f}", unranked]

    for route in ("results", "results-print"):
        assert show(route).table("wanted") == [row(place, job) for place, job in enumerate(BEST, 1)]


def test_how_did_i_do(show):
    page, place = show("results-mine"), ["1st", "2nd", "3rd", "4th", "5th"][BEST.index(1)]
    assert (
        page.answer == f"Your first choice, “Tunnel”, comes {place}: {gap(shift_of(1, OWN))} than you wanted."
    )
    assert page.spans("outlined") == {"Tunnel": (0, 7), "School": (7, 10)}
    assert page.spans("solid") == spans(BEST)
    assert [row["gap"] for row in page.chart()] == [
        [7, ENDS[1], gap(shift_of(1, OWN))],
        [10, ENDS[4], gap(shift_of(4, OWN))],
        *[None] * 3,
    ]
    assert page.table("gantt")[1] == [
        "School 2nd choice",
        f"{day(7, 0)} – {day(10)}",
        f"{day(ENDS[4] - 3, 0)} – {day(ENDS[4])}",
        gap(shift_of(4, OWN)),
    ]
    assert f"Of the 2 ranked, {sum(shift_of(job, OWN) <= 0 for job in (1, 4))} item" in page.text
    assert (
        f"{percent(sum(other > DELAYS[-1] for other in DELAYS), 61)} of voters have to wait longer"
        in page.text
    )


def test_each_first_choice_has_its_share_and_its_middle_ballot(show):
    sizes, page = Counter(map(first_choice, BALLOTS)), show("results-voters")
    _decided, own, *rows = page.chart()
    assert (page.orders()[0], own["name"], ballot_in(own)) == (BEST, "You", canonical(OWN))
    shown = [first_choice(ballot_in(row)) for row in rows]
    assert [sizes[first] for first in shown] == sorted(sizes.values(), reverse=True)
    for first, row, cells in zip(shown, rows, page.table("gantt")[2:], strict=True):
        group = [
            (delay, canonical(one))
            for delay, one in zip(DELAYS, BALLOTS, strict=True)
            if first_choice(one) == first
        ]
        assert (median_low(delay for delay, _ballot in group), ballot_in(row)) in group
        assert cells[0].startswith(NAMES.get(first, "Several")) and percent(sizes[first], 61) in cells[0]
    assert "most common" not in page.text + show("results").text


@pytest.mark.parametrize("sort", ["best", "worst"])
def test_every_ballot_is_drawn_once_in_the_order_asked_for(show, sort):
    alike, drawn = Counter(map(canonical, BALLOTS)), []
    for number in range(1, -(-len(alike) // 20) + 1):
        page = show("results-voters", sort=sort, page=number)
        for row, cells in zip(page.chart()[2:], page.table("gantt")[2:], strict=True):
            drawn.append(ballot := ballot_in(row))
            assert cells[0].endswith(voters(alike[ballot]))
            for _start, _end, look, tip, job, _crew in row["bars"]:
                if job:
                    assert gap(shift_of(job, ballot), "on time") in tip
                    assert (look == "tied") == ((job,) not in ballot)
    assert sorted(drawn) == sorted(alike)
    delays = Vote(JOBS.values(), drawn).delays(BEST)
    assert delays == sorted(delays, reverse=sort == "worst")


@pytest.mark.slow
def test_any_strip_of_any_group_opens_in_the_baseline_chart(show):
    opened = []
    for first in {first_choice(ballot) for ballot in BALLOTS}:
        page = show("results-voters", first=first)
        for row, link in zip(page.chart()[2:], page.links("Compare")[1:], strict=True):
            opened.append(ballot := ballot_in(row))
            rows = show("results-voters", ballot=link.rpartition("=")[2]).chart()
            assert {row["name"]: row["gap"][2] for row in rows if row["gap"]} == {
                NAMES[job]: gap(shift_of(job, ballot)) for group in ballot for job in group
            }
    assert sorted(opened) == sorted(set(map(canonical, BALLOTS)))


def test_the_spread_of_wishes_is_among_those_who_ranked_the_item(show):
    page = show("results-voters")
    for job, row, cells in zip(BEST, page.chart("spread"), page.table("spread"), strict=True):
        wishes = sorted(VOTE.window(one)[job][1] for one in BALLOTS if any(job in group for group in one))
        tenth, quarter, three_quarters, most = (
            wishes[-(-len(wishes) * at // 100) - 1] for at in (10, 25, 75, 90)
        )
        assert [bar[:2] for bar in row["bars"]] == [[tenth, most], [quarter, three_quarters], [ENDS[job]] * 2]
        assert cells[1:] == [
            day(ENDS[job]),
            f"{day(quarter)} – {day(three_quarters)}",
            f"{day(tenth)} – {day(most)}",
        ]


def test_why_not_first_argues_by_the_official_rule(show):
    firsts = Counter(map(first_choice, BALLOTS))
    assert show("results-why", job=BEST[0]).answer.endswith("comes 1st, and starts at once.")
    for job in BEST[1:]:
        page = show("results-why", job=job)
        order, length = VOTE.best(allowed=lambda order, job=job: order[0] == job), VOTE.durations[job]
        rise = percent(sum(VOTE.delays(order)) - sum(DELAYS), sum(DELAYS))
        assert page.answer.endswith(f"because putting it first would make voters wait {rise} longer in all.")
        assert f"It was the first choice of {percent(firsts[job], 61)}" in page.text
        assert page.spans("solid") == dict(spans(order).items() - spans(BEST).items())
        assert f"It would end on {day(length)}, {weeks(ENDS[job] - length)} sooner" in page.text
        assert change_in_words(order) in page.text
        assert "Head to head" not in page.text


def test_why_not_first_opens_on_my_own_first_choice(show, client):
    assert show("results-why").answer.startswith("“Tunnel” comes")
    del client.cookies["ballot"]
    favourite = max(BEST[1:], key=Counter(map(first_choice, BALLOTS)).get)
    assert show("results-why").answer.startswith(f"“{NAMES[favourite]}” comes")


def test_a_head_to_head_rule_is_argued_head_to_head_and_names_each_winner(owner, client):
    consultation, order = published(owner, BALLOTS, rule="pta-copeland"), VOTE.copeland()
    matrix = Shown(client, "results-rules", consultation).table("matrix")
    for place, job in enumerate(order[1:], 1):
        page, others = (
            Shown(client, "results-why", consultation, job=job),
            [one for one in order if one != job],
        )
        assert f"wins against {sum(VOTE.beats(job, other) for other in others)} of the 4" in page.answer
        for other, (_name, votes, winner) in zip(others, page.table("duels"), strict=True):
            ours, theirs = VOTE.prefer(job, other), VOTE.prefer(other, job)
            needed = percent(VOTE.durations[job], VOTE.durations[job] + VOTE.durations[other])
            assert votes == f"{ours} for and {theirs} against. A win takes over {needed}."
            assert winner == NAMES[job if VOTE.beats(job, other) else other]
            cell = matrix[place][order.index(other) + 1]
            assert cell == "✓ " * VOTE.beats(job, other) + percent(ours, ours + theirs)


@pytest.mark.parametrize(
    ("rule", "ending"),
    [
        ("sum-T", "by the tie-break: putting it first would be just as good."),
        ("psf-borda", "because the items with the most points from the ballots go first."),
    ],
)
def test_other_reasons_for_coming_second(owner, client, rule, ending):
    consultation = published(owner, [[1, 2], [2, 1]], {"A": 1, "B": 1}, rule=rule)
    assert Shown(client, "results-why", consultation).answer == f"“B” comes 2nd {ending}"


def test_a_job_with_a_prerequisite_goes_as_early_as_it_can(owner, client):
    consultation = published(owner, BALLOTS, after={"Bridge": [1]}, rule="max-T")
    page = Shown(client, "results-why", consultation, job=2)
    official = VOTE.best(max, lambda order: order.index(1) < order.index(2))
    earliest = VOTE.best(max, lambda order: order[:2] == [1, 2])
    assert page.spans("solid") == dict(spans(earliest).items() - spans(official).items())
    assert "It has to wait for: Tunnel." in page.text
    worst, tried = max(VOTE.delays(official)), max(VOTE.delays(earliest))
    assert page.answer.endswith(f"the worst-off voter wait {percent(tried - worst, worst)} longer.")


def test_other_rules(show):
    squares = VOTE.best(lambda delays: sum(delay**2 for delay in delays))
    orders = [BEST, VOTE.best(max), squares, VOTE.copeland(), VOTE.priority(), Vote([1] * 5, BALLOTS).best()]
    expected = [
        [
            weeks(sum(delays)),
            average(sum(delays), 61),
            weeks(max(delays)),
            f"{gini(delays):.2f}",
            str(VOTE.violations(order)),
        ]
        for order, delays in zip(orders, map(VOTE.delays, orders), strict=True)
    ]
    page = show("results-rules")
    assert page.orders() == orders
    assert [row[1:] for row in page.table("rivals")] == expected
    assert page.table("rivals")[0][0] == "Least total delay Official"
    assert f"Of the 4 other main rules, {orders[1:5].count(BEST)} give" in page.text


def test_fairness(show):
    page = show("results-fairness")
    assert f"have a delay of {weeks(sorted(DELAYS)[30])} or less" in page.text
    figures = f"Average delay {average(sum(DELAYS), 61)} Your delay {weeks(DELAYS[-1])}"
    figures += f" Worst delay {weeks(max(DELAYS))} Inequality {gini(DELAYS):.2f}"
    assert figures in page.text
    for band, _bar, count, share in page.table("delays"):
        least, most = map(int, band.split()[0].split("–"))
        assert band.endswith("You") == (least <= DELAYS[-1] <= most)
        inside = sum(least <= delay <= most for delay in DELAYS)
        assert (count, share) == (str(inside), percent(inside, 61))
    assert sum(int(row[2]) for row in page.table("delays")) == 61


def test_stability(show):
    def places(ballot):
        return tuple(
            next((rank for rank, group in enumerate(ballot) if job in group), len(ballot)) for job in NAMES
        )

    alike, examples = Counter(map(places, BALLOTS)), {places(ballot): ballot for ballot in BALLOTS}
    chance, orders = np.random.default_rng(SEED), []
    for _ in range(10):
        drawn = chance.multinomial(61, [alike[key] / 61 for key in sorted(alike)])
        ballots = [
            examples[key] for key, count in zip(sorted(alike), drawn, strict=True) for _ in range(count)
        ]
        orders.append(Vote(JOBS.values(), ballots).best())
    page = show("results-fairness")
    assert 0 < orders.count(BEST) < 10
    assert f"came out in {percent(orders.count(BEST), 10)} of trial counts" in page.text
    assert "repeated 10 times" in page.text
    for place, (job, row) in enumerate(zip(BEST, page.table("places"), strict=True), 1):
        taken = [order.index(job) + 1 for order in orders]
        assert row[2:] == [
            percent(taken.count(place), 10),
            "–".join(map(str, sorted({min(taken), max(taken)}))),
        ]


def test_an_order_of_ones_own(show):
    for order in ([1, 2, 3, 4, 5], [5, 1, 4, 3, 2]):
        page = show("results-what-if", order=order)
        assert change_in_words(order) in page.text
        assert (page.spans("outlined", "tried"), page.spans("solid", "tried")) == (spans(BEST), spans(order))
    assert (
        change_in_words([2, 1, 3, 4, 5]) in show("results-what-if", order=[1, 2, 3, 4, 5], move="up:2").text
    )
    assert "This is the decided order." in show("results-what-if").text


def test_a_changed_duration_is_counted_by_the_worker(owner, owner_client):
    consultation = published(owner, BALLOTS, explained=False)
    result_of(consultation).explanations.all().delete()
    waiting = owner_client.post(url("try-duration", consultation), {"job": 3, "duration": 12}, follow=True)
    assert "still being worked out" in waiting.content.decode()
    making.run_worker()
    changed = Vote([7, 5, 12, 3, 4], BALLOTS)
    order = changed.best()
    page = Shown(owner_client, "results-what-if", consultation, job=3, duration=12)
    assert page.spans("solid", "with-duration") == spans(order, changed)
    ends = day(changed.ends(order)[3])
    assert re.search(
        rf"would change. “Park” would come {order.index(3) + 1}\w\w, and end on {ends}.", page.text
    )
    assert (result_of(consultation).order, consultation.jobs.get(number=3).duration) == (BEST, 1)
    owner_client.logout()
    assert (
        Shown(owner_client, "results-what-if", consultation, job=3, duration=12).chart("with-duration") == []
    )
