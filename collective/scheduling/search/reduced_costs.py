"""A sum's table, rewritten as a floor plus regrets that are never negative.

The regrets of a few jobs then bound every schedule that holds them. That stands in for the table over
subsets where there are too many jobs to have one.
"""

from typing import NamedTuple

import numpy as np

from collective.scheduling.search.clock import Clock
from collective.scheduling.search.sum_kernels import cheapest_paths
from collective.scheduling.search.sums import SumProblem

# Costs and prices stay below this, so that a path of 100,000 steps cannot overflow.
_LARGEST = 1 << 42
_STEPS = 2000
_MAX_CELLS = 1_000_000_000  # Read in all steps together: a few seconds.
_PATIENCE = 60


class Regrets(NamedTuple):
    """Every schedule costs at least scale · (floor + its sum in `table`)."""

    table: np.ndarray
    floor: int = 0
    scale: int = 1


def find_regrets(problem: SumProblem, order: tuple[int, ...], clock: Clock) -> Regrets:
    """`order` is any good schedule."""
    if problem.by_pairs:
        cheaper = np.minimum(problem.table, problem.table.T)
        return Regrets(problem.table - cheaper, int(np.triu(cheaper).sum()))
    scale = int(problem.table.max()) // _LARGEST + 1
    by_time = np.ascontiguousarray(problem.table.T // scale)
    # Prerequisites rule out the times that leave no room for the jobs that must come before or after.
    earliest = problem.lengths @ problem.precedes + problem.lengths
    latest = problem.lengths.sum() - problem.precedes @ problem.lengths
    times = np.arange(len(by_time))[:, None]
    by_time[(times < earliest) | (times > latest)] = _LARGEST
    prices, least = _prices(by_time, problem.lengths, np.array(order), clock)
    table = problem.table // scale - prices[:, None] - least
    for job, length in enumerate(problem.lengths):
        table[job, length:] += least[:-length]
    return Regrets(table, int(least[-1] + prices.sum()), scale)


def _prices(
    by_time: np.ndarray, lengths: np.ndarray, order: np.ndarray, clock: Clock
) -> tuple[np.ndarray, np.ndarray]:
    """Let a path through time run each job any number of times, and pay it a price for each run.

    Subgradient steps look for prices at which the cheapest path runs each job about once. Returns the
    prices, and the cost of the cheapest path to each time.
    """
    prices = np.zeros(len(order), np.int64)
    prices[order] = by_time[lengths[order].cumsum(), order]
    target, record, stalled, stride = int(prices.sum()), None, 0, 1.0
    direction, runs = np.zeros(len(order)), np.zeros_like(prices)
    for _step in range(min(_STEPS, _MAX_CELLS // by_time.size)):
        least = np.zeros(len(by_time), np.int64)
        clock.run(cheapest_paths, by_time, lengths, prices, least, runs)
        floor = int(least[-1] + prices.sum())
        if record is None or floor > record:
            record, best, stalled = floor, (prices, least), 0
        elif (stalled := stalled + 1) % _PATIENCE == 0:
            stride *= 0.7
        direction = 0.7 * direction + (1 - runs)
        if floor >= target or (runs == 1).all() or not direction.any() or clock.expired:
            break
        moved = prices + stride * (target - floor) / (direction @ direction) * direction
        prices = moved.clip(-_LARGEST, _LARGEST).round().astype(np.int64)
    return best
