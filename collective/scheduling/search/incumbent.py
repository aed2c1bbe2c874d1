"""The best schedule so far under a maximum or a norm, and the ballots that the compiled loops watch."""

import math

import numpy as np

from collective.scheduling import costs
from collective.scheduling.prerequisites import first_available
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule
from collective.scheduling.search import voter_kernels as kernels
from collective.scheduling.search.voter_kernels import BLOCK, Panel
from collective.scheduling.solution import tie_break_key

_KINDS = {"T": kernels.TARDY, "U": kernels.LATE, "SD": kernels.SQUARED, "K": kernels.REVERSED}
# At most this many (ballot, job) windows are held at once.
MOST_WINDOWS = 4_000_000


class Incumbent:
    def __init__(self, profile: Profile, rule: Rule) -> None:
        self.profile, self.rule = profile, rule
        self.by_maximum = rule.aggregation == "max"
        self.lengths = costs.table_lengths(profile, rule.cost)
        self.precedes = profile.precedes.copy()
        self.step = 1 if rule.cost == "S" else profile.step
        # Every voter's cost is a multiple of this.
        self.unit = {"U": 1, "K": 1, "SD": self.step**2}.get(rule.cost, self.step)
        self.windows = None
        if profile.places.size <= MOST_WINDOWS and rule.cost != "K":
            self.windows = profile.windows(by_place=rule.cost == "S")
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
        voters = self.costs_of(order)
        value = costs.aggregate(self.rule, voters, self.profile.counts)
        if value <= self.limit(strict=True) or (
            value <= self.limit(strict=False)
            and tie_break_key(self.profile.priority, order) < tie_break_key(self.profile.priority, self.order)
        ):
            self.order, self.costs, self.value = tuple(map(int, order)), voters, value
        return voters, value

    def limit(self, strict: bool) -> int | float:
        """The largest objective that beats the incumbent or, unless `strict`, is as good."""
        if self.by_maximum:
            return self.value - self.unit * strict
        if strict:
            return self.value * (1 - costs.NORM_TOLERANCE) if self.value else -1
        return self.value * (1 + costs.NORM_TOLERANCE)

    def panel(self, rows: np.ndarray, counts: np.ndarray | None = None) -> Panel:
        cost, jobs = self.rule.cost, len(self.lengths)
        horizon = int(self.lengths.sum()) * self.step
        # No cost is above this ceiling, which the kernels find after the last time.
        ceiling = jobs * horizon ** (2 if cost == "SD" else 1)
        kind = np.float32 if ceiling < 2**24 else np.float64
        padding = -len(rows) % BLOCK
        lo, hi = (
            np.ascontiguousarray(window.T, kind).reshape(jobs, -1, BLOCK)
            for window in self.profile.windows(np.pad(rows, (0, padding), "edge"), by_place=cost == "S")
        )
        if cost == "E":
            hi[:] = horizon
        weights = np.pad(self.profile.counts[rows] if counts is None else counts, (0, padding)).astype(
            np.float32
        )
        times = np.append(np.arange(0, horizon + 1, self.step), ceiling).astype(kind)
        return Panel(_KINDS.get(cost, kernels.SHIFTED), lo, hi, weights, times)


def worst_off(voter_costs: np.ndarray, how_many: int, above: float = -math.inf) -> np.ndarray:
    """The rows of the highest costs above a level, highest first."""
    rows = np.flatnonzero(voter_costs > above)
    return rows[np.argsort(-voter_costs[rows], kind="stable")[:how_many]]
