"""Child processes that never outlive their parent."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable
from multiprocessing.process import BaseProcess

from django.db import connections

from collective.background.queues import QUEUES
from collective.errors import InputError
from collective.operations.logs import refusal_for

logger = logging.getLogger(__name__)


def fork(name: str, function: Callable[[], object]) -> BaseProcess:
    # A connection that two processes share is corrupted by both.
    connections.close_all()
    for queue in QUEUES:
        queue.storage.close()
    child = multiprocessing.get_context("fork").Process(name=name, target=_run, args=(function,))
    child.start()
    return child


def stop(children: Iterable[BaseProcess], patience: float) -> None:
    children = list(children)
    for child in children:
        child.terminate()
    deadline = time.monotonic() + patience
    for child in children:
        child.join(max(deadline - time.monotonic(), 0))
        child.kill()
        child.join()


def catch_stop_signals() -> Callable[[], bool]:
    """Returns a function that says whether Ctrl-C or SIGTERM has come."""
    caught: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _frame: caught.append(number))
    return lambda: bool(caught)


def exit_with_parent(last_words: Callable[[], None] | None = None) -> None:
    # Noted before the fork. By now the parent may be dead, and the system would name another.
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        while os.getppid() == parent.pid:
            time.sleep(0.25)
        if last_words:
            last_words()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _run(function: Callable[[], object]) -> None:
    # Ctrl-C reaches every process of the terminal, but the parent decides who stops first.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    exit_with_parent()
    try:
        function()
    except InputError as error:
        sys.exit(f"collective: {error}")
    except Exception as error:
        if refusal := refusal_for(error):
            sys.exit(f"collective: {refusal}")
        logger.exception("%s failed", multiprocessing.current_process().name)
        sys.exit(1)
    finally:
        connections.close_all()
