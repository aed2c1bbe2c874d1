"""Leaves out the columns of the time layout that no good schedule uses, so that it fits the licence.

Put a price on each job and let a path through time take jobs as often as it likes, for their cost less
their price. Whatever the prices, the cheapest such path through a column, plus all prices, is a bound on
every schedule that uses the column.
"""

import time

import numpy as np

from collective.scheduling.costs import Order
from collective.scheduling.milp.program import Floats, Ints
from collective.scheduling.milp.voters import Curve

_FEW_ENOUGH = 500
_MAX_CELLS = 3_000_000
_ROUNDS = 30
_STEPS_PER_ROUND = 20
_ROUNDING = 1e-10


def worth_pruning(ends: list[Ints], horizon: int) -> bool:
    return sum(map(len, ends)) > _FEW_ENOUGH and len(ends) * horizon <= _MAX_CELLS


def promising_ends(
    curve: Curve, durations: Ints, ends: list[Ints], start: Order, known: float, deadline: float
) -> tuple[list[Ints], float]:
    """The ends that a schedule costing at most `known` can use, and a bound on all schedules."""
    paths = _Paths(curve, durations, ends)
    prices = best_prices = _prices_that_favour(start, curve, durations)
    bound, pace, direction = -np.inf, 1.0, np.zeros(len(durations))
    for _ in range(_ROUNDS):
        earlier = bound
        for _ in range(_STEPS_PER_ROUND):
            value, uses = paths.cheapest(prices)
            if value > bound:
                bound, best_prices = value, prices
            direction = 0.7 * direction + (1 - uses)
            if (uses == 1).all() or not direction.any() or time.monotonic() > deadline:
                break
            step = direction * durations
            prices = prices + step * pace * (known - value) / (step @ direction)
        slack = _ROUNDING * (known + np.abs(best_prices).sum())
        if time.monotonic() > deadline:
            break
        if paths.drop_dearer(best_prices, known + slack) <= _FEW_ENOUGH or (uses == 1).all():
            break
        if bound - earlier < (known - bound) / 4:
            pace, prices = pace / 2, best_prices
    return [np.flatnonzero(np.isfinite(column)) for column in paths.costs.T], float(bound - slack)


def _prices_that_favour(order: Order, curve: Curve, durations: Ints) -> Floats:
    """Prices at which no job gains by a small move: its own cost, plus the delay to those after it."""
    prices, later_slope, end = np.zeros(len(durations)), 0.0, int(durations.sum())
    for job in reversed(list(order)):
        before, cost = curve(job, np.array([end - 1, end]))
        prices[job] = cost + durations[job] * (later_slope + (cost - before) / 2)
        later_slope, end = later_slope + cost - before, end - durations[job]
    return prices


class _Paths:
    def __init__(self, curve: Curve, durations: Ints, ends: list[Ints]) -> None:
        self._durations, self._jobs = durations, np.arange(len(durations))
        self._horizon = int(durations.sum())
        self.costs = np.full((self._horizon + 1, len(durations)), np.inf)  # [end, job]
        for job, times in enumerate(ends):
            self.costs[times, job] = curve(job, times)
        self._starts = (np.arange(self._horizon + 1)[:, None] - durations).clip(0)

    def _distances(self, costs: Floats, prices: Floats) -> Floats:
        """The cheapest way from time zero to each time."""
        distances = np.full(self._horizon + 1, np.inf)
        distances[0] = 0
        # Times that are closer than the shortest job do not depend on each other.
        stride, net = int(self._durations.min()), costs - prices
        for first in range(1, self._horizon + 1, stride):
            times = slice(first, first + stride)
            np.minimum.reduce(distances[self._starts[times]] + net[times], axis=1, out=distances[times])
        return distances

    def cheapest(self, prices: Floats) -> tuple[float, Floats]:
        """The bound that these prices give, and how often its path takes each job."""
        distances = self._distances(self.costs, prices)
        uses, end = np.zeros(len(prices)), self._horizon
        while end:
            job = (distances[self._starts[end]] + self.costs[end] - prices).argmin()
            uses[job] += 1
            end = self._starts[end, job]
        return float(distances[-1] + prices.sum()), uses

    def drop_dearer(self, prices: Floats, limit: float) -> int:
        """Drop the columns whose bound is above `limit`, and count the rest."""
        mirrored = np.full_like(self.costs, np.inf)
        for job, duration in enumerate(self._durations):
            mirrored[duration:, job] = self.costs[duration:, job][::-1]
        remaining = self._distances(mirrored, prices)[::-1] + prices.sum()
        del mirrored
        reached = self._distances(self.costs, prices)
        for job, costs in enumerate(self.costs.T):
            costs[reached[self._starts[:, job]] + costs - prices[job] + remaining > limit] = np.inf
        return int(np.isfinite(self.costs).sum())
