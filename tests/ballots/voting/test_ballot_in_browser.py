from datetime import date, time

import pytest
from django.utils import translation
from playwright.sync_api import expect

from ballots.plans.timetable import Timetable
from collective.web.wording import date_in_words
from tests import making
from tests.ballots.visiting import ballot_url, send, stored_orders
from tests.ballots.voting.dragging import Finger, arrange, centre, move_with_keys, names_on, row_of
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways

LONG_LIST = {f"Job {number}": 1 for number in range(1, 16)}


@pytest.fixture
def open_ballot(new_page):
    def visit(consultation, **options):
        page = new_page(**options)
        page.goto(ballot_url(consultation))
        return page

    return visit


def test_a_finger_on_a_row_scrolls_and_on_its_handle_drags_a_long_list_along(owner, open_ballot):
    page = open_ballot(making.opened(owner, LONG_LIST), **PHONE)
    before, finger = names_on(page), Finger(page)
    finger.press(*centre(row_of(page, before[0]).locator(".handle")))
    finger.slide_to(500)
    assert page.evaluate("scrollY") == 0
    finger.slide_to(730)
    expect(page.locator(".order-row .name").last).to_have_text(before[0])
    finger.lift()
    scrolled = page.evaluate("scrollY")
    finger.press(180, 200)
    finger.slide_to(500)
    finger.lift()
    assert 0 <= page.evaluate("scrollY") < scrolled
    assert names_on(page) == [*before[1:], before[0]]


def test_the_controls_in_a_row_work_by_touch(opened, open_ballot):
    opened.jobs.update(description="Why it matters")
    page = open_ballot(opened, **PHONE)
    first, second, third = names_on(page)
    page.get_by_role("button", name=f"Move {first} down").tap()
    page.get_by_role("button", name=f"Move {third} up").tap()
    row_of(page, first).get_by_text("Details").tap()
    assert names_on(page) == [second, third, first]
    expect(row_of(page, first).get_by_text("Why it matters")).to_be_visible()
    expect(page.locator(".order-rows")).to_have_count(1)


def test_keys_move_a_row_keep_its_focus_and_announce_its_place(opened, open_ballot):
    page = open_ballot(opened)
    arrange(page, ["Tunnel", "Bridge", "Park"], move_with_keys)
    move_with_keys(page, "Tunnel", 1)
    expect(row_of(page, "Tunnel").locator(".handle")).to_be_focused()
    expect(page.locator(".order-status")).to_have_text("Tunnel is now number 2 of 3, and ends 22 Aug 2027.")
    assert page.locator(".ends").all_inner_texts() == ["4 Apr 2027", "22 Aug 2027", "29 Aug 2027"]


def test_a_row_stops_at_its_prerequisite_and_says_why(owner, open_ballot):
    page = open_ballot(making.opened(owner, after={"Bridge": [1], "Park": [2]}))
    move_with_keys(page, "Park", 0)
    assert names_on(page) == ["Tunnel", "Bridge", "Park"]
    expect(page.get_by_text("“Bridge” must be finished before “Park” can start.")).to_be_visible()


HALL = {"kind": "events", "day_opens": time(18), "day_closes": time(1), "closed_weekdays": [0]}


@pytest.mark.parametrize(
    ("language", "calendar"),
    [
        ("fr", {"unit": "months", "start_date": date(2027, 1, 31)}),
        ("pl", {"unit": "hours", "start_date": date(2027, 3, 26), **HALL}),
    ],
)
def test_the_browser_redraws_the_dates_that_the_server_would(owner, open_ballot, language, calendar):
    opened = making.draft(owner, **calendar)
    opened.jobs.update(splittable=True)
    making.open_consultation(opened, owner)
    page = open_ballot(opened, timezone_id="America/Lima", locale=language)
    arrange(page, ["Park", "Tunnel", "Bridge"], move_with_keys)
    rows = Timetable(opened, opened.jobs.all(), [3, 1, 2]).slots
    with translation.override(language):
        assert page.locator(".ends").all_text_contents() == [date_in_words(row.ends) for row in rows]
    lefts = [bar.get_attribute("x") for bar in page.locator(".track rect").all()]
    assert [float(left[:-1]) for left in lefts] == pytest.approx([0, 100 / 26, 2100 / 26], abs=0.01)


def test_it_works_without_javascript(opened, open_ballot):
    page = open_ballot(opened, java_script_enabled=False, **PHONE)
    first, second, third = names_on(page)
    page.get_by_role("button", name=f"Move {third} up").click()
    expect(page.locator(".order-row .name")).to_have_text([first, third, second])
    send(page)
    numbers = dict(opened.jobs.values_list("name", "number"))
    assert stored_orders(opened) == [[numbers[first], numbers[third], numbers[second]]]


def test_leaving_warns_until_the_ballot_is_sent(opened, open_ballot):
    page, warnings = open_ballot(opened), []
    page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.dismiss()))
    page.locator(".step.down").first.click()
    with page.expect_event("dialog"):
        page.get_by_role("link", name="For organizers").click(no_wait_after=True)
    send(page)
    assert warnings == ["beforeunload"]


def test_on_a_shared_device_the_next_person_sees_nothing_of_the_last(opened, open_ballot):
    page = open_ballot(opened)
    arrange(page, ["Park", "Bridge", "Tunnel"], move_with_keys)
    page.get_by_label("Other people use this device").check()
    send(page)
    first_key = page.locator("#private-key").inner_text().replace("-", "")
    page.get_by_role("link", name="Finish").click()
    for _ in range(2):
        page.go_back()
        expect(page.get_by_role("button", name="Send my ballot")).to_be_visible()
        assert page.locator("[name=key]").input_value() != first_key
    expect(page.get_by_label("Other people use this device")).to_be_checked()
    arrange(page, ["Tunnel", "Bridge", "Park"], move_with_keys)
    send(page)
    assert stored_orders(opened) == [[1, 2, 3], [3, 2, 1]]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_residents_pages_are_accessible_and_keep_names_as_text(owner, new_page, scheme):
    jobs = {"<b>x</b>": 3, "Donaudampfschifffahrtsgesellschaftskapitänswitwenheim": 5, "Park": 1}
    opened = making.opened(owner, jobs, after={"Park": [1]}, min_ranked=1)
    with_codes = making.opened(owner, access="codes")
    page = new_page(color_scheme=scheme, **PHONE)
    here = opened.get_absolute_url()
    for url in ("/", "/nowhere/", here, f"{here}return/", ballot_url(with_codes), ballot_url(opened)):
        page.goto(url)
        assert (url, accessibility_faults(page), scrolls_sideways(page)) == (url, [], False)
    assert sorted(names_on(page)) == sorted(jobs)
    page.get_by_role("button", name="Add Park to my order").click()
    expect(page.locator(".order-status")).to_contain_text("<b>x</b>")
    send(page)
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)


def test_a_shared_device_clears_its_screen_once_the_voter_has_walked_away(opened, new_page):
    key, page = making.vote(opened, [3, 1, 2]), new_page()
    page.clock.install()
    page.goto(f"{opened.get_absolute_url()}return/")
    page.get_by_label("Private key").fill(key)
    page.get_by_label("Other people use this device").check()
    page.keyboard.press("Enter")
    expect(page.locator(".order-row .name")).to_have_text(["Park", "Tunnel", "Bridge"])
    page.locator(".step.down").first.click()
    page.clock.fast_forward("16:00")
    page.wait_for_url(f"**{opened.get_absolute_url()}")
    page.go_back()
    expect(page.get_by_label("Private key")).to_have_value("")
