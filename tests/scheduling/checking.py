"""Helpers for the tests of the search."""

import numpy as np
import pytest

from collective.scheduling import Profile, solve
from tests.scheduling.brute_force import COSTS

OPTIMAL_RULES = [f"{how}-{cost}" for how in ("sum", "max", "l2", "l1.5") for cost in COSTS] + ["pta-kemeny"]
VOTER_RULES = [rule for rule in OPTIMAL_RULES if rule[0] in "ml" and not rule.endswith("-L")]


def searched(profile, rule):
    """The search, with time enough for any machine."""
    return solve(profile, rule, "search", 600)


def same(objective):
    """Whole objectives must be equal; norms may differ in their last digits."""
    return pytest.approx(objective, rel=1e-11) if isinstance(objective, float) else objective


def assert_is_the_rules_schedule(outcome, order, objective):
    found = (outcome.order, outcome.objective, outcome.bound, outcome.status, outcome.tie_break_exact)
    assert found == (order, same(objective), same(objective), "optimal", True), outcome.rule


def impartial(durations, ballots, seed=0, before=()):
    """Complete ballots drawn at random. Jobs are numbered from 1."""
    places = np.tile(np.arange(1, len(durations) + 1, dtype=np.uint8), (ballots, 1))
    places = np.random.default_rng(seed).permuted(places, axis=1)
    return Profile.from_places(dict(enumerate(durations, 1)), places, before=before)
