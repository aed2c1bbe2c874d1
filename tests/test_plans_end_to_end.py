"""Two towns and a hall with lunch, each from an empty draft to its published schedule."""

import csv
import re
from datetime import date, time
from itertools import pairwise
from random import Random

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from ballots.models import Consultation
from ballots.models.fields import write_moment
from collective.web.wording import date_in_words
from results.counting.tally import tally
from tests import making, towns
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways
from tests.recount.making import verified
from tests.shared import SHARED, needs_shared

LABELS = {"not_before": "Not before", "must_end_by": "Must end by", "fixed_start": "Fixed start"}


@pytest.fixture
def organizer(new_page):
    owner = making.organizer()
    page = new_page(owner)
    page.goto("/organize/new/")
    return page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def create(page, title, kind):
    page.get_by_label("Title").fill(title)
    page.get_by_label(kind).check()
    page.get_by_label("Time zone").select_option("Europe/Paris")
    press(page, "Create the draft")


def add(page, item, more):
    form = page.locator("#add-job")
    form.get_by_label("Name").fill(item["name"])
    form.get_by_label("Duration").fill(str(item["duration"]))
    typed = {label: write_moment(item[name]) for name, label in LABELS.items() if name in item}
    typed |= {"Price": f"€{item['price']:,}"} if "price" in item else {}
    if typed:
        form.get_by_text(more).click()
    for label, text in typed.items():
        form.get_by_label(label).fill(text)
    form.get_by_label("Name").press("Enter")
    expect(page.get_by_role("button", name=f"Edit {item['name']}")).to_be_visible()


def open_vote(page, *stated):
    press(page, "Open the vote")
    page.wait_for_url("**/open/")
    for words in stated:
        expect(page.get_by_role("main")).to_contain_text(words)
    press(page, "Open the vote")
    expect(page.get_by_role("textbox", name="The public link")).to_be_visible()
    return Consultation.objects.get()


def vote(resident, consultation, *stated):
    resident.goto(f"/c/{consultation.slug}/vote/")
    for words in stated:
        expect(resident.get_by_role("main")).to_contain_text(words)
    resident.locator(".order-row .down").first.click()
    press(resident, "Send my ballot")
    expect(resident.get_by_role("heading", name="Your ballot is in")).to_be_visible()
    towns.add_voters(consultation, 60, lengths=[len(consultation.lot)])


def publish(page, resident, consultation):
    press(page, "Close the vote")
    page.wait_for_url("**/close/*")
    press(page, "Close the vote")
    expect(page.get_by_text("The vote is closed.")).to_be_visible()
    tally(Consultation.objects.get().result.pk)
    page.reload()
    press(page, "Publish the result")
    page.wait_for_url("**/publish/*")
    press(page, "Publish the result")
    expect(page.get_by_text("The result is published.")).to_be_visible()
    resident.goto(f"/c/{consultation.slug}/results/")
    return Consultation.objects.get().result.timetable().slots


def test_fourteen_works_with_two_crews_a_deadline_and_a_spring_start(organizer, new_page):
    page = organizer
    create(page, "Which works come first?", "Public works")
    page.get_by_label("Durations are counted in").select_option("months")
    page.get_by_label("The schedule starts on").fill("2027-01-01")
    for work in towns.WORKS:
        add(page, work, "Price and dates")
    page.get_by_text("Crews, budget and seasons").click()
    page.get_by_label("Number of crews").fill("2")
    page.get_by_label("What they are called").fill("Roads crew\nBuildings crew")
    page.get_by_label("Yearly budget").fill("300 000")
    page.get_by_label("Currency").fill("EUR")
    expect(page.locator("#example")).to_contain_text("The budget is €300,000 a year")
    page.get_by_label("Yearly budget").fill("1.5 million")
    expect(page.locator("#example")).to_contain_text("Waits for 2028’s budget")
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)
    stated = ("2 crews work at the same time.", "€1,500,000 a year", "31 Mar 2028")
    consultation, resident = open_vote(page, *stated), new_page(**PHONE)
    vote(resident, consultation, *stated)

    slots = publish(page, resident, consultation)

    by_number = {slot.job.number: slot for slot in slots}
    assert by_number[1].ends <= date(2028, 3, 31) and by_number[3].starts >= date(2027, 4, 1)
    for crew in ("Roads crew", "Buildings crew"):
        own = sorted((slot.starts, slot.ends) for slot in slots if slot.crew_name == crew)
        assert own and all(first[1] < then[0] for first, then in pairwise(own))
    for years in (1, 2):
        assert sum(slot.job.price for slot in slots if slot.starts.year < 2027 + years) <= 1_500_000 * years
    for slot in slots:
        expect(resident.get_by_role("main")).to_contain_text(slot.job.name)
    expect(resident.get_by_role("main")).to_contain_text(date_in_words(by_number[1].ends))


def test_nine_talks_over_two_days_with_lunch_and_a_fixed_keynote(organizer, new_page):
    page = organizer
    create(page, "Two days of talks", "Events in one hall")
    page.get_by_label("The schedule starts on").fill("2027-06-07")
    page.get_by_label("The hall closes at").fill("16:00")
    page.get_by_text("Rooms, breaks and closed dates").click()
    breaks = page.get_by_role("group", name="Daily breaks")
    breaks.get_by_label("From").first.fill("12:30")
    breaks.get_by_label("Until").first.fill("13:30")
    page.get_by_label("Changeover").fill("5")
    for talk in towns.TALKS:
        add(page, talk | {"duration": 240} if talk["duration"] == 120 else talk, "Times, and splitting")
    expect(page.locator("#jobs")).to_contain_text("takes 240 minutes, and the longest sitting is 210 minutes")
    page.get_by_role("button", name="Edit Tutorial").click()
    page.locator("#edit-job").get_by_label("Duration").fill("2 hours")
    assert (accessibility_faults(page), scrolls_sideways(page)) == ([], False)
    stated = ("12:30–13:30", "takes 5 minutes", "Keynote")
    consultation, resident = open_vote(page, *stated), new_page(**PHONE)
    vote(resident, consultation, *stated)

    slots = sorted(publish(page, resident, consultation), key=lambda slot: slot.starts)

    assert (slots[0].job.name[:7], f"{slots[0].starts:%d %H:%M}") == ("Keynote", "07 09:00")
    assert {slot.starts.day for slot in slots} == {7, 8}
    for slot in slots:
        assert (slot.ends - slot.starts).total_seconds() == 60 * slot.job.duration
        assert slot.ends.time() <= (time(12, 30) if slot.starts.time() < time(13, 30) else time(16))
        expect(resident.get_by_role("main")).to_contain_text(slot.job.name)
    assert all((then.starts - first.ends).total_seconds() >= 300 for first, then in pairwise(slots))


def district_ballots(works, voters):
    """Each ranks three to six works, mostly in their own district."""
    chance, residents = Random(1), {"North": 4500, "South": 2500, "Eastfield": 1800, "Westbrook": 1200}
    for home in chance.choices(list(residents), list(residents.values()), k=voters):
        likes = {
            number: chance.random() + 0.6 * (work["District"] == home) for number, work in enumerate(works, 1)
        }
        yield sorted(likes, key=likes.get, reverse=True)[: chance.randint(3, 6)]


def set_up_from_spreadsheet(page, spreadsheet):
    create(page, "What should the town build by 2031?", "Public works")
    page.get_by_label("Durations are counted in").select_option("months")
    page.get_by_label("The schedule starts on").fill("2027-03-01")
    press(page, "Paste or upload a list")
    page.locator("[type=file]").set_input_files(spreadsheet)
    press(page, "Read the list")
    press(page, "Save this list")
    page.get_by_text("If the programme has an end").click()
    page.get_by_label("Last day of the programme").fill("2031-12-31")
    page.get_by_label("Yearly budget").fill("1.2 million")
    page.get_by_text("If the budget is one sum, or differs by year").click()
    page.get_by_label("A different amount each year").check()
    page.get_by_label("2028", exact=True).fill("1.8 million")
    page.get_by_label("From this month").first.select_option(label="December")
    page.get_by_label("Until this month").first.select_option(label="February")
    page.get_by_label("Voters must rank at least").fill("3")


@needs_shared
def test_a_town_goes_from_its_spreadsheet_to_a_programme_it_can_adopt(
    one_day, organizer, new_page, tmp_path, capsys
):
    spreadsheet = SHARED / "scenarios" / "town.csv"
    works = list(csv.DictReader(spreadsheet.read_text("utf-8-sig").splitlines()))
    set_up_from_spreadsheet(organizer, spreadsheet)
    town = open_vote(organizer, "€18,000,000", "€6,600,000", "Road crew", "31 Dec 2031")
    resident = new_page(**PHONE)
    resident.goto(f"/c/{town.slug}/vote/")
    for name in ("Indoor swimming pool", "Replacement of the Mill Lane", "Extension of the health"):
        resident.get_by_role("button", name=f"Add {name}").press("Enter")
    expect(resident.locator(".cut-off + .order-row")).to_contain_text("Left out: Not enough money is left.")
    press(resident, "Send my ballot")
    expect(resident.get_by_role("heading", name="Your ballot is in")).to_be_visible()
    towns.add_ballots(town, list(district_ballots(works, 460)))

    slots = publish(organizer, resident, town)

    built = [(works[slot.job.number - 1], slot) for slot in slots]
    assert 5 < len(built) < len(works)
    assert [slot.crew_name for _work, slot in built] == [work["Crew"] for work, _slot in built]
    for column, word in [
        ("Crew", "Road crew"),
        ("Crew", "Building contractor"),
        ("Not at the same time", "Town centre detour"),
    ]:
        spans = sorted((slot.starts, slot.ends) for work, slot in built if work[column] == word)
        assert len(spans) > 1 and all(first[1] < then[0] for first, then in pairwise(spans)), word
    days = [day for slot in slots for day in (slot.starts, slot.ends)]
    assert all(date(2027, 3, 1) <= day <= date(2031, 12, 31) and 3 <= day.month <= 11 for day in days)
    assert [slot.ends <= date(2028, 10, 31) for work, slot in built if work["Must end by"]] == [True]
    for year, received in enumerate([1_200_000, 3_000_000, 4_200_000, 5_400_000, 6_600_000], 2027):
        spent = sum(int(work["Cost (€)"]) for work, slot in built if slot.starts.year <= year)
        assert spent <= received

    opening = (
        f"{len(built)} of 14 works fit by the end of 2031, for €{spent / 1e6:g} million of €6.6 million."
    )
    expect(resident.get_by_text(opening)).to_be_in_viewport()
    left_out = resident.locator("#left-out").inner_text()
    names = {slot.job.name for slot in slots}
    assert [work for work in works if (work["Project"] in left_out) == (work["Project"] in names)] == []
    for route in ("consultation", "results", "results-print", "progress"):
        resident.goto(reverse(route, args=[town.slug]))
        assert max(re.findall(r"\b2[01]\d\d\b", resident.locator("body").inner_text())) == "2031", route
    bundle = resident.request.get(reverse("bundle", args=[town.slug])).body()
    status, said = verified(bundle, tmp_path, capsys)
    assert status == 0 and "Town centre detour" in said, said
