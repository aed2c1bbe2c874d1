"""The worker: it sweeps, and gives each queued task a process of its own.

So a long or crashing task holds up nothing else, yields the processor to voters, and returns its memory.
"""

import logging
import os
import time
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from django.db import close_old_connections
from django.utils.module_loading import autodiscover_modules
from huey.api import Task
from huey.contrib.djhuey import HUEY

from collective.background import run_sweeps
from collective.operations import health, processes

logger = logging.getLogger(__name__)

SWEEP_SECONDS = 2
POLL_SECONDS = 0.2
MOST_TASKS = 12  # each may hold two connections to the database


@dataclass(frozen=True)
class Pace:
    at_once: int  # tasks of one function
    niceness: int


USUAL = Pace(at_once=4, niceness=10)
LEISURELY = Pace(at_once=1, niceness=19)  # for a task with a negative priority


class Lanes:
    """Tasks by function and arguments. Sweeps repeat themselves, so a task equal to one here is dropped."""

    def __init__(self) -> None:
        self.waiting: dict[tuple[str, str], Task] = {}
        self.running: dict[tuple[str, str], BaseProcess] = {}

    def add(self, task: Task) -> None:
        key = (f"{task.__module__}.{task.name}", repr(task.data))
        if key not in self.running:
            self.waiting.setdefault(key, task)

    def start_what_fits(self) -> None:
        for key, task in sorted(self.waiting.items(), key=lambda item: -(item[1].priority or 0)):
            pace = LEISURELY if (task.priority or 0) < 0 else USUAL
            in_lane = sum(lane == key[0] for lane, _arguments in self.running)
            if in_lane < pace.at_once and (len(self.running) < MOST_TASKS or not in_lane):
                del self.waiting[key]
                self.running[key] = processes.fork(task.name, partial(_perform, task, pace))

    def clear_finished(self) -> None:
        for key, child in list(self.running.items()):
            if child.exitcode is not None:
                if child.exitcode < 0:
                    logger.error("%s was killed by signal %s", child.name, -child.exitcode)
                self.running.pop(key).close()


def work() -> None:
    """Runs until told to stop. Unfinished tasks are then dropped, and taken up when their leases end."""
    stopping = processes.catch_stop_signals()
    autodiscover_modules("tasks")
    lanes, next_sweep = Lanes(), 0.0
    lanes.running["warm-up", ""] = processes.fork("warm-up", _warm_up)
    try:
        while not stopping():
            pause = POLL_SECONDS
            try:
                if time.monotonic() >= next_sweep:
                    next_sweep = time.monotonic() + SWEEP_SECONDS
                    _sweep()
                lanes.clear_finished()
                while task := HUEY.dequeue():
                    lanes.add(task)
                lanes.start_what_fits()
            except Exception:
                logger.exception("The worker is held up, and will try again")
                pause = SWEEP_SECONDS
            wait([child.sentinel for child in lanes.running.values() if child.is_alive()], pause)
    finally:
        processes.stop(lanes.running.values(), patience=2)


def _sweep() -> None:
    close_old_connections()
    health.beat()
    run_sweeps()


def _perform(task: Task, pace: Pace) -> None:
    os.nice(pace.niceness)
    task.execute()


def _warm_up() -> None:
    os.nice(LEISURELY.niceness)
    from collective.scheduling.solving import warm_up

    warm_up()
