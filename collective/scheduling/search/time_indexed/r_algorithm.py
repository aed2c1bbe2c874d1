"""Maximises a concave function by subgradients alone: Shor's r-algorithm, with a limited memory.

Sums go through `einsum` and not BLAS, whose rounding would depend on the number of threads.
"""

import math

import numpy as np

_MEMORY = 256
_DILATION = 0.88  # 1 − 1/α², for a dilation of space by α.
_LONGER, _SHORTER = 1.3, 0.97
_FLAT = 1e-12


class RAlgorithm:
    """A line search along H · subgradient, then a dilation along the difference of two subgradients.

    The metric is H = diag(scale) − axesᵀ · axes.
    """

    def __init__(self, point: np.ndarray, scale: np.ndarray) -> None:
        self.point = point
        self._scale = scale
        self._axes = np.zeros((min(_MEMORY, 3 * len(point)), len(point)))
        self._dilations = self._line_steps = 0
        self._step_size = 0.0
        self._subgradient = self._direction = np.zeros(len(point))

    def restart(self, point: np.ndarray) -> None:
        """Take up a function that has changed a little. The metric still suits it, and is kept."""
        self.point = point
        self._line_steps = 0
        self._step_size *= 2.5

    def step(self, subgradient: np.ndarray, gap: float) -> bool:
        """Move on, given the subgradient at `point` and the most that can be gained. False at a maximum."""
        if self._line_steps and (subgradient * self._direction).sum() > 0:
            self._step_size *= _LONGER if self._line_steps > 1 else 1
        elif not self._new_direction(subgradient, gap):
            return False
        self.point = self.point + self._step_size * self._direction
        self._line_steps += 1
        return True

    def _new_direction(self, subgradient: np.ndarray, gap: float) -> bool:
        if self._line_steps:
            self._step_size *= _SHORTER if self._line_steps == 1 else 1
            self._dilate(subgradient - self._subgradient)
        self._subgradient, self._line_steps = subgradient, 0
        self._direction, slope = self._steepest(subgradient)
        if slope and not self._step_size:
            self._step_size = gap / slope
        return slope > 0

    def _dilate(self, difference: np.ndarray) -> None:
        oldest = self._dilations % len(self._axes)
        self._axes[oldest] = 0
        self._axes[oldest] = math.sqrt(_DILATION) * self._steepest(difference)[0]
        self._dilations += 1

    def _steepest(self, subgradient: np.ndarray) -> tuple[np.ndarray, float]:
        """The steepest step of unit length in dilated space, and its slope."""
        axes = self._axes[: self._dilations]
        direction = self._scale * subgradient - np.einsum("i,ij", np.einsum("ij,j", axes, subgradient), axes)
        square = (direction * subgradient).sum()
        if square < _FLAT:
            return np.zeros(len(subgradient)), 0.0
        return direction / math.sqrt(square), math.sqrt(square)
