"""Resizing in a process of its own, which gives its memory back, and whose crash takes no request with it."""

import os
import pickle
import resource
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from collective.errors import InputError
from collective.formats.pictures import Resized, TooDemanding, TooManyPixels, Unreadable, resize_picture

MAX_MEMORY = 1250 * 2**20
MAX_SECONDS = 60
# By exit status. Only the caller knows the user's language.
_REFUSALS = {3: Unreadable, 4: TooManyPixels, 5: TooDemanding}


def resize_apart(data: bytes) -> Resized:
    command = [sys.executable, "-P", "-m", __name__]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    try:
        done = subprocess.run(command, input=data, env=environment, capture_output=True, timeout=MAX_SECONDS)
    except subprocess.TimeoutExpired:
        raise TooDemanding from None
    if done.returncode < 0:
        raise TooDemanding if done.returncode == -signal.SIGKILL else Unreadable
    if refusal := _REFUSALS.get(done.returncode):
        raise refusal
    done.check_returncode()
    return pickle.loads(done.stdout)


def _main() -> int:
    _hold_back()
    try:
        sys.stdout.buffer.write(pickle.dumps(resize_picture(sys.stdin.buffer.read())))
    except InputError as error:
        return next(status for status, refusal in _REFUSALS.items() if isinstance(error, refusal))
    return 0


def _hold_back() -> None:
    """Voters come first, for the processor and for memory."""
    os.nice(10)
    with suppress(OSError):
        # Decoders start a thread for each core, and every thread's stack counts towards the limit.
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-2:])
    for kind, most in (
        (resource.RLIMIT_DATA, MAX_MEMORY),
        (resource.RLIMIT_CPU, MAX_SECONDS),
        (resource.RLIMIT_CORE, 0),
    ):
        with suppress(ValueError):  # The operator has set a lower one.
            resource.setrlimit(kind, (most, most))
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


if __name__ == "__main__":
    sys.exit(_main())
