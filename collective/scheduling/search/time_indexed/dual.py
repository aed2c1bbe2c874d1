"""Raises the bound by tuning the prices, and prunes the relaxation as the gap closes."""

import numpy as np

from collective.scheduling.search.time_indexed.bounds import SearchState
from collective.scheduling.search.time_indexed.lagrangian import Pricing
from collective.scheduling.search.time_indexed.network import Network
from collective.scheduling.search.time_indexed.paths import Paths
from collective.scheduling.search.time_indexed.r_algorithm import Walk

# Mending a path, or pruning, costs as much as several steps.
_STEPS_PER_OFFER = 10
_PRUNE_AT_SHARE_OF_GAP = 0.7


class Ascent:
    """Holds the best prices so far, from one relaxation to the next."""

    def __init__(self, pricing: Pricing, search: SearchState) -> None:
        self._pricing = pricing
        self._search = search
        self._prices = pricing.guess()
        self._value = -np.inf
        self._walk = Walk(self._prices, pricing.scale)
        self._steps = 0
        self._gap_when_pruned = np.inf

    @property
    def gap(self) -> float:
        # Rounding loses the last digits of a huge cost.
        return max(1.0, self._search.cost - self._value)

    def weights(self, relaxation: Paths | Network) -> np.ndarray:
        return self._pricing.weigh(relaxation.nodes, self._prices)

    def prune(self, relaxation: Paths | Network) -> None:
        relaxation.prune(self.weights(relaxation), self._search.cutoff)
        self._gap_when_pruned = self.gap
        self._search.check()

    def temper(self, paths: Paths) -> None:
        """The first guess overshoots where costs rise in steps or prerequisites bind: try less of it."""
        guess = self._prices
        for share in (1, 0.5, 0):
            self._evaluate(paths, share * guess)

    def restart(self) -> None:
        self._walk.restart(self._prices)

    def climb(self, relaxation: Paths | Network, steps: int, gain: float) -> bool:
        """Take this many steps, and tell whether they closed the share `gain` of the gap."""
        opening = self.gap
        for _ in range(steps):
            if self._steps % _STEPS_PER_OFFER == 0 and self._worth_pruning():
                self.prune(relaxation)
            if not self._walk.step(self._evaluate(relaxation, self._walk.point), self.gap):
                return False
        return self.gap < (1 - gain) * opening

    def _worth_pruning(self) -> bool:
        return self.gap < _PRUNE_AT_SHARE_OF_GAP * self._gap_when_pruned

    def _evaluate(self, relaxation: Paths | Network, prices: np.ndarray) -> np.ndarray:
        """Record the bound that these prices give, and return a subgradient."""
        nodes = relaxation.nodes
        value, path = relaxation.shortest_path(self._pricing.weigh(nodes, prices))
        self._search.raise_bound(value)
        if value > self._value:
            self._prices, self._value = prices, value
        slope = self._pricing.violations(nodes, path, prices)
        if self._steps % _STEPS_PER_OFFER == 0 or not slope[: self._pricing.job_count].any():
            self._search.offer(nodes.job[path])
        self._steps += 1
        return slope
