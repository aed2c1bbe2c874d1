import json

import pytest
from playwright.sync_api import expect

from ballots.models import Consultation
from tests import making
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways
from tests.shared import SHARED, needs_shared


def check(page):
    assert accessibility_faults(page) == []
    assert not scrolls_sideways(page)


def finish_at_once(page):
    page.get_by_role("button", name="Compute the schedule").click()
    page.wait_for_url("**/results/")


def finish_for_the_worst_off(page):
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Save as a draft").click()
    page.get_by_label("Least delay for the worst-off").check()
    page.get_by_role("button", name="Open the vote").click()
    page.get_by_role("button", name="Close the vote").click()
    expect(page.get_by_text("The vote is closed.")).to_be_visible()


@needs_shared
@pytest.mark.parametrize(("finish", "objective"), [(finish_at_once, 10013), (finish_for_the_worst_off, 111)])
def test_a_preflib_file_becomes_a_schedule(new_page, owner, finish, objective):
    cases = json.loads((SHARED / "cases" / "large.json").read_text())
    case = next(case for case in cases if case["file"].endswith("00009-00000001.soc"))
    page = new_page(owner, **PHONE)
    page.goto("/organize/from-file/")
    check(page)
    page.get_by_label("File of ballots").set_input_files(SHARED / "cases" / case["file"])
    page.get_by_role("button", name="Read the file").click()
    expect(page.get_by_role("progressbar")).to_be_visible(timeout=30_000)
    making.run_worker()
    for number, duration in enumerate(case["durations"], 1):
        page.get_by_label(f"Course {number}").fill(str(duration))
    expect(page.get_by_text("146 ballots")).to_be_visible()
    check(page)
    finish(page)
    making.run_worker()
    result = Consultation.objects.get().result
    assert (result.voters, result.objective) == (146, objective)


def test_pasted_jobs_then_a_file_with_a_question(new_page, owner):
    page = new_page(owner, **PHONE)
    page.goto(f"/organize/c/{making.draft(owner, {}).slug}/")
    page.get_by_role("link", name="Paste or upload a list").click()
    page.get_by_label("Paste cells").fill("Pool\t14 days\nPark\t1\nHall\t3,0")
    page.get_by_role("button", name="Read the list").click()
    expect(page.get_by_role("row", name="Pool 14 days 2 weeks")).to_be_visible()
    check(page)
    page.get_by_role("button", name="Save this list").click()
    page.get_by_role("link", name="Import", exact=True).click()
    upload = page.get_by_label("File of ballots")
    upload.evaluate("input => input.dataset.mostBytes = 20")
    upload.set_input_files({"name": "large.csv", "mimeType": "text/csv", "buffer": bytes(21)})
    assert "larger than 50 MB" in upload.evaluate("input => input.validationMessage")
    upload.set_input_files({"name": "hall.csv", "mimeType": "text/csv", "buffer": b"3,1,2\n2,3,1"})
    page.get_by_role("button", name="Read the file").click()
    expect(page.get_by_role("progressbar")).to_be_visible(timeout=30_000)
    making.run_worker()
    page.get_by_label("Items in order").check()
    page.get_by_role("button", name="Go on").click()
    expect(page.get_by_role("progressbar")).to_be_visible(timeout=30_000)
    making.run_worker()
    page.get_by_role("button", name="Count 2 ballots").click()
    expect(page.get_by_text("2 ballots counted")).to_be_visible()
    check(page)
