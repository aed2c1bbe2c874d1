from datetime import date, timedelta
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from ballots.errors import WrongState
from results.models import ProgressEntry
from results.progress.actions import record_progress
from results.progress.status import Status, status_of, today_in
from results.recount.files import digest_of_result
from tests import making
from tests.api.calling import Caller, at
from tests.ballots.pages import logged, text_of, url

JAN, FEB, MAR = (date(2025, month, 10) for month in (1, 2, 3))


def photo():
    file = BytesIO()
    Image.new("RGB", (900, 600), "teal").save(file, "JPEG")
    return SimpleUploadedFile("site.jpg", file.getvalue())


def test_a_later_entry_corrects_an_earlier_one_and_both_stay_public(owner, works, client):
    digest = digest_of_result(works.result)
    for report, status in [
        ({"event": "delayed", "on": JAN, "expected_end": MAR}, Status(expected_end=MAR)),
        ({"event": "started", "on": FEB}, Status("running", FEB, expected_end=MAR)),
        ({"event": "finished", "on": MAR}, Status("finished", FEB, MAR)),
        ({"event": "finished", "on": FEB, "started_on": JAN}, Status("finished", JAN, FEB)),
        ({"event": "cancelled", "on": MAR}, Status("cancelled", JAN, cancelled_on=MAR)),
        ({"event": "started", "on": JAN}, Status("running", JAN)),
        ({"event": "not_started", "note": "That was the bridge."}, Status()),
    ]:
        record_progress(works, owner, job=1, **report)
        assert status_of(works) == dict.fromkeys(range(1, 6), Status()) | {1: status}
    history = client.get(url("progress-history", works), {"item": 1})
    assert len(history.context["page"]) == 7 and "Finished on 10 Mar 2025." in text_of(history)
    assert logged(works)[-1] == "Recorded progress. Items: 1." and digest_of_result(works.result) == digest


def test_a_double_tap_is_one_entry(owner_client, works):
    for _ in range(2):
        owner_client.post(url("record-item", works, 2), {"event": "started"})
    assert [(entry.job.number, entry.on) for entry in ProgressEntry.objects.all()] == [(2, today_in(works))]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sent", "message"),
    [
        ({"event": "finished", "on": "2025-01-10"}, "cannot end on 10 Jan 2025, before its start on 10 Feb"),
        ({"event": "delayed", "on": "2025-01-01", "expected_end": "2025-01-10"}, "before its start"),
        ({"event": "finished", "on": "2199-01-01"}, "is in the future"),
        ({"event": "started", "on": "2199-01-01"}, "is in the future"),
        ({"event": "started", "on": "0025-01-01"}, "between the years 2000 and 2200"),
        ({"event": "delayed"}, "now expected to end"),
        ({"event": "delayed", "expected_end": "2025-03-10"}, "has already passed"),
        ({"event": "finished", "expected_end": "2199-01-01"}, "only with a start or a delay"),
        ({"event": "finished", "on": "soon"}, "valid date"),
        ({"event": "finished", "picture": SimpleUploadedFile("a.jpg", b"no picture")}, "picture"),
        ({}, "Say whether it has started"),
    ],
)
def test_a_bad_report_is_refused_and_its_note_is_kept(owner, owner_client, works, sent, message):
    record_progress(works, owner, job=1, event="started", on=FEB)
    page = owner_client.post(url("record-item", works, 1), sent | {"note": "Typed on a bus"})
    assert message in str(page.context["form"].errors) and "Typed on a bus</textarea>" in page.text
    assert ProgressEntry.objects.count() == 1


def test_only_editors_report_and_only_after_publication(owner, owner_client, works, opened):
    clerk = making.member(works, "clerk")
    for user in (clerk, making.organizer()):
        with pytest.raises(PermissionDenied):
            record_progress(works, user, job=1, event="started")
    for route in ("record-progress", "progress-spreadsheet", "progress-xlsx"):
        assert making.signed_in(clerk).get(url(route, works)).status_code == 403
        assert owner_client.get(url(route, opened)).url == url("manage", opened)
    with pytest.raises(WrongState):
        record_progress(opened, owner, job=1, event="started")


@pytest.mark.slow
def test_a_picture_needs_its_description_and_can_be_taken_down(owner_client, works):
    page, reader = url("record-item", works, 1), making.Client()
    assert "Say what the picture shows" in text_of(
        owner_client.post(page, {"event": "started", "picture": photo()})
    )
    owner_client.post(page, {"event": "started", "picture": photo(), "picture_description": "A digger"})
    entry = ProgressEntry.objects.get()
    link = entry.picture.urls["medium"]
    assert 'alt="A digger"' in reader.get(url("progress", works)).text and reader.get(link).status_code == 200
    owner_client.post(url("remove-progress-picture", works, entry.pk))
    assert reader.get(link).status_code == 404 and ProgressEntry.objects.get().picture is None
    assert logged(works)[-1] == "Removed a picture from the progress of “Tunnel”."


def test_the_api_records_and_anyone_reads(works, opened):
    editor, path = Caller(making.member(works, "editor")), at(works, "progress/entries/")
    soon = (today_in(works) + timedelta(days=9)).isoformat()
    report = {"job": 2, "event": "delayed", "started_on": "2025-02-24", "expected_end": soon}
    assert [editor("POST", path, report).status_code for _ in range(2)] == [201, 204]
    sent = {"job": 1, "event": "finished", "picture": photo(), "picture_description": "Open"}
    assert editor.client.post(f"/api/v1/{path}", sent).json()["picture_url"].startswith("http")

    progress = Caller().ok("GET", at(works, "progress/"))
    assert progress["summary"] == "1 of 5 finished; 1 is running late."
    assert progress["jobs"][1] == {
        "job": 2,
        "name": "Bridge",
        "work_state": "running",
        "started_on": "2025-02-24",
        "finished_on": None,
        "cancelled_on": None,
        "expected_end": soon,
        "decided": ["2025-02-24", "2025-03-30"],
        "late": True,
    }
    assert [entry["job"] for entry in Caller().ok("GET", path)["results"]] == [1, 2]
    for bad in ({"job": 6}, {"job": 10**30}, {"event": "done"}, {"on": soon}, {"expected": soon}):
        assert editor.refusal("POST", path, report | bad | {"note": "New"})[0] == 400
    assert Caller().refusal("POST", path, report)[0] == 401
    assert Caller(making.member(works, "clerk")).refusal("POST", path, report)[0] == 403
    assert Caller().refusal("GET", at(opened, "progress/"))[0] == 403
