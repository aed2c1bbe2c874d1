"""Writes, serves and verifies the bundle of a large consultation, and prints the processor time of each step.

python -m benchmarks.recount [--ballots 1000000] [--jobs 20]
"""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.million import store_ballots
from benchmarks.scratch_site import jobs_of, scratch_site

# A child's peak memory includes its parent's, so this small go-between starts the command.
VERIFY = """
import resource, subprocess, sys
run = subprocess.run([sys.executable, "-m", "collective", "verify", sys.argv[1]], capture_output=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(f"| `collective verify` | {used.ru_utime + used.ru_stime:.2f} s | {used.ru_maxrss >> 10} MB held |")
sys.exit(run.returncode)
"""


def measured(step: str, work: Callable[[], bytes | None]) -> bytes:
    started = time.process_time()
    sent = work() or b""
    size = f"{len(sent) / 1e6:.3g} MB sent" if sent else ""
    print(f"| {step} | {time.process_time() - started:.2f} s | {size} |", flush=True)
    return sent


def published(voters: int, jobs: int) -> Any:
    from results.counting.actions import publish_result
    from tests import making
    from tests.recount.making import counted

    owner = making.organizer()
    consultation = making.opened(owner, jobs_of(jobs))
    store_ballots(consultation, voters, jobs)
    publish_result(counted(consultation, owner), owner)
    return consultation


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ballots", type=int, default=1_000_000)
    parser.add_argument("--jobs", type=int, default=20)
    options = parser.parse_args()
    with scratch_site() as server:
        # Everything runs in this process, where its time can be read.
        server.kill()
        from django.test import Client

        from results.recount.files import write_downloads
        from tests.recount.making import download

        consultation, client = published(options.ballots, options.jobs), Client(SERVER_NAME="localhost")

        def fetch(route: str, encoding: str = "gzip") -> Callable[[], bytes]:
            return lambda: download(route, consultation, client, accept_encoding=encoding).getvalue()

        print(f"| {options.ballots:,} ballots on {options.jobs} jobs | Processor time | |\n|---|--:|--:|")
        measured("Writing the files, once", lambda: write_downloads(consultation.result.pk))
        fetch("recount")()
        measured("The tab “Checking”", fetch("recount"))
        measured("A download of the bundle", fetch("bundle"))
        bundle = Path(os.environ["COLLECTIVE_DATA_DIR"], "bundle.json")
        bundle.write_bytes(measured("The same without gzip", fetch("bundle", "identity")))
        return subprocess.run([sys.executable, "-c", VERIFY, bundle]).returncode


if __name__ == "__main__":
    sys.exit(main())
