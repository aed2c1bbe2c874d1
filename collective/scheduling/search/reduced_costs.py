"""A sum's table, rewritten as a Lagrangian bound plus reduced costs.

No feasible schedule uses a negative entry, so the bound plus the reduced costs of a few jobs bounds every
schedule that holds them. That stands in for the DP over subsets where there are too many jobs for it.
"""

from typing import NamedTuple

import numpy as np

from collective.scheduling.search.clock import Clock
from collective.scheduling.search.sum_kernels import shortest_paths
from collective.scheduling.search.sums import SumProblem

# Costs and multipliers stay below this, so that a path of 100,000 steps cannot overflow.
_LARGEST = 1 << 42
_ITERATIONS = 2000
_MAX_CELLS = 1_000_000_000  # Read in all iterations together: a few seconds.
_PATIENCE = 60


class ReducedCosts(NamedTuple):
    """Every schedule costs at least scale · (bound + its sum in `table`)."""

    table: np.ndarray
    bound: int = 0
    scale: int = 1


def find_reduced_costs(problem: SumProblem, order: tuple[int, ...], clock: Clock) -> ReducedCosts:
    """g[j, t] − multiplier[j] + distance[t − length[j]] − distance[t]. `order` is any good schedule."""
    if problem.by_pairs:
        cheaper = np.minimum(problem.table, problem.table.T)
        return ReducedCosts(problem.table - cheaper, int(np.triu(cheaper).sum()))
    scale = int(problem.table.max()) // _LARGEST + 1
    costs = np.ascontiguousarray(problem.table.T // scale)
    # Prerequisites rule out the times that leave no room for the jobs that must come before or after.
    earliest = problem.lengths @ problem.precedes + problem.lengths
    latest = problem.lengths.sum() - problem.precedes @ problem.lengths
    times = np.arange(len(costs))[:, None]
    costs[(times < earliest) | (times > latest)] = _LARGEST
    multipliers, distance = _solve_dual(costs, problem.lengths, np.array(order), clock)
    table = problem.table // scale - multipliers[:, None] - distance
    for job, length in enumerate(problem.lengths):
        table[job, length:] += distance[:-length]
    return ReducedCosts(table, int(distance[-1] + multipliers.sum()), scale)


def _solve_dual(
    costs: np.ndarray, lengths: np.ndarray, order: np.ndarray, clock: Clock
) -> tuple[np.ndarray, np.ndarray]:
    """Relax "each job once": for any multipliers, optimum ≥ distance[horizon] + Σ multipliers.

    Deflected subgradient steps of Polyak's size raise that. Returns the best multipliers and their distances.
    """
    multipliers = np.zeros(len(order), np.int64)
    multipliers[order] = costs[lengths[order].cumsum(), order]
    upper_bound, best_bound, stalled, step_size = int(multipliers.sum()), None, 0, 1.0
    direction, runs = np.zeros(len(order)), np.zeros_like(multipliers)
    for _iteration in range(min(_ITERATIONS, _MAX_CELLS // costs.size)):
        distance = np.zeros(len(costs), np.int64)
        clock.run(shortest_paths, costs, lengths, multipliers, distance, runs)
        bound = int(distance[-1] + multipliers.sum())
        if best_bound is None or bound > best_bound:
            best_bound, best, stalled = bound, (multipliers, distance), 0
        elif (stalled := stalled + 1) % _PATIENCE == 0:
            step_size *= 0.7
        direction = 0.7 * direction + (1 - runs)
        if bound >= upper_bound or (runs == 1).all() or not direction.any() or clock.expired:
            break
        moved = multipliers + step_size * (upper_bound - bound) / (direction @ direction) * direction
        multipliers = moved.clip(-_LARGEST, _LARGEST).round().astype(np.int64)
    return best
