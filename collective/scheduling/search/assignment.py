"""On equal durations a sum rule is an assignment problem: jobs to positions."""

import numpy as np
from scipy.optimize import linear_sum_assignment


def assign(table: np.ndarray, priority: np.ndarray) -> tuple[int, ...]:
    """The cheapest order under table[job, position], with the exact tie-break."""
    # SciPy works in floats. Without their common factor the costs are small enough to stay exact.
    table = table // max(1, np.gcd.reduce(table, axis=None))
    remaining, order = priority.tolist(), []
    while remaining:
        # The scale makes one unit of cost outweigh any preference for the last position.
        scaled = table[remaining, : len(remaining)] * len(remaining)
        scaled[:, -1] -= np.arange(len(remaining))
        order.append(remaining.pop(linear_sum_assignment(scaled)[1].argmax()))
    return tuple(order[::-1])
