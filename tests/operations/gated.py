"""The real settings, with tallies and new processes that a test can hold up for as long as it likes."""

import os
import time
from datetime import timedelta
from pathlib import Path

from django.apps import AppConfig

from collective.settings import *  # noqa: F403
from collective.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.operations.gated.Gate"]


def wait_at(name):
    gate = Path(os.environ["GATES"]) / name
    if gate.exists():
        with gate.open("a") as entered:
            print(os.getpid(), file=entered)
    while gate.exists():
        time.sleep(0.05)


class Gate(AppConfig):
    name = "tests.operations"

    def ready(self):
        from collective.background import leases
        from collective.operations import worker
        from results import tally

        solve = tally.solve

        def solve_when_let(profile, rule, *arguments):
            wait_at(rule)
            return solve(profile, rule, *arguments)

        tally.solve = solve_when_let
        os.register_at_fork(after_in_child=lambda: wait_at("fork"))
        leases.LEASE = timedelta(seconds=int(os.environ.get("LEASE_SECONDS", 15)))
        worker.Scheduler.periodic_task_seconds = 1
        # These tests use direct rules, which need no compiled kernel.
        worker._warm_up = int
