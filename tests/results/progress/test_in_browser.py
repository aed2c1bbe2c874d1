from datetime import date

import pytest
from playwright.sync_api import expect

from results.progress.status import Status, status_of, today_in
from tests.ballots.pages import url
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways


def check(page):
    assert (page.url, accessibility_faults(page), scrolls_sideways(page)) == (page.url, [], False)


def test_two_taps_on_a_phone_reach_the_public_chart(new_page, owner, works):
    editor = new_page(owner, **PHONE)
    editor.goto(url("record-progress", works))
    check(editor)
    editor.get_by_role("link", name="Bridge").tap()
    started = editor.get_by_role("button", name="It has started")
    expect(started).to_be_in_viewport()
    check(editor)
    started.tap()
    expect(editor.get_by_text("Recorded for “Bridge”: Started.")).to_be_visible()
    assert status_of(works)[2] == Status("running", today_in(works))

    editor.get_by_role("link", name="Park").tap()
    editor.get_by_label("the new expected end").fill("2199-01-31")
    editor.get_by_label("the new expected end").press("Enter")
    expect(editor.get_by_text("Say whether it has started")).to_be_visible()
    editor.get_by_role("button", name="It is delayed").tap()
    expect(editor.get_by_text("Recorded for “Park”: Delayed.")).to_be_visible()
    assert status_of(works)[3] == Status(expected_end=date(2199, 1, 31))

    resident = new_page(**PHONE)
    for route in ("progress", "progress-embed"):
        resident.goto(url(route, works))
        expect(resident.get_by_text("0 of 5 finished; 2 are running late.")).to_be_in_viewport()
        resident.locator("#gantt").scroll_into_view_if_needed()
        resident.wait_for_selector("#gantt .plot[data-drawn]")
        check(resident)


@pytest.mark.parametrize("scripted", [True, False])
def test_paper_gets_the_charts_table_though_no_one_opened_it(new_page, works, scripted):
    page = new_page(java_script_enabled=scripted)
    page.goto(url("progress", works))
    table = page.locator(".as-table table")
    expect(table).to_be_hidden()
    page.emulate_media(media="print")
    expect(table).to_be_visible()
    expect(table).to_contain_text("Bridge")
