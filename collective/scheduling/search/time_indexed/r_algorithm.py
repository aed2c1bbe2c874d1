"""Climbs a concave function from its subgradients alone: Shor's r-algorithm, with a limited memory.

Sums go through `einsum` and not BLAS, whose rounding would depend on the number of threads.
"""

import math

import numpy as np

_MEMORY = 256
_SQUEEZE = 0.88
_LONGER, _SHORTER = 1.3, 0.97
_FLAT = 1e-12


class Walk:
    """Goes straight until it crosses a ridge, then squeezes space across that ridge and turns."""

    def __init__(self, point: np.ndarray, scale: np.ndarray) -> None:
        self.point = point
        self._scale = scale
        self._axes = np.zeros((min(_MEMORY, 3 * len(point)), len(point)))
        self._ridges = self._straight_steps = 0
        self._stride = 0.0
        self._slope = self._direction = np.zeros(len(point))

    def restart(self, point: np.ndarray) -> None:
        """Take up a function that has changed a little. Most of its ridges lie as they did."""
        self.point = point
        self._straight_steps = 0
        self._stride *= 2.5

    def step(self, slope: np.ndarray, headroom: float) -> bool:
        """Move on, given the subgradient at `point` and how far off the top may be. False at the top."""
        if self._straight_steps and (slope * self._direction).sum() > 0:
            self._stride *= _LONGER if self._straight_steps > 1 else 1
        elif not self._turn(slope, headroom):
            return False
        self.point = self.point + self._stride * self._direction
        self._straight_steps += 1
        return True

    def _turn(self, slope: np.ndarray, headroom: float) -> bool:
        if self._straight_steps:
            self._stride *= _SHORTER if self._straight_steps == 1 else 1
            self._squeeze(slope - self._slope)
        self._slope, self._straight_steps = slope, 0
        self._direction, steepness = self._normal(slope)
        if steepness and not self._stride:
            self._stride = headroom / steepness
        return steepness > 0

    def _squeeze(self, across: np.ndarray) -> None:
        oldest = self._ridges % len(self._axes)
        self._axes[oldest] = 0
        self._axes[oldest] = math.sqrt(_SQUEEZE) * self._normal(across)[0]
        self._ridges += 1

    def _normal(self, slope: np.ndarray) -> tuple[np.ndarray, float]:
        """The steepest step of unit length in squeezed space, and how much it rises."""
        axes = self._axes[: self._ridges]
        direction = self._scale * slope - np.einsum("i,ij", np.einsum("ij,j", axes, slope), axes)
        square = (direction * slope).sum()
        if square < _FLAT:
            return np.zeros(len(slope)), 0.0
        return direction / math.sqrt(square), math.sqrt(square)
