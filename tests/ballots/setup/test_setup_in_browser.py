"""The draft's page loses nothing, whatever is pressed and whoever else is editing."""

import re
from datetime import date

import pytest
from playwright.sync_api import expect

from ballots.models import Consultation
from ballots.setup.actions import edit_consultation
from ballots.setup.jobs.actions import add_job, change_job, remove_job
from ballots.setup.lifecycle.actions import open_consultation
from tests import making
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways


@pytest.fixture
def draft(transactional_db, owner):
    return making.draft(owner)


@pytest.fixture
def visit(new_page, draft, owner):
    def open_page(tab="", **options):
        page = new_page(owner, **options)
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(f"/organize/c/{draft.slug}/{tab}")
        return page

    return open_page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def type_item(page, name, duration):
    page.locator("#add-job").get_by_label("Name").fill(name)
    page.locator("#add-job").get_by_label("Duration").fill(duration)


def edit(page, name):
    press(page, f"Edit {name}")
    expect(page.locator("#edit-job").get_by_label("Name")).to_have_value(name)
    return page.locator("#edit-job")


def listed(draft):
    return dict(draft.jobs.values_list("name", "duration"))


@pytest.mark.parametrize("scripted", [True, False])
def test_opening_saves_an_edit_and_a_new_item_that_were_only_typed(visit, draft, scripted):
    page = visit(java_script_enabled=scripted)
    edit(page, "Bridge").get_by_label("Duration").fill("7")
    type_item(page, "Library", "3")

    press(page, "Open the vote")

    page.wait_for_url("**/open/")
    expect(page.get_by_role("main")).to_contain_text("Library")
    assert listed(draft) == {"Tunnel": 20, "Bridge": 7, "Park": 1, "Library": 3}


def test_an_item_is_read_in_the_unit_that_is_chosen_but_not_yet_saved(visit, draft):
    page = visit()
    type_item(page, "Library", "6 months")
    press(page, "Add this phase")
    expect(page.locator("#add-job")).to_contain_text("set “Durations are counted in” to months")

    page.get_by_label("Durations are counted in").select_option("months")
    page.get_by_label("Duration (months)").press("Enter")

    expect(page.get_by_role("button", name="Edit Library")).to_be_visible()
    assert (Consultation.objects.get().unit, listed(draft)["Library"]) == ("months", 6)


@pytest.mark.parametrize("scripted", [True, False])
def test_going_to_paste_a_list_saves_what_was_only_typed(visit, draft, scripted):
    page = visit(java_script_enabled=scripted)
    page.get_by_label("The schedule starts on").fill("2027-09-06")
    type_item(page, "Library", "3")

    press(page, "Paste or upload a list")

    expect(page.get_by_role("heading", name="Paste or upload a list")).to_be_visible()
    assert (Consultation.objects.get().start_date, listed(draft)["Library"]) == (date(2027, 9, 6), 3)


@pytest.mark.parametrize("scripted", [True, False])
def test_the_lists_buttons_keep_a_half_typed_item_and_its_prerequisite(visit, draft, scripted):
    page = visit(java_script_enabled=scripted)
    page.locator("#add-job").get_by_label("Name").fill("Library")
    page.locator("#add-job summary").first.click()
    page.locator("#add-job").get_by_label("Park").check()
    edit(page, "Bridge").get_by_label("Duration").fill("7")
    press(page, "Remove Tunnel")
    expect(page.get_by_role("button", name="Edit Tunnel")).to_be_hidden()

    page.locator("#add-job").get_by_label("Duration").fill("3")
    press(page, "Add this phase")

    expect(page.get_by_role("button", name="Edit Library")).to_be_visible()
    assert listed(draft) == {"Bridge": 7, "Park": 1, "Library": 3}
    assert Consultation.objects.get().before == [[2, 3]]


@pytest.mark.parametrize("button", ["Open the vote", "Add this phase"])
def test_a_stale_page_is_stopped_shows_what_changed_and_keeps_what_was_typed(visit, draft, owner, button):
    page = visit()
    edit(page, "Bridge").get_by_label("Name").fill("Footbridge")
    page.get_by_label("The schedule starts on").fill("2027-09-06")
    type_item(page, "Library", "3")
    edit_consultation(draft, owner, access="codes", rule="max-T")
    add_job(draft, owner, name="Pool", duration=4)
    change_job(draft.jobs.get(name="Bridge"), owner, duration=6)
    remove_job(draft.jobs.get(name="Tunnel"), owner)

    press(page, button)

    expect(page.get_by_role("alert").get_by_role("listitem")).to_have_text(
        [
            "Rule: Least delay for the worst-off.",
            "Who may vote: People with a single-use code.",
            "“Bridge” was changed. Duration: 6 weeks.",
            "“Pool” was added. Duration: 4 weeks.",
            "“Tunnel” was removed.",
        ]
    )
    assert listed(draft) == {"Bridge": 6, "Park": 1, "Pool": 4}
    expect(page.locator("#example")).to_contain_text("Pool")

    press(page, "Save")

    expect(page.get_by_text("Your changes are saved.")).to_be_visible()
    saved = Consultation.objects.values_list("access", "rule", "start_date", "state").get()
    assert saved == ("codes", "max-T", date(2027, 9, 6), "draft")
    assert listed(draft) == {"Footbridge": 6, "Park": 1, "Pool": 4, "Library": 3}


def test_what_was_typed_outlives_the_removal_of_its_item_and_the_opening(visit, draft, owner):
    page = visit()
    edit(page, "Bridge").get_by_label("Name").fill("Footbridge")
    page.get_by_label("The schedule starts on").fill("2027-09-06")
    remove_job(draft.jobs.get(name="Bridge"), owner)
    open_consultation(draft, owner)

    for words in ("The vote has been opened.", "fixed when the vote opened"):
        press(page, "Save")
        expect(page.get_by_role("alert").first).to_contain_text(words)
        expect(page.locator("#add-job").get_by_label("Name")).to_have_value("Footbridge")
        expect(page.get_by_label("The schedule starts on")).to_have_value("2027-09-06")
    assert Consultation.objects.get().start_date == date(2027, 3, 1)


def test_the_example_follows_the_typing_and_saves_nothing(visit, draft):
    page = visit(**PHONE)
    rows = page.locator("#example li")
    expect(rows.last).to_contain_text("23 Aug 2027 – 29 Aug 2027")
    page.get_by_text("Crews, budget and seasons").click()
    page.get_by_label("Number of crews").fill("2")
    expect(rows.last).to_contain_text(re.compile("Crew 2.*5 Apr 2027.*Waits for a free crew", re.DOTALL))

    type_item(page, "Library", "8")
    page.locator("#add-job").get_by_text("Price and dates").click()
    page.get_by_label("Must end by").fill("2027-03-31")

    expect(page.locator("#example")).to_contain_text("“Library” takes 8 weeks and must end by 31 Mar 2027.")
    assert (Consultation.objects.get().crews, draft.jobs.count()) == (1, 3)
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)


@pytest.mark.parametrize(
    ("kind", "unit", "in_release_one"), [("works", "weeks", 17), ("events", "minutes", 27)]
)
def test_one_crew_and_no_dates_means_no_more_fields_than_there_were(
    visit, draft, owner, kind, unit, in_release_one
):
    edit_consultation(draft, owner, kind=kind, unit=unit)
    shown = "(fields) => fields.filter((field) => field.checkVisibility() && field.name != 'rule').length"
    assert visit().locator("main :is(input, select, textarea)").evaluate_all(shown) <= in_release_one


def test_a_typo_is_corrected_after_opening(visit, draft, owner):
    open_consultation(draft, owner)
    page = visit("settings/")
    press(page, "Correct Park")
    page.get_by_label("Name", exact=True).fill("حديقة")
    assert accessibility_faults(page) == []
    press(page, "Save the correction")

    expect(page.get_by_text("Your changes are saved.")).to_be_visible()
    page.get_by_role("link", name="Log", exact=True).click()
    expect(page.get_by_role("row").nth(1)).to_contain_text("Renamed “Park” to “حديقة”.")
    expect(page.get_by_role("row").nth(2)).to_contain_text("Opened the vote")


@pytest.mark.parametrize("scripted", [True, False])
def test_kinds_a_last_day_and_a_grant_are_set_up_on_the_page(visit, draft, owner, scripted):
    edit_consultation(draft, owner, unit="months", budget=1_200_000, currency="EUR")
    page = visit(java_script_enabled=scripted, **PHONE)
    page.get_by_label("Last day of the programme").fill("2031-12-31")
    page.get_by_text("If not every crew can do every work").click()
    for row, name in enumerate(["Roads", "Builder"]):
        page.get_by_label("Name of the kind").nth(row).fill(name)
    page.get_by_label("A different amount each year").check()
    for year in [] if scripted else ["2027", "2029", "2030", "2031"]:
        page.get_by_label(year, exact=True).fill("1.2 million")
    page.get_by_label("2028", exact=True).fill("1 800 000")

    tunnel = edit(page, "Tunnel")
    tunnel.get_by_label("Kind of crew").select_option("Roads")
    tunnel.get_by_text("Price, dates").click()
    tunnel.get_by_label("Price").fill("7 million")
    tunnel.get_by_label("Not at the same time").fill("Detour")
    page.get_by_label("Name of the kind").first.fill("Road crew")
    edit(page, "Bridge").get_by_label("Kind of crew").select_option("Builder")
    edit(page, "Park").get_by_label("Kind of crew").select_option("Road crew")
    expect(page.locator("#example")).to_contain_text("Costs more than the whole budget")
    if scripted:
        assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)
    press(page, "Open the vote")

    expect(page.get_by_role("main")).to_contain_text("2 of 3 works fit by the end of 2031")
    draft.refresh_from_db()
    assert (draft.budget, draft.budget_by_year) == (None, [1_200_000, 1_800_000, *[1_200_000] * 3])
    assert list(draft.jobs.values_list("crew_kind", "apart")) == [
        *(("Road crew", ["Detour"]), ("Builder", []), ("Road crew", []))
    ]
