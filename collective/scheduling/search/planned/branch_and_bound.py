"""Branch and bound over the schedules, listed by start and then priority."""

from typing import NamedTuple

import numpy as np

from collective.scheduling.search.clock import Clock
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.planned.incumbent import Best, Panel, judge
from collective.scheduling.search.planned.instance import Works, ends_sooner, mix
from collective.scheduling.search.planned.relaxation import Prices

_SLICE = 2_000_000
_EXHAUSTED, _PAUSED, _FOUND = range(3)
_DEPTH, _WORK = range(2)


class _Tree(NamedTuple):
    """Row d describes the node at which d jobs have started."""

    counters: np.ndarray
    order: np.ndarray
    ends: np.ndarray  # by job; 0 until it has started
    free: np.ndarray
    paid: np.ndarray
    cost: np.ndarray  # by the table
    priced: np.ndarray  # the same with rewards and interest
    children: np.ndarray  # [d, k], the most promising last
    starts: np.ndarray  # [d, job]
    untried: np.ndarray  # how many children; -1 before the node has been looked at
    seen: np.ndarray  # under a sum, fingerprints of nodes
    seen_costs: np.ndarray


class Walk:
    """Looks for an objective of at most `target`, or with none for any that is better or wins the tie."""

    def __init__(self, best: Best, works: Works, prices: Prices, target: float | None) -> None:
        self._best, self._works, self._prices, self._target = best, works, prices, target
        self._table, jobs = best.table, len(best.order)
        memory = 2 ** min(22, jobs + 6) if best.rule.aggregation == "sum" else 0

        def whole(*shape: int) -> np.ndarray:
            return np.zeros(shape, np.int64)

        self._tree = _Tree(
            counters=whole(2),
            order=whole(jobs),
            ends=whole(jobs),
            free=whole(jobs + 1, works.crews),
            paid=whole(jobs + 1),
            cost=np.zeros(jobs + 1),
            priced=np.full(jobs + 1, prices.constant),
            children=whole(jobs + 1, jobs),
            starts=whole(jobs + 1, jobs),
            untried=whole(jobs + 1) - 1,
            seen=whole(memory),
            seen_costs=np.zeros(memory),
        )

    @property
    def work(self) -> int:
        """About how many jobs have been weighed. Counting that, and not seconds, makes results repeat."""
        return int(self._tree.counters[_WORK])

    def advance(self, work: float, clock: Clock) -> bool:
        """Whether the walk came to its end."""
        best, tree, stop, panel = self._best, self._tree, self.work + work, self._best.panel()
        while self.work < stop and not clock.expired:
            better, as_good = best.limits
            if self._target is not None:
                better = as_good = min(better, self._target)
            problem = self._works, self._table, panel, self._prices
            status = clock.run(
                _branch, *problem, tree, best.ends, float(better), float(as_good), self.work + _SLICE
            )
            if status == _EXHAUSTED:
                return True
            if status == _FOUND:
                best.offer(tree.order)
                tree.counters[_WORK] += 20_000 + (best.profile.dues.size if len(tree.seen) == 0 else 0)
                panel = best.panel() if best.rule.aggregation == "max" else panel
        return False


@kernel(inline="always")
def _occupy(free: np.ndarray, row: int, end: int) -> None:
    """free[row] has the times at which the crews are free, rising. Fill the next row."""
    last = free.shape[1] - 1
    for crew in range(last):
        free[row + 1, crew] = max(free[row, crew], min(free[row, crew + 1], end))
    free[row + 1, last] = max(free[row, last], end)


@kernel()
def _branch(
    works: Works,
    table: np.ndarray,
    panel: Panel,
    prices: Prices,
    tree: _Tree,
    best_ends: np.ndarray,
    better: float,
    as_good: float,
    stop: int,
) -> int:
    """Go on until a schedule passes every bound, or until `stop`. Each pass backs up, descends or looks.

    It is one function because Numba counts references to each array that is passed to another.
    """
    crews, durations, priority, precedes, needs, opens, price, paydays, funds = works
    counters, order, ends, free, paid, cost, priced, children, starts, untried, seen, seen_costs = tree
    rewards, interest, onward, regrets, _taken, _constant = prices
    jobs, depth, work = len(order), counters[_DEPTH], counters[_WORK]
    soonest, promise, ranks = np.zeros(jobs, np.int64), np.zeros(jobs), np.zeros(jobs, np.int64)
    awaited, dearness = np.zeros(jobs, np.bool_), np.zeros(len(paydays))
    for job in range(jobs):
        ranks[priority[job]] = job
        awaited[job] = precedes[job].any()
    for payday in range(len(paydays) - 2, -1, -1):
        dearness[payday] = dearness[payday + 1] + interest[payday]
    status = _PAUSED
    while status == _PAUSED and work < stop:
        if untried[depth] == 0:
            if depth == 0:
                status = _EXHAUSTED
                break
            depth -= 1
            ends[order[depth]] = 0
            continue
        if untried[depth] > 0:
            untried[depth] -= 1
            order[depth] = job = children[depth, untried[depth]]
            start = starts[depth, job]
            ends[job] = end = start + durations[job]
            _occupy(free, depth, end)
            paid[depth + 1], cost[depth + 1] = paid[depth] + price[job], cost[depth] + table[job, end]
            # The interest on money that is certain to lie unspent was taken off in vain.
            now = starts[depth - 1, order[depth - 1]] if depth else 0
            total, payday = priced[depth] + table[job, end] - rewards[job], 0
            while payday + 1 < len(paydays) and paydays[payday + 1] <= start:
                if paydays[payday + 1] > now:
                    total += interest[payday] * (funds[payday] - paid[depth])
                payday += 1
            priced[depth + 1] = total + dearness[payday] * price[job]
            depth += 1
            untried[depth] = -1
            continue

        # Look at a new node: bound it by the soonest end of each job, and list its children.
        untried[depth], work = 0, work + jobs
        last = order[depth - 1] if depth else -1
        now = starts[depth - 1, last] if depth else 0
        plain, bound, first_end, count = cost[depth], priced[depth], 2**30, 0
        for crew in range(crews):
            bound += onward[max(free[depth, crew], now)]
        # The fingerprint covers all that the rest of the schedule can depend on.
        key = mix(1, now * 128 + last + 1 if free[depth, 0] <= now else -1)
        for job in range(jobs):
            soonest[job] = ends[job]
            if ends[job]:
                key = mix(key, job + 128 * (ends[job] if awaited[job] and ends[job] > free[depth, 0] else 0))
                continue
            start, ready, payday = free[depth, 0], True, 0
            while price[job] and funds[payday] < paid[depth] + price[job]:
                payday += 1
            start = max(start, paydays[payday])
            for needed in range(jobs):
                if needs[job, needed] < 0:
                    break
                start, ready = max(start, ends[needs[job, needed]]), ready and ends[needs[job, needed]] > 0
            start, later = opens[job, start], opens[job, max(start, now)]
            if later < 0:
                bound = np.inf
                break
            soonest[job], starts[depth, job] = later + durations[job], start
            plain += table[job, soonest[job]]
            bound += regrets[job, later]
            if ready and (price[job] == 0 or start >= paydays[-1]):
                first_end = min(first_end, start + durations[job])
            # A job that could have started earlier has its turn in another branch.
            if ready and (start > now or (start == now and (last < 0 or ranks[job] > ranks[last]))):
                children[depth, count] = job
                count += 1
        if max(bound, plain) > as_good:
            continue
        may_win_tie = better < as_good and ends_sooner(priority, soonest, best_ends)
        limit = as_good if may_win_tie else better
        if max(bound, plain) > limit or (count == 0 and depth < jobs):
            continue
        if len(panel.counts):
            work += panel.dues.size // 50
            if judge(panel, soonest) > limit:
                continue
        if depth == jobs:
            status = _FOUND
            continue
        if len(seen):
            for crew in range(crews):
                key = mix(key, free[depth, crew])
            slot = key & (len(seen) - 1)
            if seen[slot] == key and (
                seen_costs[slot] < cost[depth] or (seen_costs[slot] == cost[depth] and not may_win_tie)
            ):
                continue
            seen[slot], seen_costs[slot] = key, cost[depth]
        kept = 0
        for child in range(count):
            job = children[depth, child]
            start, payday = starts[depth, job], 0
            # Starting after another job could have been done only makes that one wait.
            if start >= first_end:
                continue
            while payday + 1 < len(paydays) and paydays[payday + 1] <= start:
                payday += 1
            rise = table[job, soonest[job]] - rewards[job] + dearness[payday] * price[job]
            rise += onward[soonest[job]] - onward[max(free[depth, 0], now)] - regrets[job, start]
            if bound + rise > limit:
                continue
            at = kept
            while at and promise[at - 1] < rise:
                children[depth, at], promise[at] = children[depth, at - 1], promise[at - 1]
                at -= 1
            children[depth, at], promise[at] = job, rise
            kept += 1
        untried[depth] = kept
    counters[_DEPTH], counters[_WORK] = depth, work
    return status
