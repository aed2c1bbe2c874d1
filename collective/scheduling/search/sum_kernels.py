"""Compiled loops for sums. Costs come as g[job, end] or, if `by_pairs`, as g[earlier job, later job]."""

from typing import Any

import numpy as np
from numba.cpython.unsafe import numbers

from collective.scheduling.search.compiler import kernel

trailing_zeros: Any = numbers.trailing_zeros

# Above any objective (2·10^18 at the limits), yet adding a cost to it cannot overflow.
UNREACHABLE = 1 << 62


@kernel(_nrt=False)
def fill_subsets(
    optima: np.ndarray,
    first: int,
    last: int,
    table: np.ndarray,
    by_pairs: bool,
    low_sums: np.ndarray,
    high_sums: np.ndarray,
    successors: np.ndarray,
) -> None:
    """optima[S] = min of optima[S − j] + the cost of j last in S, over the j with no successor in S.

    Fills first ≤ S < last, given all smaller S. The sums over a set (of lengths, or of each job's pair
    costs) are looked up by its low and high bits.
    """
    split = trailing_zeros(len(low_sums))
    for subset in range(first, last):
        low, high = np.uint64(subset & (len(low_sums) - 1)), np.uint64(subset >> split)
        end = np.uint64(low_sums[low, 0] + high_sums[high, 0])
        least, members = UNREACHABLE, subset
        while members:
            job = np.uint64(trailing_zeros(members))
            bit = members & -members
            members ^= bit
            if not successors[job] & subset:
                cost = low_sums[low, job] + high_sums[high, job] if by_pairs else table[job, end]
                least = min(least, optima[np.uint64(subset ^ bit)] + cost)
        optima[subset] = least


@kernel(_nrt=False)
def descend(
    order: np.ndarray, lengths: np.ndarray, table: np.ndarray, by_pairs: bool, precedes: np.ndarray
) -> None:
    """Insertion descent to a local optimum. Each move keeps the prerequisites and lowers the cost."""
    jobs, improved = len(order), True
    while improved:
        improved, start = False, 0
        for source in range(jobs):
            job, target, best_delta = order[source], source, 0
            for direction in (-1, 1):
                end, delta, position = start + lengths[job], 0, source + direction
                while 0 <= position < jobs:
                    other = order[position]
                    if precedes[job, other] or precedes[other, job]:
                        break
                    moved = end + direction * lengths[other]
                    if by_pairs:
                        delta += direction * (table[other, job] - table[job, other])
                    else:
                        later = max(end, moved)
                        delta += table[job, moved] - table[job, end]
                        delta += direction * (table[other, later - lengths[job]] - table[other, later])
                    if delta < best_delta:
                        target, best_delta = position, delta
                    end, position = moved, position + direction
            direction = 1 if target > source else -1
            for position in range(source, target, direction):
                order[position] = order[position + direction]
                improved = True
            order[target] = job
            start = 0
            for position in range(source + 1):
                start += lengths[order[position]]


@kernel(_nrt=False)
def pack_triangles(reduced_costs: np.ndarray) -> int:
    """A fractional packing of directed triangles: at most any order's Σ reduced_costs[earlier, later].

    Every order uses an arc of each cycle a → b → c → a, and no arc gives more than it has: the array is left
    holding the residuals. Taking a little from each cycle in turn packs more than emptying the first ones.
    """
    jobs, packed = len(reduced_costs), 0
    for parts in (256, 128, 64, 32, 32, 16, 16, 8, 8, 4, 4, 2, 1):
        for a in range(jobs):
            for b in range(a + 1, jobs):
                for c in range(a + 1, jobs):
                    amount = min(reduced_costs[a, b], reduced_costs[b, c], reduced_costs[c, a]) // parts
                    reduced_costs[a, b] -= amount
                    reduced_costs[b, c] -= amount
                    reduced_costs[c, a] -= amount
                    packed += amount
    return packed


@kernel(_nrt=False)
def shortest_paths(
    costs: np.ndarray, lengths: np.ndarray, multipliers: np.ndarray, distance: np.ndarray, runs: np.ndarray
) -> None:
    """distance[t] = the least Σ (costs[end, job] − multipliers[job]) of jobs, repeats allowed, that fill t.

    runs[job] = how often the shortest path to the horizon runs the job.
    """
    for end in range(1, len(distance)):
        shortest = UNREACHABLE
        for job in range(len(lengths)):
            if lengths[job] <= end and distance[end - lengths[job]] < UNREACHABLE:
                cost = distance[end - lengths[job]] + costs[end, job] - multipliers[job]
                shortest = cost if cost < shortest else shortest
        distance[end] = shortest
    for job in range(len(lengths)):
        runs[job] = 0
    end, job = len(distance) - 1, 0
    while end:
        start = end - lengths[job]
        if start >= 0 and distance[end] == distance[start] + costs[end, job] - multipliers[job]:
            runs[job] += 1
            end, job = start, 0
        else:
            job += 1
