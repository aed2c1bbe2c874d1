import random
from itertools import combinations, permutations

import pytest

from collective.errors import InputError
from collective.scheduling import Profile, measures
from tests.scheduling.brute_force import COSTS, random_instance
from tests.scheduling.direct_by_hand import margin

INSTANCES = [random_instance(seed, ballots=1 + seed % 5) for seed in range(30)]


def any_order(instance):
    return random.Random(len(instance.ballots)).sample(list(instance.durations), len(instance.durations))


def for_each_voter(costs, counts):
    return sorted(cost for cost, count in zip(costs, counts, strict=True) for _ in range(count))


def violations(instance, order):
    return {
        (later, earlier) for earlier, later in combinations(order, 2) if margin(instance, later, earlier) > 0
    }


@pytest.mark.parametrize("cost", COSTS)
def test_each_voters_cost(cost):
    for instance in INSTANCES:
        profile, order = instance.profile(), any_order(instance)
        measured = for_each_voter(measures.voter_costs(profile, order, cost), profile.counts)
        assert measured == for_each_voter(instance.costs(cost, order), instance.counts)


def test_the_gini_index_is_half_the_relative_mean_difference():
    for instance in INSTANCES:
        costs = instance.costs("D", any_order(instance))
        voters = for_each_voter(costs, instance.counts)
        expected = sum(abs(a - b) for a in voters for b in voters) / (2 * len(voters) * sum(voters) or 1)
        assert measures.gini(costs, instance.counts) == pytest.approx(expected)
        assert measures.gini(voters) == pytest.approx(expected)


@pytest.mark.parametrize(("costs", "index"), [([0, 0], 0), ([5, 5], 0), ([0, 0, 0, 8], 0.75), ([3], 0)])
def test_the_gini_index_at_its_ends(costs, index):
    assert measures.gini(costs) == index


def test_margins_and_condorcet_violations():
    for instance in INSTANCES:
        profile, order = instance.profile(), any_order(instance)
        assert all(
            measures.margin(profile, *pair) == margin(instance, *pair) for pair in permutations(order, 2)
        )
        assert set(measures.condorcet_violations(profile, order)) == violations(instance, order)


def test_pareto_violations():
    for instance in INSTANCES:
        order, everyone = any_order(instance), sum(instance.counts)
        expected = {(b, a) for a, b in combinations(order, 2) if instance.prefer(b, a) == everyone}
        assert set(measures.pareto_violations(instance.profile(), order)) == expected


def test_a_consistent_schedule_is_found_exactly_when_there_is_one():
    exists = set()
    for instance in INSTANCES:
        consistent = [order for order in instance.schedules() if not violations(instance, order)]
        assert measures.consistent_schedule(instance.profile()) in (consistent or [None])
        exists.add(bool(consistent))
    assert exists == {True, False}


@pytest.mark.parametrize(
    ("order", "cost", "message"),
    [
        ("ab", "T", "must name “c” exactly once"),
        ("abca", "T", "must name “a” exactly once"),
        ("abz", "T", "“z” is not in the list of jobs"),
        ("abc", "X", "There is no cost “X”"),
    ],
)
def test_a_bad_request_is_refused(order, cost, message):
    with pytest.raises(InputError, match=message):
        measures.voter_costs(Profile(dict.fromkeys("abc", 1), [["a"]]), order, cost)


def test_negative_costs_have_no_gini_index():
    with pytest.raises(InputError, match="negative costs"):
        measures.gini([-1, 2])
