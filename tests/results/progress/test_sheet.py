import re
from datetime import date
from html import unescape
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook

from ballots.setup.jobs.actions import change_job
from results.models import ProgressEntry
from results.progress.actions import record_progress
from results.progress.status import Status, status_of
from tests.ballots.pages import text_of, url

JAN, FEB, FAR = date(2025, 1, 13), date(2025, 2, 24), date(2199, 1, 31)


def send(client, works, content, **headers):
    sent = {"text": content} if isinstance(content, str) else {"file": SimpleUploadedFile("works", content)}
    return client.post(url("progress-spreadsheet", works), sent, headers=headers)


def go_on(client, works, page, **chosen):
    hidden = re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', page.text)
    return client.post(
        url("progress-spreadsheet", works), {name: unescape(value) for name, value in hidden} | chosen
    )


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "fr", "es", "pl"])
def test_the_downloaded_list_holds_nothing_new_until_it_is_changed(owner, owner_client, works, language):
    change_job(works.jobs.get(number=5), owner, name="=Pool()")
    record_progress(works, owner, job=1, event="finished", started_on=JAN, on=FEB, note="Done")
    record_progress(works, owner, job=2, event="started", on=JAN, expected_end=FEB)
    record_progress(works, owner, job=3, event="delayed", on=JAN, expected_end=FEB)
    record_progress(works, owner, job=4, event="cancelled", on=JAN)
    file = owner_client.get(url("progress-xlsx", works), headers={"Accept-Language": language}).content
    assert "holds nothing new" in text_of(send(owner_client, works, file))

    workbook = load_workbook(BytesIO(file))
    sheet, changed = workbook.active, BytesIO()
    assert sheet["B6"].data_type == "s"
    sheet["F3"], sheet["C6"], sheet["D6"] = FAR, sheet["C3"].value, FEB
    workbook.save(changed)
    preview = send(owner_client, works, changed.getvalue())
    assert ProgressEntry.objects.count() == 4
    for _double_click in range(2):
        go_on(owner_client, works, preview, record="all")
    assert [entry.event for entry in ProgressEntry.objects.all()[4:]] == ["delayed", "started"]
    assert (status_of(works)[2], status_of(works)[5]) == (
        Status("running", JAN, None, FAR),
        Status("running", FEB),
    )


def test_a_towns_own_list_of_events_is_read_once_and_its_other_columns_are_named(owner_client, works):
    listed = "Suivi des travaux\n\nProjet;État;Date;Responsable\n"
    listed += "tunnel;en cours;13/01/2025;A\n1;Terminé;24/02/2025;B\n"
    preview = send(owner_client, works, listed.encode("utf-16"))
    assert "Columns not read: “Responsable”" in text_of(preview)
    go_on(owner_client, works, preview, record="all")
    assert status_of(works)[1] == Status("finished", JAN, FEB)
    assert "holds nothing new" in text_of(send(owner_client, works, listed))


def test_a_day_that_could_be_a_month_is_asked_about(owner_client, works):
    asked = send(owner_client, works, b"Item,Status,Date\nPark,started,02/03/2025\n")
    question, read = asked.context["question"], set()
    for answer in question.choices:
        preview = go_on(owner_client, works, asked, **{f"answer-{question.key}": answer})
        go_on(owner_client, works, preview, record="all")
        read.add(status_of(works)[3].start)
    assert read == {date(2025, 3, 2), date(2025, 2, 3)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Stadium,started,2025-01-13,", "“Stadium” is not one of the items."),
        ("6,started,2025-01-13,", "“6” is not one of the items."),
        ("Park,finished,2025-02-24,2025-01-13", "before its start"),
        ("Park,finished,,2199-01-31", "is in the future"),
        ("Park,finished,,", "Give the day on which it ended."),
        ("Park,started,2025-01-13,2025-02-24", "It has an end, yet is not finished."),
        ("Park,,2025-01-13,2025-02-24", "It has no status."),
        ("Park,not started,2025-01-13,", "It has not started, yet has a start"),
        ("Park,nearly,2025-01-13,", "“nearly” is not a status."),
        ("Park,started,2025-02-30,", "2025-02-30"),
    ],
)
def test_one_bad_row_is_named_and_nothing_is_recorded_or_lost(owner_client, works, row, message):
    text = f"Item,Status,Start,End\nTunnel,started,2025-01-13,\n{row}\n"
    page = owner_client.post(url("progress-spreadsheet", works), {"text": text, "record": "all"})
    (fault,) = page.context["sheet"].faults
    assert fault.row == 3 and message in fault.cause and message in text_of(page)
    assert row in page.text and not ProgressEntry.objects.exists()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Name,Duration\nPark,3\n", "No row has the headings"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"x" * (2**20 + 1), "larger than 1 MB"),
        ("Item,Status\n" + "Park,\n" * 501, "too large"),
        ("", "Choose a file"),
    ],
    ids=range(5),
)
def test_what_is_no_report_of_progress_is_refused(owner_client, works, content, message):
    assert message in text_of(send(owner_client, works, content))
