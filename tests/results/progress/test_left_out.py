from datetime import date
from io import BytesIO

import pytest
from openpyxl import load_workbook

from collective.errors import InputError
from results.progress.actions import record_progress
from results.progress.overview import Overview
from results.progress.sheet import read_sheet
from tests.api.calling import Caller, at
from tests.results.counted import url
from tests.results.reading import Shown, words
from tests.results.revisions.works import START, revised, short_of_money

pytestmark = [pytest.mark.slow, pytest.mark.one_database]
FAR = date(2030, 1, 31)


@pytest.fixture
def short(owner):
    return short_of_money(owner)


def line_of(consultation, name):
    return next(line for line in Overview(consultation.result).all_lines if line.job.name == name)


def test_what_is_left_out_stands_apart_and_cannot_be_delayed(owner, owner_client, client, short):
    record_progress(short, owner, job=3, event="finished", on=START)
    record_progress(short, owner, job=4, event="cancelled", on=START)
    with pytest.raises(InputError, match="left out of the programme, so it cannot be delayed"):
        record_progress(short, owner, job=5, event="delayed", expected_end=FAR)

    page, data = Shown(client, "progress", short), Caller().ok("GET", at(short, "progress/"))

    assert "1 of 4 finished; 1 more is left out." in page.text and "no news of 3 items" in page.text
    assert {row["name"] for row in page.chart()} == {"Tunnel", "Bridge", "Park", "Lights"}
    apart = words(page.html.partition('id="left-out"')[2].partition("</section>")[0])
    assert "Pool" in apart and "Roof Cancelled" in apart and "20" not in apart
    assert sorted(job["job"] for job in data["jobs"]) == [1, 2, 3, 6]
    assert {job["name"]: job["cancelled_on"] for job in data["left_out"]} == {
        "Pool": None,
        "Roof": "2024-07-01",
    }
    assert "It is delayed" not in owner_client.get(f"{url('record-progress', short)}5/").text


def test_work_that_is_done_all_the_same_is_shown_and_never_late(owner, client, short):
    record_progress(short, owner, job=5, event="started", on=START, expected_end=FAR)

    line, page = line_of(short, "Pool"), Shown(client, "progress", short)

    assert (line.label, line.decided, line.expected) == ("Under way", None, (START, FAR))
    assert "Pool" in page.spans("solid") and "Pool" not in page.spans("outlined")
    assert "0 of 5 finished; 1 is under way; 1 more is left out." in page.text
    (report,) = read_sheet(short, "Item,Status,Expected end\nPool,Started,2031-01-31", {}).reports
    assert (report.event, report.on, report.expected_end) == ("started", START, date(2031, 1, 31))


def test_it_follows_what_a_revision_brings_in_and_leaves_out(owner, client, short):
    record_progress(short, owner, job=1, event="delayed", on=START, expected_end=FAR)
    assert line_of(short, "Tunnel").label == "Delayed"

    revised(short, owner, start=date(2026, 7, 1), end_date=date(2027, 12, 31))

    tunnel, roof, said = (
        line_of(short, "Tunnel"),
        line_of(short, "Roof"),
        Shown(client, "progress", short).text,
    )
    assert (tunnel.label, tunnel.is_late, tunnel.expected) == ("Left out", False, None)
    assert "Tunnel A revision left it out of the programme." in said and "running late" not in said
    assert roof.revised and not roof.stands_apart and "The vote’s result left it out." in said
    assert record_progress(short, owner, job=4, event="delayed", expected_end=FAR)
    assert Shown(client, "progress", short).spans("expected").keys() >= {"Roof"}


def test_the_sheet_says_left_out_and_takes_that_back_unchanged(owner_client, short):
    file = owner_client.get(url("progress-xlsx", short)).content

    rows, sheet = list(load_workbook(BytesIO(file)).active.values), read_sheet(short, file, {})

    assert [row[2:6] for row in rows[-2:]] == [("Left out", None, None, None)] * 2
    assert (sheet.unchanged, sheet.faults) == (6, [])
    faults = read_sheet(short, "Item,Status,Expected end\nPark,Left out,\nPool,Delayed,2030-01-31", {}).faults
    assert "only a re-plan can leave it out" in str(faults[0]) and "cannot be delayed" in str(faults[1])
