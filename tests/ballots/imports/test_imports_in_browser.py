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
    page.get_by_role("button", name="Save as a draft").click()
    page.get_by_label("Least delay for the worst-off").check()
    for step, review in (("Open the vote", "**/open/"), ("Close the vote", "**/close/*")):
        page.get_by_role("button", name=step).click()
        page.wait_for_url(review)
        page.get_by_role("button", name=step).click()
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
    expect(page.get_by_role("progressbar")).to_be_visible()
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
    page.get_by_role("button", name="Paste or upload a list").click()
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
    expect(page.get_by_role("progressbar")).to_be_visible()
    making.run_worker()
    page.get_by_label("Items in order").check()
    page.get_by_role("button", name="Go on").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    making.run_worker()
    page.get_by_role("button", name="Count 2 ballots").click()
    expect(page.get_by_text("2 ballots counted")).to_be_visible()
    check(page)


def upload(page, path):
    page.goto("/organize/from-file/")
    page.get_by_label("File of ballots").set_input_files(path)
    page.get_by_role("button", name="Read the file").click()
    let_it_be_read(page)


def let_it_be_read(page):
    expect(page.get_by_role("progressbar")).to_be_visible()
    making.run_worker()
    page.reload()


@needs_shared
def test_the_krakow_file_is_scheduled_within_its_budget(new_page, owner):
    case = json.loads((SHARED / "cases" / "plans-large.json").read_text())[0]
    page = new_page(owner)
    upload(page, SHARED / "cases" / case["file"])
    expect(page.get_by_text("2,394 ballots", exact=True)).to_be_visible()
    page.get_by_label("Durations are counted in").select_option("months")
    for number, duration in enumerate(case["durations"], 1):
        page.locator(f"[name=duration-{number}]").fill(str(duration))
    page.get_by_label("Spend the file’s budget of 1,673,229").check()
    page.get_by_label("The budget is").select_option(label="The same amount each year")
    page.get_by_label("How many can be under way at once").fill(str(case["plan"]["crews"]))
    finish_at_once(page)
    making.run_worker()
    consultation = Consultation.objects.get()
    assert {str(job.number): job.price for job in consultation.jobs.all()} == case["plan"]["prices"]
    assert (consultation.result.voters, consultation.result.objective) == (2394, 53531)


def test_an_unrecognised_table_is_mapped_by_hand_and_mapped_again(new_page, owner):
    table = b"Who,Best,Next,Ward\nAnn,Park,Quay,North\nBen,Hall,Pool,South"
    file = {"name": "hall.csv", "mimeType": "text/csv", "buffer": table}
    page = new_page(owner, **PHONE)
    upload(page, file)
    expect(page.get_by_role("listitem").filter(has_text="B Best")).to_contain_text("3 Hall")
    check(page)
    page.get_by_label("B Best").select_option(label="The item in one place")
    page.get_by_label("C Next").select_option(label="The item in one place")
    page.get_by_role("button", name="Go on").click()
    let_it_be_read(page)
    expect(page.locator(".column-roles")).to_contain_text("Not usedA “Who”, D “Ward”")
    page.get_by_text("Change the columns").click()
    page.get_by_label("Choose the file again").set_input_files(file)
    check(page)
    page.get_by_role("button", name="Show its columns").click()
    let_it_be_read(page)
    page.get_by_label("B Best").select_option(label="The whole order")
    page.get_by_role("button", name="Go on").click()
    let_it_be_read(page)
    expect(page.locator(".column-roles")).to_contain_text("Not usedA “Who”, C “Next”, D “Ward”")


def test_a_programme_is_pasted_in_another_unit_and_survives_a_change_of_language(new_page, owner):
    draft = making.draft(owner, {})
    page = new_page(owner, **PHONE)
    page.goto(f"/organize/c/{draft.slug}/jobs/import/")
    cells = "Time,Title,Speaker\n09:00,Welcome,Ann\n09:15,Lunch,\n10:00,Quiz,Dev"
    page.get_by_label("Paste cells").fill(cells)
    page.get_by_role("button", name="Polski").click()
    expect(page.locator("html")).to_have_attribute("lang", "pl")
    expect(page.locator("textarea")).to_have_value(cells)
    page.get_by_role("button", name="English").click()
    page.get_by_role("button", name="Read the list").click()
    check(page)
    page.get_by_label("Quiz").fill("30")
    page.get_by_role("button", name="Go on").click()
    page.get_by_label("Count in minutes").check()
    page.get_by_role("button", name="Go on").click()
    page.get_by_text("Change the columns").click()
    check(page)
    page.get_by_label("C Speaker").select_option(label="Description")
    page.get_by_role("button", name="Save this list").click()
    expect(page.get_by_text("Your changes gave another list")).to_be_visible()
    page.get_by_role("button", name="Save this list").click()
    expect(page.get_by_text("2 items were added")).to_be_visible()
    saved = list(draft.jobs.values_list("name", "duration", "description", "consultation__unit"))
    assert saved == [("Welcome", 15, "Ann", "minutes"), ("Quiz", 30, "Dev", "minutes")]
