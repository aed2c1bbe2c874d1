"""The due dates of many ballots under a plan. It is `Placing`, done for all of them at once in NumPy.

Arrays have a column for each ballot, so that every operation runs along a row.
"""

from collections.abc import Iterator

import numpy as np

from collective.scheduling.plans.arrays import NEVER, NOT_FIXED, Limits

_DONE = 2**20  # added to the sorting key of a job that is placed, or that waits for a prerequisite


def due_dates(places: np.ndarray, limits: Limits) -> np.ndarray:
    """[ballot, job]: the latest end in the job's group, or for a fixed job its own."""
    ballots, jobs = places.shape
    columns, sheets = np.arange(ballots), _Sheets(limits, ballots)
    group_ends = np.zeros((jobs + 1, ballots), np.int32)
    for job in turns(places, limits):
        cells = places[columns, job].astype(np.intp) * ballots + columns
        ends = sheets.put(job, sheets.first_slots(job))
        group_ends.ravel()[cells] = np.maximum(group_ends.ravel()[cells], ends)
    dues = np.take_along_axis(group_ends.T, places, axis=1)
    fixed = limits.fixed != NOT_FIXED
    dues[:, fixed] = (limits.fixed + limits.durations)[fixed]
    return dues


def turns(places: np.ndarray, limits: Limits) -> Iterator[np.ndarray]:
    """The job that each ballot places first, then second, and so on. Fixed jobs have no turn."""
    free = np.flatnonzero(limits.fixed == NOT_FIXED)
    groups, precedes = np.ascontiguousarray(places.T[free]), limits.precedes[np.ix_(free, free)]
    keys = groups.astype(np.int32) << 8 | np.arange(len(free), dtype=np.int32)[:, None]
    if not precedes.any():
        yield from free[np.sort(keys, axis=0) & 255]
        return
    columns, dependent = np.arange(len(places)), np.flatnonzero(precedes.any(axis=0))
    for job in dependent:
        keys[job] += _DONE * (groups[precedes[:, job]] == groups[job]).sum(axis=0, dtype=np.int32)
    needs, their_groups = np.ascontiguousarray(precedes.T[dependent]), groups[dependent]
    for _turn in free:
        chosen = keys.min(axis=0) & 255
        yield free[chosen]
        keys[chosen, columns] += _DONE
        freed = needs.take(chosen, axis=1) & (their_groups == groups[chosen, columns])
        keys[dependent] -= freed * np.int32(_DONE)


class _Sheets:
    def __init__(self, limits: Limits, ballots: int) -> None:
        self._limits, self._columns, self._placed = limits, np.arange(ballots), 0
        self._durations = limits.durations.astype(np.int32)
        self._ready = np.repeat(limits.earliest.astype(np.int32)[:, None], ballots, axis=1)
        self._dependent = np.flatnonzero(limits.precedes.any(axis=0))
        self._needs = np.ascontiguousarray(limits.precedes.T[self._dependent])
        self._unspent = np.repeat(limits.funds[:-1, None], ballots, axis=1)
        # Each column rises, from a row of zeros.
        self._starts, self._ends = np.full((2, len(limits.durations) + 1, ballots), NEVER, np.int32)
        self._starts[0] = self._ends[0] = 0
        # [job, k]: the first break from the k-th on that is followed by room for the job.
        roomy = np.diff(limits.breaks) >= limits.durations[:, None]
        self._resumes = np.minimum.accumulate(np.where(roomy, limits.breaks[:-1], NEVER)[:, ::-1], axis=1)[
            :, ::-1
        ]
        for job in np.flatnonzero(limits.fixed != NOT_FIXED):
            self.put(np.full(ballots, job), np.full(ballots, limits.fixed[job], np.int32))

    def first_slots(self, job: np.ndarray) -> np.ndarray:
        limits, durations = self._limits, self._durations[job]
        start = self._ready[job, self._columns]
        if len(self._unspent):
            short = self._unspent < limits.prices[job]
            paid = (short * limits.paydays[1:, None].astype(np.int32)).max(axis=0)
            np.maximum(start, paid, out=start)
        self._skip_breaks(job, start, self._columns)
        ends = self._ends[1 : max(1, self._placed - limits.crews + 2)]
        fulls = self._starts[limits.crews : limits.crews + len(ends)]
        blocked = (fulls < ends) * ends
        for full, end in zip(fulls - durations, blocked, strict=True):
            if self._resumes.size:
                pushed = np.flatnonzero((full < start) & (end > start))
                start[pushed] = end[pushed]
                self._skip_breaks(job, start, pushed)
            else:
                np.maximum(start, end * (full < start), out=start)
        return start

    def _skip_breaks(self, job: np.ndarray, start: np.ndarray, columns: np.ndarray) -> None:
        if self._resumes.size and len(columns):
            limits, jobs, starts = self._limits, job[columns], start[columns]
            upcoming = np.searchsorted(limits.breaks, starts, side="right")
            crosses = limits.whole[jobs] & (starts + limits.durations[jobs] > limits.breaks[upcoming])
            start[columns[crosses]] = self._resumes[jobs[crosses], upcoming[crosses]]

    def put(self, job: np.ndarray, start: np.ndarray) -> np.ndarray:
        end = start + self._durations[job]
        self._placed += 1
        for rising, time in ((self._starts, start), (self._ends, end)):
            rows = rising[1 : self._placed + 1]
            np.minimum(np.maximum(rising[: self._placed], time), rows, out=rows)
        if len(self._dependent):
            waits = self._needs.take(job, axis=1) * end
            self._ready[self._dependent] = np.maximum(self._ready[self._dependent], waits)
        if len(self._unspent):
            self._unspent -= (start < self._limits.paydays[1:, None]) * self._limits.prices[job]
        return end
