"""The best schedule so far under a plan, and the two ways in which the kernels judge others.

A table holds a weighted sum of the voters' costs. Under a sum that is the objective itself, in whole numbers
that a float holds exactly. Otherwise it is never more, rounding included. A panel holds the due dates of
some voters, for their maximum or their norm.
"""

import math
from typing import NamedTuple

import numpy as np

from collective.scheduling import costs
from collective.scheduling.places import CHUNK
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.incumbent import worst_off
from collective.scheduling.solution import is_preferred

_WATCHED = 64
_MAX_PANEL = 2048
# Covers the rounding of the weights, and of adding one cell for each job. It must stay under the tolerance
# of norms, or no bound would rule out a schedule that only ties.
_MARGIN = costs.NORM_TOLERANCE / 10


class Panel(NamedTuple):
    dues: np.ndarray  # [job, voter]
    counts: np.ndarray
    costs: np.ndarray  # scratch
    counting: bool  # `U` counts the late jobs, where `T` adds up their delays
    p: float  # 0 for the maximum


class Best:
    def __init__(self, profile: Profile, rule: Rule, order: costs.Order) -> None:
        self.profile, self.rule = profile, rule
        self.watched = np.zeros(0, np.int64)  # under a maximum, the ballots that have been worst off
        self.order = tuple(map(int, order))
        self.value: float = np.inf
        if rule.aggregation == "sum":
            self.table = self.table_of(profile.dues, profile.counts)
        self.offer(order)
        # Under a maximum, the due dates and the weights of the voters that the table averages.
        self.weighed = profile.dues[self.watched], np.ones(len(self.watched)) / max(1, len(self.watched))
        self.refresh()

    def offer(self, order: costs.Order) -> None:
        """Keep the placing of this allowed order if it is better, or as good and preferred."""
        profile, ends = self.profile, costs.ends_of(self.profile, order)
        if self.rule.aggregation == "sum":
            voters, value = np.zeros(0), float(self.table[np.arange(len(ends)), ends].sum())
        else:
            voters = costs.voter_costs(profile, self.rule.cost, order)
            value = costs.aggregate(self.rule, voters, profile.counts)
        if self.rule.aggregation == "max":
            worst = worst_off(voters, _WATCHED // 8 if len(self.watched) else _WATCHED)
            self.watched = np.append(worst[~np.isin(worst, self.watched)], self.watched)[:_MAX_PANEL]
        better, as_good = self.limits if self.value < np.inf else (np.inf, np.inf)
        if value <= better or (value <= as_good and is_preferred(profile, order, self.order)):
            self.order, self.ends, self.costs, self.value = (
                costs.by_start(profile, order),
                ends,
                voters,
                value,
            )

    @property
    def limits(self) -> tuple[float, float]:
        """The largest objective that is better than the best so far, and the largest that is as good."""
        if self.rule.aggregation != "norm" or not self.value:
            return self.value - 1.0, float(self.value)
        return self.value * (1 - costs.NORM_TOLERANCE), self.value * (1 + costs.NORM_TOLERANCE)

    def watch_more(self) -> np.ndarray:
        """The ballots that have been worst off, and those nearest to it under the best schedule."""
        return np.union1d(self.watched, worst_off(self.costs, _MAX_PANEL // 2))

    def refresh(self) -> None:
        """Fit the table to the best schedule so far."""
        counts = self.profile.counts
        if self.rule.aggregation == "max":
            self.table = self._lower_table(*self.weighed)
        elif self.rule.aggregation == "norm":
            slopes = costs.norm_slopes(self.costs, counts, self.rule.p) if self.value else counts * 0.0
            self.table = self._lower_table(self.profile.dues, slopes)

    def _lower_table(self, dues: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """`table_of` for fractional weights, less the margin.

        Running totals over many ballots or times would lose more than that. Multiples of `grain` add up
        exactly, and what they leave of each weight is too small for its rounding to matter.
        """
        grain = math.ulp(2 * weights.sum() * (self.profile.horizon + 2))
        rest = weights % grain
        table = self.table_of(dues, weights - rest)
        table += self.table_of(dues, rest)
        table *= 1 - _MARGIN
        return table

    def table_of(self, dues: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """[job, end]"""
        jobs, width = len(self.profile.jobs), self.profile.horizon + 2
        table = np.zeros((jobs, width))
        for first in range(0, len(dues), CHUNK):
            cells = (
                np.minimum(dues[first : first + CHUNK].astype(np.int64) + 1, width - 1)
                + np.arange(jobs) * width
            )
            np.add.at(
                table.ravel(), cells.ravel(), np.repeat(weights[first : first + CHUNK].astype(float), jobs)
            )
        for _ in range(1 if self.rule.cost == "U" else 2):
            table.cumsum(axis=1, out=table)
        return table

    def panel(self, sampled: bool = False) -> Panel:
        """Its objective is never too high, unless it is a sample, for which a norm of many voters asks."""
        counts, rows = self.profile.counts, self.watched
        if self.rule.aggregation == "norm" and (sampled or len(counts) <= _MAX_PANEL):
            if len(counts) > _MAX_PANEL:
                counts = np.random.default_rng(0).multinomial(_MAX_PANEL, counts / counts.sum())
                counts = counts * (self.profile.voters / _MAX_PANEL)
            rows = np.flatnonzero(counts)
        dues = np.ascontiguousarray(self.profile.dues[rows].T, np.int32)
        p = self.rule.p if self.rule.aggregation == "norm" else 0.0
        return Panel(
            dues, counts[rows].astype(float), np.zeros(len(rows), np.int32), self.rule.cost == "U", p
        )


@kernel(fastmath={"reassoc", "nsz"})
def judge(panel: Panel, ends: np.ndarray) -> float:
    """A maximum is exact. A norm adds so few terms that its rounding stays well within the tolerance."""
    totals, voters = panel.costs, len(panel.costs)
    totals[:] = 0
    for job in range(len(ends)):
        end, most, dues = np.int32(ends[job]), np.int32(1 if panel.counting else 2**30), panel.dues[job]
        for voter in range(voters):
            totals[voter] += min(max(np.int32(end - dues[voter]), np.int32(0)), most)
    largest = np.int32(0)
    for voter in range(voters):
        largest = max(largest, totals[voter])
    if panel.p == 0 or largest == 0:
        return float(largest)
    total, scale = 0.0, 1 / largest
    if panel.p == 2:
        for voter in range(voters):
            total += panel.counts[voter] * (totals[voter] * scale) ** 2
    else:
        for voter in range(voters):
            total += panel.counts[voter] * (totals[voter] * scale) ** panel.p
    return float(largest * total ** (1 / panel.p))
