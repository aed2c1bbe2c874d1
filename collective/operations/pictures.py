"""Uploaded pictures are resized one at a time on each machine, because one can take over a gigabyte."""

import fcntl
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.utils.translation import gettext as _

from collective.errors import TooManyAttempts
from collective.formats.picture_process import resize_apart
from collective.formats.pictures import Resized, check_picture_size
from collective.operations import pool

PATIENCE = 50  # seconds. With the resizing itself, less than a proxy waits
_in_line = threading.Semaphore(4)  # in this process, each with its upload in memory


class PicturesBusy(TooManyAttempts):
    wait = 10  # seconds, for Retry-After

    def __init__(self) -> None:
        super().__init__(_("The site is busy with other pictures. Send this one again in a minute."))


def resize_in_turn(data: bytes) -> Resized:
    check_picture_size(len(data))
    if not _in_line.acquire(blocking=False):
        raise PicturesBusy
    try:
        with pool.stepping_aside(), _turn():
            return resize_apart(data)
    finally:
        _in_line.release()


@contextmanager
def _turn() -> Iterator[None]:
    deadline = time.monotonic() + PATIENCE
    # Locking the folder itself needs no room on the disk.
    folder = os.open(settings.DATA_DIR, os.O_RDONLY)
    try:
        while not _lock(folder):
            if time.monotonic() > deadline:
                raise PicturesBusy
            time.sleep(0.05)
        yield
    finally:
        os.close(folder)


def _lock(file: int) -> bool:
    with suppress(BlockingIOError):
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return True
    return False
