"""The serial schedule generation scheme: each job in turn takes the earliest slot that is still free.

Plain Python, on job indices. `wishes` and `static/js/placing.js` must follow it step for step.
"""

from bisect import bisect_right, insort
from collections.abc import Iterable
from copy import copy
from enum import StrEnum
from typing import Self

import numpy as np

from collective.scheduling.plans.arrays import CREWS, NOT_FIXED, PlanArrays


class Wait(StrEnum):
    """The limit that was the last to push a job's start back."""

    FIXED = "fixed"
    EARLIEST = "earliest"
    PREREQUISITE = "prerequisite"
    BUDGET = "budget"
    CREW = "crew"  # or any other resource
    BREAK = "break"


class Placing:
    """A partial schedule, which begins with the fixed jobs. The funds must cover all prices.

    A job that is left out has the end that its costs and wishes count, which pushes its successors out too.
    """

    def __init__(self, arrays: PlanArrays) -> None:
        self._durations: list[int] = arrays.durations.tolist()
        self._releases, self._prices = arrays.releases.tolist(), arrays.prices.tolist()
        self._whole, self._breaks = (arrays.whole & (len(arrays.breaks) > 1)).tolist(), arrays.breaks.tolist()
        self._paydays, self._unspent = arrays.paydays.tolist(), arrays.funds.tolist()
        self._end, self._left_out = arrays.end, arrays.left_out
        self._predecessors = [column.nonzero()[0].tolist() for column in arrays.precedes.T]
        # For each job: a resource for each unit that it takes, and how many of that it leaves to others.
        self._units: list[list[tuple[int, int]]] = [[] for _ in self._durations]
        for resource, capacity in enumerate(arrays.capacities.tolist()):
            for units, demand in zip(self._units, arrays.demands[:, resource].tolist(), strict=True):
                units += [(resource, capacity - demand)] * demand
        # For each resource: the starts and the ends of its uses, each rising, once for each unit.
        self._uses: list[tuple[list[int], list[int]]] = [([], []) for _ in arrays.capacities]
        self.ends = [0] * len(self._durations)  # 0 until the job is placed
        for job in np.flatnonzero(arrays.fixed != NOT_FIXED).tolist():
            self.put(job, int(arrays.fixed[job]))

    def copy(self) -> Self:
        other = copy(self)
        other.ends, other._unspent = self.ends[:], self._unspent[:]
        other._uses = [(starts[:], ends[:]) for starts, ends in self._uses]
        return other

    def first_slot(self, job: int, start: int = 0) -> tuple[int, Wait | None, int]:
        """The earliest start from this time on, why it is no earlier, and the last resource that was busy."""
        wait, busy, duration = None, CREWS, self._durations[job]
        if self._releases[job] > start:
            start, wait = self._releases[job], Wait.EARLIEST
        for predecessor in self._predecessors[job]:
            if self.ends[predecessor] > start:
                start, wait = self.ends[predecessor], Wait.PREREQUISITE
        if price := self._prices[job]:
            payday = len(self._unspent) - 1
            while payday and self._unspent[payday - 1] >= price:
                payday -= 1
            if self._paydays[payday] > start:
                start, wait = self._paydays[payday], Wait.BUDGET
        while True:
            settled = True  # unless a push may have run into a resource that was checked before
            for resource, spare in self._units[job]:
                starts, ends = self._uses[resource]
                # More than `spare` units are busy from starts[i + spare] to ends[i], if that comes later.
                for first in range(bisect_right(ends, start), len(ends) - spare):
                    full = starts[first + spare]
                    if full >= start + duration:
                        break
                    if full < ends[first]:
                        start, wait, busy, settled = ends[first], Wait.CREW, resource, resource == CREWS
            if self._whole[job]:
                pause = self._breaks[bisect_right(self._breaks, start)]
                if start + duration > pause:
                    start, wait, settled = pause, Wait.BREAK, False
            if settled:
                return start, wait, busy

    def put_or_leave_out(self, job: int, start: int) -> None:
        if start + self._durations[job] <= self._end:
            self.put(job, start)
        else:
            self.ends[job] = self._left_out

    def put(self, job: int, start: int) -> None:
        self.ends[job] = end = start + self._durations[job]
        for resource, _spare in self._units[job]:
            starts, ends = self._uses[resource]
            insort(starts, start)
            insort(ends, end)
        if price := self._prices[job]:
            for payday in range(bisect_right(self._paydays, start) - 1, len(self._paydays)):
                self._unspent[payday] -= price

    def ends_of(self, order: Iterable[int]) -> np.ndarray:
        """When each job would end if those in `order` that are not yet placed came next."""
        placing = self.copy()
        for job in order:
            if not placing.ends[job]:
                placing.put_or_leave_out(job, placing.first_slot(job)[0])
        return np.array(placing.ends, np.int64)
