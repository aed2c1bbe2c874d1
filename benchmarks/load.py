"""Casts ballots at the real server, beside a bare view that inserts one row.

    python -m benchmarks.load [--seconds 12] [--clients 64]

Set TEST_DATABASE_URL for PostgreSQL. Prints a Markdown table, and exits with 1 if a target is missed.
"""

import argparse
import os
import random
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ballots import keys
from benchmarks.clients import Measured, Visit, drive, request
from benchmarks.scratch_site import as_csv, jobs_of, orders, scratch_site
from tests.operations.servers import Process, Visitor, eventually

JOBS = 10
ROUNDS = 3  # the kinds of load take turns, so that a drift in the machine's speed meets them all
TOKEN = "t" * 32
BARE, BUSY, WHOLE = "Bare view", "Casting, during a tally and an import", "Page, ballot and receipt"


def voter(slug: str, code: str = "", whole: bool = False) -> Visit:
    """A new voter, from an IP of their own."""
    key, path = keys.new_key(), f"/c/{slug}/vote/"
    ip = ".".join(map(str, [10, *random.randbytes(3)]))
    turn = keys.new_key()
    cookies = f"csrftoken={TOKEN}; turn={turn}; ballot={key}.{keys.digest(key, code)[:16]}"  # the page's
    stranger = f"X-Forwarded-For: {ip}\r\nAccept-Encoding: gzip\r\n"
    order = "".join(f"&order={number}" for number in random.sample(range(1, JOBS + 1), JOBS))
    form = f"csrfmiddlewaretoken={TOKEN}&key={key}&turn={keys.digest('turn', turn)[:16]}&code={code}"
    cast = request(path, f"{stranger}Cookie: {cookies}\r\n", f"{form}&touched=1{order}"), 302
    if not whole:
        return [cast]
    receipt = request(f"/c/{slug}/receipt/", f"{stranger}Cookie: {cookies}; recent=cast\r\n"), 200
    return [(request(path, stranger), 200), cast, receipt]


def made_ahead(load: Callable[[], Visit], seconds: float) -> Iterator[Visit]:
    """Making up voters would take the processor from the server, so most are made before the clock starts."""
    return chain([load() for _each in range(int(1000 * seconds))], iter(load, None))


@contextmanager
def busy_worker(server: Process, owner: Any) -> Iterator[None]:
    """A tally that runs to its time limit, and the upload and reading of a million ballots."""
    from ballots.imports.actions import count_import, upload_ballots
    from ballots.models import BallotFile
    from ballots.setup.lifecycle.actions import close_consultation
    from results.models import CountStage, Result
    from tests import making

    hard = making.opened(owner, jobs_of(60), rule="max-T")
    file = upload_ballots(hard, owner, "hard.csv", as_csv(orders(2000, 60, seed=1)))
    eventually(BallotFile.objects.filter(voters=2000).exists, "the hard ballots are read")
    file.refresh_from_db()
    count_import(file, owner)
    large, data = making.opened(owner, jobs_of(12)), as_csv(orders(1_000_000, 12, seed=2))
    organizer = Visitor(server.url)
    organizer.cookies = {"sessionid": making.signed_in(owner).cookies["sessionid"].value, "csrftoken": TOKEN}
    close_consultation(hard, owner)
    eventually(Result.objects.filter(stage=CountStage.SOLVING).exists, "the tally has begun")
    with ThreadPoolExecutor() as pool:
        upload = pool.submit(organizer.upload, f"/organize/c/{large.slug}/imports/", "large.csv", data)
        yield
    assert upload.result().status == 302
    read = large.ballot_files.values_list("progress", flat=True).get()
    print(f"When voting ended, the tally was {Result.objects.get().stage} and the import {read}% read.\n")


def open_files(pid: int) -> set[str]:
    names = set()
    with suppress(OSError):
        for descriptor in Path(f"/proc/{pid}/fd").iterdir():
            with suppress(OSError):  # It was closed meanwhile.
                names.add(str(descriptor.readlink()))
    return names


def cpu_seconds(server: Process) -> float:
    """Of the web processes, which are those that hold the listening socket."""
    port = f":{urlsplit(server.url).port:04X}"
    sockets = (line.split() for line in Path("/proc/net/tcp").read_text().splitlines())
    listening = {f"socket:[{row[9]}]" for row in sockets if row[1].endswith(port) and row[3] == "0A"}
    pids = [pid for pid in server.family() if listening & open_files(pid)]
    assert pids
    times = (Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13] for pid in pids)
    return sum(int(user) + int(system) for user, system in times) / os.sysconf("SC_CLK_TCK")


def measure(server: Process, clients: int, seconds: float) -> tuple[dict[str, Measured], dict[str, float]]:
    from ballots.voters.codes.actions import create_codes
    from tests import making

    owner = making.organizer()
    by_link, by_code = (making.opened(owner, jobs_of(JOBS), access=access) for access in ("link", "codes"))
    codes = create_codes(by_code, owner, min(int(2500 * seconds), 100_000)).codes
    loads: dict[str, Callable[[], Visit]] = {
        BARE: lambda: [(request("/bare/", "", "row=1"), 200)],
        "Casting, by link": lambda: voter(by_link.slug),
        "Casting, with codes": lambda: voter(by_code.slug, codes.pop()),
        WHOLE: lambda: voter(by_link.slug, whole=True),
    }
    measured: dict[str, Measured] = defaultdict(Measured)
    cpu: dict[str, float] = defaultdict(float)

    def run(name: str, visits: Iterator[Visit], span: float) -> None:
        before = cpu_seconds(server)
        drive(server.url, clients, span, partial(next, visits), measured[name])
        cpu[name] += cpu_seconds(server) - before

    unmeasured = Measured()
    drive(server.url, clients, 2, loads[WHOLE], unmeasured)
    for name, load in [*loads.items()] * ROUNDS:
        run(name, made_ahead(load, seconds / ROUNDS), seconds / ROUNDS)
    visits = made_ahead(loads["Casting, by link"], 2 * seconds)
    with busy_worker(server, owner):
        run(BUSY, visits, 2 * seconds)
    acknowledged = unmeasured.visits + sum(load.visits for name, load in measured.items() if name != BARE)
    assert by_link.ballots.count() + by_code.ballots.count() == acknowledged
    return measured, cpu


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=12, help="of each kind of load")
    parser.add_argument("--clients", type=int, default=64)
    options = parser.parse_args()
    with scratch_site(DJANGO_SETTINGS_MODULE="benchmarks.bare_view", COLLECTIVE_PROXIES="1") as server:
        measured, cpu = measure(server, options.clients, options.seconds)
    database = "PostgreSQL" if os.environ.get("TEST_DATABASE_URL") else "SQLite"
    print(
        f"| {database} | Per second | Share of bare | Median | 99th percentile | Web CPU for one | Errors |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    missed = []
    for name, load in measured.items():
        share, tail = load.rate / measured[BARE].rate, load.milliseconds(0.99)
        print(
            f"| {name} | {load.rate:,.0f} | {share:.2f} | {load.milliseconds(0.5):,.0f} ms | {tail:,.0f} ms "
            f"| {1000 * cpu[name] / load.visits:.1f} ms | {load.errors} |"
        )
        is_slow = share < 0.2 if name == WHOLE else share < 0.4 or load.rate < 200 or tail >= 1000
        if load.errors or (is_slow and name != BARE):
            missed.append(name)
    print(f"\nMissed a target: {'; '.join(missed)}." if missed else "\nEvery target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
