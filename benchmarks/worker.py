"""How promptly the worker acts, and what a site costs while nothing happens.

    python -m benchmarks.worker

Set TEST_DATABASE_URL for PostgreSQL. Prints a Markdown table, and exits with 1 if a target is missed.
"""

import os
import re
import signal
import statistics
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from benchmarks.scratch_site import scratch_site
from tests.operations.servers import POSTGRESQL, Process, eventually

IDLE_SECONDS = 20
MAX_START, MAX_TAKEOVER = 1, 90


def proc_files(server: Process, name: str) -> list[str]:
    texts = []
    for pid in server.family():
        with suppress(OSError):
            texts.append(Path(f"/proc/{pid}/{name}").read_text())
    return texts


def processor_seconds(server: Process) -> float:
    ticks = (map(int, stat.rpartition(")")[2].split()[11:15]) for stat in proc_files(server, "stat"))
    return sum(map(sum, ticks)) / os.sysconf("SC_CLK_TCK")


def megabytes(server: Process) -> float:
    """Pages that processes share are counted once."""
    return sum(map(int, re.findall(r"\nPss:\s+(\d+)", "".join(proc_files(server, "smaps_rollup"))))) / 1024


def connections() -> int:
    from django.db import connection

    if not POSTGRESQL:
        return 0
    others = "datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
    return connection.cursor().execute(f"SELECT count(*) FROM pg_stat_activity WHERE {others}").fetchone()[0]


def ready_to_close(owner: Any, **chosen: Any) -> Any:
    from tests import making

    consultation = making.opened(owner, **chosen)
    making.vote(consultation, [3, 2, 1])
    return consultation


def seconds_until_attempt(consultation: Any, attempt: int) -> float:
    from results.models import Result

    started = time.monotonic()
    eventually(Result.objects.filter(consultation=consultation, attempts=attempt).exists, "it is counted")
    return time.monotonic() - started


def busy_connections(server: Process, owner: Any) -> int:
    """With voters at the door, mail going out and more counts than the worker takes at once."""
    from ballots.setup.lifecycle.actions import close_consultation
    from ballots.voters.email.actions import add_voters
    from tests import making
    from tests.operations.voters import Crowd

    for _list in range(2):
        addresses = "\n".join(f"resident{number}@example.org" for number in range(1000))
        add_voters(making.opened(owner, access="email"), owner, addresses)
    crowd, counts = Crowd(server.url, making.opened(owner), size=16), []
    for _count in range(4):
        close_consultation(ready_to_close(owner), owner)
    for _sample in range(150):
        counts.append(connections())
        time.sleep(0.1)
    crowd.stop()
    return max(counts)


def main() -> int:
    with scratch_site(COLLECTIVE_BALLOTS_PER_ADDRESS="1000000") as server:
        from ballots.setup.lifecycle.actions import close_consultation
        from results.models import COUNTING, Result
        from tests import making

        server.wait_for_warm_up()
        time.sleep(1)  # until its time has been added to its parent's
        before = processor_seconds(server)
        time.sleep(IDLE_SECONDS)
        idle = (processor_seconds(server) - before) / IDLE_SECONDS
        print(f"| On {'PostgreSQL' if POSTGRESQL else 'SQLite'} | |\n|---|--:|")
        print(f"| Idle: share of one core | {idle:.1%} |")
        print(f"| Idle: memory of all {len(server.family())} processes | {megabytes(server):.0f} MB |")
        print(f"| Idle: connections | {connections()} |", flush=True)

        owner, starts = making.organizer(), []
        for _vote in range(10):
            consultation = ready_to_close(owner, rule="psf-borda")
            close_consultation(consultation, owner)
            starts.append(seconds_until_attempt(consultation, 1))
            eventually(lambda: not Result.objects.filter(stage__in=COUNTING), "the count is over")
        median = statistics.median(starts)
        print(f"| A count starts after: median, longest | {median:.2f} s, {max(starts):.2f} s |")

        consultation = ready_to_close(owner)
        close_consultation(consultation, owner)
        seconds_until_attempt(consultation, 1)
        for consumer in server.children()[:-1]:
            os.kill(consumer, signal.SIGKILL)
        takeover = seconds_until_attempt(consultation, 2)
        print(f"| A killed worker's count starts again after | {takeover:.0f} s |", flush=True)
        if POSTGRESQL:
            print(f"| Busy: most connections | {busy_connections(server, owner)} |")
    return max(starts) > MAX_START or takeover > MAX_TAKEOVER


if __name__ == "__main__":
    sys.exit(main())
