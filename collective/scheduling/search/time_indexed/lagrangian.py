"""Lagrange multipliers: what a path pays for breaking the rules that the relaxations drop.

One price per job stands for "exactly once". A prerequisite (a, b) has one price per period of time,
for "no more of this period has passed when a ends than when b starts".
"""

import math

import numpy as np

from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.time_indexed.bounds import SearchState
from collective.scheduling.search.time_indexed.nodes import Nodes
from collective.scheduling.search.time_indexed.problem import Problem

_MAX_PERIODS = 10
_MAX_LINK_PRICES = 3000


class Pricing:
    """Turns a vector of prices into the weights of nodes, and a path into the rules that it breaks."""

    def __init__(self, problem: Problem, search: SearchState) -> None:
        self._problem = problem
        self._search = search
        self._durations = np.append(problem.durations, 0)
        self._firsts, self._seconds = np.nonzero(problem.links)
        links = len(self._firsts)
        self._periods = min(_MAX_PERIODS, _MAX_LINK_PRICES // links) if links else 0
        self._tick = self._periods / (problem.horizon + 1)
        # Time counts from where the pair is likely to meet, so that a missing job upsets few prices.
        ends = problem.ends(search.order)
        self._origins = self._passed((ends[self._firsts] + ends[self._seconds]) // 2)
        self.job_count = problem.size
        self.scale = np.ones(problem.size + links * self._periods)
        self.scale[: problem.size] = problem.durations / problem.durations.mean()

    def _passed(self, times: np.ndarray) -> np.ndarray:
        """For each time and period, the share of the period that has passed."""
        return (times[:, None] * self._tick - np.arange(self._periods)).clip(0, 1)

    def guess(self) -> np.ndarray:
        """Price each job at its cost in the best schedule, plus the delay it causes to those after it."""
        problem, order = self._problem, self._search.order
        lengths = problem.durations[order]
        ends = lengths.cumsum()
        reach = math.ceil(lengths.mean())
        early = np.maximum(ends - reach, problem.earliest_end[order])
        late = np.minimum(ends + reach, problem.latest_end[order])
        slopes = (problem.table[order, late] - problem.table[order, early]) / np.maximum(late - early, 1)
        prices = np.zeros(len(self.scale))
        prices[order] = problem.table[order, ends] + lengths * (slopes[::-1].cumsum()[::-1] - slopes / 2)
        return prices

    def weigh(self, nodes: Nodes, prices: np.ndarray) -> np.ndarray:
        """Node weights whose sum along a feasible schedule is at most its cost, rounding included."""
        job_prices = prices[: self.job_count]
        # What a job pays for ending, and for starting, at each border between periods.
        at_end, at_start = np.zeros((2, self.job_count + 1, self._periods + 1))
        at_end[:-1] -= job_prices[:, None]
        if self._periods:
            link_prices = prices[self.job_count :].reshape(-1, self._periods).clip(0)
            tolls = np.zeros((len(link_prices), self._periods + 1))
            tolls[:, 1:] = link_prices.cumsum(axis=1)
            tolls -= (link_prices * self._origins).sum(axis=1, keepdims=True)
            np.add.at(at_end, self._firsts, tolls)
            np.subtract.at(at_start, self._seconds, tolls)
        weights = np.empty(len(nodes))
        _weigh(nodes.job, nodes.end, nodes.cost, self._durations, self._tick, at_start, at_end, weights)
        weights[0] = job_prices.sum() - self._margin(prices)
        return weights

    def _margin(self, prices: np.ndarray) -> float:
        # Only the paths of better schedules must keep a true bound. Each is a sum of one weight per job,
        # whose terms pass through fewer than 1,024 roundings and are together no larger than this.
        magnitude = self._search.cost + 8 * float(np.abs(prices).sum())
        return magnitude * 2.0**-43

    def violations(self, nodes: Nodes, path: np.ndarray, prices: np.ndarray) -> np.ndarray:
        """A subgradient: by how much the path breaks each priced rule."""
        jobs, ends = nodes.job[path], nodes.end[path]
        runs = np.bincount(jobs, minlength=self.job_count)
        if not self._periods:
            return 1.0 - runs
        started, ended = np.zeros((2, self.job_count, self._periods))
        np.add.at(started, jobs, self._passed(ends - self._durations[jobs]))
        np.add.at(ended, jobs, self._passed(ends))
        surplus = runs[self._firsts] - runs[self._seconds]
        overlaps = (ended[self._firsts] - started[self._seconds] - surplus[:, None] * self._origins).ravel()
        # A prerequisite's price counts as zero when it is negative, so lowering it further gains nothing.
        return np.append(1.0 - runs, np.where(prices[self.job_count :] > 0, overlaps, overlaps.clip(0)))


@kernel("void(u1[::1], i4[::1], f8[::1], i8[::1], f8, f8[:, ::1], f8[:, ::1], f8[::1])")
def _weigh(
    jobs: np.ndarray,
    ends: np.ndarray,
    costs: np.ndarray,
    durations: np.ndarray,
    tick: float,
    at_start: np.ndarray,
    at_end: np.ndarray,
    weights: np.ndarray,
) -> None:
    if tick == 0:
        for node in range(len(jobs)):
            weights[node] = costs[node] + at_end[jobs[node], 0]
        return
    for node in range(len(jobs)):
        job = jobs[node]
        end, start = ends[node] * tick, (ends[node] - durations[job]) * tick
        last, first = np.uint32(end), np.uint32(start)
        ending = at_end[job, last] + (end - last) * (at_end[job, last + 1] - at_end[job, last])
        starting = at_start[job, first] + (start - first) * (at_start[job, first + 1] - at_start[job, first])
        weights[node] = costs[node] + ending + starting
