"""Maximises the Lagrangian bound over the multipliers, and prunes the relaxation as the gap closes."""

import numpy as np

from collective.scheduling.search.time_indexed.bounds import Bounds
from collective.scheduling.search.time_indexed.lagrangian import Lagrangian
from collective.scheduling.search.time_indexed.network import Network
from collective.scheduling.search.time_indexed.paths import Paths
from collective.scheduling.search.time_indexed.r_algorithm import RAlgorithm

# Repairing a path, or pruning, costs as much as several steps.
_STEPS_PER_OFFER = 10
_PRUNE_AT_SHARE_OF_GAP = 0.7


class LagrangianDual:
    """Holds the best multipliers so far, from one relaxation to the next."""

    def __init__(self, lagrangian: Lagrangian, bounds: Bounds) -> None:
        self._lagrangian = lagrangian
        self._bounds = bounds
        self._multipliers = lagrangian.initial_multipliers()
        self._value = -np.inf
        self._optimizer = RAlgorithm(self._multipliers, lagrangian.scale)
        self._steps = 0
        self._gap_when_pruned = np.inf

    @property
    def gap(self) -> float:
        # Rounding loses the last digits of a huge cost.
        return max(1.0, self._bounds.upper - self._value)

    def weights(self, relaxation: Paths | Network) -> np.ndarray:
        return self._lagrangian.weigh(relaxation.nodes, self._multipliers)

    def prune(self, relaxation: Paths | Network) -> None:
        relaxation.prune(self.weights(relaxation), self._bounds.cutoff)
        self._gap_when_pruned = self.gap
        self._bounds.check()

    def shrink_initial(self, paths: Paths) -> None:
        """The initial multipliers overshoot where costs rise in steps or prerequisites bind."""
        initial = self._multipliers
        for share in (1, 0.5, 0):
            self._evaluate(paths, share * initial)

    def restart(self) -> None:
        self._optimizer.restart(self._multipliers)

    def ascend(self, relaxation: Paths | Network, steps: int, gain: float) -> bool:
        """Take this many steps, and tell whether they closed the share `gain` of the gap."""
        initial_gap = self.gap
        for _ in range(steps):
            if self._steps % _STEPS_PER_OFFER == 0 and self._worth_pruning():
                self.prune(relaxation)
            if not self._optimizer.step(self._evaluate(relaxation, self._optimizer.point), self.gap):
                return False
        return self.gap < (1 - gain) * initial_gap

    def _worth_pruning(self) -> bool:
        return self.gap < _PRUNE_AT_SHARE_OF_GAP * self._gap_when_pruned

    def _evaluate(self, relaxation: Paths | Network, multipliers: np.ndarray) -> np.ndarray:
        """Record the bound that these multipliers give, and return a subgradient."""
        nodes = relaxation.nodes
        value, path = relaxation.shortest_path(self._lagrangian.weigh(nodes, multipliers))
        self._bounds.raise_lower(value)
        if value > self._value:
            self._multipliers, self._value = multipliers, value
        subgradient = self._lagrangian.subgradient(nodes, path, multipliers)
        if self._steps % _STEPS_PER_OFFER == 0 or not subgradient[: self._lagrangian.job_count].any():
            self._bounds.offer(nodes.job[path])
        self._steps += 1
        return subgradient
