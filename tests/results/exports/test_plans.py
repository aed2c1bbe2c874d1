"""Exports under a plan, in the reader's language, and of calendars that are far too long."""

import re
from datetime import date, datetime, time, timedelta
from io import BytesIO
from xml.etree import ElementTree

import pytest
from icalendar import Calendar
from openpyxl import load_workbook

from ballots.models import Consultation
from ballots.setup.jobs.actions import change_job
from results.programme import MAX_LISTED_SITTINGS
from tests import making, towns
from tests.recount.making import counted, download, published
from tests.recount.two_crews import planned
from tests.results.exports.reading import AWKWARD, READ_BACK, csv_rows, events_of, sheet_of


def test_works_come_with_their_crews_and_prices(owner, client):
    consultation = planned(owner)
    change_job(consultation.jobs.get(name="Bridge"), owner, place="Mill Lane")

    rows = csv_rows(consultation)
    assert rows[0][7:] == ["Crew", "Price (EUR)", "Location"]
    assert rows[1] == ["1", "Bridge", "4", "1", "2027-03-01", "2027-06-30", "", "Crew 1", "500", "Mill Lane"]
    assert rows[2] == ["2", "Park", "2", "1", "2027-05-01", "2027-06-30", "", "Crew 2", "", ""]
    assert list(sheet_of(consultation).values)[4][7:9] == ("Crew 1", 700)
    bridge, *_others, tunnel = events_of(consultation)
    assert (bridge["location"], bridge["description"]) == ("Mill Lane", "Crew 1\nPrice: €500")
    assert (tunnel.start, tunnel.end) == (date(2028, 3, 1), date(2028, 9, 1))
    answer = client.get(f"/api/v1/consultations/{consultation.slug}/result/").json()
    assert answer["outcome"]["starts"] == {"1": 12, "2": 0, "3": 2, "4": 4}
    assert [(slot["crew"], slot["price"]) for slot in answer["schedule"]] == [
        (1, 500),
        (2, None),
        (1, None),
        (1, 700),
    ]
    assert download("schedule-xml", consultation).status_code == 404


def test_a_programme_reads_as_frab_with_its_days_rooms_and_breaks(owner):
    consultation = towns.programme(owner, "published", voters=20)

    schedule = ElementTree.fromstring(download("schedule-xml", consultation).content)

    assert [schedule.findtext(f"conference/{tag}") for tag in ("start", "end", "days")] == [
        "2027-06-07",
        "2027-06-08",
        "2",
    ]
    assert [(day.get("index"), day.get("date")) for day in schedule.iter("day")] == [
        ("1", "2027-06-07"),
        ("2", "2027-06-08"),
    ]
    events = schedule.findall("day/room/event")
    assert len({event.get("id") for event in events}) == len({event.get("guid") for event in events}) == 9
    # As its schema asks: a word, the event's id, and any more words.
    for event in events:
        assert re.fullmatch(rf"[a-z0-9]{{4,}}-{event.get('id')}-[a-z0-9_-]{{4,}}", event.findtext("slug"))
    keynote = [events[0].findtext(tag) for tag in ("title", "date", "start", "duration", "room")]
    assert keynote == [towns.TALKS[0]["name"], "2027-06-07T09:00:00+02:00", "09:00", "00:45", "Hall"]
    for event, in_calendar in zip(events, events_of(consultation), strict=True):
        begins, (hours, minutes) = (
            datetime.fromisoformat(event.findtext("date")),
            event.findtext("duration").split(":"),
        )
        ends = begins + timedelta(hours=int(hours), minutes=int(minutes))
        assert (begins, ends) == (in_calendar.start, in_calendar.end)
        assert ends.time() <= time(12, 30) or time(13, 30) <= begins.time() < ends.time() <= time(16)


def test_frab_keeps_names_as_text_and_gives_each_room_its_own_list(owner):
    rooms = {"kind": "events", "unit": "hours", "crews": 2, "crew_names": ["A & <B>", "Annex"]}
    consultation = published(owner, [[1, 2, 3, 4, 5, 6]], dict.fromkeys(AWKWARD, 1), **rooms)

    schedule = ElementTree.fromstring(download("schedule-xml", consultation).content)

    by_room = {
        room.get("name"): [event.findtext("title") for event in room]
        for room in schedule.iter("room")
        if len(room)
    }
    assert by_room == {"A & <B>": READ_BACK[::2], "Annex": READ_BACK[1::2]}


def test_names_follow_the_readers_language(owner):
    consultation = published(owner, [[3, 2, 1]], limits={"Park": {"translations": {"fr": {"name": "Parc"}}}})

    def in_french(route):
        return download(route, consultation, accept_language="fr").content

    assert [event["summary"] for event in Calendar.from_ical(in_french("schedule-ics")).events][:2] == [
        "Parc",
        "Bridge",
    ]
    assert b'"Parc"' in in_french("schedule-csv")
    assert [
        sheet["B2" if index == 0 else "A4"].value
        for index, sheet in enumerate(load_workbook(BytesIO(in_french("schedule-xlsx"))))
    ] == ["Parc"] * 2


def test_the_workbook_says_what_people_wanted_unless_that_is_withheld(owner):
    def sheets(**chosen):
        consultation = published(owner, [[1, 2, 3], [3, 2, 1], [3]], **chosen)
        return load_workbook(BytesIO(download("schedule-xlsx", consultation).content)).worksheets

    assert list(sheets()[1].values)[1:] == [
        ("Tunnel", 1, 2, 2, 1),
        ("Bridge", 0, 2, 2, 1),
        ("Park", 2, 3, 1.7, 0),
    ]
    assert len(sheets(ballots_public=False)) == 1


@pytest.mark.slow
def test_an_absurd_calendar_from_the_first_release_gives_small_files(owner, owner_client):
    consultation = making.opened(owner, {"Long": 50_000, "Longer": 50_000}, kind="events", unit="hours")
    Consultation.objects.update(day_opens=time(9), day_closes=time(10))
    consultation.jobs.update(splittable=True)
    making.vote(consultation, [1, 2])
    counted(consultation, owner)

    for route in ("schedule-ics", "schedule-csv", "schedule-xlsx", "schedule-xml"):
        assert len(download(route, consultation, owner_client).content) < 10_000
    first, second = Calendar.from_ical(download("schedule-ics", consultation, owner_client).content).events
    assert (first.end - first.start).days == 49_999 > MAX_LISTED_SITTINGS and first.end < second.start
