"""The dashboard under a plan, against a brute force."""

import re
from dataclasses import replace
from datetime import date

import pytest

from ballots.setup.jobs.actions import add_job
from ballots.setup.lifecycle.actions import open_consultation
from collective.scheduling import Plan
from tests import making, towns
from tests.results.counted import PAGES, add_ballots, mixed_ballots, publish, url
from tests.results.dashboard.by_hand import average, percent, voters
from tests.results.reading import Shown
from tests.scheduling.plans.by_hand import Works

NAMES = {1: "Tunnel", 2: "Bridge", 3: "Park", 4: "School", 5: "Pool", 6: "Lights"}
MONTHS = {1: 7, 2: 5, 3: 2, 4: 3, 5: 4, 6: 6}
PRICES = {1: 500, 2: 400, 3: 100, 4: 300, 5: 350, 6: 250}
LOT = [4, 2, 6, 1, 3, 5]
OWN = [[5], [1]]
BALLOTS = [*mixed_ballots(30, jobs=6), OWN]
PLAN = Plan(2, {3: 3}, {1: 7}, prices=PRICES, funds=[(0, 1000), (12, 1000)])
WORKS = Works({job: MONTHS[job] for job in LOT}, BALLOTS, [1] * 31, [], PLAN)
BEST, TOTAL = WORKS.best("sum-T")


def planned(owner, dates=None, **chosen):
    settings = {
        "unit": "months",
        "start_date": date(2027, 1, 1),
        "crews": 2,
        "budget": 1000,
        "currency": "EUR",
    }
    consultation = making.draft(owner, {}, **settings | chosen, min_ranked=1)
    dates = dates or {3: {"not_before": date(2027, 4, 1)}, 1: {"must_end_by": date(2027, 7, 31)}}
    for job, name in NAMES.items():
        add_job(consultation, owner, name=name, duration=MONTHS[job], price=PRICES[job], **dates.get(job, {}))
    open_consultation(consultation, owner)
    consultation.lot = LOT
    consultation.save()
    add_ballots(consultation, BALLOTS[:-1])
    consultation.key = making.vote(consultation, OWN)
    return publish(consultation, owner)


@pytest.fixture
def show(owner, client):
    consultation = planned(owner)
    client.cookies["ballot"] = consultation.key
    return lambda route, **query: Shown(client, route, consultation, **query)


def spans(starts):
    return {NAMES[job]: (start, start + MONTHS[job]) for job, start in starts.items()}


def delays(starts):
    return [sum(max(0, starts[job] + MONTHS[job] - due[job]) for job in NAMES) for due in WORKS.wishes]


def sides(starts):
    pairs = list(zip(delays(starts), delays(BEST), strict=True))
    gain, lose = sum(new < old for new, old in pairs), sum(new > old for new, old in pairs)
    return f"Better off {voters(gain)} No change {voters(31 - gain - lose)} Worse off {voters(lose)}"


def shift(total, jobs):
    time = average(abs(total), jobs).replace("week", "month")
    return f"{time} {'later' if total > 0 else 'sooner'}" if total else "no sooner or later"


def test_wishes_and_delays_are_placed_under_the_plan(show):
    mine, wished = show("results-mine"), spans(WORKS.placed([5, 1]))
    assert (mine.spans("solid"), mine.spans("outlined")) == (spans(BEST), wished)
    text = show("results-fairness").text.replace("month", "week")
    assert f"Average delay {average(TOTAL, 31)} Your delay {delays(BEST)[-1]} week" in text
    decided, own, *_others = show("results").chart()
    assert {bar[5] for bar in decided["bars"]} == {1, 2}
    assert [(*bar[:2], *bar[4:]) for bar in own["bars"][:2]] == [(0, 4, 5, 1), (0, 7, 1, 2)]


@pytest.mark.slow
def test_why_not_first_follows_the_plan(show):
    seen = set()
    for job in NAMES:
        page, soonest = show("results-why", job=job), WORKS.placed([job])[job]
        allowed = [starts for starts in WORKS.schedules if starts[job] <= soonest]
        if BEST[job] == soonest:
            assert page.answer.endswith(("starts at once.", "as soon as it can."))
            seen.add("soonest")
        else:
            least = min(WORKS.objective("sum-T", starts) for starts in allowed)
            assert page.answer.endswith(f"wait {percent(least - TOTAL, TOTAL)} longer in all.")
            assert page.spans("solid")[NAMES[job]][0] == soonest
            assert "“Tunnel” must end by 31 Jul 2027, whatever the votes." in page.text
            seen.add("worse")
    assert seen == {"soonest", "worse"}
    assert BEST[4] == 12 and "wait for another year’s budget" in show("results-why", job=4).text
    assert "It cannot start before 1 Apr 2027." in show("results-why", job=3).text


def test_an_item_that_cannot_go_first_names_the_deadline_in_its_way(owner, client):
    consultation = planned(owner, {6: {"must_end_by": date(2027, 6, 30)}}, crews=1, budget=None)
    answer = Shown(client, "results-why", consultation, job=1).answer
    assert answer.endswith("It cannot go first without missing the date for: Lights.")


@pytest.mark.slow
def test_what_each_limit_cost(show):
    def moves(**lifted):
        starts, _total = replace(WORKS, plan=replace(PLAN, **lifted)).best("sum-T")
        return {job: starts[job] - BEST[job] for job in NAMES}

    crew, money, free = moves(crews=3), moves(funds=[]), moves(deadlines={})
    own = free.pop(1)
    assert any(crew.values()) and any(money.values()) and own
    for route in ("results-why", "results-print"):
        text = show(route).text
        assert f"With a third crew, the average item would come {shift(sum(crew.values()), 6)}." in text
        assert f"from the start, the average item would come {shift(sum(money.values()), 6)}." in text
        rest = shift(sum(free.values()), 5)
        assert f"deadline, “Tunnel” would come {shift(own, 1)}, and the rest on average {rest}." in text


def test_spending_against_the_budget(show):
    first = sum(PRICES[job] for job in NAMES if BEST[job] < 12)
    expected = [
        ["1 Jan 2027", "", "€1,000", f"€{first:,}", f"€{1000 - first:,}"],
        ["1 Jan 2028", "", f"€{2000 - first:,}", f"€{1900 - first:,}", "€100"],
    ]
    assert show("results").table("spending") == show("results-print").table("spending") == expected


def test_an_order_of_ones_own_is_placed_and_told_when_it_misses_a_deadline(show):
    for order, is_late in (([6, 5, 4, 3, 2, 1], True), ([1, 6, 5, 4, 3, 2], False)):
        page, starts = show("results-what-if", order=order), WORKS.placed(order)
        assert page.spans("solid", "tried") == spans(starts)
        assert sides(starts) in page.text
        assert ("“Tunnel” would end too late." in page.text) == is_late


def test_only_rules_that_can_keep_the_plan_are_compared(show):
    page = show("results-rules")
    assert [row[0].removesuffix(" Official") for row in page.table("rivals")] == [
        "Least total delay",
        "Least delay for the worst-off",
        "Balanced delay",
    ]
    worst_off = {NAMES[bar[4]]: tuple(bar[:2]) for bar in page.chart()[1]["bars"]}
    assert worst_off == spans(WORKS.best("max-T")[0])


def test_a_duration_that_breaks_the_plan_says_so(owner, owner_client):
    consultation = planned(owner)
    owner_client.post(url("try-duration", consultation), {"job": 1, "duration": 8})
    making.run_worker()
    text = Shown(owner_client, "results-what-if", consultation, job=1, duration=8).text
    assert "no schedule was found that keeps the plan" in text


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["sum-T", "psf-borda"])
def test_every_page_of_a_programme_with_a_fixed_talk(owner, client, rule):
    consultation = towns.programme(owner, "explained", voters=12, rule=rule)
    client.cookies["ballot"] = consultation.keys[0]
    pages = {route: Shown(client, route, consultation) for route in PAGES}
    assert not [route for route, page in pages.items() if re.search("(being|be) worked out", page.text)]
    assert "Keynote" not in str(pages["results"].table("wanted"))
    assert "Fixed by the organizers Keynote" in pages["results-mine"].text
    assert "This is the decided order." in pages["results-what-if"].text
    links = {link for page in pages.values() for link in re.findall(r'href="(/c/[^"?#]*)', page.html)}
    assert {"schedule.xml", "ballots.pb", "progress"} <= {
        link.strip("/").rpartition("/")[2] for link in links
    }
    assert {client.get(link).status_code for link in links} == {200}
    assert "With a second room" in pages["results-why"].text
    assert "the organizers fixed its time" in Shown(client, "results-why", consultation, job=1).answer
