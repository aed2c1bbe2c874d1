"""Σ weight · binary ≤ capacity, in whole numbers too large for a solver to tell from their neighbours.

Its tolerance would let such a row be broken by a few units, and could cut off a solution that just fits. So
it sees only small whole numbers, with half a unit to spare: first the leading bits, which nearly always
suffice, and all the digits once a solution has slipped through.
"""

import numpy as np

from collective.scheduling.milp.program import Floats, Linear, Program

_LEADING_BITS = 16
_DIGIT_BITS = 10


class Knapsack:
    def __init__(self, program: Program, weights: dict[int, int], capacity: int) -> None:
        """`weights` is by column. Adds a row that all solutions obey: rounding down only loosens it."""
        self._program, self._capacity = program, capacity
        self._columns, self._weights = np.array(list(weights.items()), np.int64).T
        largest = max(weights.values())
        shift = max(0, largest.bit_length() - _LEADING_BITS)
        room = Linear(self._columns, -(self._weights >> shift), (capacity >> shift) + 0.5)
        program.require(room * (1 / (largest >> shift)))

    def is_overfull(self, values: Floats) -> bool:
        return int(self._weights[values[self._columns] > 0.5].sum()) > self._capacity

    def require_exactly(self) -> None:
        """Long addition: a row for each digit, from the last, whose excess is carried to the next."""
        weights, capacity, carried = self._weights, self._capacity, Linear()
        base, bits = 1 << _DIGIT_BITS, len(weights).bit_length()
        while weights.max() >= base:
            carry = Linear(self._program.add_binaries(bits), 1 << np.arange(bits))
            room = Linear(self._columns, -(weights % base), capacity % base + 0.5)
            self._program.require(room + carry * base - carried)
            weights, capacity, carried = weights // base, capacity // base, carry
        self._program.require(Linear(self._columns, -weights, capacity + 0.5) - carried)
