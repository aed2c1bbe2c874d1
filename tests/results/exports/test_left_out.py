from datetime import date, time
from xml.etree import ElementTree

import pytest
from django.test import Client

from results.progress.actions import record_progress
from tests.recount.making import download, published
from tests.results.counted import url
from tests.results.exports.reading import csv_rows, events_of, sheet_of
from tests.results.reading import words
from tests.results.revisions.works import START, fetch, revised, short_of_money

HALL = {"kind": "events", "unit": "hours", "day_opens": time(9), "day_closes": time(12)}


@pytest.mark.slow
def test_what_is_left_out_comes_last_with_no_dates_and_outside_the_sum_of_prices(owner):
    consultation = short_of_money(owner)

    headings, *rows = csv_rows(consultation)

    rows = {row[1]: dict(zip(headings, row, strict=True)) for row in rows}
    assert set(list(rows)[-2:]) == {"Roof", "Pool"}
    assert {heading: cell for heading, cell in rows["Pool"].items() if cell} == {
        "Name": "Pool",
        "Crew": "Buildings",
        "Status": "Left out",
        "Why it is left out": "Not enough money is left",
        "Price (EUR), if left out": "400",
    }
    assert (rows["Tunnel"]["Crew"], rows["Tunnel"]["First day"]) == ("Roads", "2024-02-01")
    assert sum(int(row["Price (EUR)"] or 0) for row in rows.values()) == 650
    assert [row[4] is None for row in sheet_of(consultation).values] == [False] * 5 + [True] * 2
    assert {event["summary"] for event in events_of(consultation)} == {"Tunnel", "Bridge", "Park", "Lights"}
    assert b"\nbudget;700\n" in download("ballots-pabulib", consultation).getvalue()
    embedded = words(Client().get(url("results-embed", consultation)).text)
    assert "4 of 6 works fit" in embedded and "Pool" in embedded.partition("Left out")[2]


@pytest.mark.slow
def test_a_calendar_cancels_what_a_revision_leaves_out_until_one_brings_it_back(owner, one_day):
    consultation = short_of_money(owner)

    def tunnel():
        (event,) = [event for event in events_of(consultation) if event["summary"] == "Tunnel"]
        return event["uid"], event["status"], event.start, event.get("sequence")

    uid, *_rest = tunnel()
    shorter = revised(consultation, owner, end_date=date(2024, 11, 30))
    assert tunnel() == (uid, "CANCELLED", date(2024, 2, 1), 1)
    assert '"","Tunnel","","","",""' in fetch("revision-csv", shorter).text

    record_progress(consultation, owner, job=5, event="cancelled", on=START)
    revised(consultation, owner)
    assert tunnel() == (uid, "CANCELLED", date(2024, 2, 1), 2)
    assert "Pool" not in {event["summary"] for event in events_of(consultation)}

    revised(consultation, owner, end_date=date(2025, 12, 31))
    assert tunnel() == (uid, "CONFIRMED", date(2024, 8, 1), 3)


@pytest.mark.slow
@pytest.mark.one_database
@pytest.mark.parametrize(("talks", "second_part"), [(3, 101), (101, 201)])
def test_frabs_ids_stay_for_short_lists_and_never_collide_in_long_ones(owner, talks, second_part):
    jobs = {"Long": 4} | {f"Talk {number}": 1 for number in range(2, talks + 1)}
    consultation = published(owner, [[1]], jobs, {"Long": {"splittable": True}}, rule="psf-borda", **HALL)

    schedule = ElementTree.fromstring(download("schedule-xml", consultation).content)

    ids = [int(event.get("id")) for event in schedule.iter("event")]
    assert sorted(ids) == [*range(1, talks + 1), second_part]


@pytest.mark.slow
def test_every_file_can_be_had_when_nothing_fits_any_more(owner, one_day):
    day = date(2027, 3, 1)
    limits = {name: {"price": 9} for name in "AB"}
    consultation = published(owner, [[1, 2]], {"A": 1, "B": 2}, limits, end_date=day, budget=9, **HALL)
    revision = revised(consultation, owner, start=day, in_hand=0)

    routes = ["results-picture", "progress", "progress-embed", "progress-feed"]
    assert [download(route, consultation).status_code for route in routes] == [200] * len(routes)
    assert [event["status"] for event in events_of(consultation)] == ["CANCELLED"]
    assert fetch("revision-csv", revision).text.count('"Left out"') == 2
    schedule = ElementTree.fromstring(download("schedule-xml", consultation).content)
    assert (schedule.findtext("conference/start"), schedule.findtext("conference/days")) == (
        "2027-03-01",
        "0",
    )
