"""Leaves out the columns of the time layout that no good schedule uses, so that it fits the licence.

Put a price on each job and let a path through time take jobs as often as it likes, for their cost less
their price. Whatever the prices, the cheapest such path through a column, plus all prices, is a bound on
every schedule that uses the column.
"""

import time

import numpy as np

from collective.scheduling.costs import Order, ends_of
from collective.scheduling.milp.program import Floats, Ints, dot
from collective.scheduling.milp.voters import Curve
from collective.scheduling.profile import Profile

_FEW_ENOUGH = 500
_MAX_CELLS = 3_000_000
_ROUNDS = 30
_STEPS_PER_ROUND = 20
# A cost is a running total over up to a million ballots, and then along time. Each step may lose 2^-53 of it.
_ROUNDING = 1e-9


def worth_pruning(ends: list[Ints], horizon: int) -> bool:
    return sum(map(len, ends)) > _FEW_ENOUGH and len(ends) * horizon <= _MAX_CELLS


def promising_ends(
    curve: Curve, durations: Ints, ends: list[Ints], start: Order, known: float, deadline: float
) -> tuple[list[Ints], float]:
    """The ends that a schedule costing at most `known` can use, and a bound on all schedules."""
    paths = _Paths(curve, durations, ends, int(durations.sum()))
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
    return paths.ends(), float(bound - slack)


def promising_plan_ends(
    curve: Curve, profile: Profile, ends: list[Ints], start: Order, known: float, seconds: float
) -> tuple[list[Ints], float]:
    """The same under a plan, where each crew takes a path, and money spent too soon bears interest.

    The search suggests the prices. Since any prices give a true bound, nothing rests on its word.
    """
    from collective.scheduling.search.planned.prices import suggest_prices

    limits, times = profile.limits, np.arange(profile.horizon + 1)
    table = np.stack([curve(job, times) for job in range(len(ends))])
    prices, interest = suggest_prices(profile, table, ends_of(profile, start), known, seconds)
    del table
    paths = _Paths(curve, limits.durations, ends, profile.horizon, idling=True)
    interest = np.append(interest[:-1].clip(0), 0)
    rates = interest[::-1].cumsum()[::-1][np.searchsorted(limits.paydays, paths.starts, side="right") - 1]
    paths.costs += rates * limits.prices
    owed, path = dot(interest, limits.funds), paths.distances(paths.costs, prices)[-1]
    slack = _ROUNDING * (known + np.abs(prices).sum() + owed) * limits.crews
    others = (min(limits.crews, len(ends)) - 1) * path - owed
    paths.drop_dearer(prices, known + slack - others)
    return paths.ends(), float(others + path + prices.sum() - slack)


def _prices_that_favour(order: Order, curve: Curve, durations: Ints) -> Floats:
    """Prices at which no job gains by a small move: its own cost, plus the delay to those after it."""
    prices, later_slope, end = np.zeros(len(durations)), 0.0, int(durations.sum())
    for job in reversed(list(order)):
        before, cost = curve(job, np.array([end - 1, end]))
        prices[job] = cost + durations[job] * (later_slope + (cost - before) / 2)
        later_slope, end = later_slope + cost - before, end - durations[job]
    return prices


class _Paths:
    def __init__(
        self, curve: Curve, durations: Ints, ends: list[Ints], horizon: int, idling: bool = False
    ) -> None:
        self._durations, self._horizon, self._idling = durations, horizon, idling
        self.costs = np.full((self._horizon + 1, len(durations)), np.inf)  # [end, job]
        for job, times in enumerate(ends):
            self.costs[times, job] = curve(job, times)
        self.starts = (np.arange(self._horizon + 1)[:, None] - durations).clip(0)

    def distances(self, costs: Floats, prices: Floats) -> Floats:
        """The cheapest way from time zero to each time."""
        distances = np.full(self._horizon + 1, np.inf)
        distances[0] = 0
        # Times that are closer than the shortest job do not depend on each other.
        stride, net = int(self._durations.min()), costs - prices
        for first in range(1, self._horizon + 1, stride):
            times = slice(first, first + stride)
            np.minimum.reduce(distances[self.starts[times]] + net[times], axis=1, out=distances[times])
            if self._idling:
                since = distances[first - 1 : first + stride]
                np.minimum.accumulate(since, out=since)
        return distances

    def ends(self) -> list[Ints]:
        return [np.flatnonzero(np.isfinite(column)) for column in self.costs.T]

    def cheapest(self, prices: Floats) -> tuple[float, Floats]:
        """The bound that these prices give, and how often its path takes each job."""
        distances = self.distances(self.costs, prices)
        uses, end = np.zeros(len(prices)), self._horizon
        while end:
            job = (distances[self.starts[end]] + self.costs[end] - prices).argmin()
            uses[job] += 1
            end = self.starts[end, job]
        return float(distances[-1] + prices.sum()), uses

    def drop_dearer(self, prices: Floats, limit: float) -> int:
        """Drop the columns whose bound is above `limit`, and count the rest."""
        mirrored = np.full_like(self.costs, np.inf)
        for job, duration in enumerate(self._durations):
            mirrored[duration:, job] = self.costs[duration:, job][::-1]
        remaining = self.distances(mirrored, prices)[::-1] + prices.sum()
        del mirrored
        reached = self.distances(self.costs, prices)
        for job, costs in enumerate(self.costs.T):
            costs[reached[self.starts[:, job]] + costs - prices[job] + remaining > limit] = np.inf
        return int(np.isfinite(self.costs).sum())
