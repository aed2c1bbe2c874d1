"""A list brings its kinds of crew, its shared words and the programme's limits, and takes them out again."""

import csv
import re
from datetime import date
from io import StringIO

import pytest
from django.urls import reverse

from ballots.models import JOB_FIELDS
from ballots.plans.planning import plan_of
from ballots.setup.actions import edit_consultation
from collective.limits import MAX_JOBS
from tests import making
from tests.ballots.imports.files import carried, send
from tests.formats.samples import as_xlsx
from tests.shared import SHARED, needs_shared

LIST = "Name,Months,Crew\nLane,2,Roads\nSchool,3,Builders\nBridge,4,roads\nHall,1,Builders\n"
KINDS = [{"name": "Roads", "count": 2}, {"name": "=Builders; Sons", "count": 1}]
WORKS = {
    "Lane": {"duration": 2, "price": 300, "crew_kind": "Roads", "apart": ["Detour, north", "+Crane"]},
    "Bridge": {"duration": 9, "price": 1250, "crew_kind": "Roads", "apart": ["Detour, north"]},
    "School": {"duration": 4, "price": 900, "crew_kind": "=Builders; Sons", "apart": ["+Crane"]},
}
BUDGETS = [
    {"budget": 1200, "currency": "zł"},
    {"budget_kind": "once", "budget": 1_500_000, "budget_starts": date(2027, 6, 1), "currency": "k€"},
    {"budget_kind": "by-year", "budget_by_year": [0, 1800, 0, 1200], "currency": "EUR"},
    {"budget_kind": "by-year", "budget_by_year": [700, 900], "budget_starts": date(2028, 1, 1)},
]


def preview(client, draft, data):
    data = data.encode() if isinstance(data, str) else data
    return send(client, reverse("import-jobs", args=[draft.slug]), data, unit=draft.unit)


def save(client, draft, page, how="add", **more):
    answer = client.post(reverse("import-jobs", args=[draft.slug]), carried(page) | {"save": how} | more)
    draft.refresh_from_db()
    return answer


def said(page):
    return re.sub("<[^>]*>|[\u2066-\u2069]", "", page.text)


def counts(draft):
    return {kind["name"]: kind["count"] for kind in draft.crew_kinds}


def export(client, draft):
    return client.get(reverse("export-jobs", args=[draft.slug])).content


@pytest.fixture
def empty(owner):
    return making.draft(owner, {}, unit="months")


@needs_shared
def test_the_towns_spreadsheet_is_read_as_it_stands(owner_client, empty):
    page = preview(owner_client, empty, (SHARED / "scenarios" / "town.csv").read_bytes())

    assert "“Road crew”, “Building contractor”, so there is one of each" in said(page)
    assert "<dt>Not used</dt><dd><bdi>B “District”" in page.text
    assert page.context["found"].notes == []
    empty.refresh_from_db()
    assert empty.crew_kinds == []
    save(owner_client, empty, page)
    assert (counts(empty), empty.crews) == ({"Road crew": 1, "Building contractor": 1}, 2)
    assert empty.jobs.filter(crew_kind="Road crew").count() == 7
    assert [job.number for job in empty.jobs.all() if job.apart == ["Town centre detour"]] == [1, 2, 5]


@pytest.mark.slow
@pytest.mark.parametrize(("budget", "language"), list(zip(BUDGETS, ["en", "fr", "es", "pl"], strict=True)))
def test_an_export_gives_an_empty_draft_the_same_plan(owner_client, owner, budget, language):
    limits = {"end_date": date(2031, 12, 31), "pauses": [{"starts": "12-01", "ends": "02-29"}], **budget}
    town = making.draft(owner, WORKS, unit="months", crew_kinds=KINDS, **limits)
    owner_client.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    data = export(owner_client, town)
    rows = list(csv.reader(StringIO(data.decode("utf-8-sig"))))
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+"))]

    for file in (data, as_xlsx(rows)):
        copy = making.draft(owner, {}, unit="months", start_date=date(2033, 1, 1))
        assert save(owner_client, copy, preview(owner_client, copy, file)).status_code == 302

        assert plan_of(copy, copy.jobs.all()).plan == plan_of(town, town.jobs.all()).plan
        assert list(copy.jobs.values(*JOB_FIELDS)) == list(town.jobs.values(*JOB_FIELDS))
        assert export(owner_client, copy) == data


def test_a_list_without_such_limits_is_exported_alone(owner_client, draft):
    assert export(owner_client, draft).decode().splitlines()[-1] == '"3","Park","1"'


def test_the_drafts_counts_and_spellings_hold_unless_the_file_gives_counts(owner_client, owner, empty):
    edit_consultation(empty, owner, crew_kinds=[{"name": "ROADS", "count": 3}])
    page = preview(owner_client, empty, LIST)
    assert "of “Builders”, so there is one" in said(page)
    save(owner_client, empty, page)
    assert counts(empty) == {"ROADS": 3, "Builders": 1}

    page = preview(owner_client, empty, LIST + "Limits of the programme\nCrews: roads,2")
    assert "Until now: ROADS (3), Builders (1)" in said(page)
    save(owner_client, empty, page, "replace")
    assert counts(empty) == {"ROADS": 2, "Builders": 1}


def test_kinds_go_with_the_list_that_is_replaced_and_the_preview_says_so(owner_client, empty):
    save(owner_client, empty, preview(owner_client, empty, LIST.replace("Builders", "Bilders")))
    page = preview(owner_client, empty, LIST)
    assert "these kinds of crew go with it: “Bilders”" in page.text
    save(owner_client, empty, page, "replace")
    assert counts(empty) == {"Roads": 1, "Builders": 1}


def test_a_number_of_crews_is_not_changed_without_a_word(owner_client, owner, empty):
    edit_consultation(empty, owner, crews=5)
    assert "becomes 2, the total of the kinds, in place of 5" in preview(owner_client, empty, LIST).text
    save(owner_client, empty, preview(owner_client, empty, "Name,Months,Kind of crew\nLane,2,Roads"))
    assert counts(empty) == {"Roads": 5}


def test_a_doubtful_crew_column_is_used_once_it_is_chosen(owner_client, empty):
    page = preview(owner_client, empty, "Name,Months,Crew\nLane,2,Ann\nHall,3,Ben\nPool,1,Cy")
    assert "Nearly every item would have a crew of its own" in page.text
    assert '<option value="crew">' in page.text and '<option value="apart">' in page.text
    assert "another list" in save(owner_client, empty, page, **{"column:C": "crew"}).text
    page = owner_client.post(reverse("import-jobs", args=[empty.slug]), carried(page) | {"column:C": "crew"})
    save(owner_client, empty, page)
    assert counts(empty) == {"Ann": 1, "Ben": 1, "Cy": 1}


def test_a_halls_rooms_stay_places_and_its_crews_are_no_rooms(owner_client, owner):
    hall = making.draft(owner, {}, kind="events", unit="minutes")
    rows = "".join(f"Talk {n},30,Room {n % 2},{['Sound', 'Video'][n % 2]}\n" for n in range(6))
    page = preview(owner_client, hall, "Title,Minutes,Room,Crew\n" + rows)
    assert "“Crew”, was not used" in page.text
    save(owner_client, hall, page)
    assert (hall.crew_kinds, hall.crews, hall.jobs.first().place) == ([], 1, "Room 0")


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        ("Last day,2020", "cannot come before the schedule starts"),
        ("Budget 2026,500", "a budget for 2026, but the budget only starts on 2027-03-01"),
        ("Crews: Roads,20", "at most 20 in all"),
        ("Budget in all,0", "Give a whole amount"),
    ],
)
def test_a_limit_that_the_draft_cannot_take_is_refused_before_saving(owner_client, empty, limits, cause):
    page = preview(owner_client, empty, f"{LIST}Limits of the programme\n{limits}")
    assert cause in page.text
    assert 'name="save"' not in page.text


@pytest.mark.parametrize("programme", ['[["Last day", "soon"]]', "7", '[["a"]]', "[[1, 2]]", '{"a": 1}'])
def test_limits_that_did_not_arrive_whole_save_nothing(owner_client, empty, programme):
    page = preview(owner_client, empty, LIST)
    assert "did not arrive whole" in save(owner_client, empty, page, programme=programme).text
    assert not empty.jobs.exists()


@pytest.mark.slow
@pytest.mark.one_database
def test_the_longest_list_is_imported_and_then_its_ballots(owner_client, owner, empty):
    rows = [f"Work {n},1,{['Roads', 'Builders'][n % 2]},Detour {n % 7}\n" for n in range(1, MAX_JOBS + 1)]
    page = preview(owner_client, empty, "Name,Months,Crew,Not at the same time\n" + "".join(rows))
    save(owner_client, empty, page)
    assert empty.jobs.count() == MAX_JOBS

    file = making.imported(empty, owner, "3: " + ",".join(map(str, range(MAX_JOBS, 0, -1))))

    assert list(bytes(file.places)) == list(range(MAX_JOBS, 0, -1))
    page = owner_client.get(reverse("import", args=[empty.slug, file.pk]))
    assert "<li>Work 200</li><li>Work 199</li>" in re.sub("</?bdi>", "", page.text)
