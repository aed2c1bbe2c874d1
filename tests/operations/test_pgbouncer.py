import socket
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from ballots.setup.lifecycle.actions import close_consultation
from results.models import CountStage, Result
from tests import making
from tests.operations import pgbouncer
from tests.operations.servers import POSTGRESQL, Visitor, eventually, run
from tests.operations.voters import Crowd, key_hashes, stored_key_hashes

# On SQLite there is nothing to test, which is no reason for a skip.
__test__ = bool(POSTGRESQL)
pytestmark = pytest.mark.skipif(not pgbouncer.PROGRAM, reason="PgBouncer is not installed.")


@pytest.fixture
def through_pgbouncer():
    def url_for(database_url):
        server, port = urlsplit(database_url), running.enter_context(pgbouncer.pooled(database_url))
        # The first host is dead, as after a failover.
        hosts = f"127.0.0.1:{dead.getsockname()[1]},127.0.0.1:{port}"
        return f"postgres://{server.username}@{hosts}{server.path}?pgbouncer=true&sslmode=disable"

    with ExitStack() as running, socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))
        yield url_for


def test_voting_a_restart_the_count_and_a_backup(database_url, through_pgbouncer, serve, owner, tmp_path):
    pooled_url = through_pgbouncer(database_url)
    consultation, acknowledged = making.opened(owner, rule="psf-borda"), []
    for restarted in (False, True):
        server = serve(DATABASE_URL=pooled_url)
        crowd = Crowd(server.url, consultation)
        crowd.wait_for(50)
        crowd.stop()
        acknowledged += crowd.acknowledged
        if not restarted:
            server.kill()
    assert stored_key_hashes(consultation) == key_hashes(consultation, acknowledged)

    close_consultation(consultation, owner)
    counted = Result.objects.filter(stage=CountStage.READY, consultation__seal__sealed_in="closed")
    assert eventually(counted.first, "the vote is counted and sealed").voters == len(acknowledged)
    backup = run(tmp_path / "other", "backup", tmp_path / "file", DATABASE_URL=pooled_url)
    assert backup.returncode == 0, backup.stderr
    assert "ERROR" not in server.output and "WARNING" not in server.output


def test_as_many_machines_start_at_once_as_the_pool_has_connections(
    empty_database_url, through_pgbouncer, start
):
    options = {"DATABASE_URL": through_pgbouncer(empty_database_url), "wait": False}
    workers = [start("worker", machine=name, **options) for name in ("one", "two")]
    server = start("serve", "--port", 0, machine="three", **options)
    assert Visitor(server.ready().url).get("/").status == 200
    assert all("ERROR" not in process.ready().output for process in (server, *workers))
