"""Depth-first branch and bound over list schedules, with the jobs listed by start and then priority.

Some best schedule, tie-break included, is active: no job can start sooner by itself, and none that is left
out still fits, since neither would raise a cost. The dominance rules drop only other schedules, for any
resources and any sets of allowed starts.
"""

from typing import NamedTuple

import numpy as np

from collective.scheduling.plans.arrays import NEVER
from collective.scheduling.prerequisites import first_available
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.planned.incumbent import PlanIncumbent, Sample, ends_sooner, evaluate
from collective.scheduling.search.planned.instance import Instance, column, list_start, mix, occupy, unsigned
from collective.scheduling.search.planned.relaxation import Dual, side_cost

_SLICE = 2_000_000
_EXHAUSTED, _PAUSED, _FOUND = range(3)
_DEPTH, _WORK = range(2)  # Work is about how many jobs were evaluated. Unlike seconds, it repeats.


class _Stack(NamedTuple):
    """Row d describes the node at which d jobs have started."""

    counters: np.ndarray
    order: np.ndarray
    ends: np.ndarray  # by job; 0 until it has started
    paid: np.ndarray
    free: np.ndarray  # [d, unit]
    children: np.ndarray  # [d, k], the most promising last
    starts: np.ndarray  # [d, job]
    untried: np.ndarray  # how many children; -1 before the node has been expanded
    cost: np.ndarray  # by the table
    lagrangian: np.ndarray  # the same with the multipliers' terms
    memo_keys: np.ndarray  # under a sum, hashes of nodes
    memo_costs: np.ndarray
    scratch: tuple[np.ndarray, np.ndarray]


class BranchAndBound:
    """Looks for an objective of at most `target`, or with none for any that is better or wins the tie."""

    def __init__(
        self, best: PlanIncumbent, instance: Instance, dual: Dual, target: float | None, memo_bits: int = 22
    ) -> None:
        self._best, self._instance, self._dual, self._target = best, instance, dual, target
        self._table, jobs, rows = best.table, len(best.order), len(best.order) + 1
        slots = 2 ** min(memo_bits, jobs + 6) if best.rule.aggregation == "sum" else 0
        shapes = 2, jobs, jobs, rows, (rows, instance.first_units[-1]), (rows, jobs), (rows, jobs)
        path = *(np.zeros(shape, np.int64) for shape in shapes), np.full(rows, -1)
        costs = np.zeros(rows), np.full(rows, dual.constant)
        memo, scratch = ((np.zeros(size, np.int64), np.zeros(size)) for size in (slots, jobs))
        self._stack = _Stack._make((*path, *costs, *memo, scratch))

    def advance(self, work: float, clock: Clock) -> bool:
        """Whether the tree is exhausted."""
        best, stack, counters, sample = self._best, self._stack, self._stack.counters, self._best.sample()
        stop = counters[_WORK] + work
        while counters[_WORK] < stop and not clock.expired:
            better, as_good = best.cutoffs
            if self._target is not None:
                better = as_good = min(better, self._target)
            problem = self._instance, self._table, sample, self._dual
            limits = float(better), float(as_good), int(min(work, _SLICE))
            status = clock.run(_branch, *problem, stack, best.ends, *limits)
            if status == _EXHAUSTED:
                return True
            if status == _FOUND:
                started = stack.order[: counters[_DEPTH]]
                ranking = [*started, *np.flatnonzero(stack.ends == 0)]
                best.offer(first_available(ranking, self._instance.precedes))
                counters[_WORK] += 20_000 + (0 if len(stack.memo_keys) else best.profile.dues.size)
                sample = best.sample() if best.rule.aggregation == "max" else sample
        return False


@kernel(_nrt=False)
def _branch(
    instance: Instance,
    table: np.ndarray,
    sample: Sample,
    dual: Dual,
    stack: _Stack,
    best_ends: np.ndarray,
    better: float,
    as_good: float,
    more_work: int,
) -> int:
    """Go on until a leaf passes every bound, or the work is done. Each pass backtracks, descends or expands.

    Below a node no job starts before `now`, its last start, or ends before `soonest`. So the objective is at
    least that of `soonest`, and at least lagrangian + Σ cost_to_go[a unit's next start] + Σ reduced costs.
    At a leaf no job can start, and those that remain are left out.
    """
    counters, order, ends, paid, free, children, starts, untried, cost, lagrangian = stack[:10]
    memo, memo_costs, (soonest, rises) = stack[10:]
    durations, prices, paydays, funds = instance.durations, instance.prices, instance.paydays, instance.funds
    next_starts, ranks, has_successor = instance.next_starts, instance.ranks, instance.has_successor
    job_multipliers, budget_multipliers, tail_sums, cost_to_go, reduced_costs = dual[1:6]
    first_units, pool_of, left_out = instance.first_units, instance.pool_of, instance.left_out
    has_waits, has_kinds = instance.predecessors.size > 0 or instance.uses.shape[1] > 1, instance.pools > 1
    jobs, depth, work, status = len(order), counters[_DEPTH], counters[_WORK], _PAUSED
    while status == _PAUSED and work < counters[_WORK] + more_work:
        if untried[depth] == 0:
            if depth == 0:
                status = _EXHAUSTED
                break
            depth -= 1
            ends[order[depth]] = 0
            continue
        last = order[depth - 1] if depth else -1
        now = starts[depth - 1, last] if depth else 0
        if untried[depth] > 0:
            untried[depth] -= 1
            order[depth] = job = children[depth, untried[depth]]
            ends[job] = end = starts[depth, job] + durations[job]
            for unit in range(free.shape[1]):
                free[depth + 1, unit] = free[depth, unit]
            occupy(instance, job, end, free[depth + 1], first_use=0)
            paid[depth + 1], cost[depth + 1] = paid[depth] + prices[job], cost[depth] + table[job, end]
            # The slack of a budget constraint is known once its period has passed, and is added back.
            total, payday = lagrangian[depth] + table[job, end] - job_multipliers[job], 0
            while payday + 1 < len(paydays) and paydays[payday + 1] <= starts[depth, job]:
                if paydays[payday + 1] > now:
                    total += budget_multipliers[payday] * (funds[payday] - paid[depth])
                payday += 1
            depth += 1
            lagrangian[depth], untried[depth] = total + tail_sums[payday] * prices[job], -1
            continue

        untried[depth], work, free_here, is_leaf = 0, work + jobs, free[depth], True
        simple_bound, bound, first_end, count = cost[depth], lagrangian[depth], NEVER, 0
        for resource in range(instance.bounded):
            for unit in range(first_units[resource], first_units[resource + 1]):
                bound += cost_to_go[resource, unsigned(max(free_here[unsigned(unit)], now))]
        first_payday, first_free = 0, NEVER
        while funds[first_payday] < paid[depth]:
            first_payday += 1
        for job in range(jobs):
            soonest[job], payday = ends[job], first_payday if prices[job] else 0
            if ends[job]:
                continue
            while prices[job] and funds[payday] < paid[depth] + prices[job]:
                payday += 1
            crew_free = free_here[unsigned(first_units[unsigned(pool_of[job])]) if has_kinds else 0]
            start, ready, first_free = max(crew_free, paydays[payday]), True, min(first_free, crew_free)
            if has_waits:
                start, ready = list_start(instance, job, start, ends, free_here)
            start, later = next_starts[job, unsigned(start)], next_starts[job, unsigned(max(start, now))]
            if later >= 0:
                soonest[job], starts[depth, job] = unsigned(later + durations[job]), start
                simple_bound += table[job, soonest[job]]
                bound += reduced_costs[job, unsigned(later)]
            elif instance.optional[job]:
                soonest[job] = left_out
                simple_bound, bound = simple_bound + table[job, -1], bound + reduced_costs[job, -1]
            else:
                bound = np.inf
            if bound > as_good:  # No reduced cost is negative.
                break
            if not ready or start < 0:
                continue
            is_leaf = False
            if prices[job] == 0 or start >= paydays[-1]:
                first_end = min(first_end, start + durations[job])
            # Left shift: a job that could start before the last one has its turn in another branch.
            if start > now or (start == now and (last < 0 or ranks[job] > ranks[last])):
                children[depth, count], count = job, count + 1
        for job in range(jobs if is_leaf and bound <= as_good else 0):
            if not ends[job]:  # Some still wait for a prerequisite.
                rise = table[job, -1] - table[job, column(table, soonest[job])]
                simple_bound += rise if instance.optional[job] else np.inf
                soonest[job] = left_out
        if max(bound, simple_bound) > as_good:
            continue
        may_win_tie = better < as_good and ends_sooner(instance.priority, soonest, best_ends)
        cutoff = as_good if may_win_tie else better
        if max(bound, simple_bound) > cutoff or (count == 0 and not is_leaf):
            continue
        work += sample.dues.size // 50
        if len(sample.counts) and evaluate(sample, soonest) > cutoff:
            continue
        if is_leaf:
            status = _FOUND
            continue
        if len(memo):
            # The key hashes all that the subtree depends on. The jobs that have started decide what is paid.
            # Each other job needs a crew of its pool, so times before the first such is free are alike.
            key = mix(1, now * 256 + last + 1 if first_free <= now else -1)
            for at in range(depth):
                job = unsigned(order[at])
                awaited = has_successor[job] and ends[job] > first_free
                key += mix(mix(256, job), ends[job] * awaited)
            for unit in range(free.shape[1]):
                key = mix(key, max(free_here[unit], first_free))
            # An earlier node with this key had the same subtree, so only a cheaper way here can gain.
            slot = key & (len(memo) - 1)
            excess = cost[depth] - memo_costs[slot]
            if memo[slot] == key and (excess > 0 or (excess == 0 and not may_win_tie)):
                continue
            memo[slot], memo_costs[slot] = key, cost[depth]
        for child in range(count):
            job = children[depth, child]
            start, payday, at = starts[depth, job], 0, untried[depth]
            # Not active: another job fits in before this start, and takes no money that is still scarce.
            if start >= first_end:
                continue
            while payday + 1 < len(paydays) and paydays[payday + 1] <= start:
                payday += 1
            rise = table[job, soonest[job]] - job_multipliers[job] + tail_sums[payday] * prices[job]
            pool = pool_of[job]
            rise += cost_to_go[pool, soonest[job]] - cost_to_go[pool, max(free_here[first_units[pool]], now)]
            rise += side_cost(instance, cost_to_go, job, start, soonest[job]) - reduced_costs[job, start]
            if bound + rise > cutoff:
                continue
            while at and rises[at - 1] < rise:
                children[depth, at], rises[at], at = children[depth, at - 1], rises[at - 1], at - 1
            children[depth, at], rises[at], untried[depth] = job, rise, untried[depth] + 1
    counters[_DEPTH], counters[_WORK] = depth, work
    return status
