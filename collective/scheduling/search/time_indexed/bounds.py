"""The incumbent, the upper and lower bounds on the optimum, and whether to go on."""

import math
import time

import numpy as np

from collective.scheduling.search.time_indexed.local_search import descend, iterated_local_search, repair
from collective.scheduling.search.time_indexed.problem import Problem

_MOVES_PER_KICK = 4
_KICKS_PER_BATCH = 25


class Finished(Exception):
    """The incumbent is proven optimal, nothing is left below the cutoff, or time is up."""


class Bounds:
    def __init__(self, problem: Problem, deadline: float) -> None:
        self._problem = problem
        self._arrays = (problem.durations, problem.table, problem.precedes)
        self._deadline = deadline
        self._random = np.random.default_rng(0)
        self.incumbent = np.arange(problem.size, dtype=np.int64)
        repair(self.incumbent, problem.precedes)
        self.upper: int = descend(self.incumbent, *self._arrays)
        self.lower = 0
        self._trial_cutoff = self.upper

    @property
    def cutoff(self) -> int:
        """The relaxations need hold only the schedules that cost this much or less."""
        return min(self.upper - 1, self._trial_cutoff)

    def halve_gap(self) -> None:
        """Give up the upper half of the gap, to save memory. The lower half can still be searched."""
        self._trial_cutoff = (self.lower + self.cutoff - 1) // 2
        self.check()

    def check(self) -> None:
        if self.lower > self.cutoff or time.monotonic() >= self._deadline:
            raise Finished

    def raise_lower(self, bound: float) -> None:
        """The relaxations hold only schedules within the cutoff, so optimum ≥ min(bound, cutoff + 1)."""
        self.lower = max(self.lower, self.cutoff + 1 if bound > self.cutoff else math.ceil(bound))
        self.check()

    def offer(self, jobs: np.ndarray) -> None:
        """Repair a sequence that may repeat or lack jobs, improve it, and keep it if it is the best."""
        problem = self._problem
        ends = problem.ends(self.incumbent)
        ends[jobs] = problem.durations[jobs].cumsum()
        order = np.argsort(2 * ends - problem.durations, kind="stable")
        repair(order, problem.precedes)
        cost = descend(order, *self._arrays)
        if cost <= self.upper:
            self.incumbent, self.upper = order, cost

    def improve_incumbent(self, batches: int) -> None:
        for _ in range(batches):
            kicks = self._random.integers(self._problem.size, size=(_KICKS_PER_BATCH, _MOVES_PER_KICK, 2))
            iterated_local_search(self.incumbent, kicks, *self._arrays)
            self.upper = self._problem.cost(self.incumbent)
            self.check()
