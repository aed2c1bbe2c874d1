"""Starts the site's services, starts again any that dies, and stops them all."""

import logging
import sys
import time
from collections.abc import Callable
from multiprocessing.process import BaseProcess

from collective.operations import processes

logger = logging.getLogger(__name__)

Service = Callable[[], None]


class Supervisor:
    """Any of its waits ends the program on Ctrl-C or SIGTERM."""

    def __init__(self) -> None:
        self._stopping = processes.catch_stop_signals()
        self._children: dict[str, tuple[BaseProcess, Service | None]] = {}

    def run(self, name: str, step: Service) -> None:
        """Ends the program if the step fails. The step has then said why."""
        child = self.start(name, step)
        while child.is_alive():
            self._pause(0.05)
        del self._children[name]
        if child.exitcode:
            sys.exit(1)

    def start(
        self, name: str, service: Service, ready: Callable[[], bool] = lambda: True, restart: bool = True
    ) -> BaseProcess:
        child = processes.fork(name, service)
        self._children[name] = child, service if restart else None
        while not ready():
            self._pause(0.05)
            if not child.is_alive():
                sys.exit(1)
        return child

    def keep_running(self) -> None:
        while True:
            self._pause(0.2)
            for name, (child, service) in self._children.items():
                if not child.is_alive() and service:
                    # Long enough for its own children to go, and to keep a crash at start from spinning.
                    self._pause(1)
                    logger.error("%s stopped with status %s, and is started again", name, child.exitcode)
                    self.start(name, service)

    def close(self) -> None:
        processes.stop([child for child, _service in self._children.values()], patience=8)

    def _pause(self, seconds: float) -> None:
        time.sleep(seconds)
        if self._stopping():
            sys.exit(0)
