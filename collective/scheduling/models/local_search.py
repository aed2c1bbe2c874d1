"""Moves one job at a time while that helps. A good schedule early lets the solver discard the rest."""

import time
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from collective.scheduling import costs
from collective.scheduling.models.voters import KEPT_CELLS
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule

# The effort is counted in array cells rather than seconds, so that the result is repeatable.
_CELLS_PER_SEARCH = 100_000_000
_CELLS_PER_CALL = 5_000


class LocalSearch:
    def __init__(self, profile: Profile, rule: Rule, deadline: float) -> None:
        self._precedes, self._deadline = profile.precedes, deadline
        self._tries = 0
        if profile.places.size <= KEPT_CELLS:
            self._objective, cells = _quick_objective(profile, rule)
            self._tries = _CELLS_PER_SEARCH // (cells + _CELLS_PER_CALL)

    def improve(self, start: tuple[int, ...]) -> tuple[int, ...]:
        if not self._tries:
            return start
        order, jobs = list(start), len(start)
        value, failures = self._objective(np.array(order)), 0
        for source, target in islice(_moves(jobs), self._tries):
            failures += 1
            if failures > jobs * (jobs - 1) or time.monotonic() > self._deadline:
                break
            if self._allows(order, source, target):
                moved = order.copy()
                moved.insert(target, moved.pop(source))
                if (new_value := self._objective(np.array(moved))) < value:
                    order, value, failures = moved, new_value, 0
        return tuple(order)

    def _allows(self, order: list[int], source: int, target: int) -> bool:
        if source < target:
            return not self._precedes[order[source], order[source + 1 : target + 1]].any()
        return not self._precedes[order[target:source], order[source]].any()


def _moves(jobs: int) -> Iterator[tuple[int, int]]:
    """Every move, the short ones first, round and round."""
    while jobs > 1:
        for distance in range(1, jobs):
            for place in range(jobs - distance):
                yield place, place + distance
                yield place + distance, place


def _quick_objective(profile: Profile, rule: Rule) -> tuple[Callable[[np.ndarray], float], int]:
    """`costs.objective` with its tables kept, and how many cells one call reads."""
    durations, jobs = profile.durations, len(profile.jobs)
    if rule.cost in costs.PAIR_COSTS:
        cells = jobs * (jobs if rule.aggregation == "sum" else profile.places.size // 4 + _CELLS_PER_CALL)
        return lambda order: costs.objective(profile, rule, order), cells
    if rule.aggregation == "sum":
        table, lengths = costs.cost_table(profile, rule.cost), costs.table_lengths(profile, rule.cost)
        return lambda order: table[order, lengths[order].cumsum()].sum(), jobs
    lo, hi = (np.ascontiguousarray(window.T) for window in profile.windows())

    def over_voters(order: np.ndarray) -> float:
        ends = costs.completion_times(durations, order)[:, None]
        return costs.aggregate(rule, costs.job_costs(rule.cost, ends, lo, hi).sum(axis=0), profile.counts)

    return over_voters, profile.places.size
