"""Lagrange multipliers: what a path pays for breaking the rules that the relaxations drop.

One price per job stands for "exactly once". A prerequisite (a, b) has one price per period of time,
for "if b has started by the end of this period, a has ended by then".
"""

import math

import numpy as np

from .kernel import kernel
from .nodes import Nodes
from .problem import Problem
from .progress import Progress

_MOST_PERIODS = 128
_MOST_LINK_PRICES = 30_000


class Pricing:
    """Turns a vector of prices into the weights of nodes, and a path into the rules that it breaks."""

    def __init__(self, problem: Problem, progress: Progress) -> None:
        self._problem = problem
        self._progress = progress
        self._durations = np.append(problem.durations, 0)
        self._links = np.ascontiguousarray(np.argwhere(problem.links))
        links = len(self._links)
        periods = min(_MOST_PERIODS, _MOST_LINK_PRICES // links) if links else 1
        # Periods last a power of two, so that a shift finds the period of a time.
        self._shift = (problem.horizon // periods).bit_length()
        self._periods = (problem.horizon >> self._shift) + 1
        self._pivots = problem.ends(progress.order)[self._links].sum(axis=1) // 2 >> self._shift
        self.job_count = problem.size
        self.scale = np.ones(problem.size + links * self._periods)
        self.scale[: problem.size] = (problem.durations / problem.durations.mean()) ** TUNE["pw"]
        self.scale[problem.size :] = TUNE["link"] / self._periods

    def guess(self) -> np.ndarray:
        """Price each job at its cost in the best schedule, plus the delay it causes to those after it."""
        problem, order = self._problem, self._progress.order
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
        weights = np.empty(len(nodes))
        at_start, at_end = np.zeros((2, self._periods, self.job_count + 1))
        at_end[:, :-1] = -prices[: self.job_count]
        _spread(prices[self.job_count :], self._links, self._pivots, at_start, at_end)
        _weigh(nodes.job, nodes.end, nodes.cost, self._durations, self._shift, at_start, at_end, weights)
        weights[0] = prices[: self.job_count].sum() - self._margin(prices)
        return weights

    def _margin(self, prices: np.ndarray) -> float:
        # Only the paths of better schedules must keep a true bound. Each is a sum of one weight per job,
        # whose terms pass through fewer than 1,024 roundings and are together no larger than this.
        magnitude = self._progress.cost + 2 * float(np.abs(prices).sum())
        return magnitude * 2.0**-43

    def violations(self, nodes: Nodes, path: np.ndarray) -> np.ndarray:
        """A subgradient: by how much the path breaks each priced rule."""
        jobs = nodes.job[path]
        broken = np.empty(len(self.scale))
        broken[: self.job_count] = 1 - np.bincount(jobs, minlength=self.job_count)
        if len(self._links):
            ends = nodes.end[path]
            started, ended = np.zeros((2, self.job_count, self._periods))
            np.add.at(started, (jobs, (ends - self._durations[jobs]) >> self._shift), 1)
            np.add.at(ended, (jobs, ends >> self._shift), 1)
            _compare(started, ended, self._links, self._pivots, broken[self.job_count :])
        return broken


TUNE = {"pw": 1.0, "link": 4.0}

# Up to a prerequisite's pivot, a period's rule counts what has happened; from there on, what is still to
# happen. The two forms agree on schedules, but this way a missing job upsets few prices.


@kernel("void(f8[::1], i8[:, ::1], i8[::1], f8[:, ::1], f8[:, ::1])")
def _spread(
    prices: np.ndarray, links: np.ndarray, pivots: np.ndarray, at_start: np.ndarray, at_end: np.ndarray
) -> None:
    periods = at_start.shape[0]
    for link in range(len(links)):
        first, second = links[link, 0], links[link, 1]
        total = 0.0
        for period in range(pivots[link] - 1, -1, -1):
            total += prices[link * periods + period]
            at_start[period, second] += total
            at_end[period, first] -= total
        total = 0.0
        for period in range(pivots[link] + 1, periods):
            total += prices[link * periods + period]
            at_start[period, second] -= total
            at_end[period, first] += total


@kernel("void(f8[:, ::1], f8[:, ::1], i8[:, ::1], i8[::1], f8[::1])")
def _compare(
    started: np.ndarray, ended: np.ndarray, links: np.ndarray, pivots: np.ndarray, broken: np.ndarray
) -> None:
    periods = started.shape[1]
    for link in range(len(links)):
        first, second = links[link, 0], links[link, 1]
        total = 0.0
        for period in range(pivots[link]):
            total += started[second, period] - ended[first, period]
            broken[link * periods + period] = total
        total = broken[link * periods + pivots[link]] = 0.0
        for period in range(periods - 1, pivots[link], -1):
            total += ended[first, period] - started[second, period]
            broken[link * periods + period] = total


@kernel("void(u1[::1], i4[::1], f8[::1], i8[::1], i8, f8[:, ::1], f8[:, ::1], f8[::1])")
def _weigh(
    jobs: np.ndarray,
    ends: np.ndarray,
    costs: np.ndarray,
    durations: np.ndarray,
    shift: int,
    at_start: np.ndarray,
    at_end: np.ndarray,
    weights: np.ndarray,
) -> None:
    if at_end.shape[0] == 1:
        for node in range(len(jobs)):
            weights[node] = costs[node] + at_end[0, jobs[node]]
        return
    for node in range(len(jobs)):
        job, end = jobs[node], ends[node]
        weights[node] = (
            costs[node] + at_end[end >> shift, job] + at_start[(end - durations[job]) >> shift, job]
        )
