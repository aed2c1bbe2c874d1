"""A line in the log for each task that does not finish. Huey names a task only by a random id, if at all."""

import ctypes
import logging
import time
from multiprocessing.sharedctypes import RawArray, RawValue
from typing import Any
from uuid import UUID

from huey import Huey, signals

logger = logging.getLogger(__name__)

_GRACE = 60  # seconds past its time limit, for a task to notice
_ENDINGS = {
    signals.SIGNAL_ERROR: "failed",
    signals.SIGNAL_INTERRUPTED: "was interrupted",
    signals.SIGNAL_TIMEOUT: "ran out of time after {task.timeout} seconds",
}


class TaskWatch:
    """What one worker process is doing, in memory that its consumer can still read when it is dead."""

    def __init__(self) -> None:
        self._task: Any = RawArray(ctypes.c_char, 200)
        self._deadline: Any = RawValue(ctypes.c_double, 0)

    def follow(self, queue: Huey) -> None:
        """Call it in the worker's process."""
        queue.signal(signals.SIGNAL_EXECUTING)(self._begin)
        queue.signal(*_ENDINGS, signals.SIGNAL_COMPLETE)(self._end)

    def is_stuck(self) -> bool:
        """Huey's time limit is a signal, which a solver's compiled code does not heed."""
        return 0 < self._deadline.value < time.monotonic()

    def report_ended(self, status: int) -> None:
        if self.is_stuck():
            self._report(logging.ERROR, "ran out of time, and its process was killed")
        elif status < 0:
            self._report(logging.ERROR, f"was killed by signal {-status}")
        else:
            self._report(logging.ERROR, f"ended its process with status {status}")

    def report_dropped(self) -> None:
        self._report(logging.WARNING, "was dropped, because its worker stopped")

    def _begin(self, signal: str, task: Any) -> None:
        # Tasks take the ids of rows. Anything else might be a secret.
        ids = ", ".join(str(one) if isinstance(one, int | UUID) else "…" for one in task.args)
        self._task.value = f"{task.name}({ids})".encode()[: len(self._task)]
        self._deadline.value = time.monotonic() + task.timeout + _GRACE

    def _end(self, signal: str, task: Any, error: Exception | None = None) -> None:
        if ending := _ENDINGS.get(signal):
            is_last = not task.retries and signal != signals.SIGNAL_INTERRUPTED
            self._report(logging.ERROR, ending.format(task=task) + " on its last attempt" * is_last)
        self._task.value, self._deadline.value = b"", 0

    def _report(self, level: int, what: str) -> None:
        if task := self._task.value.decode(errors="ignore"):
            logger.log(level, "The task %s %s", task, what)
