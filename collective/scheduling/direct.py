"""Rules that build the schedule step by step. Each takes a time limit, which only Dodgson needs."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache

import numpy as np

from collective.errors import InputError
from collective.limits import MAX_TOTAL_DURATION
from collective.scheduling.prerequisites import first_available
from collective.scheduling.profile import Profile
from collective.translation import gettext as _


def scaled_margins(profile: Profile) -> np.ndarray:
    """[k, l]: the margin of k over l, times p_k + p_l. It is a whole number with the margin's sign."""
    support = profile.pair_counts * profile.durations
    return support - support.T


def margins(profile: Profile) -> list[list[Fraction]]:
    scales = np.add.outer(profile.durations, profile.durations).tolist()
    return [list(map(Fraction, *row)) for row in zip(scaled_margins(profile).tolist(), scales, strict=True)]


def scaled_root(number: int) -> int:
    """√number · 2^128, rounded so that sums that are equal (√2 + √8 and √18) come out equal."""
    outside = int(_square_factors()[number])
    return outside * math.isqrt(number // outside**2 << 256)


@cache
def _square_factors() -> np.ndarray:
    """For each time, the largest number whose square divides it."""
    factors = np.ones(MAX_TOTAL_DURATION + 1, np.int16)
    for factor in range(2, math.isqrt(MAX_TOTAL_DURATION) + 1):
        factors[:: factor * factor] = factor
    return factors


def by_score(h: Callable[[int], float], profile: Profile, _time_limit: float) -> tuple[int, ...]:
    jobs, total = len(profile.jobs), int(profile.durations.sum())
    voters = np.zeros((jobs, total + 1), np.int64)
    for rows, _lo, hi in profile.window_chunks():
        cells = total - hi + np.arange(jobs) * (total + 1)
        np.add.at(voters.ravel(), cells.ravel(), np.repeat(profile.counts[rows], jobs))
    times = np.flatnonzero(voters.any(axis=0))
    points = _whole_points(h, times.tolist())
    # Points may be of any size, so they are counted from the least, and added up 32 bits at a time.
    points -= points[0]
    scores, digits = np.zeros(jobs, object), np.zeros(total + 1, np.int64)
    for shift in range(0, points[-1].bit_length(), 32):
        digits[times] = points >> shift & 0xFFFFFFFF
        scores += (voters @ digits).astype(object) << shift
    return _by_descending(scores.tolist(), profile)


def _whole_points(h: Callable[[int], float], times: list[int]) -> np.ndarray:
    """The values of h over a common denominator, so that scores add up without rounding."""
    values = [h(time) for time in times]
    try:
        points = [Fraction(value.item() if isinstance(value, np.generic) else value) for value in values]
    except (TypeError, ValueError, OverflowError):
        raise InputError(_("The scoring function must give a finite number for every time from 0.")) from None
    scale = math.lcm(*{point.denominator for point in points})
    whole = np.array([point.numerator * (scale // point.denominator) for point in points], object)
    if (whole[1:] < whole[:-1]).any():
        raise InputError(_("The scoring function must be increasing."))
    return whole


def _by_descending(scores: list[int], profile: Profile) -> tuple[int, ...]:
    return first_available(sorted(profile.priority, key=lambda job: -scores[job]), profile.precedes)


def copeland(profile: Profile, _time_limit: float) -> tuple[int, ...]:
    return _by_descending((scaled_margins(profile) >= 0).sum(axis=1).tolist(), profile)


def _one_by_one(profile: Profile, choose: Callable[[list[int], list[int]], int]) -> tuple[int, ...]:
    """`choose` gets the jobs that may run next and all jobs that are left, both by priority."""
    left = profile.priority.tolist()
    order = []
    while left:
        blocked = profile.precedes[left].any(axis=0)
        order.append(choose([job for job in left if not blocked[job]], left))
        left.remove(order[-1])
    return tuple(order)


def minimax(profile: Profile, _time_limit: float) -> tuple[int, ...]:
    # Ranks compare as the fractions do. A job's margin over itself is 0, which is the floor of a defeat.
    ranks = np.unique(np.array(margins(profile), object), return_inverse=True)[1]
    return _one_by_one(profile, lambda ready, left: min(ready, key=lambda job: ranks[left, job].max()))


def ranked_pairs(profile: Profile, _time_limit: float) -> tuple[int, ...]:
    margin = margins(profile)
    priority = profile.priority.tolist()
    wins = [(winner, loser) for winner in priority for loser in priority if margin[winner][loser] > 0]
    itself = np.eye(len(priority), dtype=bool)
    reaches = profile.precedes | itself
    for winner, loser in sorted(wins, key=lambda pair: -margin[pair[0]][pair[1]]):
        if not reaches[loser, winner] and not reaches[winner, loser]:
            reaches |= np.outer(reaches[:, winner], reaches[loser])
    return first_available(priority, reaches & ~itself)


def dodgson(profile: Profile, time_limit: float) -> tuple[int, ...]:
    from collective.scheduling.dodgson import Dodgson  # Loads SciPy.

    return _one_by_one(profile, Dodgson(profile, time_limit).winner)
