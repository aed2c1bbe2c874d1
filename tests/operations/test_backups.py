import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from io import BytesIO
from pathlib import Path

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection
from django.db.backends.signals import connection_created
from PIL import Image

from ballots.models import Access, Ballot, Consultation
from ballots.models.picture import Use
from ballots.presentation.actions import set_picture
from ballots.setup.lifecycle.actions import close_consultation
from ballots.voters.codes.actions import create_codes
from collective.errors import InputError
from collective.operations import backups
from results.counting.actions import publish_result
from results.models import Downloads
from tests import making
from tests.operations.remake_release import unpacked_database
from tests.operations.servers import Visitor, run
from tests.operations.voters import Crowd, key_hashes


def column(path, query):
    with closing(sqlite3.connect(path)) as file:
        return [value for (value,) in file.execute(query)]


@pytest.fixture
def backup(opened, tmp_path):
    making.vote(opened, [3, 2, 1])
    backups.back_up(tmp_path / "backup")
    return tmp_path / "backup"


def test_a_backup_taken_during_a_vote_restores_to_the_same_digest(
    serve, owner, client, tmp_path, database_url, empty_database_url
):
    published = making.opened(owner, title="Published", rule="psf-borda")
    making.vote(published, [3, 2, 1])
    making.imported(published, owner, "Tunnel,Bridge,Park\n2,3,1\n3,2,1\n")
    close_consultation(published, owner)
    making.run_worker()
    publish_result(published, owner)
    bundle_path = f"/c/{published.slug}/results/bundle.json"
    digest = json.loads(client.get(bundle_path).getvalue())["digest"]
    # Without the stored files, the restored site must work the digest out from the ballots.
    Downloads.objects.all().delete()

    opened = making.opened(owner)
    server = serve(COLLECTIVE_BALLOTS_PER_ADDRESS="1000000")
    crowd = Crowd(server.url, opened, size=2)
    crowd.wait_for(10)
    before, file = list(crowd.acknowledged), tmp_path / "town.backup"
    made = run(tmp_path / "old", "backup", file, DATABASE_URL=database_url)
    crowd.stop()
    server.kill()
    assert made.returncode == 0, made.stderr
    assert file.stat().st_mode & 0o077 == 0
    kept = column(file, f"SELECT key_hash FROM ballots_ballot WHERE consultation_id = {opened.pk}")
    assert set(key_hashes(opened, before)) <= set(kept)
    assert column(file, f"SELECT online_ballots FROM ballots_consultation WHERE id = {opened.pk}") == [
        len(kept)
    ]

    restored = run(tmp_path / "new", "restore", file, DATABASE_URL=empty_database_url)
    assert restored.returncode == 0, restored.stderr
    assert (tmp_path / "new/secret-key").read_text() == (tmp_path / "old/secret-key").read_text()
    url = serve(DATABASE_URL=empty_database_url).url
    assert json.loads(Visitor(url).get(bundle_path).text)["digest"] == digest


def test_a_ballot_cast_between_two_tables_is_in_neither(opened, tmp_path, monkeypatch):
    copy_rows = backups._copy_rows

    def vote_in_another_connection():
        with closing(connection):
            making.vote(opened, [1, 2, 3])

    def vote_then_copy(model, *databases):
        if model in (Ballot, Consultation):
            with ThreadPoolExecutor() as pool:
                pool.submit(vote_in_another_connection).result()
        copy_rows(model, *databases)

    monkeypatch.setattr(backups, "_copy_rows", vote_then_copy)
    backups.back_up(tmp_path / "backup")
    assert opened.ballots.count() == 2
    assert column(tmp_path / "backup", "SELECT count(*) FROM ballots_ballot") == [0]
    assert column(tmp_path / "backup", "SELECT online_ballots FROM ballots_consultation") == [0]


def test_a_backup_keeps_no_order_of_arrival_and_no_trace_of_visits(owner, owner_client, tmp_path):
    consultation = making.opened(owner, access=Access.CODES)
    for code in create_codes(consultation, owner, 30).codes:
        making.vote(consultation, [1, 2, 3], code)
    making.vote(making.opened(owner), [1, 2, 3])
    call_command("backup", tmp_path)
    [file] = tmp_path.glob("collective-*.backup")
    for table in ("ballots_ballot", "ballots_credential"):
        stored = column(file, f"SELECT id FROM {table} ORDER BY rowid")
        assert len(stored) >= 30
        assert stored == sorted(stored)
    for table in ("ballots_throttle", "django_session"):
        assert column(file, f"SELECT 1 FROM {table}") == []


def test_a_restored_installation_keeps_its_times_and_takes_new_rows(backup, opened):
    times = list(opened.log.values_list("at", flat=True))
    call_command("flush", interactive=False)
    backups.restore(backup)
    assert list(opened.log.values_list("at", flat=True)) == times
    assert making.opened(making.organizer()).pk > opened.pk


def test_pictures_come_back_as_they_were(owner, opened, client, tmp_path):
    photo = BytesIO()
    Image.effect_noise((400, 300), 50).save(photo, "PNG")
    for job in opened.jobs.all():
        set_picture(opened, owner, Use.JOB, job, photo.getvalue(), job.name)

    def served():
        return {
            url: client.get(url).content for shown in opened.pictures.all() for url in shown.urls.values()
        }

    before = served()
    assert len(before) >= 3 and all(jpeg.startswith(b"\xff\xd8") for jpeg in before.values())
    backups.back_up(tmp_path / "backup")
    call_command("flush", interactive=False)
    backups.restore(tmp_path / "backup")
    assert served() == before


def test_nothing_is_overwritten(backup, tmp_path):
    with pytest.raises(InputError, match="exists already"):
        backups.back_up(backup)
    with pytest.raises(InputError, match="Cannot write in"):
        backups.back_up(tmp_path / "missing/backup")
    with pytest.raises(InputError, match="not empty"):
        backups.restore(backup)
    assert Ballot.objects.count() == 1


def test_a_file_that_is_no_whole_backup_is_refused(backup, tmp_path):
    call_command("flush", interactive=False)
    whole, damaged = backup.read_bytes(), tmp_path / "damaged"
    for content in (
        b"",
        b"Tunnel,Bridge,Park\n" * 100,
        whole[: len(whole) // 2],
        whole[:8192] + whole[12288:],
    ):
        damaged.write_bytes(content)
        with pytest.raises(InputError, match=r"damaged is damaged|damaged cannot be read as a backup"):
            backups.restore(damaged)
    with pytest.raises(InputError, match="no file"):
        backups.restore(tmp_path / "missing")
    with closing(sqlite3.connect(backup)) as file, file:
        file.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('ballots', '9999', '2099-01-01')"
        )
    with pytest.raises(InputError, match="newer release"):
        backups.restore(backup)
    assert not User.objects.exists()


@pytest.mark.parametrize("command", ["backup", "restore"])
def test_a_full_disk_is_named_and_leaves_no_file(backup, tmp_path, command):
    def leave_little_room(connection, **signal):
        if Path(connection.settings_dict["NAME"]).name == "draft":
            connection.cursor().execute("PRAGMA max_page_count = 8")

    file = unpacked_database("1.0.0", tmp_path) if command == "restore" else tmp_path / "new"
    if command == "restore":
        call_command("flush", interactive=False)
    connection_created.connect(leave_little_room)
    try:
        with pytest.raises(InputError, match=r"Cannot write in .*: the disk is full"):
            call_command(command, file)
    finally:
        connection_created.disconnect(leave_little_room)
    assert not (tmp_path / "new").exists() and not list(tmp_path.glob(".backup-*"))
    assert User.objects.exists() == (command == "backup")
