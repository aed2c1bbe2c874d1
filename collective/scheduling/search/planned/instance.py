"""A plan as the kernels read it, and the one step that they all take: starting the next job of a list.

The kernels do not fill gaps. Each job in turn takes the crew that is free first, and waits until the money
for the list so far has come in. A fixed job is one whose window is as long as itself. That is always
allowed, far quicker than placing, and misses nothing: a placing listed by start comes out unchanged.
"""

from typing import NamedTuple

import numpy as np

from collective.scheduling.plans.arrays import allowed_starts
from collective.scheduling.prerequisites import direct_links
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
    for job, direct in enumerate(direct_links(precedes).T):
        needs[job, : direct.sum()] = np.flatnonzero(direct)
    crews, priority = min(limits.crews, jobs), profile.priority.copy()
    return Works(
        crews, limits.durations, priority, precedes, needs, opens, limits.prices, limits.paydays, limits.funds
    )


@kernel(inline="always")
def mix(key: int, number: int) -> int:
    """Scramble a number into a key, for a fingerprint or for random bits."""
    mixed = np.uint64(key ^ number) * np.uint64(0x2545F4914F6CDD1D)
    return int(np.int64(mixed ^ mixed >> np.uint64(29)))


@kernel(inline="always")
def ends_sooner(priority: np.ndarray, ends: np.ndarray, other: np.ndarray) -> bool:
    """The tie-break."""
    for job in priority:
        if ends[job] != other[job]:
            return bool(ends[job] < other[job])
    return False
