"""Exact search for a sum of per-job costs that depend only on when each job ends.

A schedule is a path through time, from 0 to the total duration. Dualising "each job exactly once" leaves a
shortest-path problem, whose value is a lower bound. The method is the successive sublimation dynamic
programming of Tanaka, Fujikuma and Araki (Journal of Scheduling, 2009):

- `dominance` fixes the order of jobs that are alike,
- `lagrangian` defines the multipliers, and `dual` optimises them with `r_algorithm`,
- `paths` is the first and cheapest relaxation, and `network` the second and tighter one,
- `sublimation` restores "exactly once" for a few jobs at a time,
- `local_search` and `beam` find the incumbents, and `solver` runs all these in turn.

Every dominance rule keeps the same schedule, the *first optimum*: the one that is first in dictionary order.
Importing this package compiles its kernels, or loads them from the cache.
"""

from collective.scheduling.search.time_indexed.solver import TableSolution, minimize_table

__all__ = ["TableSolution", "minimize_table"]
