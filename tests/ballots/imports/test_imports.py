import json
import subprocess
from contextlib import contextmanager, suppress
from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.utils import timezone

from ballots import log
from ballots.errors import WrongState
from ballots.imports import actions as imports
from ballots.imports import tasks
from ballots.imports.preview import preview_of
from ballots.models import BallotFile, Consultation
from ballots.models.ballot_file import UploadPart
from ballots.setup.actions import edit_consultation
from ballots.setup.jobs.actions import add_job, change_job
from ballots.setup.lifecycle.actions import close_consultation
from ballots.states import ballots_settled
from ballots.voting.reading import distinct_ballots
from collective.errors import InputError
from collective.formats.jobs import JobRow, read_jobs
from collective.scheduling import Profile, solve
from tests import making
from tests.ballots.racing import all_at_once
from tests.shared import SHARED, needs_shared

# A long name, because a password's random salt now and then spells a short one.
SURVEY = """Name,Email,Tunnel,Bridge,Park
Wilhelmina Quill,wilhelmina@example.org,3,2,1
Wilhelmina Quill,wilhelmina@example.org,3,2,1
Wilhelmina Quill,wilhelmina@example.org,1,,
Wilhelmina Quill,wilhelmina@example.org,,,
"""
BARE = "3,1,2\n3,1,2\n"


def counted(consultation):
    consultation.refresh_from_db()
    places, counts = distinct_ballots(consultation)
    assert counts.sum() == consultation.turnout
    return dict(zip(map(tuple, places.tolist()), counts.tolist(), strict=True))


def everything_stored():
    with connection.cursor() as cursor:
        rows = []
        for table in connection.introspection.table_names():
            cursor.execute(f'SELECT * FROM "{table}"')
            rows += cursor.fetchall()
    return repr(rows).lower()


@contextmanager
def settlings():
    turnouts = []

    def note(consultation, **kwargs):
        turnouts.append(sum(counted(consultation).values()))

    ballots_settled.connect(note)
    try:
        yield turnouts
    finally:
        ballots_settled.disconnect(note)


def test_a_file_counts_once_confirmed_and_leaves_no_names(opened, owner):
    file = imports.upload_ballots(opened, owner, "survey.csv", SURVEY.encode())
    assert "wilhelmina" in everything_stored()
    with pytest.raises(WrongState, match="not been read"):
        imports.count_import(file, owner)
    making.run_worker()
    assert "wilhelmina" not in everything_stored()
    assert counted(opened) == {}
    imports.count_import(file, owner)
    imports.count_import(file, owner)
    assert counted(opened) == {(3, 2, 1): 2, (1, 0, 0): 1}
    assert log.in_words(opened.log.last()) == "Imported a file. Ballots counted: 3. Rows skipped: 1."


@pytest.mark.django_db(transaction=True)
def test_no_file_in_the_data_folder_keeps_the_upload(opened, owner, settings):
    making.uploaded(opened, owner, SURVEY.replace("Quill", "Inkwell") * 500)
    # In another process, since closing the database's file in this one would drop SQLite's locks.
    search = subprocess.run(["grep", "-rl", "Inkwell", settings.DATA_DIR], capture_output=True, check=False)
    assert (search.returncode, search.stdout) == (1, b"")


def test_the_preview_says_what_becomes_of_unusual_ballots(owner):
    draft = making.draft(owner, after={"Park": [2]}, min_ranked=2)
    preview = preview_of(making.uploaded(draft, owner, SURVEY), owner)
    assert preview.examples == [(2, [["Park"], ["Bridge"], ["Tunnel"]]), (1, [["Tunnel"]])]
    assert [(match.ranked, match.ranked_first) for match in preview.matches] == [(3, 1), (2, 0), (2, 2)]
    assert [row.row for row in preview.skipped] == [5]
    short, breaking = preview.notes
    assert short.startswith("1 ballot ranks fewer items than the 2 asked")
    assert breaking.startswith("2 ballots put an item ahead")


def test_a_rule_that_needs_complete_ballots_skips_the_others(owner):
    draft = making.draft(owner, rule="pta-dodgson")
    file = making.imported(draft, owner, SURVEY + "Wilhelmina Quill,wilhelmina@example.org,1,1,2")
    assert counted(draft) == {(3, 2, 1): 2}
    assert [row.row for row in preview_of(file, owner).skipped if "rule" in row.cause] == [4, 6]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda draft, by: add_job(draft, by, name="Pool", duration=2), "list of items has changed"),
        (lambda draft, by: edit_consultation(draft, by, rule="pta-dodgson"), "rule has changed"),
    ],
)
def test_a_file_read_for_another_set_up_does_not_count(draft, owner, change, cause):
    file = making.uploaded(draft, owner, SURVEY)
    change(draft, owner)
    with pytest.raises(WrongState, match=cause):
        imports.count_import(file, owner)
    assert counted(draft) == {}


def test_a_doubt_becomes_a_question(opened, owner):
    file = making.uploaded(opened, owner, BARE)
    assert (file.status, file.question["key"]) == ("asking", "numbers")
    with pytest.raises(InputError, match="one of the answers"):
        imports.answer_question(file, owner, "both")
    imports.answer_question(file, owner, "jobs")
    making.run_worker()
    imports.count_import(file, owner)
    assert counted(opened) == {(2, 3, 1): 2}


def test_the_same_ballots_twice_need_a_second_yes(opened, owner):
    making.imported(opened, owner, SURVEY)
    for data in (SURVEY, SURVEY.replace(",", ";").encode("utf-16")):
        again = making.uploaded(opened, owner, data)
        with pytest.raises(imports.RepeatedFile):
            imports.count_import(again, owner)
    imports.count_import(again, owner, even_if_repeated=True)
    assert counted(opened) == {(3, 2, 1): 4, (1, 0, 0): 2}


def test_an_import_is_undone_until_publication(opened, owner):
    first = making.imported(opened, owner, SURVEY)
    second = making.imported(opened, owner, "Tunnel,Bridge,Park\n1,2,3")
    close_consultation(opened, owner)
    imports.remove_import(first, making.member(opened, "editor"))
    making.run_worker()
    assert Consultation.objects.get().result.voters == 1
    assert "Undid an import. Ballots withdrawn: 3." in map(log.in_words, opened.log.all())
    with pytest.raises(WrongState, match="Voting has ended"):
        imports.upload_ballots(opened, owner, "late.csv", b"")
    Consultation.objects.update(state="published")
    with pytest.raises(WrongState, match="published"):
        imports.remove_import(second, owner)
    assert counted(opened) == {(1, 2, 3): 1}


def test_a_file_does_not_count_past_the_deadline_or_the_limit(opened, owner):
    making.vote(opened, [1, 2, 3])
    with pytest.raises(WrongState, match="limit of 1,000,000"):
        making.imported(opened, owner, "1000000: 1,2,3")
    file = making.uploaded(opened, owner, "999999: 1,2,3")
    Consultation.objects.update(closes_at=timezone.now())
    with pytest.raises(WrongState, match="Voting has ended"):
        imports.count_import(file, owner)
    assert counted(opened) == {(1, 2, 3): 1}


@pytest.mark.django_db(transaction=True)
def test_imports_that_race_each_other_and_the_closing(opened, owner):
    ids = [making.uploaded(opened, owner, f"{400_000 + extra}: 1,2,3").pk for extra in range(3)]

    def count(file_id):
        with suppress(WrongState):
            imports.count_import(BallotFile.objects.get(pk=file_id), owner)

    with settlings() as turnouts:
        all_at_once([*(lambda id=id: count(id) for id in ids * 2), lambda: close_consultation(opened, owner)])
    assert turnouts == [sum(counted(opened).values())]
    assert opened.log.filter(action="imported").count() == opened.turnout // 400_000 <= 2


def test_only_its_uploader_looks_into_a_file_before_closing(opened, owner):
    editor = making.member(opened, "editor")
    file = making.uploaded(opened, editor, SURVEY)
    for action in (preview_of, imports.count_import):
        with pytest.raises(PermissionDenied):
            action(file, owner)
    with pytest.raises(PermissionDenied):
        imports.upload_ballots(opened, making.member(opened, "clerk"), "ballots.csv", b"")
    imports.count_import(file, editor)
    close_consultation(file.consultation, owner)
    assert preview_of(file, owner).job_names == list(making.JOBS)


@pytest.mark.parametrize(("kills", "status"), [(1, "ready"), (3, "refused")])
def test_another_worker_takes_over_from_a_killed_one(opened, owner, monkeypatch, kills, status):
    def die(*args, **kwargs):
        raise SystemExit

    file = imports.upload_ballots(opened, owner, "survey.csv", SURVEY.encode())
    with monkeypatch.context() as patch:
        patch.setattr(tasks, "read_ballots", die)
        for _ in range(kills):
            with pytest.raises(SystemExit):
                tasks.read_file.call_local(file.pk)
            making.run_worker()  # The lease still holds, so this one leaves the file alone.
            BallotFile.objects.update(lease_until=timezone.now() - timedelta(minutes=1))
    making.run_worker()
    file.refresh_from_db()
    assert (file.status, UploadPart.objects.count()) == (status, 0)


def test_refused_discarded_and_abandoned_uploads_are_erased(opened, owner):
    assert "ends too early" in making.uploaded(opened, owner, "2 1\n1 1 2 0\n").refusal
    imports.remove_import(making.uploaded(opened, owner, BARE), owner)
    making.uploaded(opened, owner, BARE)
    kept = making.imported(opened, owner, SURVEY)
    assert UploadPart.objects.count() == 1
    BallotFile.objects.update(stage_since=timezone.now() - timedelta(minutes=61))
    making.run_worker()
    assert (UploadPart.objects.count(), BallotFile.objects.count()) == (0, 3)
    BallotFile.objects.update(stage_since=timezone.now() - timedelta(days=8))
    making.run_worker()
    assert list(BallotFile.objects.all()) == [kept]


def test_an_upload_of_several_pieces_is_read_whole(opened, owner, monkeypatch):
    monkeypatch.setattr(imports, "_PART_BYTES", 7)
    assert making.imported(opened, owner, SURVEY).voters == 3


def test_jobs_are_imported_all_or_none(draft, owner):
    with pytest.raises(InputError, match="“park” is already on the list"):
        imports.import_jobs(draft, owner, [JobRow("Pool", "", 2), JobRow("park", "", 3)])
    with pytest.raises(InputError, match="another unit"):
        imports.import_jobs(draft, owner, [JobRow("Pool", "", 2)], unit="days")
    assert draft.jobs.count() == 3
    imports.import_jobs(draft, owner, [JobRow("Pool", "", 2), JobRow("park", "", 3)], True, "days")
    assert (draft.unit, list(draft.jobs.values_list("number", "name"))) == (
        "days",
        [(1, "Pool"), (2, "park")],
    )


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("job_list", ["jobs.csv", "jobs-spreadsheet.csv"])
def test_every_sample_gives_the_expected_schedule(owner, job_list):
    folder = SHARED / "imports"
    expected = json.loads((folder / "expected.json").read_text())
    draft = making.draft(owner, {})
    imports.import_jobs(draft, owner, read_jobs((folder / job_list).read_bytes(), draft.unit).jobs)
    durations = dict(draft.jobs.values_list("number", "duration"))
    for path in folder.glob("ballots*"):
        file = making.imported(draft, owner, path.read_bytes())
        outcome = solve(Profile.from_places(durations, *distinct_ballots(draft), []), expected["rule"])
        found = {"voters": file.voters, "order": list(outcome.order), "objective": outcome.objective}
        assert found | {"rule": outcome.rule} == expected, path.name
        imports.remove_import(file, owner)


def test_imported_ballots_may_use_translated_names_and_lose_their_fixed_items(draft, owner):
    change_job(draft.jobs.get(name="Park"), owner, translations={"fr": {"name": "Parc"}})
    stale = making.uploaded(draft, owner, "1st,2nd,3rd\nBridge,Parc,Tunnel")
    change_job(draft.jobs.get(name="Bridge"), owner, fixed_start=date(2027, 3, 1))
    with pytest.raises(WrongState, match="list of items has changed"):
        imports.count_import(stale, owner)
    file = making.imported(draft, owner, "1st,2nd,3rd\nBridge,Parc,Tunnel")
    assert counted(draft) == {(2, 0, 1): 1}
    assert preview_of(file, owner).notes == [
        "Items with a fixed start are struck from the ballots: “Bridge”."
    ]


def test_the_first_rows_that_the_mapping_screen_shows_are_erased_with_the_upload(opened, owner):
    making.uploaded(opened, owner, "Name,Email\nWilhelmina Quill,wilhelmina@example.org")
    assert "wilhelmina" in everything_stored()
    BallotFile.objects.update(stage_since=timezone.now() - timedelta(minutes=61))
    making.run_worker()
    assert "wilhelmina" not in everything_stored()
