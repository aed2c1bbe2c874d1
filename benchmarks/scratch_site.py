"""A throwaway installation for benchmarks: on SQLite, or on the PostgreSQL server in TEST_DATABASE_URL."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import django
import numpy as np
from numpy.typing import NDArray

from tests.operations.servers import Process, environment_for, scratch_database


@contextmanager
def scratch_site(**settings: str) -> Iterator[Process]:
    """Runs `collective serve`, and sets Django up in this process on the same database."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        settings["DATABASE_URL"] = stack.enter_context(scratch_database(folder))
        settings.setdefault("DJANGO_SETTINGS_MODULE", "collective.settings")
        # Gurobi's licence forbids publishing its timings, and every count ends with the model's check.
        settings["COLLECTIVE_SOLVER"] = "pulp"
        # Compiling happens once in an installation's life, so it is kept out of the figures.
        from collective.scheduling.solving import warm_up

        warm_up()
        server = Process(folder, "serve", "--port", 0, **settings)
        stack.callback(server.kill)
        server.ready()
        environment = environment_for(folder, **settings)
        os.environ.clear()
        os.environ.update(environment)
        django.setup()
        yield server


def orders(voters: int, jobs: int, seed: int) -> NDArray[np.uint8]:
    """Places, as [voter, job], of voters in three camps who each stray far from their camp's order."""
    chance = np.random.default_rng(seed)
    camps = chance.random((3, jobs), dtype=np.float32)
    wishes = camps[chance.integers(3, size=voters)] + chance.random((voters, jobs), dtype=np.float32)
    return (wishes.argsort(axis=1).argsort(axis=1) + 1).astype(np.uint8)


def jobs_of(count: int) -> dict[str, int]:
    durations = np.random.default_rng(count).integers(1, 30, count).tolist()
    return {f"Phase {number}": duration for number, duration in enumerate(durations, 1)}


def as_csv(places: NDArray[np.uint8]) -> bytes:
    rows = [list(jobs_of(places.shape[1])), *places.tolist()]
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()
