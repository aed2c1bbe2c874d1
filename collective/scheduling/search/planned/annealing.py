"""Good orders under a plan. Runs are seeded and counted in moves, so they repeat."""

import numpy as np

from collective.scheduling.search.clock import Clock
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.planned.judging import Best, Panel, judge
from collective.scheduling.search.planned.works import Works, ends_sooner, occupy

_STAGES = 30
_MOVES_AT_ONCE = 10_000
HOT, COLD = 0.3, 0.003


def anneal(best: Best, works: Works, moves: int, seed: int, clock: Clock) -> None:
    """Heat the best schedule and cool it again."""
    random, jobs = np.random.default_rng(seed), len(best.order)
    if jobs == 1:
        return
    # The first rows are where the annealing stands, and the second ones its record.
    orders, ends, panel = np.tile(best.order, (2, 1)), np.tile(best.ends, (2, 1)), best.panel(sampled=True)
    # Putting one job off by its own length costs about this much.
    late = np.minimum(best.ends + works.durations, best.table.shape[1] - 1)
    scale = (best.table[np.arange(jobs), late] - best.table[np.arange(jobs), best.ends]).mean()
    at_once = _MOVES_AT_ONCE // (1 + panel.dues.size // 5000)
    for heat in np.geomspace(HOT, COLD, _STAGES) * scale:
        for done in range(0, moves // _STAGES, at_once):
            if not clock.expired:
                size, luck = min(at_once, moves // _STAGES - done), random.integers(2**62)
                clock.run(_wander, works, best.table, panel, orders, ends, size, heat, luck)
        if clock.expired:
            break
        if best.rule.aggregation == "max":
            for starts in ends - works.durations:
                best.offer(starts.argsort(kind="stable"))
            orders[1], panel = best.order, best.panel()
    best.offer((ends[1] - works.durations).argsort(kind="stable"))


@kernel()
def _wander(
    works: Works,
    table: np.ndarray,
    panel: Panel,
    orders: np.ndarray,
    their_ends: np.ndarray,
    moves: int,
    heat: float,
    seed: int,
) -> None:
    """Change the first of `orders` by random moves, and keep the best one met in the second."""
    order, record, old_ends, record_ends = orders[0], orders[1], their_ends[0], their_ends[1]
    crews, durations, priority, precedes, needs, opens, prices, paydays, funds = works
    jobs, by_table, tied = len(order), len(panel.counts) == 0, precedes.any()
    # Row i describes the first i jobs: of the order in [0], and of the trial in [1].
    free, cost = np.zeros((2, jobs + 1, crews), np.int64), np.zeros((2, jobs + 1))
    old_free, new_free, paid = free[0], free[1], np.zeros((2, jobs + 1), np.int64)
    ends = np.zeros(jobs, np.int64)
    trial, state, value, record_value = order.copy(), np.uint64(seed), np.inf, np.inf
    # Two turns that move nothing work out the figures of the record and of the order.
    for turn in range(-2, moves):
        first, last, allowance = 0, jobs - 1, np.inf
        if turn < 0:
            for at in range(jobs):
                trial[at] = record[at] if turn == -2 else order[at]
        else:
            state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
            bits = np.int64((state ^ state >> np.uint64(32)) >> np.uint64(1))
            reach = (bits & 0xFFF) / 4096
            distance = 1 + int(reach * reach * (jobs - 1))
            first = (bits >> 12 & 0xFFF) * (jobs - distance) >> 12
            last, kind = first + distance, bits >> 24 & 3
            allowance = -heat * np.log(((bits >> 26 & 0xFFFFFF) + 1) / 2**24)
            if tied and _is_barred(precedes, order, first, last, kind):
                continue
            _move(order, trial, first, last, kind)
        for crew in range(crews):
            new_free[first, crew] = old_free[first, crew]
        total, spent, payday, reached, hopeless = cost[0, first], paid[0, first], 0, first, False
        while reached < jobs and not hopeless:
            job = trial[reached]
            spent += prices[job]
            while funds[payday] < spent:
                payday += 1
            start = max(new_free[reached, 0], paydays[payday] if prices[job] else 0)
            for needed in range(jobs):
                if needs[job, needed] < 0:
                    break
                start = max(start, ends[needs[job, needed]])
            start = opens[job, start]
            if start < 0:
                hopeless = True
                break
            ends[job] = end = start + durations[job]
            occupy(new_free, reached, end)
            total += table[job, end]
            reached += 1
            cost[1, reached], paid[1, reached] = total, spent
            if reached > last and by_table and total - cost[0, reached] > allowance:
                # With the same jobs done at a higher cost and no crew free sooner, the rest cannot make up.
                hopeless = True
                for crew in range(crews):
                    hopeless &= new_free[reached, crew] >= old_free[reached, crew]
        if not hopeless and not by_table:
            total = judge(panel, ends)
        if hopeless or total > value + allowance:
            for at in range(first, reached):
                ends[trial[at]] = old_ends[trial[at]]
            for at in range(first, last + 1):
                trial[at] = order[at]
            continue
        value = total
        for at in range(first, jobs):
            old_ends[trial[at]], cost[0, at + 1], paid[0, at + 1] = (
                ends[trial[at]],
                cost[1, at + 1],
                paid[1, at + 1],
            )
            for crew in range(crews):
                old_free[at + 1, crew] = new_free[at + 1, crew]
            if turn >= 0:
                order[at] = trial[at]
        if value < record_value or (value == record_value and ends_sooner(priority, ends, record_ends)):
            record_value = value
            for at in range(jobs):
                record[at], record_ends[at] = trial[at], ends[at]


@kernel(inline="always")
def _move(order: np.ndarray, trial: np.ndarray, first: int, last: int, kind: int) -> None:
    """Kind 0 puts the first job last, 1 puts the last first, and the others swap the two."""
    shift = 1 if kind == 0 else -1 if kind == 1 else 0
    for at in range(first + (kind != 0), last + (kind == 1)):
        trial[at] = order[at + shift]
    if kind != 1:
        trial[last] = order[first]
    if kind != 0:
        trial[first] = order[last]


@kernel(inline="always")
def _is_barred(precedes: np.ndarray, order: np.ndarray, first: int, last: int, kind: int) -> bool:
    for at in range(first, last + 1):
        if (kind != 1 and precedes[order[first], order[at]]) or (
            kind != 0 and precedes[order[at], order[last]]
        ):
            return True
    return False
