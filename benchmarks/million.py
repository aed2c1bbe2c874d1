"""Closes and tallies consultations of 100,000 and 1,000,000 online ballots, with the real worker.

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
from tests.operations.servers import Process, eventually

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
    """The most that any process of the site has held."""
    peaks = []
    for pid in server.family():
        with suppress(OSError):
            peaks += re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return max(map(int, peaks)) / 1024


def tally(server: Process, voters: int, jobs: int) -> tuple[float, float]:
    from ballots.actions.lifecycle import close_consultation
    from results.models import Result
    from tests import making

    owner = making.organizer()
    consultation = making.opened(owner, jobs_of(jobs))
    store_ballots(consultation, voters, jobs)
    started, megabytes = time.monotonic(), 0.0
    close_consultation(consultation, owner)
    closing = time.monotonic() - started
    while (result := Result.objects.get(consultation=consultation)).is_counting:
        megabytes = max(megabytes, peak_megabytes(server))
        assert time.monotonic() - started < 3 * MAX_SECONDS, server.output
        time.sleep(0.1)
    seconds = time.monotonic() - started
    assert result.voters == voters, server.output
    print(
        f"| {voters:,} | {1000 * closing:.0f} ms | {seconds:.1f} s | {megabytes:.0f} MB "
        f"| {result.status}, {result.verdict} |",
        flush=True,
    )
    return seconds, megabytes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=12)
    jobs = parser.parse_args().jobs
    database = "PostgreSQL" if os.environ.get("TEST_DATABASE_URL") else "SQLite"
    print(f"| Ballots on {database} | Closing | Until the result | Peak memory | Result |")
    print("|--:|--:|--:|--:|---|", flush=True)
    # Each size has a site of its own, so that what follows the first tally does not slow the second.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        (few, _memory), (many, megabytes) = pool.map(on_a_new_site, SIZES, [jobs] * len(SIZES))
    print(f"\nTen times the ballots took {many / few:.1f} times as long.")
    return many > MAX_SECONDS or megabytes > MAX_MEGABYTES or many > MAX_GROWTH * few


def on_a_new_site(voters: int, jobs: int) -> tuple[float, float]:
    with scratch_site() as server:
        # What stays is a consumer for each of the four queues, and the web server.
        eventually(lambda: len(server.children()) == 5, "the worker has warmed up")
        return tally(server, voters, jobs)


if __name__ == "__main__":
    sys.exit(main())
