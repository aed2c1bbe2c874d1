"""What makes casting quick must not make it wrong."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
from django.db import IntegrityError, connection, transaction
from django.test import Client
from django.urls import reverse

from ballots import keys
from ballots.setup.lifecycle.actions import close_consultation
from collective.models import Throttle


def test_a_remembered_vote_takes_no_ballot_after_closing(opened, owner, settings):
    def send(key, order):
        return Client().post(
            reverse("vote", args=[opened.slug]), {"key": key, "order": order, "touched": "1"}
        )

    settings.FRESH_SECONDS = 3600
    key = keys.new_key()
    assert send(key, [1, 2, 3]).status_code == 302
    close_consultation(opened, owner)
    for refusal in (send(keys.new_key(), [1, 2, 3]), send(key, [3, 2, 1])):
        assert refusal.status_code == 409
        assert "Voting ended" in refusal.text
    assert send(key, [1, 2, 3]).status_code == 302
    assert bytes(opened.ballots.get().places) == bytes([1, 2, 3])


def write(key):
    Throttle.objects.create(key=key, window=0, count=1)


def commit():
    with transaction.atomic():
        write("mine")


def fail_alone():
    write("mine")
    with suppress(IntegrityError):
        write("mine")


def fail_in_a_transaction():
    with suppress(IntegrityError), transaction.atomic():
        fail_alone()
        raise IntegrityError


def close_in_a_transaction():
    with transaction.atomic():
        write("mine")
        connection.close()


@pytest.mark.parametrize("end", [commit, fail_alone, fail_in_a_transaction, close_in_a_transaction])
def test_however_a_write_ends_the_next_writer_gets_a_turn(transactional_db, end):
    def write_elsewhere():
        with closing(connection):
            write("theirs")

    end()
    with ThreadPoolExecutor() as pool:
        pool.submit(write_elsewhere).result()
    assert Throttle.objects.filter(key="theirs").exists()
