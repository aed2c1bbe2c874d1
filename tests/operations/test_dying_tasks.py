"""A task that does not finish leaves a line in the log, which says what task it was."""

import logging
import os
import signal
import sys
import time
from datetime import timedelta

import pytest
from django.utils import timezone

from collective.api.models import PostedProfile
from collective.api.profiles import post_profile, solve_posted
from collective.background.queues import Queue
from collective.operations import processes, worker
from collective.operations.logs import Formatter
from results.counting.tally import tally
from results.models import Result
from tests.operations.servers import eventually
from tests.operations.tallies import closed

SECRET = "resident@example.org"


def sleep():
    time.sleep(600)


def sleep_deafly():
    """Its process blocks Huey's signal, as compiled code in effect does."""
    sleep()


def kill_the_consumer():
    os.kill(os.getppid(), signal.SIGKILL)
    sleep()


@pytest.mark.parametrize(
    ("fate", "timeout", "line"),
    [
        (sleep, 0.1, "ran out of time after 0.1 seconds"),
        (sleep_deafly, 0.1, "ran out of time, and its process was killed"),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), 600, "was killed by signal 9"),
        (lambda: os.kill(os.getpid(), signal.SIGTERM) or sleep(), 600, "was interrupted"),
        (lambda: sys.exit(SECRET), 600, "ended its process"),
        (lambda: int(SECRET), 600, "failed"),
        (kill_the_consumer, 600, "was dropped"),
    ],
)
def test_however_a_task_dies(fate, timeout, line, tmp_path, settings, monkeypatch):
    settings.QUEUE_STORAGE = {"storage_class": "huey.storage.SqliteStorage", "filename": f"{tmp_path}/queue"}
    queue, log = Queue("trial", workers=1, niceness=0, timeout=timeout, max_tasks=1), tmp_path / "log"

    @queue.task()
    def count_sheep(flock_id, shepherd):
        fate()

    def consume():
        handler = logging.FileHandler(log)
        handler.setFormatter(Formatter())
        logging.getLogger().addHandler(handler)
        if fate is sleep_deafly:
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
            monkeypatch.setattr("collective.operations.task_watch._GRACE", 0)
        worker._consume(queue)

    count_sheep(7, SECRET)
    log.touch()
    consumer = processes.fork("The consumer", consume)
    try:
        eventually(lambda: f"The task count_sheep(7, …) {line}" in log.read_text(), "it is logged")
    finally:
        processes.stop([consumer], patience=1)
    assert SECRET not in log.read_text()


def test_a_count_whose_worker_vanished_is_named_and_so_is_giving_it_up(owner, caplog):
    result = Result.objects.get(consultation=closed(owner))
    Result.objects.update(attempts=3, lease_until=timezone.now() - timedelta(hours=1))
    tally(result.pk)
    assert caplog.messages == [
        f"results.Result {result.pk} was left unfinished by its last attempt",
        f"results.Result {result.pk} is given up after 3 attempts",
    ]


def test_a_posted_profile_is_given_up_sooner(owner, caplog):
    posted = post_profile(owner, {"durations": [1], "ballots": [[1]], "before": [], "rule": "psf-borda"})
    PostedProfile.objects.update(attempts=2)
    solve_posted.call_local(posted.pk)
    assert caplog.messages == [f"api.PostedProfile {posted.pk} is given up after 2 attempts"]
