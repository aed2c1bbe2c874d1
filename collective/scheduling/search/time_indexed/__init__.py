"""Exact search for a sum of per-job costs that depend only on when each job ends.

A schedule is a path through time, from 0 to the total duration. Dropping "each job exactly once"
leaves a shortest-path problem, whose value is a lower bound once the dropped rules carry prices.
The method follows Tanaka, Fujikuma and Araki (Journal of Scheduling, 2009):

- `dominance` settles the order of jobs that are alike,
- `prices` says what the prices mean, and `ascent` and `walk` tune them,
- `paths` is the first and cheapest relaxation, and `network` the second and tighter one,
- `sublimation` restores "exactly once" for a few jobs at a time,
- `local_search` and `beam` find the schedules that the bounds are compared with,
- `solver` runs these in turn.

Importing this package compiles its kernels, or loads them from the cache.
"""

from collective.scheduling.search.time_indexed.solver import TableSolution, minimize_table

__all__ = ["TableSolution", "minimize_table"]
