"""The quick estimates of a norm may let a bad schedule through, but must never screen out a good one."""

import numpy as np
import pytest

from collective.scheduling.costs import NORM_TOLERANCE
from collective.scheduling.search.voter_kernels import BLOCK, add_power_bounds, best_join


@pytest.mark.parametrize("p", [1.001, 1.5, 2.0, 7.0, 300.0])
def test_a_norm_just_within_the_limit_is_accepted_and_one_just_beyond_is_not(p):
    counts, pair = np.ones(BLOCK, np.float32), np.zeros((1, 2), np.int64)
    for cost in np.geomspace(1, 1e12, 200).round():
        half = np.full((1, BLOCK), cost / 2)
        for slack, found in ((1 + 1e-11, 0), (1 - 1e-11, -1)):
            cutoffs = (np.float64(1e15), cost * BLOCK ** (1 / p) * slack, p, 0.0)
            assert best_join(half, half, pair, counts, np.zeros(BLOCK), cutoffs) == found


@pytest.mark.parametrize("p", [1.001, 1.5, 2.0, 2.5, 3.0, 7.0, 40.0])
@pytest.mark.parametrize("spread", [1, 1000])
def test_the_polynomial_stays_below_the_sum_of_powers(p, spread):
    random = np.random.default_rng(0)
    suffixes = random.integers(0, 1000, (8, 3 * BLOCK)).astype(float)
    prefixes = random.integers(1000 - spread, 1001, (8, 3 * BLOCK)).astype(float)
    counts = random.integers(0, 50, 3 * BLOCK).astype(np.float32)
    average, bounds = prefixes.mean(axis=0), np.zeros((8, 8))
    shifts, terms = (prefixes / average - 1).astype(np.float32), np.zeros((3, 2 * BLOCK), np.float32)
    add_power_bounds(suffixes, average, shifts, counts, 2000.0, p, terms, bounds)
    exact = (((suffixes[:, None] + prefixes) / 2000) ** p * counts).sum(axis=2)
    assert (bounds <= exact).all()
    assert spread > 1 or (bounds > exact * (1 - 1e-3 * p)).all()


@pytest.mark.parametrize("p", [1.001, 1.5, 2.0])
@pytest.mark.parametrize("usual", [1, 2, 4, 5])
def test_the_norm_of_very_many_voters_is_right_to_within_the_tolerance(p, usual):
    half = np.full((1, 4096 * BLOCK), usual / 2)
    half[0, 0], voters = 3.5, half.size
    counts, pair = np.ones(voters, np.float32), np.zeros((1, 2), np.int64)
    norm = (7**p + (voters - 1) * usual**p) ** (1 / p)
    for slack, found in ((1 + NORM_TOLERANCE / 10, 0), (1 - NORM_TOLERANCE / 10, -1)):
        cutoffs = (np.float64(7), norm * slack, p, 0.0)
        assert best_join(half, half, pair, counts, np.zeros(voters), cutoffs) == found
