"""The Lagrangian: cost + Σ multiplier · violation, which is at most the cost of any feasible schedule.

"Exactly once" has a free multiplier for each job. A prerequisite (a, b) has a non-negative one for each
period of time, for "no more of this period has elapsed when a ends than when b starts".
"""

import math

import numpy as np

from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.time_indexed.bounds import Bounds
from collective.scheduling.search.time_indexed.nodes import NODES, Arrays, Nodes
from collective.scheduling.search.time_indexed.problem import Problem

_MAX_PERIODS = 10
_MAX_LINK_MULTIPLIERS = 3000


class Lagrangian:
    """Turns multipliers into the weights of nodes, and a path into a subgradient."""

    def __init__(self, problem: Problem, bounds: Bounds) -> None:
        self._problem = problem
        self._bounds = bounds
        self._durations = np.append(problem.durations, 0)
        self._firsts, self._seconds = np.nonzero(problem.links)
        links = len(self._firsts)
        self._periods = min(_MAX_PERIODS, _MAX_LINK_MULTIPLIERS // links) if links else 0
        self._periods_per_step = self._periods / (problem.horizon + 1)
        # Time counts from where the pair is likely to meet, so that a missing job upsets few multipliers.
        ends = problem.ends(bounds.incumbent)
        self._origins = self._elapsed((ends[self._firsts] + ends[self._seconds]) // 2)
        self.job_count = problem.size
        self.scale = np.ones(problem.size + links * self._periods)
        self.scale[: problem.size] = problem.durations / problem.durations.mean()

    def _elapsed(self, times: np.ndarray) -> np.ndarray:
        """For each time and period, the share of the period that has elapsed."""
        return (times[:, None] * self._periods_per_step - np.arange(self._periods)).clip(0, 1)

    def initial_multipliers(self) -> np.ndarray:
        """Each job's cost in the incumbent, plus that of the delay it causes to those after it."""
        problem, order = self._problem, self._bounds.incumbent
        lengths = problem.durations[order]
        ends = lengths.cumsum()
        reach = math.ceil(lengths.mean())
        early = np.maximum(ends - reach, problem.earliest_end[order])
        late = np.minimum(ends + reach, problem.latest_end[order])
        slopes = (problem.table[order, late] - problem.table[order, early]) / np.maximum(late - early, 1)
        multipliers = np.zeros(len(self.scale))
        multipliers[order] = problem.table[order, ends] + lengths * (slopes[::-1].cumsum()[::-1] - slopes / 2)
        return multipliers

    def weigh(self, nodes: Nodes, multipliers: np.ndarray) -> np.ndarray:
        """Node weights whose sum along a feasible schedule is at most its cost, rounding included."""
        of_jobs = multipliers[: self.job_count]
        # A job's penalty for ending, and for starting, at each border between periods.
        at_end, at_start = np.zeros((2, self.job_count + 1, self._periods + 1))
        at_end[:-1] -= of_jobs[:, None]
        if self._periods:
            of_links = multipliers[self.job_count :].reshape(-1, self._periods).clip(0)
            penalties = np.zeros((len(of_links), self._periods + 1))
            penalties[:, 1:] = of_links.cumsum(axis=1)
            penalties -= (of_links * self._origins).sum(axis=1, keepdims=True)
            np.add.at(at_end, self._firsts, penalties)
            np.subtract.at(at_start, self._seconds, penalties)
        weights = np.empty(len(nodes))
        _weigh(nodes.arrays, self._durations, self._periods_per_step, (at_start, at_end), weights)
        weights[0] = of_jobs.sum() - self._margin(multipliers)
        return weights

    def _margin(self, multipliers: np.ndarray) -> float:
        # Only the paths of better schedules must keep a true bound. Each is a sum of one weight per job,
        # whose terms are together no larger than this, and pass through under 1,024 roundings per 100 jobs.
        magnitude = self._bounds.upper + 8 * float(np.abs(multipliers).sum())
        return magnitude * 2.0**-43 * math.ceil(self.job_count / 100)

    def subgradient(self, nodes: Nodes, path: np.ndarray, multipliers: np.ndarray) -> np.ndarray:
        """By how much the path violates each dualised constraint."""
        jobs, ends = nodes.job[path], nodes.end[path]
        runs = np.bincount(jobs, minlength=self.job_count)
        if not self._periods:
            return 1.0 - runs
        started, ended = np.zeros((2, self.job_count, self._periods))
        np.add.at(started, jobs, self._elapsed(ends - self._durations[jobs]))
        np.add.at(ended, jobs, self._elapsed(ends))
        surplus = runs[self._firsts] - runs[self._seconds]
        overlaps = (ended[self._firsts] - started[self._seconds] - surplus[:, None] * self._origins).ravel()
        # A prerequisite's multiplier counts as zero when it is negative, so lowering it gains nothing.
        return np.append(1.0 - runs, np.where(multipliers[self.job_count :] > 0, overlaps, overlaps.clip(0)))


@kernel(f"void({NODES}, i8[::1], f8, UniTuple(f8[:, ::1], 2), f8[::1])")
def _weigh(
    nodes: Arrays, durations: np.ndarray, periods_per_step: float, penalties: Arrays, weights: np.ndarray
) -> None:
    """weight = cost + the job's penalties at its start and end, interpolated between the borders."""
    (jobs, ends, costs), (at_start, at_end) = nodes, penalties
    if periods_per_step == 0:
        for node in range(len(jobs)):
            weights[node] = costs[node] + at_end[jobs[node], 0]
        return
    for node in range(len(jobs)):
        job = jobs[node]
        end, start = ends[node] * periods_per_step, (ends[node] - durations[job]) * periods_per_step
        last, first = np.uint32(end), np.uint32(start)
        ending = at_end[job, last] + (end - last) * (at_end[job, last + 1] - at_end[job, last])
        starting = at_start[job, first] + (start - first) * (at_start[job, first + 1] - at_start[job, first])
        weights[node] = costs[node] + ending + starting
