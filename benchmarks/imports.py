"""How long ballot files take from upload to count, and how quickly files past a limit are refused.

    python -m benchmarks.imports [--most 1000000]

Each file goes through the site's own actions on a fresh SQLite database, in a process of its own, while
another process casts a ballot every 20 ms.
"""

import argparse
import io
import logging
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import django
import numpy as np
import openpyxl

from collective.errors import InputError
from collective.formats.ballots import read_ballots
from collective.limits import MAX_BALLOTS, MAX_UNPACKED_BYTES, MAX_UPLOAD_BYTES

# Short, so that a million orders stay under the limit of an upload.
JOBS = ["Ash", "Bay", "Dam", "Elm", "Fen", "Gym", "Hub", "Inn", "Oak", "Zoo"]
PROCESSES = multiprocessing.get_context("spawn")


def write_ballots(shape: str, count: int, path: Path) -> None:
    orders = np.random.default_rng(0).random((count, len(JOBS))).argsort(axis=1).tolist()
    if shape == "XLSX, ranks":
        workbook = openpyxl.Workbook(write_only=True)
        sheet = workbook.create_sheet()
        for row in [JOBS, *([rank + 1 for rank in order] for order in orders)]:
            sheet.append(row)
        workbook.save(path)
        return
    numbers = [str(number) for number in range(1, len(JOBS) + 1)]
    heading, start, separator, labels = {
        "CSV, ranks": ("Id," + ",".join(JOBS), "{},", ",", numbers),
        "CSV, places": ("Id," + ",".join(f"Choice {number}" for number in numbers), "{},", ",", JOBS),
        "CSV, one cell": ("Id,Order", "{},", ";", JOBS),
        "PrefLib": (f"# NUMBER ALTERNATIVES: {len(JOBS)}", "1: ", ",", numbers),
    }[shape]
    rows = (start.format(n) + separator.join(labels[job] for job in order) for n, order in enumerate(orders))
    path.write_text("\n".join([heading, *rows]))


def start_site(folder: str) -> None:
    os.environ |= {
        "COLLECTIVE_DATA_DIR": folder,
        "DATABASE_URL": "",
        "COLLECTIVE_BALLOTS_PER_ADDRESS": "99999",
    }
    os.environ["DJANGO_SETTINGS_MODULE"] = "collective.settings"
    django.setup()
    # There is no queue to warn about: this process does the worker's part itself.
    logging.disable(logging.WARNING)


def open_vote(title: str) -> tuple[Any, Any]:
    from django.contrib.auth.models import User

    from ballots.setup import actions as consultations
    from ballots.setup.jobs import actions as jobs
    from ballots.setup.lifecycle import actions as lifecycle

    user = User.objects.create_user(title, is_staff=True)
    consultation = consultations.create_consultation(user, title=title)
    for name in JOBS:
        jobs.add_job(consultation, user, name=name, duration=1)
    lifecycle.open_consultation(consultation, user)
    return consultation, user


def keep_voting(folder: str, started: Any, longest: Any) -> None:
    start_site(folder)
    from ballots import keys
    from ballots.voting.actions import cast_ballot

    consultation, _user = open_vote("Another vote")
    started.set()
    while started.is_set():
        start = time.perf_counter()
        cast_ballot(consultation, keys.new_key(), list(range(1, len(JOBS) + 1)), "127.0.0.1")
        longest.value = max(longest.value, time.perf_counter() - start)
        time.sleep(0.02)


def import_file(path: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        start_site(folder)
        from django.core.management import call_command

        from ballots.imports.actions import count_import, upload_ballots
        from ballots.imports.tasks import read_file

        call_command("migrate", verbosity=0)
        consultation, user = open_vote("Imported")
        started, longest = PROCESSES.Event(), PROCESSES.Value("d")
        voter = PROCESSES.Process(target=keep_voting, args=(folder, started, longest), daemon=True)
        voter.start()
        started.wait()
        start, cpu = time.perf_counter(), time.process_time()
        file = upload_ballots(consultation, user, path.name, path.read_bytes())
        read_file.call_local(file.pk)
        count_import(file, user)
        seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
        started.clear()
        voter.join()
    size = f"{file.voters:,} | {path.stat().st_size / 2**20:.1f} MB"
    return f"{size} | {seconds:.1f} s | {cpu:.1f} s | {peak_megabytes():.0f} MB | {longest.value:.2f} s"


def write_past_limit(kind: str, path: Path) -> None:
    if kind == "Unpacks to over 250 MB":
        packed = io.BytesIO()
        with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
            archive.writestr("xl/workbook.xml", bytes(MAX_UNPACKED_BYTES + 1))
        path.write_bytes(packed.getvalue())
    elif kind == "Over 50 MB":
        path.write_bytes(bytes(MAX_UPLOAD_BYTES + 1))
    elif kind == "Over 1,000,000 rows":
        path.write_bytes(b"Ash,Bay\r\n" + b'"1","2"\r\n' * 2 * MAX_BALLOTS)
    else:
        path.write_text(f"# NUMBER ALTERNATIVES: 2\n# NUMBER VOTERS: {10**12}\n{10**12}: 1,2")


def refuse_file(path: Path) -> str:
    data = path.read_bytes()
    before, start = peak_megabytes(), time.perf_counter()
    with suppress(InputError):
        read_ballots(data)
        raise AssertionError("The file was accepted.")
    return f"{time.perf_counter() - start:.3f} s | {peak_megabytes() - before:.0f} MB"


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def apart(function: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, PROCESSES) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most", type=int, default=MAX_BALLOTS, help="ballots in the larger files")
    most = parser.parse_args().most
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ballots"
        print("| File | Ballots | Size | Time | CPU time | Peak memory | Longest wait of a voter |")
        print("|---|--:|--:|--:|--:|--:|--:|")
        for shape in ("CSV, ranks", "CSV, places", "CSV, one cell", "PrefLib", "XLSX, ranks"):
            for count in (most // 10, most)[: 1 if shape.startswith("XLSX") else 2]:
                apart(write_ballots, shape, count, path)
                print(f"| {shape} | {apart(import_file, path)} |", flush=True)
        print("\n| File past a limit | Refused in | Memory beyond the file |\n|---|--:|--:|")
        for kind in ("Over 50 MB", "Unpacks to over 250 MB", "Over 1,000,000 rows", "Declares 10^12 voters"):
            apart(write_past_limit, kind, path)
            print(f"| {kind} | {apart(refuse_file, path)} |", flush=True)


if __name__ == "__main__":
    main()
