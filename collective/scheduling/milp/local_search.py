"""First-improvement descent by insertions and swaps. A good incumbent gives the solver a tight cutoff."""

import time
from collections.abc import Callable, Iterator
from itertools import cycle, islice

import numpy as np

from collective.scheduling import costs
from collective.scheduling.milp.voters import KEPT_CELLS
from collective.scheduling.plans.arrays import latest_ends
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule
from collective.scheduling.solution import is_preferred

# The effort is counted in array cells rather than seconds, so that the result is repeatable.
_CELLS_PER_SEARCH = 200_000_000
_CELLS_PER_CALL = 5_000

Objective = Callable[[np.ndarray], float]


class LocalSearch:
    """`objective` gives exactly what `costs.objective` does, from tables that are kept."""

    def __init__(self, profile: Profile, rule: Rule, deadline: float) -> None:
        self._profile, self._deadline = profile, deadline
        self._first, self._second = np.nonzero(profile.precedes)
        self._moves = list(_moves(len(profile.jobs)))
        self.objective, cells = _tabulated_objective(profile, rule)
        self._tries = _CELLS_PER_SEARCH // (cells + _CELLS_PER_CALL)

    def improve(self, start: tuple[int, ...]) -> tuple[int, ...]:
        if self._tries < len(start):
            return start
        order, moves = np.array(start), self._moves
        value, failures = self.objective(order), 0
        for positions, sources in islice(cycle(moves), self._tries):
            failures += 1
            if failures > len(moves) or time.monotonic() > self._deadline:
                break
            moved = order.copy()
            moved[positions] = order[sources]
            new_value = self.objective(moved) if self._allows(moved) else np.inf
            if new_value < value or (
                new_value == value < np.inf and is_preferred(self._profile, moved, order)
            ):
                order, value, failures = moved, new_value, 0
        return tuple(order.tolist())

    def _allows(self, order: np.ndarray) -> bool:
        positions = order.argsort()
        return not (positions[self._first] > positions[self._second]).any()


def _moves(jobs: int) -> Iterator[tuple[slice, np.ndarray]]:
    """The neighbourhood: a segment of positions, and where its new jobs come from. Short moves come first."""
    for length in range(2, jobs + 1):
        inner = range(1, length - 1)
        last = length - 1
        patterns = {(*inner, last, 0), (last, 0, *inner), (last, *inner, 0)}
        for first in range(jobs - last):
            for pattern in sorted(patterns):
                yield slice(first, first + length), np.array(pattern, np.uint8) + first


def _tabulated_objective(profile: Profile, rule: Rule) -> tuple[Objective, int]:
    """The function, and how many cells one call reads."""
    durations, jobs, summed = profile.durations, len(profile.jobs), rule.aggregation == "sum"
    if profile.planned:
        return _placed_objective(profile, rule), jobs * _CELLS_PER_CALL + profile.dues.size
    if rule.cost in costs.PAIR_COSTS:
        cells = jobs * (jobs if summed else profile.places.size // 4 + _CELLS_PER_CALL)
        return lambda order: costs.objective(profile, rule, order), cells
    if summed:
        table, lengths = costs.cost_table(profile, rule.cost), costs.table_lengths(profile, rule.cost)
        return lambda order: int(table[order, lengths[order].cumsum()].sum()), jobs
    if profile.places.size > KEPT_CELLS:
        return lambda order: costs.objective(profile, rule, order), 10 * profile.places.size
    lo, hi = (np.ascontiguousarray(window.T) for window in profile.windows())

    def over_voters(order: np.ndarray) -> float:
        ends = costs.completion_times(durations, order)[:, None]
        return costs.aggregate(rule, costs.job_costs(rule.cost, ends, lo, hi).sum(axis=0), profile.counts)

    return over_voters, profile.places.size


def _placed_objective(profile: Profile, rule: Rule) -> Objective:
    latest = latest_ends(profile.arrays)

    def placed(order: np.ndarray) -> float:
        ends = costs.ends_of(profile, order)
        if (ends > latest).any():
            return np.inf
        return costs.aggregate(rule, costs.costs_of_ends(profile, rule.cost, ends), profile.counts)

    return placed
