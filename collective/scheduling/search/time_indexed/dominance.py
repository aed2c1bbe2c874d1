"""Orders between jobs that can be taken for granted, as if they were prerequisites.

Partial ballots leave many jobs alike. Without this, a search would try them in every order.
"""

import numpy as np

from collective.scheduling.search.time_indexed.problem import Problem, close_transitively

_SAMPLED_TIMES = 32


def add_dominance(problem: Problem) -> None:
    """Add to `problem.settled` the jobs of equal length whose trading places could do no harm."""
    precedes = problem.precedes
    # Trading places moves no other job and breaks no prerequisite.
    swappable = problem.durations[:, None] == problem.durations
    swappable &= ~(precedes.T @ ~precedes) & ~(~precedes @ precedes.T)
    swappable = np.triu(swappable, 1)
    dominates = problem.dominates
    for first in reversed(range(problem.size)):
        for second in np.flatnonzero(swappable[first]).tolist():
            if not dominates[first, second] and _is_as_urgent(problem, first, second):
                dominates[first] |= dominates[second]
                dominates[first, second] = True
    close_transitively(dominates)


def _is_as_urgent(problem: Problem, first: int, second: int) -> bool:
    """Whether any delay that both jobs can have costs `first` at least as much as `second`."""
    earliest, latest = problem.earliest_end[second], problem.latest_end[first]
    # Most pairs fail on a few sampled times already.
    for stride in (1 + problem.horizon // _SAMPLED_TIMES, 1):
        times = slice(earliest, latest + 1, stride)
        if (np.diff(problem.table[first, times] - problem.table[second, times]) < 0).any():
            return False
    return True
