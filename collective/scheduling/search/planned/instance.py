"""A plan as the kernels read it, and the step that they share: list scheduling.

Unlike placing, it fills no gaps. Each job in turn takes the units that are free first, and waits for the
money for the list so far. That misses nothing, for any resources: a placing listed by start is reproduced.
The resources begin with the pools, of which each job takes one unit: its crew.
"""

from typing import NamedTuple

import numpy as np

from collective.scheduling.plans.arrays import allowed_starts, may_be_left_out
from collective.scheduling.plans.pools import find_pools, side_resources
from collective.scheduling.prerequisites import direct_links
from collective.scheduling.profile import Profile
from collective.scheduling.search.compiler import kernel

_MAX_TIME_MULTIPLIERS = 200_000


class Instance(NamedTuple):
    pools: int
    bounded: int  # how many of the resources the Lagrangian bound counts, from the first on
    pool_of: np.ndarray  # by job
    members: np.ndarray  # the jobs, pool after pool
    first_members: np.ndarray  # where each pool begins there, and where the last ends
    first_units: np.ndarray  # resource r has the units from first_units[r] up to first_units[r + 1]
    demands: np.ndarray
    uses: np.ndarray  # [job, k]: the resources that it takes, from its pool on, then -1
    durations: np.ndarray
    priority: np.ndarray
    ranks: np.ndarray  # each job's position in `priority`
    precedes: np.ndarray
    has_successor: np.ndarray
    predecessors: np.ndarray  # [job, k]: the direct ones, then -1
    next_starts: np.ndarray  # [job, t]: its first allowed start from t on, or -1. A fixed job has only one
    prices: np.ndarray
    paydays: np.ndarray
    funds: np.ndarray
    optional: np.ndarray  # whether the job may be left out
    left_out: int  # its end if it is. Tables have that in their last column


def instance_of(profile: Profile) -> Instance:
    arrays, times = profile.arrays, np.arange(profile.horizon + 1)
    next_starts = np.empty((len(profile.jobs), len(times)), np.int32)
    for job, starts in enumerate(allowed_starts(arrays, profile.horizon)):
        next_starts[job] = np.append(starts, -1)[np.searchsorted(starts, times)]
    pools = find_pools(arrays)
    kept = [*pools, *side_resources(arrays, pools)]
    demands = np.ascontiguousarray(arrays.demands[:, kept])
    units = np.minimum(arrays.capacities[kept], demands.sum(axis=0))
    bounded = len(pools), min(len(kept), len(pools) + _MAX_TIME_MULTIPLIERS // len(times))
    pool_of = (demands > 0).argmax(axis=1)
    members = pool_of, pool_of.argsort(kind="stable"), np.append(0, np.bincount(pool_of).cumsum())
    resources = *members, np.append(0, units.cumsum()), demands, _listed(demands)
    priority, precedes = profile.priority.copy(), arrays.precedes
    precedence = precedes, precedes.sum(axis=1) > 0, _listed(direct_links(precedes).T)
    money = arrays.prices, arrays.paydays.clip(max=profile.horizon), arrays.funds
    ties = priority, priority.argsort()
    end = may_be_left_out(arrays), arrays.left_out
    return Instance(*bounded, *resources, arrays.durations, *ties, *precedence, next_starts, *money, *end)


def _listed(matrix: np.ndarray) -> np.ndarray:
    lists = np.full((len(matrix), np.count_nonzero(matrix, axis=1).max()), -1)
    for row, entries in zip(lists, matrix, strict=True):
        row[: np.count_nonzero(entries)] = np.flatnonzero(entries)
    return lists


# Without `_nrt=False`, Numba would count references to each of the instance's arrays at every call.
@kernel(forceinline=True, _nrt=False, no_cpython_wrapper=True)
def list_start(
    instance: Instance, job: int, start: int, ends: np.ndarray, free: np.ndarray
) -> tuple[int, bool]:
    """Delay `start`, when a crew and the money are there, for the job's predecessors and other resources.

    `free` has each unit's time, rising within a resource. Also gives whether all predecessors have `ends`.
    """
    ready = True
    for at in range(instance.predecessors.shape[1]):
        if instance.predecessors[job, at] < 0:
            break
        end = min(ends[instance.predecessors[job, at]], instance.next_starts.shape[1] - 1)
        start, ready = max(start, end), ready and end > 0
    for use in range(1, instance.uses.shape[1]):
        resource = instance.uses[job, use]
        if resource >= 0:
            start = max(start, free[instance.first_units[resource] + instance.demands[job, resource] - 1])
    return start, ready


@kernel(forceinline=True, _nrt=False, no_cpython_wrapper=True)
def occupy(instance: Instance, job: int, end: int, free: np.ndarray, first_use: int) -> None:
    """The job holds until `end` the units that are free first. Each resource's times keep rising."""
    for use in range(first_use, instance.uses.shape[1]):
        resource = instance.uses[job, use]
        for _ in range(instance.demands[job, resource] if resource >= 0 else 0):
            last = instance.first_units[resource + 1] - 1
            for unit in range(instance.first_units[resource], last):
                free[unit] = max(free[unit], min(free[unit + 1], end))
            free[last] = max(free[last], end)


@kernel(inline="always")
def column(table: np.ndarray, end: int) -> int:
    """Where a table has the cost of this end, which may be that of a job that is left out."""
    return unsigned(min(end, table.shape[1] - 1))


@kernel(inline="always")
def unsigned(index: int) -> int:
    """Spares Numba's test for an index that counts from the end."""
    return index & 0x7FFFFFFF


@kernel(inline="always")
def mix(key: int, number: int) -> int:
    """Scramble a number into a key, for a hash or for random bits."""
    mixed = np.uint64(key ^ number) * np.uint64(0x2545F4914F6CDD1D)
    return int(np.int64(mixed ^ mixed >> np.uint64(29)))
