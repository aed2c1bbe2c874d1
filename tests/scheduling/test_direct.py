import math

import pytest

from collective.errors import InputError
from collective.scheduling import Profile, scoring_rule, solve
from tests.scheduling.brute_force import Instance, random_instance
from tests.scheduling.checking import impartial
from tests.scheduling.direct_by_hand import SCORES, direct_order

RULES = [*SCORES, "pta-copeland", "pta-minimax", "pta-ranked-pairs"]


@pytest.mark.parametrize("rule", RULES)
def test_a_direct_rule_follows_its_definition(rule):
    for seed in range(60):
        instance = random_instance(seed, jobs=2 + seed % 6, ballots=1 + seed % 5, longest=1 + seed % 4)
        assert solve(instance.profile(), rule).order == direct_order(instance, rule), seed


def test_dodgson_follows_its_definition():
    for seed in range(40):
        instance = random_instance(seed, jobs=4 + seed % 2, ballots=4, longest=1 + seed % 4, ties=False)
        instance.counts = [2, 1, 1, 1]
        assert solve(instance.profile(), "pta-dodgson").order == direct_order(instance, "pta-dodgson"), seed


@pytest.mark.parametrize("ballot", [[1], [1, [2, 3]]])
def test_dodgson_refuses_partial_and_tied_ballots(ballot):
    with pytest.raises(InputError, match="order every job, without ties"):
        solve(Profile({1: 1, 2: 1, 3: 1}, [ballot]), "pta-dodgson")


def test_dodgson_says_when_time_ran_out():
    with pytest.raises(InputError, match="did not finish within the time limit"):
        solve(impartial([1] * 12, 51), "pta-dodgson", time_limit=1e-9)


@pytest.mark.parametrize("rule", ["pta-copeland", "pta-minimax", "pta-ranked-pairs", "pta-dodgson"])
def test_margins_are_exact_where_floats_would_round(rule):
    # The margin is exactly 0, so priority decides. In floats, 7 / 25 * 25 is above 7.
    instance = Instance({"a": 7, "b": 18}, [["a", "b"], ["b", "a"]], [7, 18])
    assert solve(instance.profile(), rule).order == instance.priority() == ["a", "b"]


def test_equal_sums_of_square_roots_tie():
    # "a" scores 3√2 and "b" √18, which differ as floats. So priority decides, and that is by plain points.
    ballots = [["x", "y", "b", "a", "c"], ["x", "y", "c", "a", "b"]]
    durations = {"x": 1, "y": 1, "a": 16, "b": 2, "c": 2}
    instance = Instance(durations, ballots, [1, 2])
    assert solve(instance.profile(), "psf-sqrt").order == direct_order(instance, "psf-sqrt")


def test_any_increasing_function_makes_a_scoring_rule():
    profile = random_instance(1, jobs=7, ballots=9).profile()
    assert solve(profile, scoring_rule(lambda time: time**2 / 4)).order == solve(profile, "psf-square").order


@pytest.mark.parametrize(
    ("h", "message"), [(lambda time: -time, "must be increasing"), (lambda time: math.inf, "finite number")]
)
def test_a_bad_scoring_function_is_refused(h, message):
    with pytest.raises(InputError, match=message):
        solve(random_instance(1).profile(), scoring_rule(h))
