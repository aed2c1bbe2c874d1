"""The worst-off voter's cost on a short list, as an upper envelope with no row for any voter.

A job's cost is the largest of its linear pieces, slope · (end − due date). So z is at least every voter's
cost exactly when, for each choice of slopes, z ≥ Σ slope · end − min over voters of Σ slope · due date.
"""

from itertools import product

import numpy as np

from collective.scheduling.milp.program import Floats, Ints, Linear, Program, seconds_left, total
from collective.scheduling.profile import Profile

# With the triangles, this many rows still fit Gurobi's bundled licence.
_MAX_ROWS = 1024


def _slopes(profile: Profile, cost: str) -> tuple[int, ...]:
    """The slopes of the straight pieces that make up one job's cost, if it is made of such."""
    deviation = (-1, 1) if cost == "D" and profile.complete else (-1, 0, 1)
    return {"T": (0, 1), "E": (-1, 0), "D": deviation, "L": (1,)}.get(cost, ())


def envelope_fits(profile: Profile, cost: str) -> bool:
    return 0 < len(_slopes(profile, cost)) ** len(profile.jobs) <= _MAX_ROWS


class Envelope:
    def __init__(
        self, program: Program, ends: list[Linear], profile: Profile, cost: str, unit: float, deadline: float
    ) -> None:
        slopes = _slopes(profile, cost)
        # Only lateness can be negative, and it is never less than this.
        lower_bound = -int(profile.durations.sum()) * len(ends) if cost == "L" else 0
        program.objective = program.add_continuous() + lower_bound / unit
        offsets = _least_offsets(profile, slopes, deadline).tolist()
        for signs, offset in zip(product(slopes, repeat=len(ends)), offsets, strict=True):
            piece = total(end * sign for end, sign in zip(ends, signs, strict=True) if sign) - offset
            program.require(program.objective - piece * (1 / unit))

    def separate(self, values: Floats, level: float) -> None:
        """The rows are complete from the start."""


def _least_offsets(profile: Profile, slopes: tuple[int, ...], deadline: float) -> Ints:
    """For each way to give every job a slope: the least sum of slope times due date, over all voters."""
    least = np.full(len(slopes) ** len(profile.jobs), np.iinfo(np.int64).max)
    for _rows, lo, hi in profile.window_chunks():
        seconds_left(deadline)
        dates = np.stack([slope * (hi if slope > 0 else lo).T for slope in slopes], axis=1).astype(np.int32)
        sums = dates[0]
        for choices in dates[1:]:
            sums = (sums[:, None] + choices).reshape(-1, len(lo))
        least = np.minimum(least, sums.min(axis=1))
    return least
