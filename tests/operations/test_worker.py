"""Real workers. The file named after a rule is the gate that holds up its tallies: see gated.py."""

import os
import signal
from datetime import timedelta

import pytest
from django.utils import timezone

from ballots.models import Access, Consultation, Delivery, EmailVoter
from ballots.voters.email.actions import add_voters
from results.models import CountStage, Result
from tests import making
from tests.operations.servers import eventually
from tests.operations.tallies import HELD_RULE, closed


@pytest.fixture
def gate(tmp_path):
    (tmp_path / HELD_RULE).touch()
    return tmp_path / HELD_RULE


def tallies_at(gate, at_least=1):
    eventually(lambda: len(gate.read_text().split()) >= at_least, "the tallies are under way")
    return [int(pid) for pid in gate.read_text().split()]


def finished(consultation):
    ready = Result.objects.filter(consultation=consultation, stage=CountStage.READY)
    return eventually(ready.first, "the result is ready")


def test_a_tally_is_taken_up_again_when_its_worker_is_killed(serve, owner, gate):
    server, consultation = serve(LEASE_SECONDS="2"), closed(owner)
    [tally] = tallies_at(gate)
    os.kill(server.family()[tally], signal.SIGKILL)
    eventually(lambda: tally not in server.family(), "the tally has died with its worker")
    gate.unlink()
    result = finished(consultation)
    assert (result.order, result.attempts) == ([3, 2, 1], 2)


def test_two_workers_count_each_vote_once(start, owner, gate):
    workers = [start("worker", machine=name, wait=False, LEASE_SECONDS="600") for name in ("one", "two")]
    for worker in workers:
        worker.ready()
    # One more than a worker takes at once, so that both must join in.
    consultations = [closed(owner) for _each in range(5)]
    tallies = set(tallies_at(gate, at_least=5))
    assert all(tallies & worker.family().keys() for worker in workers)
    gate.unlink()
    assert [finished(consultation).attempts for consultation in consultations] == [1] * 5
    assert Result.objects.count() == 5


def test_a_long_tally_holds_up_no_mail_deadline_or_other_result(start, owner, gate):
    slow = closed(owner)
    start("worker", LEASE_SECONDS="600")
    [tally] = tallies_at(gate)
    assert os.getpriority(os.PRIO_PROCESS, tally) == min(os.nice(0) + 10, 19)

    add_voters(making.opened(owner, access=Access.EMAIL), owner, "resident@example.org")
    due = making.opened(owner, rule="pta-copeland")
    making.vote(due, [3, 2, 1])
    Consultation.objects.filter(pk=due.pk).update(closes_at=timezone.now() - timedelta(milliseconds=1))
    assert finished(due).order == [3, 2, 1]
    eventually(EmailVoter.objects.filter(delivery=Delivery.SENT).exists, "the mail is sent")
    assert Result.objects.get(consultation=slow).stage == CountStage.SOLVING
