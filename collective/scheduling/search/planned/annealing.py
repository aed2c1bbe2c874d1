"""Simulated annealing on orders under a plan. Runs are seeded and counted in moves, so they repeat."""

import numpy as np

from collective.scheduling.costs import by_start, ends_of
from collective.scheduling.plans.arrays import latest_ends
from collective.scheduling.prerequisites import first_available
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.planned.incumbent import PlanIncumbent, Sample, cells, ends_sooner, evaluate
from collective.scheduling.search.planned.instance import Instance, column, list_start, mix, occupy, unsigned

_STAGES = 30
_MOVES_AT_ONCE = 10_000
# Temperatures, as shares of what it costs to put a job off by its own length.
_HOT, _WARM, _COLD = 0.3, (0.1, 0.02, 0.02), 0.003
_FIRST_TO_LAST, _LAST_TO_FIRST = range(2)  # the other two kinds of move swap the two jobs


class Annealing:
    def __init__(self, best: PlanIncumbent, instance: Instance, clock: Clock) -> None:
        self._best, self._instance, self._clock = best, instance, clock
        self._random, self._latest = np.random.default_rng(0), latest_ends(best.profile.arrays)
        self._moves = min(50 * len(best.order) ** 2, 200_000) if len(best.order) > 1 else 0

    def reheat(self, effort: float) -> None:
        self._cool(self._best.order, _HOT, int(effort * self._moves))

    def restart(self, frequencies: np.ndarray, effort: float = 1) -> None:
        """Begin with ends drawn from the relaxation's solutions. That crosses ridges that heat does not."""
        profile, passed = self._best.profile, frequencies.cumsum(axis=1)
        ends = (passed < self._random.random((len(passed), 1)) * passed[:, -1:]).sum(axis=1)
        starts = np.where(ends > profile.horizon, ends, ends - profile.durations)
        order = first_available(starts.argsort(kind="stable"), profile.precedes)
        allowed = (ends_of(profile, order) <= self._latest).all()
        start = by_start(profile, order) if allowed else self._best.order
        self._cool(start, self._random.choice(_WARM), int(effort * self._moves))

    def _cool(self, start: tuple[int, ...], hottest: float, moves: int) -> None:
        best, instance, clock = self._best, self._instance, self._clock
        orders, ends, sample = np.tile(start, (2, 1)), ends_of(best.profile, start), best.sample(random=True)
        rises = cells(best.table, ends + instance.durations) - cells(best.table, ends)
        at_once = _MOVES_AT_ONCE // (1 + sample.dues.size // 5000)
        moves //= _STAGES * (1 + sample.dues.size // 10_000)
        temperatures = np.geomspace(hottest, _COLD, _STAGES) * rises.sum() / max(1, np.count_nonzero(rises))
        for temperature in temperatures:
            for done in range(0, moves, at_once):
                if clock.expired:
                    return best.offer(orders[1])
                size, seed = min(at_once, moves - done), self._random.integers(2**62)
                clock.run(_anneal, instance, best.table, sample, orders, ends, size, temperature, seed)
            if best.rule.aggregation == "max":
                # Offering a schedule adds the voters whom it wrongs to the sample.
                best.offer(orders[1])
                sample = best.sample()
        return best.offer(orders[1])


@kernel()
def _anneal(
    instance: Instance,
    table: np.ndarray,
    sample: Sample,
    orders: np.ndarray,
    best_ends: np.ndarray,
    moves: int,
    temperature: float,
    seed: int,
) -> None:
    """Metropolis moves on orders[0]. It stays allowed and listed by start, and orders[1] is the best so far.

    Row i of `frees`, `costs` and `paid` describes its first i jobs, which a later move leaves alone.
    A job that finds no start is left out, if it may be, and goes to the back.
    Most moves leave the other jobs with their crews, which disturbs far less than dealing them out anew.
    """
    order, durations, prices, units = orders[0], instance.durations, instance.prices, instance.first_units[-1]
    next_starts, paydays, funds = instance.next_starts, instance.paydays, instance.funds
    jobs, by_table, has_precedence = len(order), len(sample.counts) == 0, instance.precedes.any()
    frees, free, costs = np.zeros((jobs + 1, units), np.int64), np.zeros(units, np.int64), np.zeros(jobs + 1)
    paid, crew_of, pools = np.zeros(jobs + 1, np.int64), np.zeros(jobs, np.int64), instance.pool_of
    first_units, left_out = instance.first_units, instance.left_out
    for job in range(jobs):
        crew_of[job] = first_units[pools[job]]
    ends, old_ends = np.zeros(jobs, np.int64), np.zeros(jobs, np.int64)
    trial, bits, value = order.copy(), seed, np.inf
    best_value = 0.0 if by_table else evaluate(sample, best_ends)
    for job in range(jobs if by_table else 0):
        best_value += table[job, column(table, best_ends[job])]
    accepted, first, last = True, 0, 0  # the trial is the new order, and its rows are to be filled in
    while moves or accepted:
        threshold, kind, dealing, one, other = np.inf, 0, True, 0, 0
        if not accepted:
            moves, bits = moves - 1, mix(bits, moves)
            reach = (bits & 0xFFF) / 4096
            distance = 1 + int(reach * reach * (jobs - 1))
            first = (bits >> 12 & 0xFFF) * (jobs - distance) >> 12
            last, kind, dealing = first + distance, bits >> 24 & 3, bits >> 26 & 3 == 0
            threshold = value - temperature * np.log(((bits >> 32 & 0xFFFFFF) + 1) / 2**24)
            if has_precedence and _breaks_precedence(instance.precedes, order, first, last, kind):
                continue
            _move(order, trial, first, last, kind)
            one, other = order[first], order[last]
        crew_of_one, crew_of_other = crew_of[one], crew_of[other]
        if pools[one] == pools[other]:
            crew_of[one] = crew_of_one if kind == _LAST_TO_FIRST else crew_of_other
            crew_of[other] = crew_of_other if kind == _FIRST_TO_LAST else crew_of_one
        for unit in range(units):
            free[unit] = frees[first, unit]
        total, spent, payday, reached = costs[first], paid[first], 0, first
        while reached < jobs and total < np.inf:
            job = unsigned(trial[reached])
            crew, reached, due = unsigned(crew_of[job]), reached + 1, payday
            if dealing:
                pool = unsigned(pools[job])
                for candidate in range(unsigned(first_units[pool]), first_units[pool + 1]):
                    crew = candidate if free[candidate] < free[crew] else crew
            while funds[due] < spent + prices[job]:
                due += 1
            start = max(free[crew], paydays[due] if prices[job] else 0)
            start = next_starts[job, unsigned(list_start(instance, job, start, ends, free)[0])]
            if start >= 0:
                free[crew] = ends[job] = end = start + durations[job]
                occupy(instance, job, end, free, first_use=1)
                total, spent, payday = total + table[job, unsigned(end)], spent + prices[job], due
            else:
                ends[job] = end = left_out
                total += table[job, -1] if instance.optional[job] else np.inf
            if accepted:
                crew_of[job], costs[reached], paid[reached], old_ends[job] = crew, total, spent, end
                for unit in range(units):
                    frees[reached, unit] = free[unit]
            elif by_table and total > threshold:
                total = np.inf
        if not by_table and total < np.inf:
            total = evaluate(sample, ends)
        if accepted:
            # Dealing the crews out anew can let a job start before one that is listed earlier.
            first, value = _sort_by_start(trial, ends, durations, left_out), total
            accepted = first < jobs
            if accepted:
                continue
            wins_tie = value == best_value and ends_sooner(instance.priority, ends, best_ends)
            is_best = value < best_value or wins_tie
            for at in range(jobs):
                order[at] = trial[at]
                if is_best:
                    best_value, orders[1, at], best_ends[at] = value, trial[at], ends[at]
        elif total <= threshold:
            accepted, first = True, min(first, _sort_by_start(trial, ends, durations, left_out))
        else:
            crew_of[one], crew_of[other] = crew_of_one, crew_of_other
            for at in range(first, reached):
                ends[trial[at]] = old_ends[trial[at]]
            for at in range(first, last + 1):
                trial[at] = order[at]


@kernel(inline="always")
def _sort_by_start(order: np.ndarray, ends: np.ndarray, durations: np.ndarray, left_out: int) -> int:
    """A stable insertion sort, with left-out jobs last. Gives the first position that changed."""
    changed = len(order)
    for position in range(1, len(order)):
        job, at = order[position], position
        start = ends[job] - durations[job]
        while at and ends[job] < left_out:
            if ends[order[at - 1]] < left_out and ends[order[at - 1]] - durations[order[at - 1]] <= start:
                break
            order[at], at = order[at - 1], at - 1
            changed = min(changed, at)
        order[at] = job
    return changed


@kernel(inline="always")
def _move(order: np.ndarray, trial: np.ndarray, first: int, last: int, kind: int) -> None:
    shift = 1 if kind == _FIRST_TO_LAST else -1 if kind == _LAST_TO_FIRST else 0
    for at in range(first + 1, last):
        trial[at] = order[at + shift]
    trial[first] = order[first + 1 if kind == _FIRST_TO_LAST else last]
    trial[last] = order[last - 1 if kind == _LAST_TO_FIRST else first]


@kernel(inline="always")
def _breaks_precedence(precedes: np.ndarray, order: np.ndarray, first: int, last: int, kind: int) -> bool:
    for at in range(first, last + 1):
        first_passes_it = kind != _LAST_TO_FIRST and precedes[order[first], order[at]]
        if first_passes_it or (kind != _FIRST_TO_LAST and precedes[order[at], order[last]]):
            return True
    return False
