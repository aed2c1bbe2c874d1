"""The incumbent under a plan, and the two ways in which the kernels evaluate other schedules.

A table holds a weighted sum of the voters' costs. Under a sum that is the objective itself, in whole numbers
that a float holds exactly. Otherwise it is never more, rounding included. A sample holds the due dates of
some voters, for their maximum or their norm.
"""

import math
from typing import NamedTuple

import numpy as np

from collective.scheduling import costs
from collective.scheduling.places import CHUNK
from collective.scheduling.plans.arrays import NEVER
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.incumbent import worst_off
from collective.scheduling.solution import is_preferred

_WATCHED = 64
_MAX_SAMPLE = 2048
_ROWS_AT_ONCE = 20
# Covers the rounding of the weights, and of adding one cell for each job. It must stay under the tolerance
# of norms, or no bound would rule out a schedule that only ties.
_MARGIN = costs.NORM_TOLERANCE / 10


class Sample(NamedTuple):
    dues: np.ndarray  # [job, voter]
    counts: np.ndarray
    costs: np.ndarray  # scratch
    counting: bool  # `U` counts the late jobs, where `T` adds up their delays
    p: float  # 0 for the maximum


def cells(table: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """What each job's end costs."""
    return table[np.arange(len(ends)), np.minimum(ends, table.shape[1] - 1)]


class PlanIncumbent:
    def __init__(self, profile: Profile, rule: Rule, order: costs.Order) -> None:
        self.profile, self.rule = profile, rule
        self._left_out = profile.arrays.left_out if profile.arrays.end < NEVER else 0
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
            voters, value = np.zeros(0), float(cells(self.table, ends).sum())
        else:
            voters = costs.voter_costs(profile, self.rule.cost, order)
            value = costs.aggregate(self.rule, voters, profile.counts)
        if self.rule.aggregation == "max":
            worst = worst_off(voters, _WATCHED // 8 if len(self.watched) else _WATCHED)
            self.watched = np.append(worst[~np.isin(worst, self.watched)], self.watched)[:_MAX_SAMPLE]
        better, as_good = self.cutoffs if self.value < np.inf else (np.inf, np.inf)
        if value <= better or (value <= as_good and is_preferred(profile, order, self.order)):
            self.order, self.value = costs.by_start(profile, order), value
            self.ends, self.costs = ends, voters

    @property
    def cutoffs(self) -> tuple[float, float]:
        """The largest objective that is better than the incumbent's, and the largest that is as good."""
        if self.rule.aggregation != "norm" or not self.value:
            return self.value - 1.0, float(self.value)
        return self.value * (1 - costs.NORM_TOLERANCE), self.value * (1 + costs.NORM_TOLERANCE)

    def watch_more(self) -> np.ndarray:
        """The ballots that have been worst off, and those nearest to it under the incumbent."""
        return np.union1d(self.watched, worst_off(self.costs, _MAX_SAMPLE // 2))

    def refresh(self) -> None:
        """Fit the table to the incumbent. Under a norm it is the tangent there, which Hölder keeps below."""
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
        grain = math.ulp(2 * weights.sum() * max(self.profile.horizon + 2, self._left_out))
        rest = weights % grain
        table = self.table_of(dues, weights - rest)
        for first in range(0, len(table), _ROWS_AT_ONCE):
            jobs = slice(first, first + _ROWS_AT_ONCE)
            table[jobs] += self.table_of(dues[:, jobs], rest)
        table *= 1 - _MARGIN
        return table

    def table_of(self, dues: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """[job, end]. Under an end, the last column has the cost of being left out."""
        jobs, width = dues.shape[1], self.profile.horizon + 2
        table, left_out = np.zeros((jobs, width)), np.zeros(jobs)
        for first in range(0, len(dues), CHUNK):
            due, weight = dues[first : first + CHUNK].astype(np.int64), weights[first : first + CHUNK]
            missed = np.minimum(due + 1, width - 1) + np.arange(jobs) * width
            np.add.at(table.ravel(), missed.ravel(), np.repeat(weight.astype(float), jobs))
            if self._left_out:
                left_out += np.einsum("vj,v", self.costs_of_leaving_out(due), weight)
        for _ in range(1 if self.rule.cost == "U" else 2):
            table.cumsum(axis=1, out=table)
        if self._left_out:
            table[:, -1] = left_out
        return table

    def costs_of_leaving_out(self, dues: np.ndarray) -> np.ndarray:
        return costs.job_costs(self.rule.cost, np.array(self._left_out), dues, dues)

    def sample(self, random: bool = False) -> Sample:
        """Its objective is never too high, unless it is `random`, which estimates a norm of many voters."""
        counts, rows = self.profile.counts, self.watched
        if self.rule.aggregation == "norm" and (random or len(counts) <= _MAX_SAMPLE):
            if len(counts) > _MAX_SAMPLE:
                counts = np.random.default_rng(0).multinomial(_MAX_SAMPLE, counts / counts.sum())
                counts = counts * (self.profile.voters / _MAX_SAMPLE)
            rows = np.flatnonzero(counts)
        dues = np.ascontiguousarray(self.profile.dues[rows].T, np.int32)
        p = self.rule.p if self.rule.aggregation == "norm" else 0.0
        scratch = np.zeros(len(rows), np.int32)
        return Sample(dues, counts[rows].astype(float), scratch, self.rule.cost == "U", p)


@kernel(fastmath={"reassoc", "nsz"})
def evaluate(sample: Sample, ends: np.ndarray) -> float:
    """A maximum is exact. A norm adds so few terms that its rounding stays well within the tolerance."""
    totals, voters = sample.costs, len(sample.costs)
    totals[:] = 0
    for job in range(len(ends)):
        end, most, dues = np.int32(ends[job]), np.int32(1 if sample.counting else 2**30), sample.dues[job]
        for voter in range(voters):
            totals[voter] += min(max(np.int32(end - dues[voter]), np.int32(0)), most)
    largest = np.int32(0)
    for voter in range(voters):
        largest = max(largest, totals[voter])
    if sample.p == 0 or largest == 0:
        return float(largest)
    total, scale = 0.0, 1 / largest
    if sample.p == 2:
        for voter in range(voters):
            total += sample.counts[voter] * (totals[voter] * scale) ** 2
    else:
        for voter in range(voters):
            total += sample.counts[voter] * (totals[voter] * scale) ** sample.p
    return float(largest * total ** (1 / sample.p))


@kernel(inline="always")
def ends_sooner(priority: np.ndarray, ends: np.ndarray, other: np.ndarray) -> bool:
    """The tie-break."""
    for job in priority:
        if ends[job] != other[job]:
            return bool(ends[job] < other[job])
    return False
