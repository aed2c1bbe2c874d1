"""Sums over voters. The voters drop out: only a table of costs is left."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from collective.scheduling import costs
from collective.scheduling.prerequisites import first_available
from collective.scheduling.profile import Profile
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.sum_kernels import UNREACHABLE, descend, fill_subsets, pack_triangles
from collective.scheduling.solution import Solution

# The DP over subsets takes 30 ms at 20 jobs. At 24 it takes 128 MB and most of a second.
QUICK_SUBSETS = 20
MAX_SUBSETS = 24
# Beyond this many time steps, the DP over subsets is quicker than the time-indexed search.
_LONG_HORIZON = 3000


@dataclass(frozen=True)
class SumProblem:
    """`table` is g[job, end] or, if `by_pairs`, g[earlier job, later job]."""

    table: np.ndarray
    by_pairs: bool
    lengths: np.ndarray
    precedes: np.ndarray
    priority: np.ndarray

    @classmethod
    def of(cls, profile: Profile, cost: str, voters: Profile | None = None) -> Self:
        """`voters` is the same profile under other counts, whose costs are to be added instead."""
        by_pairs = cost in costs.PAIR_COSTS
        table = (costs.pair_table if by_pairs else costs.cost_table)(voters or profile, cost)
        return cls(
            table, by_pairs, costs.table_lengths(profile, cost), profile.precedes.copy(), profile.priority
        )

    def value(self, order: costs.Order) -> int:
        if self.by_pairs:
            return costs.sum_over_pairs(self.table, order)
        return int(self.table[order, self.lengths[list(order)].cumsum()].sum())

    def improve(self, order: costs.Order, clock: Clock) -> tuple[int, ...]:
        moved = np.array(order)
        clock.run(descend, moved, self.lengths, self.table, self.by_pairs, self.precedes)
        return tuple(moved.tolist())


def minimize_sum(problem: SumProblem, clock: Clock) -> Solution:
    jobs, horizon = len(problem.lengths), problem.lengths.sum()
    if jobs <= QUICK_SUBSETS:
        return _by_subsets(problem, clock)
    if problem.by_pairs:
        return _by_components(problem, clock)
    if horizon == jobs and not problem.precedes.any():
        return _by_assignment(problem, clock)
    if jobs <= MAX_SUBSETS and horizon > _LONG_HORIZON:
        return _by_subsets(problem, clock)
    with clock.paused():
        from collective.scheduling.search.time_indexed import minimize_table
    before = [(first, second) for first, second in np.argwhere(problem.precedes).tolist()]
    found = minimize_table(problem.lengths, problem.table, before, problem.priority.tolist(), clock.deadline)
    return Solution(tuple(found.order), found.bound, found.proven, False)


def subset_dp(problem: SumProblem, clock: Clock) -> np.ndarray | None:
    """For each set of jobs, as a bit mask, the least cost of running it first. None if time runs out."""
    jobs, table, by_pairs = len(problem.lengths), problem.table, problem.by_pairs
    terms = table if by_pairs else problem.lengths[:, None]
    low_sums, high_sums = _subset_sums(terms[: jobs // 2]), _subset_sums(terms[jobs // 2 :])
    successors = problem.precedes @ (1 << np.arange(jobs))
    optima = np.zeros(1 << jobs, np.int64)
    for first in range(1, len(optima), 1 << QUICK_SUBSETS):
        if first > 1 and clock.expired:
            return None
        last = min(len(optima), first + (1 << QUICK_SUBSETS))
        clock.run(fill_subsets, optima, first, last, table, by_pairs, low_sums, high_sums, successors)
    return optima


def _subset_sums(terms: np.ndarray) -> np.ndarray:
    sums = np.zeros((1, terms.shape[1]), np.int64)
    for term in terms:
        sums = np.concatenate([sums, sums + term])
    return sums


def _by_subsets(problem: SumProblem, clock: Clock) -> Solution:
    optima = subset_dp(problem, clock)
    if optima is None:
        return _by_iterated_descent(problem, clock)
    table, lengths = problem.table, problem.lengths
    # Read backwards, always taking the job of lowest priority that an optimum allows: the tie-break.
    remaining, subset, order = problem.priority[::-1].tolist(), len(optima) - 1, []
    while remaining:
        last = table[remaining].sum(axis=0) if problem.by_pairs else table[:, lengths[remaining].sum()]
        blocked = problem.precedes[:, remaining].sum(axis=1)
        free = (job for job in remaining if not blocked[job])
        job = next(job for job in free if optima[subset ^ 1 << job] + last[job] == optima[subset])
        remaining.remove(job)
        subset ^= 1 << job
        order.append(job)
    return Solution(tuple(order[::-1]), int(optima[-1]), True, True)


def _by_assignment(problem: SumProblem, clock: Clock) -> Solution:
    with clock.paused():
        from collective.scheduling.search.assignment import assign
    order = assign(problem.table[:, 1:], problem.priority)
    return Solution(order, problem.value(order), True, True)


def _by_components(problem: SumProblem, clock: Clock) -> Solution:
    """Solve each strong component of the graph with an arc a → b if a must, or at no loss may, precede b.

    Between two components all arcs point one way. Sorting an order by component therefore keeps the
    prerequisites and turns pairs only to their strictly cheaper side, so every optimum is so sorted.
    """
    reaches = (problem.table <= problem.table.T) | problem.precedes
    for job in range(len(reaches)):
        reaches |= np.outer(reaches[:, job], reaches[job])
    reach_counts = reaches.sum(axis=1)
    order: list[int] = []
    gap, exact = 0, True
    for level in np.unique(reach_counts)[::-1]:
        members = problem.priority[reach_counts[problem.priority] == level]
        among = np.ix_(members, members)
        table, precedes = problem.table[among], problem.precedes[among]
        part = SumProblem(table, True, problem.lengths[members], precedes, np.arange(len(members)))
        found = (_by_subsets if len(members) <= MAX_SUBSETS else _by_iterated_descent)(part, clock)
        order += members[list(found.order)].tolist()
        gap += part.value(found.order) - int(found.bound)
        exact &= found.tie_break_exact
    return Solution(tuple(order), problem.value(order) - gap, gap == 0, exact)


def _by_iterated_descent(problem: SumProblem, clock: Clock) -> Solution:
    jobs = len(problem.lengths)
    order = problem.improve(first_available(problem.priority, problem.precedes), clock)
    value, random = problem.value(order), np.random.default_rng(0)
    for _iteration in range(20 * jobs):
        if clock.expired:
            break
        perturbed = np.array(order)[np.argsort(np.arange(jobs) + random.normal(0, jobs / 6, jobs))]
        trial = problem.improve(first_available(perturbed, problem.precedes), clock)
        if problem.value(trial) <= value:
            order, value = trial, problem.value(trial)
    bound = _pair_bound(problem, clock) if problem.by_pairs else int(problem.table.min(axis=1).sum())
    return Solution(order, bound, bound == value, False)


def _pair_bound(problem: SumProblem, clock: Clock) -> int:
    """cost = Σ each pair's cheaper side + Σ reduced costs ≥ the former + a packing of triangles."""
    allowed = np.where(problem.precedes.T, UNREACHABLE, problem.table)
    cheaper = np.minimum(allowed, allowed.T)
    resolution = 1024  # Lets a cycle take a fraction of a vote.
    reduced_costs = np.where(problem.precedes.T, UNREACHABLE, (problem.table - cheaper) * resolution)
    return int(np.triu(cheaper).sum()) - (-clock.run(pack_triangles, reduced_costs) // resolution)
