"""Delay is the dashboard's one measure, whatever the rule: how much later than wished, over all jobs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from collective.scheduling.costs import completion_times
from collective.scheduling.places import CHUNK, renumber, windows

Numbers = NDArray[np.int64]


def ends_of(durations: Numbers, order: Sequence[int]) -> Numbers:
    """When each job ends. The order is in job numbers; every array here is by job index."""
    return completion_times(durations, np.asarray(order) - 1)


def wished_ends(places: NDArray[np.uint8], durations: Numbers) -> tuple[Numbers, Numbers]:
    """The earliest and latest end that each ballot wishes for each job."""
    return windows(renumber(places), durations)


def delays_under(places: NDArray[np.uint8], durations: Numbers, order: Sequence[int]) -> Numbers:
    ends, delays = ends_of(durations, order), np.empty(len(places), np.int64)
    for first in range(0, len(places), CHUNK):
        _earliest, latest = wished_ends(places[first : first + CHUNK], durations)
        delays[first : first + CHUNK] = np.maximum(ends - latest, 0).sum(axis=1)
    return delays
