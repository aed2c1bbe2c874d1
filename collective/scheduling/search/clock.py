"""The time limit. Compiling is not charged to it, or a first, easy solve would come back unproven."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Clock:
    def __init__(self, seconds: float) -> None:
        self.deadline = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def expired(self) -> bool:
        return self.left <= 0

    @contextmanager
    def paused(self) -> Iterator[None]:
        started = time.monotonic()
        yield
        self.deadline += time.monotonic() - started

    @contextmanager
    def share(self, part: float) -> Iterator[None]:
        """Allow only this part of the time that is left."""
        kept = max(0, self.left) * (1 - part)
        self.deadline -= kept
        try:
            yield
        finally:
            self.deadline += kept

    def run(self, kernel: Any, *arguments: Any) -> Any:
        """Call a Numba function, free of charge if the call had to compile it."""
        compiled, started = len(kernel.overloads), time.monotonic()
        result = kernel(*arguments)
        if len(kernel.overloads) > compiled:
            self.deadline += time.monotonic() - started
        return result
