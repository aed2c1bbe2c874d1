"""Sums over voters in which no small group shows.

An exact sum gives a lone ballot away to anyone who can guess the others, as when nearly all are alike.
"""

import numpy as np

from results.figures.delays import Numbers
from results.figures.privacy import MIN_GROUP, rounded_down


def blurred(values: Numbers, counts: Numbers) -> tuple[Numbers, Numbers]:
    """Rising values, and how many voters stand for each: as many as before, in all.

    Voters with neighbouring values join in groups of at least five, and each group takes its median. The
    number of voters up to each group's end is rounded to the nearest five.
    """
    distinct, which = np.unique(values, return_inverse=True)
    running = np.bincount(which, counts).astype(np.int64).cumsum()
    voters, edges = int(running[-1]), [0]
    for reached in running.tolist():
        if reached - edges[-1] >= MIN_GROUP and voters - reached >= MIN_GROUP:
            edges.append(reached)
    middles = (np.array(edges) + np.array([*edges[1:], voters]) + 1) // 2
    rounded = [rounded_down(edge + MIN_GROUP // 2) for edge in edges]
    return distinct[np.searchsorted(running, middles)], np.diff([*rounded, voters])


def blurred_sum(values: Numbers, counts: Numbers) -> int:
    medians, sizes = blurred(values, counts)
    return int(medians @ sizes)
