"""A town's first consultation, on a real `collective serve`, from the printed link to the drawn result."""

import re

import pytest
from playwright.sync_api import expect

from tests.ballots.voting.dragging import arrange, drag_with_finger, drag_with_mouse, move_with_keys, names_on
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways
from tests.operations.servers import PATIENCE, Process, eventually, scratch_database
from tests.results.drawn_charts import drawn_gantt

JOBS = {"Tunnel": "20", "Bridge": "5 weeks", "Park": "7 days"}
RESIDENTS = [
    (drag_with_mouse, {}, ["Tunnel", "Park", "Bridge"]),
    (drag_with_finger, PHONE, ["Bridge", "Tunnel", "Park"]),
    (move_with_keys, {}, ["Tunnel", "Bridge", "Park"]),
]
# It delays the three by 6 + 1 + 6 weeks. The other five orders give 14, 15, 22, 24 and 25.
LEAST_TOTAL_DELAY = ["Bridge", "Park", "Tunnel"]


@pytest.fixture
def first_link(tmp_path):
    with scratch_database(tmp_path) as database:
        server = Process(tmp_path / "data", "serve", "--port", 0, DATABASE_URL=database)
        try:
            server.ready()
            yield eventually(lambda: re.search(r"\S+invitation=\S+", server.output), "a link is printed")[0]
        finally:
            server.kill()


def press(page, button):
    page.get_by_role("button", name=button).click(timeout=PATIENCE * 1000)


def check_page(page):
    assert (page.url, accessibility_faults(page), scrolls_sideways(page)) == (page.url, [], False)


def set_up_vote(page):
    page.get_by_label("Title").fill("What do we build first?")
    check_page(page)
    press(page, "Create the draft")
    for name, duration in JOBS.items():
        page.locator("#add-job").get_by_label("Name").fill(name)
        page.locator("#add-job").get_by_label("Duration").fill(duration)
        press(page, "Add this phase")
        expect(page.get_by_role("button", name=f"Edit {name}")).to_be_visible()
        expect(page.locator("#add-job").get_by_label("Name")).to_be_focused()
    page.get_by_label("The schedule starts on").fill("2027-03-01")
    check_page(page)
    press(page, "Preview")
    expect(page.get_by_role("button", name="Send my ballot")).to_be_disabled()
    page.get_by_role("link", name="Back to the consultation").click()
    page.locator("[name=then][value=review]").click()
    expect(page.get_by_role("heading", name="Open the vote?")).to_be_visible()
    check_page(page)
    press(page, "Open the vote")
    link = page.get_by_role("textbox", name="The public link").input_value()
    check_page(page)
    return link


def test_a_consultation_from_first_sign_in_to_the_gantt_chart(new_page, first_link):
    organizer = new_page(**PHONE)
    organizer.goto(first_link)
    organizer.get_by_label("Your name").fill("Town clerk")
    organizer.get_by_label("Email address").fill("clerk@example.org")
    organizer.get_by_label("Password").fill("a long enough password")
    press(organizer, "Create my account")
    link = set_up_vote(organizer)

    for move, device, order in RESIDENTS:
        resident = new_page(**device)
        resident.goto(link)
        resident.get_by_role("link", name="Put them in your order").first.click()
        resident.wait_for_load_state()
        arrange(resident, order, move)
        assert names_on(resident) == order
        press(resident, "Send my ballot")
        expect(resident.get_by_role("heading", name="Your ballot is in")).to_be_visible()

    expect(organizer.locator("#turnout .figure")).to_have_text("3", timeout=PATIENCE * 1000)
    for step in ("Close the vote", "Publish the result"):
        press(organizer, step)
        expect(organizer.get_by_role("heading", name=f"{step}?")).to_be_visible()
        check_page(organizer)
        press(organizer, step)
    expect(organizer.get_by_text("The result is published.")).to_be_visible()
    for tab in ("Settings", "Log"):
        organizer.get_by_role("link", name=tab, exact=True).click()
        organizer.wait_for_url(f"**/{tab.lower()}/")
        check_page(organizer)

    resident.goto(link)
    resident.get_by_role("link", name="See the result").click()
    decided, own, *others = drawn_gantt(resident)
    assert decided == ("Decided", LEAST_TOTAL_DELAY)
    assert own == ("You", RESIDENTS[-1][2])
    # One real ballot stands for each first choice, the commonest first.
    assert [order[0] for _label, order in others] == ["Tunnel", "Bridge"]
    assert all(order in [cast for *_, cast in RESIDENTS] for _label, order in others)
