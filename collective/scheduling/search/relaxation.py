"""Lower bounds on a maximum or a norm, from a sum rule with a weight for each ballot.

By Hölder's inequality, Σ weight · cost ≤ objective · (the dual norm of the weights), whatever the weights.
"""

import math
from fractions import Fraction

import numpy as np

from collective.limits import MAX_BALLOTS
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.incumbent import Incumbent
from collective.scheduling.search.reduced_costs import Regrets, find_regrets
from collective.scheduling.search.sums import (
    MAX_SUBSETS,
    QUICK_SUBSETS,
    SumProblem,
    minimize_sum,
    subset_costs,
)

# A maximum has no slope to follow, so a high norm stands in for it.
_POWER_FOR_MAXIMUM = 40.0
_MIXES = np.array([0.01, 0.03, 0.06, 0.12, 0.25, 0.5, 1])


class Relaxation:
    """Finds good weights by Frank–Wolfe steps, and offers the schedules that it meets to the incumbent."""

    def __init__(self, best: Incumbent, clock: Clock) -> None:
        self.best = best
        self.rest = np.zeros(1, np.int64)
        self.bound: int | float = 0
        profile = best.profile
        p = _POWER_FOR_MAXIMUM if best.by_maximum else best.rule.p
        counts = np.ones(len(profile.counts)) if best.by_maximum else profile.counts
        # The voters' costs under a lottery over schedules.
        mixed, order, record = best.costs.astype(float), best.order, -1.0
        for _step in range(_steps(best)):
            slopes = counts * ((mixed + 1e-9) / (mixed.max() + 1e-9)) ** (min(p, _POWER_FOR_MAXIMUM) - 1)
            weights = _whole_weights(slopes)
            problem = SumProblem.of(profile, best.rule.cost, profile.replace(counts=weights))
            order = problem.improve(order, clock)
            dual_norm = self._dual_norm(weights)
            if problem.value(order) / dual_norm > record:
                record, self.problem, self.dual_norm = problem.value(order) / dual_norm, problem, dual_norm
            if clock.expired:
                break
            voters, _value = best.offer(order)
            scale = max(1, mixed.max(), voters.max())
            trials = (mixed + mix * (voters - mixed) for mix in _MIXES)
            mixed = min(
                trials, key=lambda trial: (counts * (trial / scale) ** min(p, _POWER_FOR_MAXIMUM)).sum()
            )
            if clock.expired or record >= best.limit(strict=True):
                break
        self.regrets = Regrets(self.problem.table)

    def _dual_norm(self, weights: np.ndarray) -> int | float:
        if self.best.by_maximum:
            return int(weights.sum())
        counts, p = self.best.profile.counts, self.best.rule.p
        each = weights / counts
        q = p / (p - 1)
        # Rounded up, so that the bound stays true.
        return float(each.max() * (counts * (each / each.max()) ** q).sum() ** (1 / q)) * (1 + 1e-14)

    def solve(self, clock: Clock) -> None:
        """Find the bound, and the tables that bound every node of the search."""
        if len(self.best.order) <= MAX_SUBSETS:
            rest = subset_costs(self.problem, clock)
            self.rest = self.rest if rest is None else rest
            least = int(self.rest[-1])
        else:
            self.regrets = find_regrets(self.problem, self.problem.improve(self.best.order, clock), clock)
            least = max(0, self.regrets.floor * self.regrets.scale)
            # The floor is nearly the optimum, but it ignores cycles and much of what prerequisites do.
            if (self.problem.by_pairs or self.problem.precedes.any()) and not clock.expired:
                least = max(least, int(minimize_sum(self.problem, clock).bound))
        unit = self.best.unit
        self.bound = (
            -(-least // (self.dual_norm * unit)) * unit if self.best.by_maximum else least / self.dual_norm
        )

    def weighted_limit(self, limit: int | float) -> int:
        """The largest sum of regrets of a schedule whose objective is within `limit`."""
        weighted = math.floor(Fraction(limit) * Fraction(self.dual_norm))
        return min(weighted // self.regrets.scale - self.regrets.floor, 1 << 61)


def _steps(best: Incumbent) -> int:
    jobs = len(best.order)
    if jobs <= 7:
        return 2
    # A maximum is proven by single voters' costs. Its weights matter for the bound when there is no proof.
    return 8 if best.by_maximum and jobs <= QUICK_SUBSETS else 2 * jobs


def _whole_weights(slopes: np.ndarray) -> np.ndarray:
    """Weights that can pass for counts. Rounding the running total spreads the error evenly."""
    running = slopes.cumsum()
    return np.diff((running / running[-1] * MAX_BALLOTS).round().astype(np.int64), prepend=0)
