"""No backup, restore or upgrade changes a row that it should not, or moves a published date."""

import json
import logging

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection
from django.db.migrations import RunPython
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from ballots.models import Consultation, Job
from collective.commands import verify
from collective.errors import InputError
from collective.operations.backups import back_up, restore
from tests import making
from tests.api.calling import Caller, at
from tests.operations import halls
from tests.operations.databases import connected_to, install_as_released, tables
from tests.operations.remake_release import PROMISED, unpacked_database
from tests.results.counted import PAGES
from tests.results.reading import Shown

DATES = {
    (folder.name, name): dates
    for folder in sorted(PROMISED.iterdir())
    for name, dates in json.loads((folder / "dates.json").read_text()).items()
}


@pytest.fixture
def api(owner):
    return Caller(owner)


def splittable():
    return {hall.title: [job.splittable for job in hall.jobs.all()] for hall in Consultation.objects.all()}


def test_a_backup_changes_no_row_and_restores_them_all(api, tmp_path):
    halls.fill_plain_halls(api)
    halls.fill_planned_halls(api)
    dates, before = halls.counted_dates(api), tables()
    back_up(tmp_path / "backup")
    assert tables() == before

    call_command("flush", interactive=False)
    restore(tmp_path / "backup")
    assert tables() == before | {"ballots_throttle": []}
    assert halls.counted_dates(api) == dates


def test_a_migration_that_names_no_database_reaches_only_the_file(opened, tmp_path, monkeypatch):
    def careless(apps, schema_editor):
        apps.get_model("ballots.Job").objects.update(name="Through a model")
        connection.cursor().execute("UPDATE ballots_consultation SET title = 'Through SQL'")

    loader = MigrationLoader(None)
    last = type(loader.get_migration(*loader.graph.leaf_nodes("results")[0]))
    monkeypatch.setattr(last, "operations", [*last.operations, RunPython(careless)])
    before = tables()
    back_up(tmp_path / "backup")
    assert tables() == before

    call_command("flush", interactive=False)
    restore(unpacked_database("1.0.0", tmp_path))
    assert set(Job.objects.values_list("name", "consultation__title")) == {("Through a model", "Through SQL")}


@pytest.mark.parametrize(("release", "name"), DATES)
def test_a_restored_backup_equals_the_upgraded_data_and_has_the_published_dates(
    release, name, transactional_db, empty_database_url, tmp_path
):
    backup, started = unpacked_database(release, tmp_path, name), timezone.now()
    install_as_released(backup, empty_database_url)
    with connected_to(empty_database_url):
        call_command("migrate", verbosity=0)
        upgraded = tables(started)

    restore(backup)
    for table, rows in tables(started).items():
        # A backup leaves the rate limits out.
        assert rows == upgraded[table] or table == "ballots_throttle", table
    assert halls.counted_dates(Caller(User.objects.get())) == DATES[release, name]


def test_a_refused_restore_does_not_upgrade_what_is_there(empty_database_url, transactional_db, tmp_path):
    backup = unpacked_database("1.0.0", tmp_path)
    install_as_released(backup, empty_database_url)
    with connected_to(empty_database_url):
        before = connection.introspection.table_names()
        with pytest.raises(InputError, match="not empty, and nothing was changed"):
            restore(backup)
        assert connection.introspection.table_names() == before


def test_no_change_to_a_job_moves_a_counted_date(api, client):
    halls.fill_planned_halls(api)
    making.run_worker()
    hall = Consultation.objects.get(title="Lunch")

    def shown():
        files = [
            client.get(f"/c/{hall.slug}/results/{file}").text for file in ("schedule.csv", "schedule.ics")
        ]
        return halls.counted_dates(api), files, [Shown(client, route, hall).text for route in PAGES]

    before = shown()
    for change in ({"splittable": True}, {"duration": 7}, {"not_before": "2027-06-01"}, {"price": 5}):
        Job.objects.update(**change)
        assert shown() == before, change


def test_the_upgrade_puts_right_what_backups_marked_and_names_what_it_cannot(
    transactional_db, client, tmp_path, caplog
):
    restore(unpacked_database("1.1.0", tmp_path, "halls"))
    assert splittable() == {
        "Plain, published": [False] * 3,
        "Lunch": [False, False, True],
        "One morning": [False, True, False],
        "Revised after a backup": [False] * 3,
        **{title: [True] * 3 for title in ("Plain, draft", "Plain, open", "Whole, open")},
    }
    told = [record.getMessage() for record in caplog.records if record.levelno == logging.WARNING]
    for hall in Consultation.objects.all():
        [line] = [line for line in told if f"/c/{hall.slug}/" in line]
        assert line.startswith("Put right" if hall.state == "published" else "Check")

    api, hall = Caller(User.objects.get()), Consultation.objects.get(title="Revised after a backup")
    halls.revise(api, at(hall), jobs=[{"number": 2, "duration": 5}])
    assert [max(len(slot[3]) for slot in dates) for dates in halls.dates_of(api, at(hall))] == [1, 2, 1]
    for path in ("", "revisions/1/", "revisions/2/"):
        bundle = tmp_path / "bundle.json"
        bundle.write_bytes(client.get(f"/c/{hall.slug}/results/{path}bundle.json").getvalue())
        assert verify.main([str(bundle)]) == 0


@pytest.mark.parametrize("backup", [("1.0.0", "halls"), ("1.1.0", "halls-restored-from-1.0.0")], ids=str)
def test_the_first_releases_halls_stay_split_in_every_state(transactional_db, tmp_path, caplog, backup):
    restore(unpacked_database(backup[0], tmp_path, backup[1]))
    assert list(splittable().values()) == [[True] * 3] * 3
    assert "Check" not in caplog.text
    api, hall = Caller(User.objects.get()), Consultation.objects.get(state="open")
    halls.publish(api, at(hall))
    assert halls.dates_of(api, at(hall)) == DATES[backup]["Plain, published"]


def test_an_upgrade_leaves_alone_what_no_backup_touched(transactional_db, tmp_path):
    backup = unpacked_database("1.1.0", tmp_path, "halls")
    with connected_to(f"sqlite:///{backup}"):
        # As release 1.1.0 stored the events of a program that did not say, and which it kept whole.
        connection.cursor().execute(
            "UPDATE ballots_job SET splittable = NULL WHERE consultation_id IN "
            "(SELECT id FROM ballots_consultation WHERE title LIKE 'Plain%')"
        )
    restore(backup)
    assert [marks for title, marks in splittable().items() if "Plain" in title] == [[None] * 3] * 3
    api, hall = Caller(User.objects.get()), Consultation.objects.get(title="Plain, open")
    halls.publish(api, at(hall))
    dates = halls.counted_dates(api)
    assert dates["Plain, open"] == dates["Plain, published"] == DATES["1.1.0", "halls"]["Plain, published"]


def test_an_event_that_was_edited_since_a_wrong_restore_stays_as_it_is(transactional_db, tmp_path):
    backup = unpacked_database("1.1.0", tmp_path, "halls-restored-from-1.0.0")
    with connected_to(f"sqlite:///{backup}"):
        connection.cursor().execute(
            "INSERT INTO ballots_logentry (consultation_id, at, actor, account, role, action, details) "
            """SELECT id, created_at, 'A', 1, 'owner', 'job-changed', '{"name": "Workshop"}' """
            "FROM ballots_consultation WHERE state = 'draft'"
        )
    restore(backup)
    assert splittable()["Plain, draft"] == [True, False, True]
