"""Every number on the dashboard, against `by_hand`."""

from collections import Counter

import numpy as np
import pytest

from results.explanations.explainer import SEED
from tests import making
from tests.results.by_hand import Vote, average, day, gini, percent, voters, weeks
from tests.results.counting import JOBS, mixed_ballots, publish, published, result_of, url, with_ballots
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


def wanted(job, ballot):
    return " – ".join(map(day, sorted(set(VOTE.window(ballot)[job]))))


def change_in_words(order):
    gain, lose = VOTE.gain_and_lose(order, BEST)
    rise = average(sum(VOTE.delays(order)) - sum(DELAYS), 61)
    same = 61 - gain - lose
    return f"rise by {rise}. Better off {voters(gain)} No change {voters(same)} Worse off {voters(lose)}"


def test_what_was_decided(show):
    for route in ("results", "results-print", "results-embed"):
        text = show(route).text
        for place, job in enumerate(BEST, 1):
            length = VOTE.durations[job]
            assert (
                f"{place} {NAMES[job]} {weeks(length)} {day(ENDS[job] - length, 0)} – {day(ENDS[job])}"
                in text
            )
        assert "61 ballots" in text
    text = show("results").text
    assert (
        f"“{NAMES[BEST[0]]}” comes first, and “{NAMES[BEST[-1]]}” completes the works on {day(20)}." in text
    )
    assert "1 Mar 29 Mar 26 Apr 24 May 21 Jun" in text
    assert "Online: 1 · On paper: 0 · Imported: 60" in text
    assert f"score: {sum(DELAYS)}." in text
    assert "Proven best Confirmed by" in text


def test_how_did_i_do(show):
    page, delay = show("results-mine"), DELAYS[-1]
    assert f"Things end {weeks(delay)} later than you wanted" in page.text
    expected = []
    for job in [1, 4, *(job for job in BEST if job not in (1, 4))]:
        shift = shift_of(job, OWN)
        difference = f"{weeks(abs(shift))} {'late' if shift > 0 else 'early'}" if shift else "On time"
        expected.append(
            [NAMES[job] + " not ranked" * (job not in (1, 4)), wanted(job, OWN), day(ENDS[job]), difference]
        )
    assert page.table("wishes") == expected
    more, less = sum(other > delay for other in DELAYS), sum(other < delay for other in DELAYS)
    assert (
        f"{percent(more, 61)} of voters have more delay than you, and {percent(less, 61)} have less."
        in page.text
    )
    (own,) = [row[0] for row in page.table("delays") if row[0].endswith("You")]
    least, most = map(int, own.split()[0].split("–"))
    assert least <= delay <= most


def row_by_hand(ballot, count):
    """A ballot's label and note, and its bars' looks and tips by job."""
    bars = {}
    for group in ballot:
        for job in group:
            shift = shift_of(job, ballot)
            ending = f"{weeks(abs(shift))} {'late' if shift > 0 else 'early'}" if shift else "on time"
            bars[job] = (
                "tied" if len(group) > 1 else "solid",
                f"Wanted end: {wanted(job, ballot)}. It ends {ending}.",
            )
    if len(bars) < 5:
        bars[0] = ("unranked", f"{5 - len(bars)} items, to come last in any order.")
    return voters(count), f"Delay: {weeks(DELAYS[BALLOTS.index(ballot)])}", sorted(bars.items())


@pytest.mark.parametrize("sort", ["common", "best", "worst"])
def test_every_ballot_is_drawn_once_in_the_order_asked_for(show, sort):
    alike = Counter(str([sorted(group) for group in ballot]) for ballot in BALLOTS)
    examples = {str([sorted(group) for group in ballot]): ballot for ballot in BALLOTS}
    drawn = []
    for number in range(1, -(-len(alike) // 20) + 1):
        decided, own, *rows = show("results-voters", sort=sort, page=number).chart()
        assert [bar[:3] for bar in decided["bars"]] == [
            [job, ENDS[job] - VOTE.durations[job], ENDS[job]] for job in BEST
        ]
        assert (own["label"], [bar[:3] for bar in own["bars"]]) == (
            "You",
            [[1, 0, 7], [4, 7, 10], [0, 10, 20]],
        )
        drawn += [
            (row["label"], row["note"], sorted((bar[0], (bar[3], bar[5])) for bar in row["bars"]))
            for row in rows
        ]
    assert sorted(drawn) == sorted(row_by_hand(examples[key], count) for key, count in alike.items())
    keys = [int(label.split()[0] if sort == "common" else note.split()[1]) for label, note, _bars in drawn]
    assert keys == sorted(keys, reverse=sort != "best")


def test_the_spread_of_wishes(show):
    page = show("results-voters")
    for job, row in zip(BEST, page.chart("spread"), strict=True):
        wishes = sorted(wished[job][1] for wished in VOTE.windows)
        # Of 61 voters in a line, these are the first at or past 10, 25, 50, 75 and 90 per cent.
        tenth, quarter, half, three_quarters, most = (wishes[rank - 1] for rank in (7, 16, 31, 46, 55))
        assert [bar[1:3] for bar in row["bars"]] == [
            [tenth, most],
            [quarter, three_quarters],
            [ENDS[job]] * 2,
        ]
        assert f"wanted it to end between {day(tenth)} and {day(most)}." in page.text
        assert f"wanted it to end between {day(quarter)} and {day(three_quarters)}." in page.text
        assert (
            f"It ends on {day(ENDS[job])}. At least half of the voters wanted it by {day(half)}." in page.text
        )


def test_why_not_first(show):
    firsts = Counter(ballot[0][0] for ballot in BALLOTS if len(ballot[0]) == 1)
    for place, job in enumerate(BEST, 1):
        page = show("results-why", job=job)
        assert (
            f"number {place} in the schedule. It was the first choice of {percent(firsts[job], 61)}"
            in page.text
        )
        if place > 1:
            order, length = VOTE.best(allowed=lambda order, job=job: order[0] == job), VOTE.durations[job]
            assert page.orders() == [BEST, order]
            assert f"It would end on {day(length)}, {weeks(ENDS[job] - length)} sooner" in page.text
            assert change_in_words(order) in page.text
        for other, (_name, votes, outcome) in zip(
            [other for other in BEST if other != job], page.table("duels"), strict=True
        ):
            ours, theirs = VOTE.prefer(job, other), VOTE.prefer(other, job)
            needed = next(count for count in range(99) if count > VOTE.threshold(job, other))
            assert votes == f"It got {ours} of {ours + theirs}, and needed {needed}."
            assert " ".join(outcome.split()[:2]) == (
                "It wins" if VOTE.beats(job, other) else "It loses" if VOTE.beats(other, job) else "A draw"
            )
            assert ("other way round" in outcome) == VOTE.beats(
                *sorted([job, other], key=BEST.index, reverse=True)
            )
            cell = page.table("matrix")[place - 1][BEST.index(other) + 1]
            assert cell == "✓ " * VOTE.beats(job, other) + percent(ours, ours + theirs)
    assert f"“{NAMES[max(BEST[1:], key=firsts.get)]}” is number" in show("results-why").text


def test_a_job_with_a_prerequisite_goes_as_early_as_it_can(owner, client):
    consultation = published(owner, BALLOTS, after={"Bridge": [1]}, rule="max-T")
    page = Shown(client, "results-why", consultation, job=2)
    official = VOTE.best(max, lambda order: order.index(1) < order.index(2))
    earliest = VOTE.best(max, lambda order: order[:2] == [1, 2])
    assert page.orders() == [official, earliest]
    assert "it has to wait for: Tunnel." in page.text
    assert (
        f"would score {max(VOTE.delays(earliest))} against the result’s {max(VOTE.delays(official))}."
        in page.text
    )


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
    assert show("results-print").table("rivals") == page.table("rivals")


def test_fairness(show):
    page = show("results-fairness")
    assert f"have a delay of {weeks(sorted(DELAYS)[30])} or less" in page.text
    figures = f"Average delay {average(sum(DELAYS), 61)} Worst delay {weeks(max(DELAYS))}"
    figures += f" Inequality {gini(DELAYS):.2f}"
    assert figures in page.text
    assert figures in show("results-print").text
    for band, _bar, count, share in page.table("delays"):
        least, most = map(int, band.split("–"))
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
        assert page.orders("tried") == [BEST, order]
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
    assert page.orders("with-duration") == [BEST, order]
    ends = day(changed.ends(order)[3])
    assert f"would change. “Park” would be number {order.index(3) + 1}, and end on {ends}." in page.text
    assert (result_of(consultation).order, consultation.jobs.get(number=3).duration) == (BEST, 1)
    owner_client.logout()
    assert (
        Shown(owner_client, "results-what-if", consultation, job=3, duration=12).chart("with-duration") == []
    )
