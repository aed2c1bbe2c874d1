"""Closes, tallies and seals consultations of 100,000 and 1,000,000 online ballots, with the real worker.

    python -m benchmarks.million [--jobs 12]

Set TEST_DATABASE_URL for PostgreSQL. Prints a Markdown table, and exits with 1 if a target is missed.
"""

import argparse
import os
import re
import secrets
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from benchmarks.scratch_site import jobs_of, orders, scratch_site
from tests.operations.servers import Process

SIZES = (100_000, 1_000_000)
MAX_SECONDS, MAX_MEGABYTES, MAX_GROWTH = 60, 1000, 12


def store_ballots(consultation: Any, voters: int, jobs: int) -> None:
    """Rows as casting leaves them, with random keys, but written in bulk."""
    from django.db import connection, transaction

    rows = (
        (
            secrets.token_hex(16),
            consultation.pk,
            places.tobytes(),
            secrets.token_hex(32),
            f"{number:012}"[::-1],
        )
        for number, places in enumerate(orders(voters, jobs, seed=voters))
    )
    table = "ballots_ballot (id, consultation_id, places, key_hash, tracker)"
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("PRAGMA cache_size = -1000000")
            cursor.executemany(f"INSERT INTO {table} VALUES (%s, %s, %s, %s, %s)", rows)
        else:
            with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        consultation.online_ballots = voters
        consultation.save()


def peak_megabytes(server: Process) -> float:
    """The most that a task has held. Each runs in a process that a queue's consumer has started."""
    parents, peaks = server.family(), [0]
    consumers = server.children()[:-1]
    for pid in (pid for pid, parent in parents.items() if parent in consumers):
        with suppress(OSError):
            peaks += map(int, re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text()))
    return max(peaks) / 1024


def tally(server: Process, voters: int, jobs: int) -> tuple[float, float]:
    from ballots.models.sealing import Compaction, Seal
    from ballots.setup.lifecycle.actions import close_consultation
    from results.models import Result
    from tests import making

    owner = making.organizer()
    consultation, another = making.opened(owner, jobs_of(jobs)), making.opened(owner)
    store_ballots(consultation, voters, jobs)
    started, megabytes = time.monotonic(), 0.0
    close_consultation(consultation, owner)
    closing, counting, sealing, longest_wait = time.monotonic() - started, 0.0, 0.0, 0.0
    while not (counting and sealing):
        before = time.monotonic()
        making.vote(another, [1, 2, 3])
        longest_wait = max(longest_wait, time.monotonic() - before)
        if not counting:
            megabytes = max(megabytes, peak_megabytes(server))
            result = Result.objects.get(consultation=consultation)
            counting = 0.0 if result.is_counting else time.monotonic() - started
        if not sealing and Seal.objects.exclude(sealed_in="").exists() and not Compaction.objects.exists():
            sealing = time.monotonic() - started
        assert time.monotonic() - started < 10 * MAX_SECONDS, server.output
        time.sleep(0.1)
    assert result.voters == consultation.ballots.count() == voters, server.output
    print(
        f"| {voters:,} | {1000 * closing:.0f} ms | {counting:.1f} s | {megabytes:.0f} MB | {sealing:.1f} s "
        f"| {longest_wait:.1f} s | {result.status}, {result.verdict} |",
        flush=True,
    )
    return counting, megabytes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=12)
    jobs = parser.parse_args().jobs
    database = "PostgreSQL" if os.environ.get("TEST_DATABASE_URL") else "SQLite"
    print(
        f"| Ballots on {database} | Closing | Until the result | Peak memory | Until sealed "
        "| Longest wait in another vote | Result |"
    )
    print("|--:|--:|--:|--:|--:|--:|---|", flush=True)
    # Each size has a site of its own, so that what follows the first tally does not slow the second.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        (few, _memory), (many, megabytes) = pool.map(on_a_new_site, SIZES, [jobs] * len(SIZES))
    print(f"\nTen times the ballots took {many / few:.1f} times as long.")
    return many > MAX_SECONDS or megabytes > MAX_MEGABYTES or many > MAX_GROWTH * few


def on_a_new_site(voters: int, jobs: int) -> tuple[float, float]:
    with scratch_site(COLLECTIVE_BALLOTS_PER_ADDRESS="1000000") as server:
        server.wait_for_warm_up()
        return tally(server, voters, jobs)


if __name__ == "__main__":
    sys.exit(main())
