import re
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, Client, FakePayload, encode_multipart
from django.urls import reverse

from ballots import log
from ballots.models import BallotFile, Consultation
from ballots.models.consultation import JOB_FIELDS
from ballots.setup.jobs.actions import change_job
from ballots.setup.lifecycle.actions import close_consultation, end_voting
from collective.limits import MAX_UPLOAD_BYTES
from tests import making, towns
from tests.api.calling import Caller, at
from tests.ballots.imports.files import carried, send
from tests.formats.samples import as_xlsx
from tests.shared import SHARED, needs_shared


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


@pytest.mark.parametrize(("sent", "kind"), [({"budget_kind": "once"}, "once"), ({}, "yearly")])
def test_a_pabulib_budget_is_one_sum_or_yearly(owner_client, owner, sent, kind):
    draft = making.draft(owner, {}, budget_kind="by-year", budget_by_year=[5])
    text = "META\nkey;value\nbudget;100\nvote_type;ordinal\n"
    text += "PROJECTS\nproject_id;cost;name\n1;80;Pool\n2;70;Park\nVOTES\nvoter_id;vote\n1;2,1\n"
    url = reverse("import", args=[draft.slug, making.uploaded(draft, owner, text, "town.pb").pk])
    typed = {"title": "Town", "unit": "days", "duration-1": "2", "duration-2": "3", "keeps_budget": "on"}
    if sent:
        assert (
            "Give the programme a last day" in owner_client.post(url, typed | sent | {"then": "finish"}).text
        )
    owner_client.post(url, typed | sent | {"end_date": "2027-12-31", "then": "draft"})
    draft.refresh_from_db()
    assert (draft.budget, draft.budget_kind, draft.end_date) == (100, kind, date(2027, 12, 31))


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


def test_undoing_an_import_after_the_count_asks_for_a_reason(owner_client, opened, owner):
    making.vote(opened, [3, 2, 1])
    url = reverse("remove-import", args=[opened.slug, making.imported(opened, owner, "5: 1,2,3").pk])
    close_consultation(opened, owner)
    making.run_worker()
    for page in (owner_client.get(url), owner_client.post(url), owner_client.post(url, {"reason": " "})):
        assert "Why are these ballots withdrawn?" in page.text
    assert BallotFile.objects.exists()
    owner_client.post(url, {"reason": "The survey was counted twice"})
    making.run_worker()
    assert "The survey was counted twice" in log.in_words(opened.log.last())


def test_a_file_is_imported_while_the_ballot_box_is_emptied(owner_client, owner):
    consultation = making.opened(owner, takes_paper=True)
    end_voting(consultation, owner)
    url = send(owner_client, reverse("imports", args=[consultation.slug]), b"2: 1,2,3").url
    making.run_worker()
    assert "Count 2 ballots" in owner_client.get(url).text
    assert "2 ballots are counted" in owner_client.post(url, {"count": ""}, follow=True).text


def test_a_counted_file_shows_the_name_that_it_was_read_under(owner_client, draft, owner):
    file = making.imported(draft, owner, "Tunnel,Bridge,Park\n1,2,3")
    change_job(draft.jobs.get(number=3), owner, name="Casino")
    page = owner_client.get(reverse("import", args=[draft.slug, file.pk])).text
    assert re.search("Casino.*In the file: “<bdi>Park", page)


def test_a_question_can_be_swapped_for_the_mapping_screen(owner_client, opened, owner):
    file = making.uploaded(opened, owner, "Q_1,Q_2,Q_3\n3,1,2")
    url = reverse("import", args=[opened.slug, file.pk])
    owner_client.post(url, {"show_columns": ""})
    making.run_worker()
    assert "not a role" in owner_client.post(url, {"column:A": "best"}, follow=True).text
    owner_client.post(url, {f"column:{letter}": "place" for letter in "ABC"})
    making.run_worker()
    assert "<li>Park</li><li>Tunnel</li>" in re.sub("</?bdi>", "", owner_client.get(url).text)


def import_list(client, draft, data, **answers):
    url = reverse("import-jobs", args=[draft.slug])
    page = send(client, url, data, unit=draft.unit)
    for key, answer in answers.items():
        page = client.post(url, carried(page) | {f"answer:{key.replace('_', ':')}": answer})
    assert client.post(url, carried(page) | {"save": "add"}).status_code == 302
    draft.refresh_from_db()
    return page


def test_the_list_is_exported_to_its_team_and_imports_to_the_same_list(owner_client, owner):
    town = towns.town(owner, state="draft")
    url = reverse("export-jobs", args=[town.slug])
    assert Client().get(url).status_code == 302
    assert making.signed_in(making.organizer()).get(url).status_code == 404
    copy = making.draft(owner, {}, unit=town.unit)
    import_list(owner_client, copy, owner_client.get(url).content)
    assert list(copy.jobs.values(*JOB_FIELDS)) == list(town.jobs.values(*JOB_FIELDS))
    assert (copy.before, copy.currency) == (town.before, town.currency)


def test_a_list_that_cannot_be_saved_names_the_item_and_stays_on_the_page(owner_client, draft):
    url = reverse("import-jobs", args=[draft.slug])
    preview = send(owner_client, url, b"Name,Weeks,Not before,Deadline\nPool,2,2029,2028", unit="weeks")
    page = owner_client.post(url, carried(preview) | {"save": "add"})
    assert "“Pool”: It would have to end before it starts." in page.text
    assert carried(page)["upload"] == carried(preview)["upload"]
    assert draft.jobs.count() == 3


@needs_shared
@pytest.mark.parametrize(
    ("name", "answers", "unit", "durations"),
    [
        ("programme-start-times", {"lasts_Quiz": "20", "convert": "switch"}, "minutes", [15, 45, 90, 20]),
        ("plan-dates-and-percent", {}, "weeks", [6, 3, 2]),
        ("plan-dates-only", {}, "weeks", [6, 3, 2]),
        ("programme-start-end", {"convert": "switch"}, "minutes", [15, 45, 90]),
        ("programme-time-ranges", {"convert": "switch"}, "minutes", [15, 45, 90]),
        ("jobs-cp1250", {"encoding": "cp1250"}, "weeks", [9, 4, 2]),
    ],
)
@pytest.mark.slow
def test_lists_that_were_misread(owner_client, owner, name, answers, unit, durations):
    draft = making.draft(owner, {})
    import_list(owner_client, draft, (SHARED / "misreads" / f"{name}.csv").read_bytes(), **answers)
    assert (draft.unit, list(draft.jobs.values_list("duration", flat=True))) == (unit, durations)


@needs_shared
def test_a_list_brings_its_plan_and_names_what_it_leaves(owner_client, owner):
    draft, data = making.draft(owner, {}), (SHARED / "misreads" / "jobs-with-plan.csv").read_bytes()
    page = import_list(owner_client, draft, data, convert="switch")
    assert "<dt>Not used</dt><dd><bdi>H “Officer”" in page.text
    assert (draft.unit, draft.currency, draft.before) == ("months", "$", [[1, 2]])
    assert list(draft.jobs.values_list("price", "place", "not_before", "must_end_by"))[2:] == [
        (1_250_000, "Mill Road", None, date(2028, 3, 31)),
        (60_000, "Riverside", date(2027, 4, 1), None),
    ]


def test_the_api_maps_columns_and_reports_them(opened, owner):
    api = Caller(owner)
    upload = {"file": SimpleUploadedFile("a.csv", b"Ward,1st,2nd\nNorth,Park,Bridge"), "show_columns": True}
    url = at(opened, f"imports/{api.client.post('/api/v1/' + at(opened, 'imports/'), upload).json()['id']}/")
    making.run_worker()
    table = api.ok("GET", url)["question"]["table"]
    assert table["columns"][1] == {"letter": "B", "heading": "1st", "role": "place", "cells": ["1st", "Park"]}
    assert Caller(making.member(opened, "editor")).ok("GET", url)["question"] is None
    for wrong in (
        {},
        {"answer": "B"},
        {"columns": {"C": "best"}},
        {"columns": {"?": "rank"}},
        {"heading_row": 9},
    ):
        assert api.refusal("POST", url + "answer/", wrong)[0] == 400
    api.ok("POST", url + "answer/", {"columns": {"C": "unused"}})
    making.run_worker()
    preview = api.ok("GET", url + "preview/")
    assert [column["role"] for column in preview["columns"]] == ["unused", "place", "unused"]
    assert preview["examples"] == [{"count": 1, "order": [["Park"]]}]


@pytest.mark.parametrize(("query", "body"), [("", None), ("?reason=Twice", None), ("", {"reason": "Twice"})])
@pytest.mark.slow
def test_the_api_undoes_an_import_with_or_without_a_reason(opened, owner, query, body):
    making.vote(opened, [3, 2, 1])
    file = making.imported(opened, owner, "5: 1,2,3")
    close_consultation(opened, owner)
    making.run_worker()
    Caller(owner).ok("DELETE", at(opened, f"imports/{file.pk}/{query}"), body)
    making.run_worker()
    assert Consultation.objects.get().result.voters == 1
    assert ("Twice" in log.in_words(opened.log.last())) == bool(query or body)
