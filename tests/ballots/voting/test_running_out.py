"""The ballot of a programme whose money and time run out."""

import re
from datetime import date, time

import pytest
from django.test import Client
from django.urls import reverse
from playwright.sync_api import expect

from ballots import keys
from tests import making, towns
from tests.ballots.visiting import ballot_url, send, stored_orders
from tests.ballots.voting.dragging import drag_with_mouse, ranked_on, row_of
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways

OLD_PHONE = PHONE | {"viewport": {"width": 320, "height": 568}}
WORKS = {
    "Pool": {"duration": 3, "price": 600},
    "Hall": {"duration": 2, "price": 500},
    "Benches": {"duration": 1, "price": 100},
    "Tunnel": {"duration": 10, "price": 50},
}
# What the page shows, or what the given HTML would.
SHOWN = """html => [
    ...(html ? new DOMParser().parseFromString(html, "text/html") : document)
        .querySelectorAll(".gauges > p, .order-rows > li")
].map(part => {
    const texts = part.dataset.job ? [...part.querySelectorAll(".when, .why-not")] : [part];
    const bar = part.querySelector("rect");
    return [
        part.dataset.job,
        part.hasAttribute("data-left-out"),
        texts.map(text => text.textContent.replace(/[ \\n]+/g, " ").trim()),
        bar && ["x", "width"].map(name => Math.round(parseFloat(bar.getAttribute(name)) || 0)),
    ];
})"""


def one_year(owner, **chosen):
    settings = {"unit": "months", "start_date": date(2027, 1, 1), "end_date": date(2027, 12, 31)}
    settings |= {"budget_kind": "once", "budget": 1000, "currency": "EUR"}
    return making.opened(owner, WORKS, **settings | chosen)


def drawn(client, consultation, order):
    return client.post(ballot_url(consultation), {"key": keys.new_key(), "order": order, "move": ""})


@pytest.mark.parametrize("script", [True, False])
def test_the_line_goes_below_the_last_item_that_fits(owner, new_page, script):
    consultation = one_year(owner, min_ranked=1)
    page = new_page(java_script_enabled=script, **OLD_PHONE)
    page.goto(ballot_url(consultation))
    line = re.compile("below this line would not be built")
    for button, listed, money, months in [
        ("Add Pool to my order", ["Pool"], 600, 3),
        ("Add Hall to my order", ["Pool", line, "Hall"], 600, 3),
        ("Add Benches to my order", ["Pool", "Hall", "Benches"], 700, 4),
        ("Add Tunnel to my order", ["Pool", "Hall", "Benches", line, "Tunnel"], 700, 4),
        ("Remove Pool from my order", ["Hall", "Benches", line, "Tunnel"], 600, 3),
        ("Add Pool to my order", ["Hall", "Benches", line, "Tunnel", "Pool"], 600, 3),
        ("To the top: Pool", ["Pool", "Hall", "Benches", line, "Tunnel"], 700, 4),
    ]:
        page.get_by_role("button", name=button).press("Enter")
        expect(page.locator(".order-row:not(.unranked) .name, .cut-off strong")).to_have_text(listed)
        expect(page.locator(".gauge.money")).to_contain_text(f"€{money} of €1,000")
        expect(page.locator(".gauge.time")).to_contain_text(f"{months} of 12 months")
        page.wait_for_load_state()
    reasons = ["Left out: Not enough money is left.", "Left out: Not enough time is left."]
    expect(page.locator(".why-not:visible")).to_have_text(reasons)
    expect(row_of(page, "Benches")).to_contain_text("30 Apr 2027")
    assert "2027" not in "".join(page.locator("[data-left-out]").all_text_contents())
    if script:
        expect(page.locator(".order-status")).to_contain_text(re.compile("€700 of.*fit: 2 of 4", re.S))
        assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)
    send(page)
    assert stored_orders(consultation) == [[1, 2, 3, 4]]
    receipt = page.locator(".job-list bdi, .cut-off strong")
    expect(receipt).to_have_text(["Pool", "Hall", "Benches", line, "Tunnel"])
    expect(page.locator(".why-not")).to_have_text(reasons)
    expect(page.get_by_role("main")).to_contain_text("last day is 31 Dec 2027")
    if script:
        assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)


def test_a_row_is_dragged_across_the_line_and_a_reader_hears_what_is_left_out(owner, new_page):
    page = new_page()
    page.goto(ballot_url(one_year(owner)))
    for name in ("Hall", "Tunnel", "Benches", "Pool"):
        page.get_by_role("button", name=f"To the top: {name}").press("Enter")
    expect(page.locator(".cut-off + .order-row .name")).to_have_text("Tunnel")
    drag_with_mouse(page, "Hall", 0)
    assert ranked_on(page) == ["Hall", "Pool", "Benches", "Tunnel"]
    page.get_by_role("button", name="Move Pool down").press("Enter")
    expect(page.locator(".order-status")).to_contain_text(
        "number 3 of 4. Left out: Not enough money is left."
    )


def tight_town(owner):
    """Each reason to leave a work out comes up in some order."""
    town = towns.short_town(owner, "draft", budget_by_year=[1_200_000, 600_000, 400_000])
    town.end_date = date(2029, 2, 28)
    town.save()
    town.jobs.filter(number=6).update(price=9_000_000)
    town.jobs.filter(number=13).update(fixed_start=date(2027, 6, 1))
    town.jobs.filter(number=12).update(duration=14)
    making.open_consultation(town, owner)
    return town


def test_the_script_draws_what_the_server_would(owner, new_page):
    town, everything = tight_town(owner), ""
    pages = {language: new_page(locale=language) for language in ("en", "fr")}
    for page in pages.values():
        page.goto(ballot_url(town))
    for language, order in [
        ("en", [12, 4, 11, 5, 1, 7, 6, 8, 2, 14]),
        ("en", [7, 2, 11, 4, 5, 3, 9, 14, 1]),
        ("en", [2, 8, 12, 10, 6, 9, 4, 5, 1, 11]),
        ("en", [8, 6, 10, 2, 9, 4, 5, 1, 3, 12]),
        ("en", []),
        ("fr", [7, 2, 11, 4, 5, 3, 9, 14, 1]),
    ]:
        page, client = pages[language], Client(headers={"Accept-Language": language})
        page.evaluate(
            """order => {
                document.querySelectorAll(".drop").forEach(button => button.click());
                order.forEach(job => document.querySelector(`[value='add:${job}']`).click());
            }""",
            order,
        )
        shown, wanted = page.evaluate(SHOWN), page.evaluate(SHOWN, drawn(client, town, order).text)
        unranked = 13 - len(order)  # which each page shuffles in its own way
        assert shown[: len(shown) - unranked] == wanted[: len(wanted) - unranked]
        everything += str(shown)
    said = ["enough money", "comes too late", "whole budget", "not free in time", "which is left out"]
    said += ["take up “Station Road detour”", "its turn for", "Waits for “Roads crew”", "It has a deadline"]
    said += ["time is left after"]
    assert [words for words in said if words not in everything] == []


def test_a_halls_time_is_that_on_its_clock(owner, client, new_page):
    day = {"kind": "events", "unit": "minutes", "day_opens": time(9), "day_closes": time(11)}
    talks = {"Stars": 40, "Bees": 30, "Maps": 50}
    hall = making.opened(owner, talks, **day, changeover=10, end_date=date(2027, 3, 1), min_ranked=1)
    page = new_page()
    page.goto(ballot_url(hall))
    for name in talks:
        page.get_by_role("button", name=f"Add {name}").press("Enter")
    expect(page.locator(".gauge.time")).to_contain_text("80 of 120 minutes")
    assert page.evaluate(SHOWN) == page.evaluate(SHOWN, drawn(client, hall, [1, 2, 3]).text)


@pytest.mark.parametrize(("rule", "adds_nothing"), [("sum-T", True), ("psf-borda", False)])
def test_only_rules_about_delay_ignore_what_is_left_out(owner, client, rule, adds_nothing):
    page = drawn(client, one_year(owner, rule=rule), [1, 3, 2, 4])
    assert "would not be built" in page.text
    assert ("adds nothing to your vote" in page.text) == adds_nothing


def test_without_an_end_nothing_runs_out(owner, client):
    page = drawn(client, one_year(owner, end_date=None, budget_kind="yearly"), [1, 2, 3, 4])
    assert "Waits for 2028’s budget" in page.text
    assert [word for word in ("gauge", "cut-off", "Left out") if word in page.text] == []


@pytest.mark.slow
def test_the_public_page_and_the_paper_ballot_tell_the_limits(owner, owner_client):
    town = towns.short_town(owner, voters=0)
    told = ["Roads crew (1)", "€1,100,000 in 2028", "last day is 31 Dec 2029", "Station Road detour"]
    for url in (town.get_absolute_url(), reverse("paper-ballot", args=[town.slug]), ballot_url(town)):
        page = owner_client.get(url).text
        assert [words for words in told if words not in page] == [], url
