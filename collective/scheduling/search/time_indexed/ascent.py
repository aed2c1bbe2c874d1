"""Raises the bound by tuning the prices, and prunes the relaxation as the gap closes."""

from typing import TypeVar

import numpy as np

from .network import Network
from .prices import TUNE, Pricing
from .progress import Progress
from .timeline import Timeline

Relaxation = TypeVar("Relaxation", Timeline, Network)

TUNE.update(step=0.3, up=1.2, down=0.7, reds=8, alpha=0.1, window=30, gain=0.05, offer=10, verbose=0)


class Ascent:
    """Barahona and Anbil's volume algorithm: steps from the best prices along averaged subgradients."""

    def __init__(self, pricing: Pricing, progress: Progress) -> None:
        self._pricing = pricing
        self._progress = progress
        self.prices = pricing.guess()
        self.value = -np.inf
        self.iterations = 0

    def weights(self, relaxation: Timeline | Network) -> np.ndarray:
        return self._pricing.weigh(relaxation.nodes, self.prices)

    def prune(self, relaxation: Relaxation) -> Relaxation:
        return relaxation.pruned(self.weights(relaxation), self._progress.cost - 1)

    def _evaluate(self, relaxation: Relaxation, prices: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        nodes = relaxation.nodes
        value, path = relaxation.shortest_path(self._pricing.weigh(nodes, prices))
        self._progress.raise_bound(value)
        self.iterations += 1
        return value, nodes.job[path], self._pricing.violations(nodes, path)

    def climb(self, relaxation: Relaxation, window: int, gain: float) -> Relaxation:
        """Go on until `window` steps close less than the share `gain` of the gap."""
        progress, scale, jobs = self._progress, self._pricing.scale, self._pricing.job_count
        self.value, sequence, direction = self._evaluate(relaxation, self.prices)
        progress.offer(sequence)
        stride, misses = TUNE["step"], 0
        pruned_at = np.inf
        while True:
            opening = progress.cost - self.value
            for step in range(window):
                gap = progress.cost - self.value
                if step % 10 == 0 and gap < 0.7 * pruned_at:
                    relaxation, pruned_at = self.prune(relaxation), gap
                usable = direction.copy()
                usable[jobs:] *= (self.prices[jobs:] > 0) | (direction[jobs:] > 0)
                scaled = usable * scale
                length = (scaled * usable).sum()
                if length < 1e-9:
                    return relaxation
                trial = self.prices + stride * gap / length * scaled
                np.maximum(trial[jobs:], 0, out=trial[jobs:])
                value, sequence, broken = self._evaluate(relaxation, trial)
                if step % TUNE["offer"] == 0 or not broken[:jobs].any():
                    progress.offer(sequence)
                if value > self.value:
                    self.prices, self.value, misses = trial, value, 0
                    if (broken * scaled).sum() >= 0:
                        stride = min(2.0, stride * TUNE["up"])
                else:
                    misses += 1
                    if misses % TUNE["reds"] == 0:
                        stride *= TUNE["down"]
                direction += TUNE["alpha"] * (broken - direction)
            if TUNE["verbose"] > 1:
                print("   ", self.iterations, self.value, progress.cost, len(relaxation), stride)
            if progress.cost - self.value > (1 - gain) * opening:
                return self.prune(relaxation)
