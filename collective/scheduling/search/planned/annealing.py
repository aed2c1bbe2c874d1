"""Good orders under a plan. Runs are seeded and counted in moves, so they repeat."""

import numpy as np

from collective.scheduling.costs import by_start, ends_of
from collective.scheduling.plans.arrays import latest_ends
from collective.scheduling.prerequisites import first_available
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.planned.incumbent import Best, Panel, judge
from collective.scheduling.search.planned.instance import Works, ends_sooner, mix

_STAGES = 30
_MOVES_AT_ONCE = 10_000
# Shares of what it costs to put a job off by its own length.
_HOT, _WARM, _COLD = 0.3, (0.1, 0.02, 0.02), 0.003


class Annealing:
    def __init__(self, best: Best, works: Works, clock: Clock) -> None:
        self._best, self._works, self._clock = best, works, clock
        self._random, self._latest = np.random.default_rng(0), latest_ends(best.profile.limits)
        self._moves = min(50 * len(best.order) ** 2, 200_000) if len(best.order) > 1 else 0

    def reheat(self, effort: int) -> None:
        self._cool(self._best.order, _HOT, effort * self._moves)

    def restart(self, taken: np.ndarray) -> None:
        """Begin with ends drawn from those that the prices favour. That crosses ridges that heat does not."""
        profile, passed = self._best.profile, taken.cumsum(axis=1)
        ends = (passed < self._random.random((len(taken), 1)) * passed[:, -1:]).sum(axis=1)
        order = first_available((ends - profile.durations).argsort(kind="stable"), profile.precedes)
        allowed = (ends_of(profile, order) <= self._latest).all()
        self._cool(
            by_start(profile, order) if allowed else self._best.order, self._random.choice(_WARM), self._moves
        )

    def _cool(self, start: tuple[int, ...], hottest: float, moves: int) -> None:
        best, works, clock, jobs = self._best, self._works, self._clock, np.arange(len(start))
        orders, ends, panel = np.tile(start, (2, 1)), ends_of(best.profile, start), best.panel(sampled=True)
        later = np.minimum(ends + works.durations, best.table.shape[1] - 1)
        rises = best.table[jobs, later] - best.table[jobs, ends]
        at_once = _MOVES_AT_ONCE // (1 + panel.dues.size // 5000)
        moves //= _STAGES * (1 + panel.dues.size // 10_000)
        for heat in np.geomspace(hottest, _COLD, _STAGES) * rises.sum() / max(1, np.count_nonzero(rises)):
            for done in range(0, moves, at_once):
                if clock.expired:
                    best.offer(orders[1])
                    return
                size, luck = min(at_once, moves - done), self._random.integers(2**62)
                clock.run(_wander, works, best.table, panel, orders, ends, size, heat, luck)
            if best.rule.aggregation == "max":
                # Offering a schedule adds the voters whom it wrongs to the panel.
                best.offer(orders[1])
                panel = best.panel()
        best.offer(orders[1])


@kernel()
def _wander(
    works: Works,
    table: np.ndarray,
    panel: Panel,
    orders: np.ndarray,
    record_ends: np.ndarray,
    moves: int,
    heat: float,
    seed: int,
) -> None:
    """Change orders[0] by random moves, and keep the best one met in orders[1]. Both are listed by start.

    Most moves leave the other jobs with their crews, which disturbs far less than dealing them out anew.
    """
    crews, durations, priority, precedes, needs, opens, prices, paydays, funds = works
    order, record = orders[0], orders[1]
    jobs, by_table, tied = len(order), len(panel.counts) == 0, precedes.any()
    # Row i describes the first i jobs of the order.
    frees, costs, paid = (
        np.zeros((jobs + 1, crews), np.int64),
        np.zeros(jobs + 1),
        np.zeros(jobs + 1, np.int64),
    )
    free, crew_of = np.zeros(crews, np.int64), np.zeros(jobs, np.int64)
    ends, old_ends = np.zeros(jobs, np.int64), np.zeros(jobs, np.int64)
    trial, bits, value, record_value = (
        order.copy(),
        seed,
        np.inf,
        0.0 if by_table else judge(panel, record_ends),
    )
    for job in range(jobs if by_table else 0):
        record_value += table[job, record_ends[job]]
    adopting, first, last = True, 0, 0  # the trial is the new order, and its rows are to be filled in
    while moves or adopting:
        allowance, kind, dealing, one, other = np.inf, 0, True, 0, 0
        if not adopting:
            moves, bits = moves - 1, mix(bits, moves)
            reach = (bits & 0xFFF) / 4096
            distance = 1 + int(reach * reach * (jobs - 1))
            first = (bits >> 12 & 0xFFF) * (jobs - distance) >> 12
            last, kind, dealing = first + distance, bits >> 24 & 3, bits >> 26 & 3 == 0
            allowance = -heat * np.log(((bits >> 32 & 0xFFFFFF) + 1) / 2**24)
            if tied and _is_barred(precedes, order, first, last, kind):
                continue
            _move(order, trial, first, last, kind)
            one, other = order[first], order[last]
        crew_of_one, crew_of_other = crew_of[one], crew_of[other]
        if kind != 1:
            crew_of[one] = crew_of_other
        if kind != 0:
            crew_of[other] = crew_of_one
        for crew in range(crews):
            free[crew] = frees[first, crew]
        total, spent, payday, reached, ceiling = costs[first], paid[first], 0, first, value + allowance
        while reached < jobs and total < np.inf:
            job = trial[reached]
            crew = crew_of[job]
            if dealing:
                for candidate in range(crews):
                    crew = candidate if free[candidate] < free[crew] else crew
            spent += prices[job]
            while funds[payday] < spent:
                payday += 1
            start = max(free[crew], paydays[payday] if prices[job] else 0)
            for needed in range(jobs if tied else 0):
                if needs[job, needed] < 0:
                    break
                start = max(start, ends[needs[job, needed]])
            start = opens[job, start]
            free[crew] = ends[job] = start + durations[job]
            total += table[job, ends[job]] if start >= 0 else np.inf
            reached += 1
            if adopting:
                crew_of[job], costs[reached], paid[reached], old_ends[job] = crew, total, spent, ends[job]
                for crew in range(crews):
                    frees[reached, crew] = free[crew]
            elif by_table and total > ceiling:
                total = np.inf
        if not by_table and total < np.inf:
            total = judge(panel, ends)
        if adopting:
            # Dealing the crews out anew can let a job start before one that is listed earlier.
            first, value = _sort_by_start(trial, ends, durations), total
            if first < jobs:
                continue
            adopting = False
            is_record = value < record_value or (
                value == record_value and ends_sooner(priority, ends, record_ends)
            )
            for at in range(jobs):
                order[at] = trial[at]
                if is_record:
                    record_value, record[at], record_ends[at] = value, trial[at], ends[at]
        elif total <= ceiling:
            adopting, first = True, min(first, _sort_by_start(trial, ends, durations))
        else:
            crew_of[one], crew_of[other] = crew_of_one, crew_of_other
            for at in range(first, reached):
                ends[trial[at]] = old_ends[trial[at]]
            for at in range(first, last + 1):
                trial[at] = order[at]


@kernel(inline="always")
def _sort_by_start(order: np.ndarray, ends: np.ndarray, durations: np.ndarray) -> int:
    """Gives the first place that changed."""
    changed = len(order)
    for place in range(1, len(order)):
        job, at = order[place], place
        while at and ends[order[at - 1]] - durations[order[at - 1]] > ends[job] - durations[job]:
            order[at], at = order[at - 1], at - 1
            changed = min(changed, at)
        order[at] = job
    return changed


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
