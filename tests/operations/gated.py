"""The real settings, with gates at which a test can hold up a tally, a sealing or a new process."""

import os
import time
from datetime import timedelta
from pathlib import Path

from django.apps import AppConfig
from django.db import connection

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


def put_rows_back_when_let(execute, sql, *arguments):
    if sql.startswith("INSERT INTO") and "FROM moved" in sql:
        wait_at(sql.split()[2])
    return execute(sql, *arguments)


class Gate(AppConfig):
    name = "tests.operations"

    def ready(self):
        from collective.background import leases
        from collective.operations import worker
        from results.counting import tally

        solve = tally.solve

        def solve_when_let(profile, rule, *arguments):
            wait_at(rule)
            return solve(profile, rule, *arguments)

        tally.solve = solve_when_let
        connection.execute_wrappers.append(put_rows_back_when_let)
        os.register_at_fork(after_in_child=lambda: wait_at("fork"))
        leases.LEASE = timedelta(seconds=int(os.environ.get("LEASE_SECONDS", 15)))
        worker.Scheduler.periodic_task_seconds = 1
        # These tests use direct rules, which need no compiled kernel.
        worker._warm_up = int
