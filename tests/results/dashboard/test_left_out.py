"""The dashboard where money and time run out, on a vote that is small enough to work by hand.

The programme is the 12 months of 2027, with €1,000. An item that is left out counts as ending at 24.

    Seven wish   Bridge 0–6, School 0–5, Lane 6–10, and that is the result.
    Three wish   Pool 0–8, Lane 0–4, and have no money left for the Bridge. Each scores 16 + 6 = 22.
"""

import re
from datetime import date, time

import pytest
from playwright.sync_api import expect

from results.charts.words import position_in_words
from tests import making
from tests.api.calling import Caller, at
from tests.results.counted import PAGES, count, publish, published, url, with_ballots
from tests.results.drawn_charts import drawn_gantt
from tests.results.reading import Shown

pytestmark = [pytest.mark.slow, pytest.mark.one_database]

JOBS = {
    name: {"duration": months, "price": price, "crew_kind": kind}
    for name, months, price, kind in [
        ("Bridge", 6, 500, "Road crew"),
        ("Lane", 4, 200, "Road crew"),
        ("School", 5, 300, "<b>Builder"),
        ("Pool", 8, 600, "<b>Builder"),
        ("Tunnel", 14, 100, "Road crew"),
    ]
}
SETTINGS = {
    "unit": "months",
    "start_date": date(2027, 1, 1),
    "end_date": date(2027, 12, 31),
    "crew_kinds": [{"name": "Road crew", "count": 1}, {"name": "<b>Builder", "count": 1}],
    "budget_kind": "once",
    "budget": 1000,
    "currency": "EUR",
    "min_ranked": 1,
}
MOST, FEW = [1, 3, 2], [4, 2, 1]
FIT = "3 of 5 works fit by the end of 2027, for €1,000 of €1,000."


def voted(owner, client, jobs=JOBS, own=FEW, **chosen):
    consultation = with_ballots(owner, [MOST] * 7 + [FEW] * 2, jobs, **SETTINGS | chosen)
    client.cookies["ballot"] = making.vote(consultation, own)
    return consultation


def shown(owner, client, **chosen):
    consultation = publish(voted(owner, client, **chosen), owner)
    return lambda route, **query: Shown(client, route, consultation, **query)


def every_page(show):
    pages = [show(route) for route in (*PAGES, "results-embed")]
    pages += [show("results-why", job=job) for job in range(1, 6)]
    pages += [show("results-voters", **query) for query in ({"ballot": 1}, {"ballot": 2}, {"sort": "worst"})]
    return [*pages, show("results-what-if", order=[5, 4, 3])]


def test_the_preview_the_result_the_report_and_the_api_set_apart_what_is_left_out(owner, owner_client):
    consultation = voted(owner, owner_client)
    count(consultation, owner)
    assert FIT in Shown(owner_client, "manage", consultation).text
    review = Shown(owner_client, "publish", consultation).text
    assert FIT in review and "Left out Pool €600 · " in review
    for route in ("results", "results-print"):
        page = Shown(owner_client, route, consultation)
        assert page.answer == FIT
        assert [row[1] for row in page.table("schedule")] == [
            "Bridge 1 Jan 2027 – 30 Jun 2027 6 months Road crew €500",
            "School 1 Jan 2027 – 31 May 2027 5 months <b>Builder €300",
            "Lane 1 Jul 2027 – 31 Oct 2027 4 months Road crew €200",
        ]
        assert page.table("left-out") == [
            ["Pool 8 months <b>Builder €600", "Not enough money is left"],
            ["Tunnel 14 months Road crew €100", "Takes longer than the whole programme"],
        ]
        listed = [row[0] for row in page.table("wanted")]
        assert listed == ["1 Bridge", "2 School", "3 Lane", "Left out", "Pool", "Tunnel"]
        assert page.table("spending") == [["1 Jan 2027", "", "€1,000", "€1,000", "€0"]]
    result = Caller(owner).ok("GET", at(consultation, "result/"))
    assert (result["outcome"]["left_out"], result["outcome"]["objective"]) == ([4, 5], 66)
    assert result["outcome"]["starts"] == {"1": 0, "2": 6, "3": 0}
    crews = {slot["job"]: (slot["crew"], slot["crew_kind"]) for slot in result["schedule"]}
    assert crews == {1: (1, "Road crew"), 2: (1, "Road crew"), 3: (2, "<b>Builder")}
    pool = {"job": 4, "name": "Pool", "crew_kind": "<b>Builder", "price": 600}
    assert result["left_out"][0] == pool | {"reason": "Not enough money is left"}


def test_only_a_pick_that_is_built_can_be_late(owner, client):
    show = shown(owner, client)
    mine = show("results-mine")
    assert mine.answer == "Your first choice, “Pool”, is left out."
    assert "Of the 3 ranked, 2 items fit in that order" in mine.text
    assert "1 pick comes 6 months later than wanted. 1 pick is left out." in mine.text
    assert mine.table("gantt") == [
        ["Pool 1st choice", "1 Jan 2027 – 31 Aug 2027", "Left out", "–"],
        ["Lane 2nd choice", "1 Jan 2027 – 30 Apr 2027", "1 Jul 2027 – 31 Oct 2027", "6 months later"],
        ["Bridge 3rd choice", "No room in this order", "1 Jan 2027 – 30 Jun 2027", "–"],
        ["School", "Not ranked", "1 Jan 2027 – 31 May 2027", "–"],
    ]
    assert "1 item that was not ranked is left out." in mine.text

    decided, own, *_groups = show("results").chart()
    assert decided["undated"] == {"Left out": [4, 5]} and own["undated"] == {"No room in this order": [1]}
    assert own["bars"] == [
        [0, 8, "left-out", "1st choice. It is left out.", 4, 2],
        [0, 4, "shaded", "2nd choice. It comes 6 months later than wanted.", 2, 1],
    ]
    spread = show("results-voters")
    # Three who ranked the Bridge had no room for it, and so stretch no bar.
    assert spread.spans("faint", "spread") == {
        "Bridge": (6, 6),
        "School": (5, 5),
        "Lane": (4, 10),
        "Pool": (8, 8),
    }
    assert "Pool" not in spread.spans("mark", "spread")

    fairness = show("results-fairness")
    assert fairness.answer == "100% of voters get at least one of their picks."
    assert "Picks that are in 2.4 Their delay, in all 1.8 months Picks left out 0.3" in fairness.text
    assert "Average score 6.6 Your score 22 Worst score 22 Inequality 0.70" in fairness.text
    assert fairness.table("places")[-1] == ["Tunnel Left out", "", "0%", "–"]
    # The Pool beats only the Tunnel, and neither comes before the other.
    assert show("results-rules").table("rivals")[0][1:] == ["3", "66", "6.6", "22", "0.70", "0"]


def test_why_and_what_if_answer_for_what_is_left_out_and_no_page_dates_it(owner, client):
    show = shown(owner, client)
    why = show("results-why")
    # With the Pool only the Lane fits, and the seven score 18 + 19 each: 259 in place of 66.
    assert why.answer == "“Pool” is left out because making room for it would be 292% worse under the rule."
    assert "It would end on 31 Aug 2027. Would be left out: “Bridge”, “School”." in why.text
    sides = "score would be 292% worse. Better off 3 voters No change 0 voters Worse off 7 voters"
    assert sides in why.text
    assert why.spans("solid") == {"Pool": (0, 8), "Lane": (0, 4)}
    assert show("results-why", job=5).answer.endswith("because it would not fit even if it came first.")
    assert "One more “Road crew”: the same items would fit, and on average come 2 months sooner." in why.text
    assert "One more “<b>Builder”: nothing would change." in why.text and "third crew" not in why.text

    tried = show("results-what-if", order=FEW)
    assert "2 of 5 works fit by the end of 2027, for €800 of €1,000." in tried.text and sides in tried.text
    assert "Would come in: “Pool”. Would be left out: “Bridge”, “School”." in tried.text
    assert "1 item is left out either way." in tried.text

    for page in every_page(show):
        assert not re.search(r"\b20(2[89]|[3-9]\d)\b", f"{page.text} {page.chart()}")
        assert not re.search(
            r"\b(1[5-9]|[2-9]\d) months|voters wait|Voters would wait|be(ing)? worked out", page.text
        )
        assert all(
            bar[1] <= 12
            for name in ("gantt", "spread", "tried")
            for row in page.chart(name)
            for bar in row["bars"]
        )
        assert page.text.count("second programme") <= 1 and "<b>Builder" not in page.html


def test_more_money_or_a_later_last_day_would_bring_an_item_in(owner, client):
    by_year = {"budget_kind": "by-year", "budget": None, "budget_by_year": [950, 50]}
    show = shown(owner, client, end_date=date(2028, 1, 31), **by_year)
    result, text = show("results"), show("results-why").text
    assert result.answer == "2 of 5 works fit by 31 Jan 2028, for €800 of €1,000."
    assert result.table("spending") == [
        ["1 Jan 2027", "", "€950", "€800", "€150"],
        ["1 Jan 2028", "", "€200", "€0", "€200"],
    ]
    for easing in ("10% more money (€100)", "A last day 3 months later, with no more money"):
        assert f"{easing}: 3 items would fit, in place of 2. Would come in: “Lane”." in text


def test_a_yearly_budget_pays_for_the_added_time_too(owner, client):
    text = shown(owner, client, budget_kind="yearly", budget=800)("results-why").text
    assert "A last day 3 months later, which brings €800 more: nothing would change." in text


def test_with_a_pause_the_axis_keeps_to_years_and_why_says_what_is_not_counted(owner, client):
    winter = {"pauses": [{"starts": "12-01", "ends": "02-28"}], "start_date": date(2027, 3, 1)}
    jobs = {"Bridge": 14, "Pool": 12, "Tunnel": 20}
    consultation = published(owner, [[1, 2]] * 3, jobs, unit="months", end_date=date(2030, 12, 31), **winter)
    why = Shown(client, "results-why", consultation, job=2).text
    assert "Mar 2027 Mar 2028 Mar 2029" in why and "The time in which works pause does not count." in why


def test_a_hall_is_given_its_next_open_day(owner, client):
    friday = date(2027, 1, 8)
    hall = {
        "kind": "events",
        "unit": "hours",
        "day_opens": time(9),
        "day_closes": time(12),
        "closed_weekdays": [5, 6],
    }
    consultation = published(
        owner, [[1, 2]] * 3, {"Talk": 2, "Panel": 2}, start_date=friday, end_date=friday, **hall
    )
    result = Shown(client, "results", consultation)
    assert (
        "Panel" not in result.text.partition("Left out")[0]
        and result.table("left-out")[0][0] == "Panel 2 hours"
    )
    assert (
        "A last day 3 days later: 2 items would fit, in place of 1."
        in Shown(client, "results-why", consultation).text
    )


def test_a_shared_word_costs_time_without_an_end_too(owner, client):
    jobs = {"Bridge": {"duration": 6, "apart": ["Detour"]}, "Lane": {"duration": 4, "apart": ["detour"]}}
    consultation = published(owner, [[1, 2]] * 3, jobs, unit="months", crews=2)
    text = Shown(client, "results-why", consultation).text
    assert "Overlaps allowed for “Detour”: the average item would come 3 months sooner." in text
    assert "Waits its turn for “Detour”." in text and "score" not in text


def test_a_tie_that_does_not_fit_as_a_whole_wishes_for_no_date(owner, client):
    mine = shown(owner, client, own=[[1, 4]], rule="psf-borda")("results-mine")
    assert mine.answer == "Your first choice, “Bridge”, comes 1st." and not mine.spans("outlined")


def test_an_order_that_leaves_out_what_must_be_done_is_told_so(owner, owner_client):
    jobs = JOBS | {"School": JOBS["School"] | {"must_end_by": date(2027, 12, 31)}}
    consultation = voted(owner, owner_client, jobs)
    publish(consultation, owner, explained=False)
    owner_client.post(url("try-duration", consultation), {"job": 1, "duration": 13})
    making.run_worker()
    text = Shown(owner_client, "results-what-if", consultation, order=FEW, job=1, duration=13).text
    assert "“School” must be done, and would be left out." in text and "“Bridge” would be left out." in text
    answer = Shown(owner_client, "results-why", consultation, job=4).answer
    assert answer.endswith("It cannot be done without missing the date for: School.")


def test_everything_left_out(owner, client):
    consultation = voted(owner, client)
    consultation.budget = 50  # Opening refuses a list of which nothing fits.
    consultation.save()
    publish(consultation, owner)
    pages = every_page(lambda route, **query: Shown(client, route, consultation, **query))
    assert pages[0].answer == "0 of 5 works fit by the end of 2027, for €0 of €50."
    assert len(pages[0].table("left-out")) == 5
    assert not any(page.chart() and any(row["bars"] for row in page.chart()) for page in pages)
    assert not any(re.search("be(ing)? worked out", page.text) for page in pages)


def test_nothing_left_out(owner, client):
    consultation = voted(owner, client, budget=2000, end_date=date(2028, 12, 31))
    publish(consultation, owner, explained=False)
    result, mine = (Shown(client, route, consultation) for route in ("results", "results-mine"))
    assert result.answer.endswith("works fit by the end of 2028, for €1,700 of €2,000.")
    assert "eft out" not in result.text and "No pick is left out." in mine.text


def test_where_only_totals_are_public_a_lone_ballot_changes_no_figure(owner, client):
    seen = []
    for lone in (MOST, [4], [2, 1]):
        consultation = published(owner, [MOST] * 32 + [lone], JOBS, ballots_public=False, **SETTINGS)
        pages = [Shown(client, f"results-{page}", consultation) for page in ("fairness", "voters", "rules")]
        pages.append(Shown(client, "results-what-if", consultation, order=FEW))
        seen.append([page.text for page in pages])
    assert seen[0] == seen[1] == seen[2]
    assert "Picks that are in 3 Their delay, in all 0 months Picks left out 0" in seen[0][0]


def test_each_strip_says_why_it_has_no_bar_for_the_item_that_is_lit_up(new_page, owner, client):
    consultation, page = publish(voted(owner, client), owner, explained=False), new_page()
    page.goto(url("results-voters", consultation))
    assert [sorted(bars) for _name, bars in drawn_gantt(page)][2] == ["Lane", "Pool"]
    page.get_by_label("Light up").select_option("4")
    expect(page.locator(".picked")).to_have_text(["Left out", "Not ranked", "1st choice. It is left out."])
    page.get_by_label("Light up").select_option("1")
    expect(page.locator(".picked").last).to_have_text("No room in this order")


def test_places_past_a_hundred():
    assert [position_in_words(place) for place in (101, 111, 113, 123)] == [
        "101st",
        "111th",
        "113th",
        "123rd",
    ]
