"""The due dates of many ballots under a plan. It is `Placing`, done for all of them at once in NumPy.

`Placing` itself will not do: a page needs thousands of ballots, and may not load Numba to compile it.
Arrays have a column for each ballot, so that every operation runs along a row.
"""

from collections.abc import Iterator

import numpy as np

from collective.scheduling.plans.arrays import NEVER, NOT_FIXED, PlanArrays

_DONE = 2**20  # added to the sorting key of a job that is placed, or that waits for a prerequisite


def due_dates(places: np.ndarray, arrays: PlanArrays) -> np.ndarray:
    """[ballot, job]: the latest end in the job's group, or for a fixed job its own."""
    ballots, jobs = places.shape
    columns, placings = np.arange(ballots), _Placings(arrays, ballots)
    group_ends = np.zeros((jobs + 1, ballots), np.int32)
    for job in turns(places, arrays):
        cells = places[columns, job].astype(np.intp) * ballots + columns
        ends = placings.put(job, placings.first_slots(job))
        group_ends.ravel()[cells] = np.maximum(group_ends.ravel()[cells], ends)
    dues = np.take_along_axis(group_ends.T, places, axis=1)
    fixed = arrays.fixed != NOT_FIXED
    dues[:, fixed] = (arrays.fixed + arrays.durations)[fixed]
    return dues


def turns(places: np.ndarray, arrays: PlanArrays) -> Iterator[np.ndarray]:
    """The job that each ballot places first, then second, and so on. Fixed jobs have no turn."""
    free = np.flatnonzero(arrays.fixed == NOT_FIXED)
    groups, precedes = np.ascontiguousarray(places.T[free]), arrays.precedes[np.ix_(free, free)]
    keys = groups.astype(np.int32) << 8 | np.arange(len(free), dtype=np.int32)[:, None]
    if not precedes.any():
        yield from free[np.sort(keys, axis=0) & 255]
        return
    columns, dependent = np.arange(len(places)), np.flatnonzero(precedes.any(axis=0))
    for job in dependent:
        keys[job] += _DONE * (groups[precedes[:, job]] == groups[job]).sum(axis=0, dtype=np.int32)
    predecessors, their_groups = np.ascontiguousarray(precedes.T[dependent]), groups[dependent]
    for _turn in free:
        chosen = keys.min(axis=0) & 255
        yield free[chosen]
        keys[chosen, columns] += _DONE
        freed = predecessors.take(chosen, axis=1) & (their_groups == groups[chosen, columns])
        keys[dependent] -= freed * np.int32(_DONE)


class _Placings:
    def __init__(self, arrays: PlanArrays, ballots: int) -> None:
        self._arrays, self._columns, self._placed = arrays, np.arange(ballots), 0
        self._durations = arrays.durations.astype(np.int32)
        self._ready = np.repeat(arrays.releases.astype(np.int32)[:, None], ballots, axis=1)
        self._dependent = np.flatnonzero(arrays.precedes.any(axis=0))
        self._predecessors = np.ascontiguousarray(arrays.precedes.T[self._dependent])
        self._unspent = np.repeat(arrays.funds[:-1, None], ballots, axis=1)
        # For each resource: [start or end, k, ballot] of its uses, rising from a row of zeros.
        self._uses = [np.full((2, total + 1, ballots), NEVER, np.int32) for total in arrays.demands.sum(0)]
        for uses in self._uses:
            uses[:, 0] = 0
        self._most = arrays.demands.max(axis=0).tolist()
        # Each resource and amount, with 0 for the jobs that take at least that and NEVER for the others.
        self._claims = [
            (resource, amount, (arrays.demands[:, resource] < amount) * np.int32(NEVER))
            for resource, most in enumerate(self._most)
            for amount in range(1, most + 1)
        ]
        # [job, k]: the first break from the k-th on that is followed by room for the job.
        roomy = np.diff(arrays.breaks) >= arrays.durations[:, None]
        resumes = np.where(roomy, arrays.breaks[:-1], NEVER)
        self._resumes = np.minimum.accumulate(resumes[:, ::-1], axis=1)[:, ::-1]
        for job in np.flatnonzero(arrays.fixed != NOT_FIXED):
            self.put(np.full(ballots, job), np.full(ballots, arrays.fixed[job], np.int32))

    def first_slots(self, job: np.ndarray) -> np.ndarray:
        arrays, start = self._arrays, self._ready[job, self._columns]
        if len(self._unspent):
            short = self._unspent < arrays.prices[job]
            paid = (short * arrays.paydays[1:, None].astype(np.int32)).max(axis=0)
            np.maximum(start, paid, out=start)
        self._skip_breaks(job, start, self._columns)
        while True:
            tried = start.copy()
            for resource, amount, exempt in self._claims:
                starts, ends = self._uses[resource][:, 1 : self._placed * self._most[resource] + 1]
                fulls = starts[arrays.capacities[resource] - amount :]
                self._skip_busy(job, start, fulls, ends[: len(fulls)], (self._durations - exempt)[job])
            if len(self._claims) == 1 or (start == tried).all():
                return start

    def _skip_busy(
        self, job: np.ndarray, start: np.ndarray, fulls: np.ndarray, ends: np.ndarray, lengths: np.ndarray
    ) -> None:
        for full, end in zip(fulls - lengths, (fulls < ends) * ends, strict=True):
            if self._resumes.size:
                pushed = np.flatnonzero((full < start) & (end > start))
                start[pushed] = end[pushed]
                self._skip_breaks(job, start, pushed)
            else:
                np.maximum(start, end * (full < start), out=start)

    def _skip_breaks(self, job: np.ndarray, start: np.ndarray, columns: np.ndarray) -> None:
        if self._resumes.size and len(columns):
            arrays, jobs, starts = self._arrays, job[columns], start[columns]
            upcoming = np.searchsorted(arrays.breaks, starts, side="right")
            crosses = arrays.whole[jobs] & (starts + arrays.durations[jobs] > arrays.breaks[upcoming])
            start[columns[crosses]] = self._resumes[jobs[crosses], upcoming[crosses]]

    def put(self, job: np.ndarray, start: np.ndarray) -> np.ndarray:
        """Gives the ends. A job that is left out starts at NEVER, where it takes nothing."""
        arrays, end = self._arrays, start + self._durations[job]
        times = np.array((start, end))
        if arrays.end < NEVER:
            left_out = (end > arrays.end) & (arrays.fixed[job] == NOT_FIXED)
            times[:, left_out], end[left_out] = NEVER, arrays.left_out
        self._placed += 1
        for resource, _amount, exempt in self._claims:
            uses = self._uses[resource][:, : self._placed * self._most[resource] + 1]
            for rising, time in zip(uses, np.maximum(times, exempt[job]), strict=True):
                np.minimum(np.maximum(rising[:-1], time), rising[1:], out=rising[1:])
        if len(self._dependent):
            waits = self._predecessors.take(job, axis=1) * end
            self._ready[self._dependent] = np.maximum(self._ready[self._dependent], waits)
        if len(self._unspent):
            self._unspent -= (times[0] < arrays.paydays[1:, None]) * arrays.prices[job]
        return end
