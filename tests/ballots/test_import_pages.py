import html
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, Client, FakePayload, encode_multipart
from django.urls import reverse

from ballots.models import BallotFile, Consultation
from collective.limits import MAX_UPLOAD_BYTES
from tests import making
from tests.formats.samples import as_xlsx


def send(client, url, data, name="ballots.csv", **fields):
    return client.post(url, fields | {"file": SimpleUploadedFile(name, data)})


def carried(response):
    hidden = re.findall(r'type="hidden" name="([^"]*)" value="([^"]*)"', response.text)
    return {name: html.unescape(value) for name, value in hidden}


def test_a_ballot_file_from_upload_to_undoing(owner_client, opened):
    imports = reverse("imports", args=[opened.slug])
    url = send(owner_client, imports, b"3,1,2\n3,1,2\n3,x,1\n", "<b>.csv").url
    assert "<progress" in owner_client.get(url).text
    assert "HX-Refresh" not in owner_client.get(url, headers={"HX-Request": "true"})
    making.run_worker()
    assert "HX-Refresh" in owner_client.get(url, headers={"HX-Request": "true"})
    assert "earlier question" in owner_client.post(url, {"key": "scale", "answer": "ranks"}).text
    owner_client.post(url, {"key": "numbers", "answer": "jobs"})
    making.run_worker()
    page = owner_client.get(url).text
    assert "<li>Park</li><li>Tunnel</li><li>Bridge</li>" in re.sub("</?bdi>", "", page)
    assert "Column B does not hold an item" in page
    assert "<b>" not in page
    assert "2 ballots are counted" in owner_client.post(url, {"count": ""}, follow=True).text
    assert "The import is undone" in owner_client.post(url + "remove/", follow=True).text
    opened.refresh_from_db()
    assert opened.turnout == 0


def test_a_repeated_file_counts_only_with_the_box_ticked(owner_client, opened, owner):
    making.imported(opened, owner, "1: 1,2,3")
    url = reverse("import", args=[opened.slug, making.uploaded(opened, owner, "1: 1,2,3").pk])
    assert "already counted" in owner_client.post(url, {"count": ""}).text
    owner_client.post(url, {"count": "", "even_if_repeated": "on"})
    opened.refresh_from_db()
    assert opened.turnout == 2


def test_every_skipped_row_is_on_some_page(owner_client, opened, owner):
    file = making.uploaded(opened, owner, "Id,Tunnel,Bridge,Park\n" + "7,1,2,3\n8,,,\n" * 150)
    pages = [owner_client.get(reverse("import", args=[opened.slug, file.pk]), {"page": n}) for n in (1, 2)]
    rows = re.findall(r'class="row-number">(\d+)', pages[0].text + pages[1].text)
    assert rows == [str(row) for row in range(3, 302, 2)]


def test_a_colleague_sees_that_a_file_exists_and_no_more(owner_client, opened):
    file = making.imported(opened, making.member(opened, "editor"), "5: 1,2,3")
    url = reverse("import", args=[opened.slug, file.pk])
    page = owner_client.get(reverse("imports", args=[opened.slug])).text
    assert "5 ballots counted" in page
    assert f'href="{url}"' not in page
    assert owner_client.get(url).status_code == 403


def test_an_oversize_upload_is_refused_unread(owner, opened):
    client = making.signed_in(owner, Client(enforce_csrf_checks=True))
    url = reverse("imports", args=[opened.slug])
    token = carried(client.get(url))["csrfmiddlewaretoken"]
    start = encode_multipart(
        BOUNDARY, {"csrfmiddlewaretoken": token, "file": SimpleUploadedFile("a", bytes(10**6))}
    )
    body = FakePayload(start)
    response = client.request(
        REQUEST_METHOD="POST",
        PATH_INFO=url,
        CONTENT_TYPE=MULTIPART_CONTENT,
        CONTENT_LENGTH=str(2 * MAX_UPLOAD_BYTES),
        **{"wsgi.input": body},
    )
    assert response.context["form"].errors["file"][0].startswith("This file is larger than 50 MB")
    assert response.status_code == 413
    assert len(body) > 800_000
    assert not BallotFile.objects.exists()


def test_a_large_upload_never_touches_the_disk(owner_client, opened, settings, tmp_path):
    settings.FILE_UPLOAD_TEMP_DIR = tmp_path / "missing"
    data = b"1: 1,2,3\n" + b"# " * 2_000_000
    assert send(owner_client, reverse("imports", args=[opened.slug]), data).status_code == 302
    assert b"".join(BallotFile.objects.get().upload.order_by("pk").values_list("data", flat=True)) == data


def test_a_file_starts_a_consultation_and_a_bad_duration_loses_nothing(owner_client):
    fields = {"kind": "works", "time_zone": "UTC"}
    url = send(owner_client, reverse("from-file"), b"Pool,Park\n1,2\n2,1\n2,1", "Ward 3.csv", **fields).url
    making.run_worker()
    assert 'value="Ward 3"' in owner_client.get(url).text
    typed = {"title": "Ward works", "unit": "days", "duration-1": "2 weeks", "then": "draft"}
    for wrong, cause in (("soon", "is not a duration"), ("100000", "cannot exceed")):
        page = owner_client.post(url, typed | {"duration-2": wrong}).text
        assert cause in page
        assert 'value="2 weeks"' in page
    owner_client.post(url, typed | {"duration-2": "3"})
    draft = Consultation.objects.get()
    assert (draft.title, draft.state, draft.listed, draft.turnout) == ("Ward works", "draft", False, 3)
    assert list(draft.jobs.values_list("name", "duration")) == [("Pool", 14), ("Park", 3)]


@pytest.mark.parametrize("as_file", [False, True])
def test_a_job_list_is_asked_about_previewed_and_saved(owner_client, draft, as_file):
    url = reverse("import-jobs", args=[draft.slug])
    rows = [["Pool", "2 weeks", 40], ["Hall", "3", 90], ["Total", "17", 130]]
    typed = {"unit": "days"}
    if as_file:
        question = send(owner_client, url, as_xlsx(rows), unit="days")
    else:
        typed["cells"] = "\n".join("\t".join(map(str, row)) for row in rows)
        question = owner_client.post(url, typed)
    assert "Which column holds the durations?" in question.text
    preview = owner_client.post(url, typed | carried(question) | {"column:B": "duration"})
    assert re.search(r"2 weeks</td><td[^>]*>14 days", preview.text)
    assert "It is a total." in preview.text
    assert draft.jobs.count() == 3
    owner_client.post(url, typed | carried(preview) | {"save": "replace"})
    assert list(draft.jobs.values_list("name", "duration")) == [("Pool", 14), ("Hall", 3)]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"cells": "Pool\t2\nHall\t10 days"}, "Row 2: “10 days” is not a whole number"),
        ({"cells": " "}, "Paste some cells"),
        ({"cells": "Pool\t2", "save": "add", "rows": '[["Pool", 2]]'}, "did not arrive whole"),
    ],
)
def test_a_faulty_job_list_comes_back_with_its_cause(owner_client, draft, fields, cause):
    page = owner_client.post(reverse("import-jobs", args=[draft.slug]), fields | {"unit": "weeks"}).text
    assert cause in page
    assert fields["cells"] + "</textarea>" in page
    assert draft.jobs.count() == 3
