"""Ballots that are long, or that need not be ranked in full."""

import gzip
from random import Random

import pytest
from playwright.sync_api import expect

from ballots.voting.order_list import OrderList
from collective.errors import InputError
from collective.limits import MAX_JOBS
from tests import making, towns
from tests.ballots.pages import url
from tests.ballots.paper.clerk import enter, sheets
from tests.ballots.visiting import ballot_url, form_on, send, stored_orders
from tests.ballots.voting.dragging import centre, names_on, ranked_on, row_of
from tests.browsing import PHONE, accessibility_faults, printed_pages, scrolls_sideways

CHAIN = {"Pipes": 2, "Road": 3, "Trees": 1, "Pool": 4, "Park": 1, "Hall": 2}
AFTER = {"Road": [1], "Trees": [2]}


def test_what_a_voter_did_not_choose_is_not_sent(owner, client):
    consultation = towns.long_list(owner, voters=0)
    link = ballot_url(consultation)
    page = client.post(link, form_on(client.get(link)))
    assert (page.status_code, "Rank at least 5 items." in page.text) == (400, True)
    for number in (7, 30, 2, 11, 40):
        page = client.post(link, form_on(page) | {"move": f"add:{number}"})
    client.post(link, form_on(page))
    assert stored_orders(consultation) == [[7, 30, 2, 11, 40]]


def test_five_of_forty_on_a_phone(owner, new_page):
    consultation = towns.long_list(owner, voters=0)
    consultation.jobs.filter(name__startswith="New benches").update(place="Eastgate")
    page = new_page(**PHONE)
    page.goto(ballot_url(consultation))
    assert ranked_on(page) == [] and page.locator(".order-rows").bounding_box()["height"] < 3000
    page.get_by_role("searchbox").fill("BÉNCHES station eastgate")
    expect(page.locator(".order-row:visible .name")).to_have_text(
        ["New benches and shade trees by the station"]
    )
    page.keyboard.press("Enter")
    page.get_by_role("searchbox").fill("")
    chosen = [names_on(page)[index] for index in (2, 30, 9, 39, 17)]
    for name in chosen:
        row_of(page, name).tap()
    expect(page.locator(".tally")).to_contain_text("Ranked: 5")
    page.get_by_role("link", name="Your order").tap()
    page.get_by_role("button", name=f"To the top: {chosen[4]}").tap()
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)
    send(page)
    numbers = dict(consultation.jobs.values_list("name", "number"))
    assert stored_orders(consultation) == [[numbers[name] for name in (chosen[4], *chosen[:4])]]
    key = page.locator("#private-key").bounding_box()
    assert key["y"] + key["height"] < 420


@pytest.mark.parametrize(("place", "direction", "taps"), [(9, "up", 4), (2, "up", 3), (1, "down", 5)])
def test_taps_in_one_spot_keep_moving_one_card(owner, new_page, place, direction, taps):
    """Near the top the page cannot scroll to keep the card under the finger."""
    page = new_page(**PHONE)
    page.goto(ballot_url(making.opened(owner, {f"Job {number}": 1 for number in range(12)})))
    name = names_on(page)[place]
    button = row_of(page, name).locator(f".{direction}")
    button.scroll_into_view_if_needed()
    spot = centre(button)
    for _ in range(taps):
        page.touchscreen.tap(*spot)
    assert names_on(page).index(name) == max(place + (taps if direction == "down" else -taps), 0)


@pytest.mark.parametrize("script", [True, False])
def test_a_prerequisite_comes_along(owner, new_page, script):
    consultation = making.opened(owner, CHAIN, after=AFTER, min_ranked=1)
    page = new_page(java_script_enabled=script)
    page.goto(ballot_url(consultation))
    for button, names in [
        ("Add Pool to my order", ["Pool"]),
        ("Add Park to my order", ["Pool", "Park"]),
        ("Add Trees to my order", ["Pool", "Park", "Pipes", "Road", "Trees"]),
        ("Move Trees up", ["Pool", "Park", "Pipes", "Road", "Trees"]),
        ("Move them up together", ["Pool", "Pipes", "Road", "Trees", "Park"]),
        ("Remove Road from my order", ["Pool", "Pipes", "Park"]),
        ("To the top: Park", ["Park", "Pool", "Pipes"]),
    ]:
        page.get_by_role("button", name=button).press("Enter")
        expect(page.locator(".order-row:not(.unranked) .name")).to_have_text(names)
        expect(page.locator(".order-row button:focus")).to_be_visible()
        page.wait_for_load_state()
    send(page)
    assert stored_orders(consultation) == [[5, 4, 1]]


def test_the_script_makes_the_moves_that_the_server_makes(owner, new_page):
    consultation, chance = making.opened(owner, CHAIN, after=AFTER | {"Hall": [1]}, min_ranked=1), Random(1)
    page = new_page()
    page.goto(ballot_url(consultation))
    actions = ["add", "add", "up", "up-with", "down", "top", "top-with", "drop"]
    commands = [f"{chance.choice(actions)}:{chance.randint(1, 6)}" for _ in range(300)]
    seen = page.evaluate(
        """commands => commands.map(command => {
            const button = document.querySelector(`[data-job="${command.split(":")[1]}"] .drop`);
            button.value = command;
            button.click();
            const offer = document.querySelector(".order-row .notice button");
            return [new FormData(button.form).getAll("order").map(Number), offer ? offer.value : ""];
        })""",
        commands,
    )
    order = []
    for command, in_browser in zip(commands, seen, strict=True):
        order_list, offer = OrderList(consultation, order, is_partial=True), ""
        try:
            order_list.move(command)
        except InputError:
            offer = "".join(row["press"].offer for row in order_list.rows())
        order = order_list.order
        assert [order, offer] == in_browser, command


def test_search_and_the_compact_view_work_without_javascript(owner, new_page):
    page = new_page(java_script_enabled=False, **PHONE)
    page.goto(ballot_url(towns.town(owner, voters=0)))
    height = page.locator(".order-rows").bounding_box()["height"]
    page.get_by_label("Compact view").check()
    assert page.locator(".order-rows").bounding_box()["height"] < 0.8 * height
    page.get_by_role("searchbox").fill("skate")
    page.get_by_role("button", name="Search").click()
    expect(page.locator(".order-row:visible .name")).to_have_text(["Skate park behind the sports centre"])
    expect(page.get_by_label("Compact view")).to_be_checked()


def test_names_keep_their_own_direction(owner, new_page):
    page = new_page()
    page.goto(ballot_url(making.opened(owner, {"جسر": 2, "גשר (ב)": 3, "Park": 1}, after={"Park": [1]})))
    direction = "part => getComputedStyle(part).direction"
    assert row_of(page, "جسر").locator(".name bdi").evaluate(direction) == "rtl"
    assert row_of(page, "Park").locator(".limit bdi").evaluate(direction) == "rtl"
    for direction in ("down", "up"):
        page.get_by_role("button", name=f"Move גשר (ב) {direction}").press("Enter")
    expect(page.locator(".order-status bdi").first).to_have_text("גשר (ב)")
    send(page)
    expect(page.locator(".job-list bdi")).to_have_count(3)


def test_the_longest_ballot_is_cast_typed_in_and_printed(owner, owner_client, new_page):
    city = towns.city(owner, min_ranked=None)
    page = new_page(owner, **PHONE)
    assert len(gzip.compress(page.goto(ballot_url(city)).body())) < 40_000
    last = page.locator(".order-row").last
    number = int(last.get_attribute("data-job"))
    assert last.get_attribute("data-left-out") == ""
    last.locator(".top").press("Home")
    expect(page.locator(".order-row:first-child .top")).to_be_focused()
    expect(page.locator(".order-row:first-child:not([data-left-out])")).to_have_attribute(
        "data-job", str(number)
    )
    page.locator("button.primary.large").tap()
    page.wait_for_url("**/receipt/")
    (order,) = stored_orders(city)
    assert (order[0], sorted(order)) == (number, list(range(1, MAX_JOBS + 1)))

    enter(owner_client, city, 1, *range(MAX_JOBS, 0, -1))
    assert sheets(city) == {1: [[number] for number in range(MAX_JOBS, 0, -1)]}
    page.goto(url("paper-ballot", city))
    printed = printed_pages(page, "Letter")
    assert all(f"Page {count} of {len(printed)}" in text for count, text in enumerate(printed, 1))
    assert " ".join(printed).count(", district ") == MAX_JOBS
