"""The surrogate relaxation of a maximum or a norm: a sum rule with a weight for each ballot.

By Hölder's inequality, objective ≥ Σ weight · cost / (the dual norm of the weights), for any weights ≥ 0.
"""

import math
from fractions import Fraction

import numpy as np

from collective.limits import MAX_BALLOTS
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.incumbent import Incumbent
from collective.scheduling.search.reduced_costs import ReducedCosts, find_reduced_costs
from collective.scheduling.search.sums import MAX_SUBSETS, QUICK_SUBSETS, SumProblem, minimize_sum, subset_dp

# A maximum has no gradient to follow, so a high norm stands in for it.
_POWER_FOR_MAXIMUM = 40.0
_STEP_SIZES = np.array([0.01, 0.03, 0.06, 0.12, 0.25, 0.5, 1])


class Surrogate:
    """Finds good weights by Frank–Wolfe steps, and offers the schedules that it meets to the incumbent."""

    def __init__(self, incumbent: Incumbent, clock: Clock) -> None:
        self.incumbent = incumbent
        self.cost_to_go = np.zeros(1, np.int64)
        self.bound: int | float = 0
        profile = incumbent.profile
        p = _POWER_FOR_MAXIMUM if incumbent.by_maximum else min(incumbent.rule.p, _POWER_FOR_MAXIMUM)
        counts = np.ones(len(profile.counts)) if incumbent.by_maximum else profile.counts
        # The iterate: a convex combination of schedules' cost vectors.
        point, order, best_ratio = incumbent.costs.astype(float), incumbent.order, -1.0
        for _iteration in range(_iterations(incumbent)):
            gradient = counts * ((point + 1e-9) / (point.max() + 1e-9)) ** (p - 1)
            weights = _integer_weights(gradient)
            problem = SumProblem.of(profile, incumbent.rule.cost, profile.replace(counts=weights))
            order = problem.improve(order, clock)
            dual_norm = self._dual_norm(weights)
            if (ratio := problem.value(order) / dual_norm) > best_ratio:
                best_ratio, self.problem, self.dual_norm = ratio, problem, dual_norm
            if clock.expired:
                break
            vertex, _value = incumbent.offer(order)
            scale = max(1, point.max(), vertex.max())
            trials = (point + step * (vertex - point) for step in _STEP_SIZES)
            point = min(trials, key=lambda trial: (counts * (trial / scale) ** p).sum())
            if clock.expired or best_ratio >= incumbent.cutoff(strict=True):
                break
        self.reduced = ReducedCosts(self.problem.table)

    def _dual_norm(self, weights: np.ndarray) -> int | float:
        if self.incumbent.by_maximum:
            return int(weights.sum())
        counts, p = self.incumbent.profile.counts, self.incumbent.rule.p
        each = weights / counts
        q = p / (p - 1)
        # Rounded up, so that the bound stays true.
        return float(each.max() * (counts * (each / each.max()) ** q).sum() ** (1 / q)) * (1 + 1e-14)

    def solve(self, clock: Clock) -> None:
        """Find the bound, and the tables that bound every node of the search."""
        if len(self.incumbent.order) <= MAX_SUBSETS:
            optima = subset_dp(self.problem, clock)
            self.cost_to_go = self.cost_to_go if optima is None else optima
            sum_bound = int(self.cost_to_go[-1])
        else:
            order = self.problem.improve(self.incumbent.order, clock)
            self.reduced = find_reduced_costs(self.problem, order, clock)
            sum_bound = max(0, self.reduced.bound * self.reduced.scale)
            # That bound is nearly the optimum, but it ignores cycles and much of what prerequisites do.
            if (self.problem.by_pairs or self.problem.precedes.any()) and not clock.expired:
                sum_bound = max(sum_bound, int(minimize_sum(self.problem, clock).bound))
        unit, norm = self.incumbent.unit, self.dual_norm
        self.bound = -(-sum_bound // (norm * unit)) * unit if self.incumbent.by_maximum else sum_bound / norm

    def reduced_cutoff(self, cutoff: int | float) -> int:
        """objective ≤ cutoff implies Σ reduced costs ≤ this, since Σ weight · cost ≤ cutoff · dual norm."""
        weighted = math.floor(Fraction(cutoff) * Fraction(self.dual_norm))
        return min(weighted // self.reduced.scale - self.reduced.bound, 1 << 61)


def _iterations(incumbent: Incumbent) -> int:
    jobs = len(incumbent.order)
    if jobs <= 7:
        return 2
    # A maximum is proven by single voters' costs. Its weights matter for the bound when there is no proof.
    return 8 if incumbent.by_maximum and jobs <= QUICK_SUBSETS else 2 * jobs


def _integer_weights(gradient: np.ndarray) -> np.ndarray:
    """Weights that can pass for counts. Rounding the running total spreads the error evenly."""
    running = gradient.cumsum()
    return np.diff((running / running[-1] * MAX_BALLOTS).round().astype(np.int64), prepend=0)
