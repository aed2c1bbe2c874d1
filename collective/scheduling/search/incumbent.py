"""The best schedule so far under a maximum or a norm, and the ballots in the form that the kernels read."""

from typing import Any

import numpy as np

from collective.scheduling import costs
from collective.scheduling.prerequisites import first_available
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule
from collective.scheduling.search import voter_kernels as kernels
from collective.scheduling.search.voter_kernels import BLOCK, VoterSubset
from collective.scheduling.solution import wins_tie

_KINDS = {"T": kernels.TARDY, "U": kernels.LATE, "SD": kernels.SQUARED, "K": kernels.REVERSED}
# At most this many (ballot, job) windows are held at once.
MAX_WINDOWS = 4_000_000


class Incumbent:
    def __init__(self, profile: Profile, rule: Rule) -> None:
        self.profile, self.rule = profile, rule
        self.by_maximum = rule.aggregation == "max"
        self.lengths = costs.table_lengths(profile, rule.cost)
        self.precedes = profile.precedes.copy()
        self.step = 1 if rule.cost == "S" else profile.step
        # Every voter's cost is a multiple of this.
        self.unit = {"U": 1, "K": 1, "SD": self.step**2}.get(rule.cost, self.step)
        # The kernels count costs in those units. The narrower float is twice as fast, where it is exact.
        self.max_cost = len(self.lengths) * int(self.lengths.sum()) ** (2 if rule.cost == "SD" else 1)
        self.float: Any = np.float32 if self.max_cost < 2**24 else np.float64
        self.windows = None
        if profile.places.size <= MAX_WINDOWS and rule.cost != "K":
            self.windows = profile.windows(by_position=rule.cost == "S")
        self.order = first_available(profile.priority, profile.precedes)
        self.costs = self.costs_of(self.order)
        self.value = costs.aggregate(rule, self.costs, profile.counts)

    def costs_of(self, order: costs.Order) -> np.ndarray:
        if self.windows is None:
            return costs.voter_costs(self.profile, self.rule.cost, order)
        ends = costs.completion_times(self.lengths, order) * self.step
        return costs.job_costs(self.rule.cost, ends, *self.windows).sum(axis=1)

    def offer(self, order: costs.Order) -> tuple[np.ndarray, int | float]:
        """Keep this schedule if it is better, or as good and preferred. Returns its costs and objective."""
        voter_costs = self.costs_of(order)
        value = costs.aggregate(self.rule, voter_costs, self.profile.counts)
        if value <= self.cutoff(strict=True) or (
            value <= self.cutoff(strict=False) and wins_tie(self.profile.priority, order, self.order)
        ):
            self.order, self.costs, self.value = tuple(map(int, order)), voter_costs, value
        return voter_costs, value

    def cutoff(self, strict: bool) -> int | float:
        """The largest objective that beats the incumbent or, unless `strict`, is as good."""
        if self.by_maximum:
            return self.value - self.unit * strict
        if strict:
            return self.value * (1 - costs.NORM_TOLERANCE) if self.value else -1
        return self.value * (1 + costs.NORM_TOLERANCE)

    def kernel_cutoffs(self, cutoff: int | float) -> tuple[Any, float, float]:
        """A cutoff as the kernels take it: on one voter's cost, on the norm, and p."""
        cap = self.float(min(cutoff // self.unit, self.max_cost))
        return cap, cutoff / self.unit, 0.0 if self.by_maximum else self.rule.p

    def subset(self, rows: np.ndarray, counts: np.ndarray | None = None, dtype: Any = None) -> VoterSubset:
        cost, padding = self.rule.cost, (0, -len(rows) % BLOCK)
        lo, hi = (
            np.ascontiguousarray((window // self.step).T, dtype or self.float)
            for window in self.profile.windows(np.pad(rows, padding, "edge"), by_position=cost == "S")
        )
        if cost == "E":
            hi[:] = self.lengths.sum()
        if cost == "U":
            lo[:] = 0
        weights = np.pad(self.profile.counts[rows] if counts is None else counts, padding).astype(np.float32)
        return VoterSubset(_KINDS.get(cost, kernels.DEVIATION), lo, hi, weights, np.zeros(len(lo), np.int64))


def worst_off(voter_costs: np.ndarray, how_many: int) -> np.ndarray:
    """The rows of the highest costs, highest first."""
    return np.argsort(-voter_costs, kind="stable")[:how_many]
