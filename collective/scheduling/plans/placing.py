"""Each job in turn takes the earliest slot that is still free. Plain Python, on job indices."""

from bisect import bisect_right, insort
from collections.abc import Iterable
from copy import copy
from enum import StrEnum
from typing import Self

import numpy as np

from collective.scheduling.plans.arrays import NOT_FIXED, Limits


class Wait(StrEnum):
    """The limit that was the last to push a job's start back."""

    FIXED = "fixed"
    EARLIEST = "earliest"
    PREREQUISITE = "prerequisite"
    BUDGET = "budget"
    CREW = "crew"
    BREAK = "break"


class Placing:
    """A schedule in the making, which begins with the fixed jobs. The funds must cover all prices."""

    def __init__(self, limits: Limits) -> None:
        self._crews = limits.crews
        self._durations: list[int] = limits.durations.tolist()
        self._earliest: list[int] = limits.earliest.tolist()
        self._prices: list[int] = limits.prices.tolist()
        self._whole: list[bool] = limits.whole.tolist()
        self._breaks: list[int] = limits.breaks.tolist()
        self._paydays: list[int] = limits.paydays.tolist()
        self._needs = [np.flatnonzero(column).tolist() for column in limits.precedes.T]
        self._unspent: list[int] = limits.funds.tolist()
        self._rising_starts: list[int] = []
        self._rising_ends: list[int] = []
        self.ends = [0] * len(self._durations)  # 0 until the job is placed
        for job, start in enumerate(limits.fixed.tolist()):
            if start != NOT_FIXED:
                self.put(job, start)

    def copy(self) -> Self:
        other = copy(self)
        other.ends, other._unspent = self.ends[:], self._unspent[:]
        other._rising_starts, other._rising_ends = self._rising_starts[:], self._rising_ends[:]
        return other

    def first_slot(self, job: int, start: int = 0) -> tuple[int, Wait | None]:
        """The earliest start from this time on, and why it is no earlier."""
        wait = None
        if self._earliest[job] > start:
            start, wait = self._earliest[job], Wait.EARLIEST
        for needed in self._needs[job]:
            if self.ends[needed] > start:
                start, wait = self.ends[needed], Wait.PREREQUISITE
        if price := self._prices[job]:
            payday = len(self._unspent) - 1
            while payday and self._unspent[payday - 1] >= price:
                payday -= 1
            if self._paydays[payday] > start:
                start, wait = self._paydays[payday], Wait.BUDGET
        duration, starts, ends = self._durations[job], self._rising_starts, self._rising_ends
        while True:
            # Every crew is busy from the (i + crews)-th start to the (i + 1)-th end, if that comes later.
            for first in range(bisect_right(ends, start), len(ends) - self._crews + 1):
                full = starts[first + self._crews - 1]
                if full >= start + duration:
                    break
                if full < ends[first]:
                    start, wait = ends[first], Wait.CREW
            pause = self._breaks[bisect_right(self._breaks, start)]
            if not self._whole[job] or start + duration <= pause:
                return start, wait
            start, wait = pause, Wait.BREAK

    def put(self, job: int, start: int) -> None:
        self.ends[job] = start + self._durations[job]
        insort(self._rising_starts, start)
        insort(self._rising_ends, self.ends[job])
        if price := self._prices[job]:
            for payday in range(bisect_right(self._paydays, start) - 1, len(self._paydays)):
                self._unspent[payday] -= price

    def ends_of(self, order: Iterable[int]) -> np.ndarray:
        """When each job would end if those in `order` that are not yet placed came next."""
        placing = self.copy()
        for job in order:
            if not placing.ends[job]:
                placing.put(job, placing.first_slot(job)[0])
        return np.array(placing.ends, np.int64)
