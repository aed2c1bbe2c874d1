import re
from datetime import date

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from ballots.models import Role
from results.in_force import schedule_of
from results.progress.actions import record_progress
from results.revisions.tasks import count_revision
from tests import making, towns
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways
from tests.recount.making import verified
from tests.results.revisions.brute_force import best_schedules, what_is_left
from tests.results.revisions.works import revised, town, tried, under_way

NAMES = {number: work["name"] for number, work in enumerate(towns.WORKS, 1)}


def report(page, number, button, **dates):
    page.get_by_role("link", name=NAMES[number]).click()
    for field, day in dates.items():
        page.fill(f"[name={field}]", day)
    page.get_by_role("button", name=button).click()


def counted(page, consultation):
    """Waits for the try, counts it as the worker would, and lets the page notice."""
    expect(page.locator("#counting")).to_be_visible()
    revision = consultation.result.revisions.last()
    count_revision.call_local(revision.pk)
    expect(page.locator("#moves")).to_be_visible()
    return revision


def test_a_town_is_followed_planned_again_and_recounted(new_page, tmp_path, capsys):
    owner = making.organizer()
    consultation = towns.town(owner, "closed", voters=40, start_date=date(2024, 1, 1))
    page = new_page(owner, **PHONE)
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(reverse("publish", args=[consultation.slug]))
    page.get_by_role("button", name="Publish the result").click()
    page.get_by_role("link", name="Record progress").click()
    for number in (2, 4, 6, 7, 9):
        record_progress(consultation, owner, job=number, event="finished", on=date(2025, 3, 1))
    report(page, 1, "It is finished", on="2025-05-30")
    report(page, 8, "It has started", on="2025-06-02")
    report(page, 8, "It is delayed", on="2025-06-20", expected_end="2026-02-28")
    report(page, 13, "It is cancelled", on="2025-06-20")

    page.get_by_role("link", name="Re-plan what is left").click()
    page.get_by_label("The new plan starts on").fill("2025-07-01")
    stalls = page.locator("#item-12")
    stalls.locator("summary").click()
    stalls.get_by_label("Duration").fill("6")
    stalls.get_by_label("Must end by").fill("2026-03-31")
    page.get_by_role("button", name="Work out the new plan").click()
    # The money for the stalls comes only in January.
    expect(page.get_by_role("alert")).to_contain_text("takes 6 months and must end by 31 Mar 2026")
    expect(stalls.get_by_label("Duration")).to_have_value("6")
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)
    stalls.get_by_label("Must end by").fill("2026-06-30")
    page.get_by_role("button", name="Work out the new plan").click()
    revision = counted(page, consultation)
    expect(page.locator(".inputs")).to_contain_text("Money in hand at that date: €50,000")
    page.get_by_text("The council wants an order of its own").click()
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)
    page.get_by_label("Why does the schedule change?").fill("The lift is <b>late</b>.")
    page.get_by_role("button", name="Publish the revision").click()

    resident = new_page(**PHONE)
    resident.goto(reverse("results", args=[consultation.slug]))
    resident.get_by_role("link", name="See the schedule in force").click()
    expect(resident.get_by_text("The lift is <b>late</b>.")).to_be_visible()
    resident.locator("#moves").scroll_into_view_if_needed()
    resident.wait_for_selector("#moves .plot[data-drawn]")
    expect(resident.locator("#moves .row")).to_have_count(8)
    assert (accessibility_faults(resident), scrolls_sideways(resident)) == ([], False)
    with resident.expect_download() as download:
        resident.get_by_role("link", name="Download the bundle").click()
    digest = resident.inner_text("#digest")
    assert verified(download.value.path().read_bytes(), tmp_path, capsys, "--digest", digest)[0] == 0

    revision.refresh_from_db()
    durations = {8: 8, 3: 3, 5: 4, 10: 4, 11: 2, 12: 6, 14: 1}
    money = {
        "prices": {number: towns.WORKS[number - 1]["price"] for number in durations if number != 8},
        "funds": [(0, 50_000), (6, 1_500_000)],
    }
    dates = {"fixed": {8: 0}, "earliest": {3: 21}, "deadlines": {12: 12}}
    left = what_is_left(consultation.orders, consultation.lot, durations, crews=2, **dates, **money)
    least, best = best_schedules(left)
    assert revision.objective == least
    assert {
        entry.job.number: entry.start for entry in schedule_of(revision).entries if entry.position
    } in best


@pytest.mark.slow
def test_the_council_numbers_its_own_order_without_a_script(owner, owner_client):
    consultation = under_way(owner)
    url = tried(consultation, owner, jobs={5: {"duration": 7}}).get_absolute_url()

    def number(**places):
        return owner_client.post(
            url, {"form": "council"} | {f"place-{job[1:]}": n for job, n in places.items()}
        )

    assert "has this place too" in number(j5=1, j4=1, j2=3).text
    own = number(j5=1, j4=20, j2=30).url
    making.run_worker()
    assert "What the council’s order costs voters" in owner_client.get(own).text
    assert re.search(r'name="jobs.5.duration" value="7"', owner_client.get(f"{own}again/").text)
    published = owner_client.post(own, {"form": "publish", "reason": "A grant"}, follow=True).text
    assert "Revision 1" in published and "The council’s decision" in published
    assert consultation.result.revisions.in_force().council_order == [1, 5, 4, 2]
    late = owner_client.post(url, {"form": "publish", "reason": "Kept <as> typed"}).text
    assert "Plan again" in late and "Kept &lt;as&gt; typed" in late


@pytest.mark.slow
def test_tries_are_for_owners_and_revisions_for_everyone(owner, client):
    consultation = under_way(owner)
    revised(consultation, owner)
    waiting = tried(consultation, owner).get_absolute_url()
    people = [
        client,
        making.signed_in(making.organizer()),
        making.signed_in(making.member(consultation, Role.EDITOR)),
    ]

    for url in (reverse("replan", args=[consultation.slug]), waiting, f"{waiting}again/"):
        assert [(one.get(url).status_code, one.post(url).status_code) for one in people] == [
            (302, 302),
            (404, 404),
            (403, 403),
        ]
    assert "Revision 1" in client.get(reverse("revisions", args=[consultation.slug])).text
    for route in ("revision", "revision-bundle", "revision-csv", "revision-xlsx"):
        statuses = [
            client.get(reverse(route, args=[consultation.slug, n])).status_code for n in (0, 1, 2, 10**30)
        ]
        assert statuses == [404, 200, 404, 404]
    assert (
        making.signed_in(owner).get(waiting.replace(consultation.slug, town(owner).slug)).status_code == 404
    )
