"""Huey's queues. Each has workers of its own, so that a slow kind of work holds up no other kind."""

import logging
import time
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.db import close_old_connections
from django.db.models import QuerySet
from huey import Huey
from huey.registry import Registry
from huey.utils import load_class

from collective.background.leases import LEASE, MAX_ATTEMPTS

logger = logging.getLogger(__name__)

_sweeps: list[Callable[[], object]] = []


class _ByBareName(Registry):
    """A task that waits across an upgrade is found again, wherever its function has moved."""

    def task_to_string(self, task_class: type) -> str:
        return task_class.__name__

    def string_to_task(self, task_str: str) -> Any:
        # Up to release 1.1.1 the name began with the module's.
        return super().string_to_task(task_str.rpartition(".")[2])


class Queue(Huey):
    def __init__(self, name: str, workers: int, niceness: int, timeout: int, max_tasks: int) -> None:
        """A worker's process is replaced after `max_tasks`, which returns its memory."""
        storage = settings.QUEUE_STORAGE
        super().__init__(
            name, results=False, **storage | {"storage_class": load_class(storage["storage_class"])}
        )
        self._registry = _ByBareName()
        self.workers, self.niceness, self.timeout, self.max_tasks = workers, niceness, timeout, max_tasks
        self.pre_execute("check the connection")(lambda task: close_old_connections())

    def task(self, due: Callable[[], QuerySet[Any]] | None = None, **options: Any) -> Any:
        """`due` finds the rows that wait for the task. Every sweep queues it with the id of each."""
        # A retry must wait for the lease of the attempt that failed.
        retrying = {"retries": MAX_ATTEMPTS - 1, "retry_delay": LEASE.seconds + 1}
        register = super().task(timeout=self.timeout, **retrying, **options)

        def decorate(function: Callable[..., None]) -> Any:
            task = register(function)
            if due:
                sweep(wraps(function)(lambda: [task(pk) for pk in due().values_list("pk", flat=True)]))
            return task

        return decorate

    def enqueue(self, task: Any) -> None:
        """Never fails. Sweeps repeat themselves, so a task that is already waiting is not added again."""
        # The second attempt has a new connection, in case the database restarted since the last task.
        for _attempt in range(2):
            try:
                if not any((task.name, task.data) == (other.name, other.data) for other in self.pending()):
                    super().enqueue(task)
            except Exception as error:
                self.storage.close()
                cause = error
            else:
                return
        logger.warning("%s could not be queued, so a sweep will find it", task.name, exc_info=cause)

    def dequeue(self) -> Any:
        try:
            return super().dequeue()
        except Exception:
            # Huey logs the error and asks again at once.
            self.storage.close()
            time.sleep(2)
            raise


clock = Queue("clock", workers=1, niceness=0, timeout=120, max_tasks=10_000)
mail = Queue("mail", workers=2, niceness=10, timeout=600, max_tasks=100)
# What someone is waiting for, and what can wait.
urgent = Queue("urgent", workers=3, niceness=10, timeout=900, max_tasks=1)
deferred = Queue("deferred", workers=2, niceness=19, timeout=1800, max_tasks=1)
QUEUES = (clock, mail, urgent, deferred)


def sweep(function: Callable[[], object]) -> Callable[[], object]:
    """Has this quick function run every few seconds, to find unfinished rows. Use it in a `tasks` module."""
    _sweeps.append(function)
    return function


@clock.periodic_task(lambda now: True, timeout=clock.timeout)
def run_sweeps() -> None:
    for function in _sweeps:
        try:
            function()
        except Exception:
            logger.exception("%s failed, and will run again", function.__name__)
            close_old_connections()
