"""Kinds of crew among the resources. The bounds give each kind its own paths through time."""

import numpy as np

from collective.scheduling.plans.arrays import CREWS, PlanArrays

_TRIES = 1_000


def find_pools(arrays: PlanArrays) -> list[int]:
    """Resources of which each job takes one unit in all, and which add up to no more than the crews.

    They imply the limit on crews. Without such kinds, the crews are the one pool.
    """
    demands, capacities = arrays.demands, np.minimum(arrays.capacities, arrays.demands.sum(axis=0))
    single = demands.max(axis=0) == 1
    single[CREWS] = False
    partial: list[list[int]] = [[]]
    for _ in range(_TRIES):
        if not partial:
            break
        pools = partial.pop()
        covered, spare = demands[:, pools].any(axis=1), arrays.capacities[CREWS] - capacities[pools].sum()
        if covered.all():
            return pools
        fitting = single & (demands[covered.argmin()] > 0) & ~demands[covered].any(axis=0)
        partial += [[*pools, int(pool)] for pool in np.flatnonzero(fitting & (capacities <= spare))]
    return [CREWS]


def side_resources(arrays: PlanArrays, pools: list[int]) -> list[int]:
    """The other resources that can run short."""
    scarce = np.flatnonzero(arrays.demands.sum(axis=0) > arrays.capacities).tolist()
    return [resource for resource in scarce if resource not in (CREWS, *pools)]
