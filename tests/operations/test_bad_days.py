"""A real server, while its disk is full or its database keeps every request waiting."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from urllib.parse import urlsplit

import pytest
from django.db import connection

from tests.operations.databases import sqlite_locked
from tests.operations.relay import Relay
from tests.operations.servers import POSTGRESQL, Visitor, eventually, filled_ballot, hidden_fields, run
from tests.operations.voters import ballot_path


@pytest.fixture
def small_disk(tmp_path):
    (folder := tmp_path / "disk").mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", folder]).returncode:
        pytest.skip("Mounting a small disk takes root.")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def filled(folder):
    with suppress(OSError):
        (folder / "filler").write_bytes(bytes(8 * 2**20))
    yield
    (folder / "filler").unlink()


@contextmanager
def postgresql_out_of_room():
    """The test server's disk is not ours to fill, so a trigger raises the error that it would."""
    connection.cursor().execute(
        "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$; "
        "CREATE TRIGGER no_room BEFORE INSERT ON ballots_throttle EXECUTE FUNCTION no_room()"
    )
    try:
        yield
    finally:
        connection.cursor().execute("DROP FUNCTION no_room CASCADE")


def health(server):
    answer = Visitor(server.url).get("/healthz?worker=optional")
    return answer.status, json.loads(answer.text).get("cause")


def test_a_full_disk_is_named_and_the_site_recovers(serve, opened, request):
    if POSTGRESQL:
        server, full = serve(), postgresql_out_of_room()
    else:
        disk = request.getfixturevalue("small_disk")
        connection.cursor().execute("VACUUM INTO %s", [f"{disk}/site"])
        server, full = serve(DATABASE_URL=f"sqlite:///{disk}/site"), filled(disk)
    path = ballot_path(opened)

    def refused():
        voter = Visitor(server.url)
        answer = voter.post(path, filled_ballot(voter, path, [3, 1, 2]))
        return answer.status != 302 and (voter, answer)

    with full:
        # The first few may fit into room that the files have already.
        voter, refusal = eventually(refused, "a ballot is refused")
        assert health(server) == (503, "disk_full")
        call = eventually(
            lambda: (one := Visitor(server.url).get("/api/v1/rules/")).status != 200 and one, "a call fails"
        )
    assert (refusal.status, call.status, json.loads(call.text)["code"]) == (503, 503, "unavailable")
    assert "its disk is full" in refusal.text and "its disk is full" in call.text
    assert "503 on /c/<slug:slug>/vote/: the disk is full" in server.output
    assert "Traceback" not in server.output
    assert voter.post(path, hidden_fields(refusal.text)).status == 302
    eventually(lambda: health(server) == (200, None), "the site is well again")


@pytest.mark.parametrize("command", [("serve", "--port", 0), ("worker",)])
@pytest.mark.parametrize("what", ["the data folder", "the database"])
def test_a_start_on_a_full_disk_is_one_line(small_disk, tmp_path, command, what):
    with filled(small_disk):
        if what == "the database":
            refusal = run(tmp_path, *command, DATABASE_URL=f"sqlite:///{small_disk}/site")
        else:
            refusal = run(small_disk, *command)
    assert refusal.returncode == 1
    [line] = refusal.stderr.splitlines()
    assert line.startswith("collective: The disk is full")


@pytest.fixture
def stuck(database_url):
    """An address of the test's database, and a block inside which every ballot waits for it."""
    if not POSTGRESQL:
        yield f"{database_url}?timeout=600", sqlite_locked
        return
    url = urlsplit(database_url)
    with closing(Relay(url.hostname, url.port or 5432)) as relay:

        @contextmanager
        def silent():
            relay.silence()
            try:
                yield
            finally:
                relay.mend()

        netloc = f"{url.netloc.rpartition('@')[0]}@127.0.0.1:{relay.port}"
        yield url._replace(netloc=netloc, query="connect_timeout=600").geturl(), silent


def test_healthz_answers_while_the_database_keeps_every_voter_waiting(serve, opened, stuck):
    url, block = stuck
    server, path = serve(DATABASE_URL=url, COLLECTIVE_WEB_PROCESSES="1"), ballot_path(opened)
    voters = [Visitor(server.url) for _each in range(12)]
    ballots = [filled_ballot(voter, path, [3, 1, 2]) for voter in voters]
    with ThreadPoolExecutor(len(voters)) as threads, block():
        sent = [threads.submit(one.post, path, ballot) for one, ballot in zip(voters, ballots, strict=True)]
        # By the second time, the voters have arrived.
        for _twice in range(2):
            assert health(server) in [(503, "no_answer"), (503, "locked")]
        assert not any(one.done() for one in sent)
    assert [one.result().status for one in sent] == [302] * len(voters)
    eventually(lambda: health(server) == (200, None), "the site is well again")
