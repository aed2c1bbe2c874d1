"""The ballot of a vote with a plan."""

import json
import re
from datetime import date, time
from random import Random

import pytest
from django.contrib.staticfiles import finders
from django.test import Client

from ballots import keys
from ballots.voting.actions import cast_ballot, find_ballot
from ballots.voting.cards import plan_for_browser
from ballots.voting.order_list import prerequisites_first
from collective.formats.places import pack_order, plain_order
from collective.scheduling import Plan
from collective.scheduling.clashes import ImpossiblePlan
from collective.scheduling.plans.schedule import place_ballot, place_order
from tests import making, towns
from tests.ballots.visiting import ballot_url, order_on
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways
from tests.shared import SHARED, needs_shared

SHOWN = """() => [...document.querySelectorAll(".order-row:not(.unranked)")].map(row => {
    const percent = name => parseFloat(row.querySelector("rect").getAttribute(name)).toFixed(2);
    const bar = [percent("x"), percent("width")].map(Math.round);
    return [row.dataset.job, row.querySelector(".when").textContent.replace(/\\s+/g, " ").trim(), bar];
})"""


def placed_in_browser(page, sent, orders):
    """Each job's start, end, reason to wait, and the prerequisite or resource that it waits for."""

    def read(slot):
        wait, _space, detail = slot["wait"].partition(" ")
        after = int(detail) if wait == "prerequisite" else None
        resource = sent["resources"][int(detail)] if wait == "crew" and detail else None
        return slot["start"], slot["end"], wait or None, after, resource

    placed = page.evaluate(
        "([plan, orders]) => orders.map(order => placeInOrder(plan, order))", [sent, orders]
    )
    return [{int(job): read(slot) for job, slot in slots.items()} for slots in placed]


def wishes_from(slots, places, fixed):
    groups = {job: ("fixed", job) if job in fixed else places[job - 1] for job in slots}
    return [max(slots[other][1] for other in slots if groups[other] == groups[job]) for job in sorted(slots)]


@needs_shared
@pytest.mark.parametrize("file", ["plans-small.json", "limits-small.json"])
def test_the_script_and_the_server_give_the_same_times_on_every_reference_case(browser, file):
    page, compared = browser.new_page(), 0
    page.add_script_tag(path=finders.find("js/placing.js"))
    cases = json.loads((SHARED / "cases" / file).read_text())
    for case in cases:
        durations, before = dict(enumerate(case["durations"], 1)), case["before"]
        plan = Plan.from_json(case["plan"])
        try:
            sent = json.loads(json.dumps(plan_for_browser(durations, before, plan)))
        except ImpossiblePlan:  # The money never suffices, so the server has no times either.
            assert not case["possible"]
            continue
        rows = [list(pack_order(order, [""] * len(durations))) for _count, order in case["ballots"]]
        schedules = [place_ballot(durations, row, before, plan) for row in rows]
        for seed in range(20):
            schedules.append(
                place_order(durations, Random(seed).sample(list(durations), len(durations)), before, plan)
            )
        placed = placed_in_browser(page, sent, [[turn.job for turn in one.turns] for one in schedules])
        for schedule, in_browser in zip(schedules, placed, strict=True):
            on_server = {
                turn.job: (schedule.starts.get(turn.job), turn.end, turn.wait, turn.after, turn.resource)
                for turn in schedule.turns
            }
            assert in_browser == on_server, case["name"]
        wishes = [wishes_from(slots, row, plan.fixed) for slots, row in zip(placed, rows, strict=False)]
        assert wishes == case["wishes"], case["name"]
        compared += 1
    page.close()
    assert compared >= sum(case["possible"] for case in cases) > 0


def winter_town(owner):
    return towns.town(owner, voters=0, pauses=[{"starts": "12-01", "ends": "02-28"}])


def hall_with_split_talks(owner):
    hall = towns.programme(owner, "draft", voters=0, crews=2)
    hall.jobs.filter(duration__gte=90).update(splittable=True)
    making.open_consultation(hall, owner)
    return hall


@pytest.mark.parametrize(
    ("build", "language", "said"),
    [
        (
            lambda owner: towns.town(owner, voters=0),
            "en",
            ["free crew", "’s budget", "Not before", "regardless"],
        ),
        (lambda owner: towns.programme(owner, voters=0), "en", ["before the break"]),
        (winter_town, "fr", []),
        (hall_with_split_talks, "en", ["free room"]),
    ],
)
def test_each_move_redraws_the_dates_and_reasons_that_the_server_would(
    owner, new_page, build, language, said
):
    consultation, chance, everything = build(owner), Random(1), ""
    page, redrawn = new_page(locale=language, timezone_id="America/Lima", **PHONE), new_page()
    page.goto(ballot_url(consultation))
    page.evaluate("document.querySelectorAll('.add').forEach(button => button.click())")
    client = Client(headers={"Accept-Language": language})
    for _ in range(6):
        numbers = sorted(int(row[0]) for row in page.evaluate(SHOWN))
        order = prerequisites_first(chance.sample(numbers, len(numbers)), consultation.before)
        page.evaluate(
            "order => order.forEach(job => document.querySelector(`[value='top:${job}']`).click())",
            order[::-1],
        )
        shown = page.evaluate(SHOWN)
        form = {"key": keys.new_key(), "order": [row[0] for row in shown], "move": ""}
        redrawn.set_content(
            re.sub(r"<(link|script src|img)[^>]*>", "", client.post(ballot_url(consultation), form).text)
        )
        assert shown == redrawn.evaluate(SHOWN)
        everything += str(shown)
    assert [words for words in said if words not in everything] == []
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)


def test_a_fixed_item_is_shown_and_never_ranked(owner, client):
    hall = towns.programme(owner, voters=0)
    keynote = hall.jobs.get(fixed_start__isnull=False)
    others = [job.number for job in hall.jobs.exclude(pk=keynote.pk)]
    page = client.get(ballot_url(hall))
    assert sorted(order_on(page)) == others and "Rank all 8." in page.text
    assert keynote.name in re.search(r'(?s)class="fixed-items.*?</section>', page.text)[0]
    api = f"/api/v1/consultations/{hall.slug}/ballots/"
    blank = client.get(api + "blank/").json()
    assert sorted(blank["order"]) == others
    for order in (blank["order"], [keynote.number, *blank["order"]]):
        key = client.post(api, {"order": order}, content_type="application/json").json()["key"]
        assert plain_order(bytes(find_ballot(hall, key).places)) == blank["order"]


def test_a_fixed_prerequisite_need_not_be_ranked(owner):
    works = making.draft(owner, after={"Park": [2]})
    works.jobs.filter(name="Bridge").update(fixed_start=date(2027, 3, 8))
    making.open_consultation(works, owner)
    assert cast_ballot(works, keys.new_key(), [3, 1], "127.0.0.1").tracker


@pytest.mark.slow
def test_an_absurd_calendar_from_1_0_0_gives_a_small_ballot(owner, client):
    hall = making.opened(owner, kind="events", unit="hours")
    hall.jobs.update(duration=3000, splittable=True)
    hall.day_opens, hall.day_closes = time(9), time(9, 5)
    hall.save()
    page = client.get(ballot_url(hall))
    assert sorted(order_on(page)) == [1, 2, 3] and len(page.content) < 30_000
