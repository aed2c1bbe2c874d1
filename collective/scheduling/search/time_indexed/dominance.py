"""Dominance between jobs of equal duration: orders that can be assumed, as if they were prerequisites.

Partial ballots leave many jobs alike. Without this, a search would try them in every order.
"""

import numpy as np

from collective.scheduling.search.time_indexed.problem import Problem, close_transitively

_SAMPLED_TIMES = 32


def add_dominance(problem: Problem) -> None:
    """Job a dominates b if a < b, they last equally long, a is as urgent, and swapping them is feasible.

    If b ran before a, the swap would move no other job, cost no more, and come earlier in dictionary order.
    """
    precedes = problem.precedes
    # The swap is feasible if a's predecessors are also b's, and b's successors are also a's.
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
    """Whether g[first, t] − g[second, t] never falls, over the times at which both can end."""
    earliest, latest = problem.earliest_end[second], problem.latest_end[first]
    # Most pairs fail on a few sampled times already.
    for stride in (1 + problem.horizon // _SAMPLED_TIMES, 1):
        times = slice(earliest, latest + 1, stride)
        if (np.diff(problem.table[first, times] - problem.table[second, times]) < 0).any():
            return False
    return True
