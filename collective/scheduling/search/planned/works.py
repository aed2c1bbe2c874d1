"""A plan as the kernels read it, and the one step that they all take: starting the next job of a list.

The kernels do not fill gaps. Each job in turn takes the crew that is free first, and waits until the money
for the list so far has come in. A fixed job is one whose window is as long as itself. That is always
allowed, far quicker than placing, and misses nothing: a placing listed by start comes out unchanged.
"""

from typing import NamedTuple

import numpy as np

from collective.scheduling.limits import allowed_starts
from collective.scheduling.profile import Profile
from collective.scheduling.search.compiler import kernel


class Works(NamedTuple):
    crews: int
    durations: np.ndarray
    priority: np.ndarray
    precedes: np.ndarray
    needs: np.ndarray  # [job, k]: its direct prerequisites, then -1
    opens: np.ndarray  # [job, t]: its first allowed start from t on, or -1
    prices: np.ndarray
    paydays: np.ndarray
    funds: np.ndarray


def works_of(profile: Profile) -> Works:
    limits, jobs, times = profile.limits, len(profile.jobs), np.arange(profile.horizon + 1)
    opens, needs = np.empty((jobs, len(times)), np.int32), np.full((jobs, jobs), -1)
    for job, starts in enumerate(allowed_starts(limits, profile.horizon)):
        opens[job] = np.append(starts, -1)[np.searchsorted(starts, times)]
    precedes = limits.precedes
    for job, direct in enumerate((precedes & ~(precedes @ precedes)).T):
        needs[job, : direct.sum()] = np.flatnonzero(direct)
    crews, priority = min(limits.crews, jobs), profile.priority.copy()
    return Works(
        crews, limits.durations, priority, precedes, needs, opens, limits.prices, limits.paydays, limits.funds
    )


@kernel(inline="always")
def occupy(free: np.ndarray, row: int, end: int) -> None:
    """free[row] has the times at which the crews are free, rising. Fill the next row."""
    last = free.shape[1] - 1
    for crew in range(last):
        free[row + 1, crew] = max(free[row, crew], min(free[row, crew + 1], end))
    free[row + 1, last] = max(free[row, last], end)


@kernel(inline="always")
def ends_sooner(priority: np.ndarray, ends: np.ndarray, other: np.ndarray) -> bool:
    """The tie-break."""
    for job in priority:
        if ends[job] != other[job]:
            return bool(ends[job] < other[job])
    return False
