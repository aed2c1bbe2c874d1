"""Two servers, each with a data folder of its own, that share the database and nothing else."""

import os
import signal
from contextlib import suppress

from django.contrib.auth.hashers import PBKDF2PasswordHasher, make_password

from ballots.models import BallotFile
from collective.background.queues import QUEUES, urgent
from collective.operations import preparation
from tests import making
from tests.operations.servers import Visitor, eventually, filled_ballot, hidden_fields
from tests.operations.voters import ballot_path


def test_people_move_between_machines_unawares(serve, owner, opened):
    one, two = (serve(machine=name, COLLECTIVE_BALLOTS_PER_ADDRESS="2") for name in ("one", "two"))
    path = ballot_path(opened)

    def vote(opening_at, sending_to):
        voter = Visitor(opening_at.url)
        fields = filled_ballot(voter, path, [3, 2, 1])
        voter.turn_to(sending_to.url)
        return voter.post(path, fields).status

    assert [vote(one, two), vote(two, one)] == [302, 302]
    # The limit starts afresh every ten minutes, which may fall inside this test.
    assert 429 in [vote(one, two), vote(two, one), vote(one, two)]

    owner.password = make_password(making.PASSWORD, hasher=PBKDF2PasswordHasher())
    owner.save()
    organizer = Visitor(one.url)
    form = hidden_fields(organizer.get("/organize/sign-in/").text)
    organizer.post("/organize/sign-in/", [*form, ("username", owner.email), ("password", making.PASSWORD)])
    organizer.turn_to(two.url)
    imports = f"/organize/c/{opened.slug}/imports/"
    assert organizer.get(imports).status == 200

    # Without its workers, the machine that takes the upload cannot be the one that reads it.
    stop_workers(two, urgent)
    assert organizer.upload(imports, "ballots.csv", b"Tunnel,Bridge,Park\n2,3,1\n3,2,1\n").status == 302
    eventually(BallotFile.objects.filter(voters=2).exists, "the other machine has read the file")
    assert "secret key" not in one.output + two.output


def stop_workers(server, queue):
    """A frozen worker might hold a lock. So they are killed, and their consumer is frozen instead."""
    consumer = server.children()[QUEUES.index(queue)]
    os.kill(consumer, signal.SIGSTOP)
    for pid, parent in server.family().items():
        if parent == consumer:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)


def test_a_machine_with_another_secret_key_is_warned(db, settings, caplog):
    preparation._compare_secret_key()
    preparation._compare_secret_key()
    assert caplog.text == ""
    settings.SECRET_KEY = "another key"
    preparation._compare_secret_key()
    assert "Every machine needs the same COLLECTIVE_SECRET_KEY" in caplog.text
