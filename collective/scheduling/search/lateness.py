"""Norms of lateness. Every voter's `L` is the sum of the completion times less a constant of their own.

So the norm is a convex function of that one sum, and the task is to reach a sum near its minimum.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import accumulate
from random import Random

import numpy as np

from collective.scheduling import costs
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.sums import SumProblem, minimize_sum
from collective.scheduling.solution import ALWAYS_EXACT, Solution

_TIE_BREAK_NODES = 20_000
_MAX_NOGOODS = 1_000_000


class _LimitReached(Exception):
    pass


def shortest_first(profile: Profile) -> tuple[int, ...]:
    return tuple(sorted(profile.priority.tolist(), key=lambda job: profile.durations[job]))


def minimize_lateness_norm(profile: Profile, rule: Rule, clock: Clock) -> Solution:
    durations = profile.durations.tolist()
    reachable, extremes = _reachable_sums(profile, clock)
    offsets, ballots = np.unique(
        _total(durations, extremes[0]) - costs.voter_costs(profile, "L", extremes[0]), return_inverse=True
    )
    counts = np.bincount(ballots, profile.counts)
    norm = cache(lambda total: costs.aggregate(rule, total - offsets, counts))
    lowest = reachable.index(_ternary_search(norm, reachable))

    def sums_within(cutoff: float) -> range:
        first = bisect_left(reachable, True, hi=lowest + 1, key=lambda total: norm(total) <= cutoff)
        last = bisect_left(reachable, True, lo=lowest, key=lambda total: norm(total) > cutoff)
        return reachable[first:last]

    target = reachable[lowest]
    order = min(extremes, key=lambda extreme: norm(_total(durations, extreme)))
    found: tuple[int, ...] | None = order
    try:
        while found:
            nearer = _random_walk(profile, found, target, clock)
            order = min(found, nearer, key=lambda one: norm(_total(durations, one)))
            value = norm(_total(durations, order))
            better = sums_within(value * (1 - costs.NORM_TOLERANCE) if value else -1)
            found = _first_with_sum(profile, better, math.inf, clock) if better else None
    except _LimitReached:
        return Solution(order, norm(target), False, False)
    nodes = math.inf if len(order) <= ALWAYS_EXACT else _TIE_BREAK_NODES
    try:
        found = _first_with_sum(profile, sums_within(value * (1 + costs.NORM_TOLERANCE)), nodes, clock)
    except _LimitReached:
        found = None
    return Solution(found or order, value, True, found is not None)


def _ternary_search(convex: Callable[[int], float], points: range) -> int:
    """Not by bisection: where the function is nearly flat, neighbours differ by less than rounding."""
    while third := len(points) // 3:
        points = points[:-third] if convex(points[third - 1]) <= convex(points[-third]) else points[third:]
    return min(points, key=convex)


def _total(durations: list[int], order: tuple[int, ...]) -> int:
    return sum(accumulate(durations[job] for job in order))


def _reachable_sums(profile: Profile, clock: Clock) -> tuple[range, list[tuple[int, ...]]]:
    """A range that holds every schedule's sum, and schedules at or near its two ends."""
    durations = profile.durations.tolist()
    extremes = [shortest_first(profile), shortest_first(profile)[::-1]]
    least, most = (_total(durations, order) for order in extremes)
    # Swapping neighbours changes the sum by the difference of their durations.
    sums = range(least, most + 1, math.gcd(*(duration - durations[0] for duration in durations)) or 1)
    if not profile.before:
        return sums, extremes
    lengths = costs.table_lengths(profile, "L")
    times = np.tile(np.arange(lengths.sum() + 1) * profile.step, (len(lengths), 1))
    problem = SumProblem(times, False, lengths, profile.precedes.copy(), profile.priority)
    with clock.share(0.3):
        low = minimize_sum(problem, clock)
    with clock.share(0.4):
        high = minimize_sum(replace(problem, table=-times), clock)
    return sums[bisect_left(sums, low.bound) : bisect_left(sums, 1 - high.bound)], [low.order, high.order]


def _random_walk(profile: Profile, start: tuple[int, ...], target: int, clock: Clock) -> tuple[int, ...]:
    """Swap neighbours at random, mostly towards the target sum, and return the nearest schedule passed."""
    durations, order, random = profile.durations.tolist(), list(start), Random(0)
    excess = _total(durations, start) - target
    nearest = (abs(excess), start)
    for _attempt in range(10 * len(order) ** 2 * (len(order) - 1) // 4):
        if not excess or clock.expired:
            break
        position = random.randrange(len(order) - 1)
        first, second = order[position : position + 2]
        change = durations[second] - durations[first]
        if not profile.precedes[first, second] and (change * excess <= 0 or random.random() < 0.05):
            order[position : position + 2], excess = (second, first), excess + change
            if abs(excess) < nearest[0]:
                nearest = (abs(excess), tuple(order))
    return nearest[1]


def _first_with_sum(profile: Profile, sums: range, nodes: float, clock: Clock) -> tuple[int, ...] | None:
    """Of the schedules whose sum is in this range, the one that the tie-break prefers: depth first.

    The remaining jobs add at least their shortest-first sum and at most their longest-first sum.
    """
    durations = profile.durations.tolist()
    successors = [sum(1 << int(job) for job in np.flatnonzero(row)) for row in profile.precedes]
    lowest_first = profile.priority[::-1].tolist()
    # Symmetry: swapping unconstrained jobs of one duration changes no sum, so one of each class is tried.
    constrained = (profile.precedes | profile.precedes.T).sum(axis=0)
    classes = [-job - 1 if constrained[job] else duration for job, duration in enumerate(durations)]
    nogoods: set[tuple[int, int]] = set()

    def extend(subset: int, suffix_sum: int) -> tuple[int, ...] | None:
        nonlocal nodes
        nodes -= 1
        if nodes < 0 or (clock.expired and len(durations) > 7):
            raise _LimitReached
        remaining = [job for job in lowest_first if subset >> job & 1]
        ascending = sorted(durations[job] for job in remaining)
        end, least = sum(ascending), sum(accumulate(ascending))
        if suffix_sum + least > sums[-1] or suffix_sum + end * (len(remaining) + 1) - least < sums[0]:
            return None
        if not remaining:
            return ()
        seen = set()
        for job in remaining:
            rest = subset ^ 1 << job
            if successors[job] & subset or classes[job] in seen or (rest, suffix_sum + end) in nogoods:
                continue
            seen.add(classes[job])
            prefix = extend(rest, suffix_sum + end)
            if prefix is not None:
                return (*prefix, job)
        if len(nogoods) < _MAX_NOGOODS:
            nogoods.add((subset, suffix_sum))
        return None

    return extend((1 << len(durations)) - 1, 0)
