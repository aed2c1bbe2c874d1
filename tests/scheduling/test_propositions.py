"""What the paper proves about the rules."""

from dataclasses import replace
from itertools import pairwise

import pytest

from collective.scheduling import measures, solve
from tests.scheduling.brute_force import COSTS, Instance, random_instance


def optima(instance, rule):
    scores = {tuple(order): instance.objective(rule, order) for order in instance.schedules()}
    return {order for order, score in scores.items() if score == min(scores.values())}


@pytest.mark.parametrize("rule", [*(f"sum-{cost}" for cost in COSTS), "pta-kemeny"])
def test_where_two_electorates_agree_their_union_agrees_too(rule):
    agreements = 0
    for seed in range(40):
        one = random_instance(seed, jobs=3, ballots=3)
        other = replace(one, ballots=random_instance(seed + 1000, jobs=3, ballots=3).ballots)
        if shared := optima(one, rule) & optima(other, rule):
            both = replace(one, ballots=one.ballots + other.ballots, counts=one.counts + other.counts)
            assert tuple(solve(both.profile(), rule).order) in shared, seed
            agreements += 1
    assert agreements >= 5


def test_on_unit_jobs_spearman_is_twice_the_tardiness():
    for seed in range(20):
        profile = random_instance(seed, jobs=7, longest=1, ties=False).profile()
        by_place, by_time = solve(profile, "sum-S"), solve(profile, "sum-T")
        assert (by_place.order, by_place.objective) == (by_time.order, 2 * by_time.objective)
        spearman, tardiness = (measures.voter_costs(profile, profile.jobs, cost) for cost in "ST")
        assert spearman.tolist() == (2 * tardiness).tolist()


@pytest.mark.parametrize("rule", ["sum-L", "max-L"])
def test_lateness_runs_the_shortest_job_first(rule):
    for seed in range(20):
        instance = random_instance(seed, jobs=2 + 5 * seed, prerequisites=False)
        order = solve(instance.profile(), rule).order
        assert all(instance.durations[a] <= instance.durations[b] for a, b in pairwise(order))


@pytest.mark.parametrize(
    "rule", ["pta-copeland", "pta-minimax", "pta-ranked-pairs", "pta-dodgson", "pta-kemeny"]
)
def test_pta_rules_find_a_condorcet_consistent_schedule_where_there_is_one(rule):
    checked = 0
    for seed in range(60):
        profile = random_instance(seed, ballots=5, longest=20, ties=False, prerequisites=False).profile()
        # An exact tie counts as a win for both under Copeland, which can lift a job over one that beats it.
        tied = any(measures.margin(profile, a, b) == 0 for a in profile.jobs for b in profile.jobs if a != b)
        if measures.consistent_schedule(profile) and not (tied and rule == "pta-copeland"):
            assert measures.condorcet_violations(profile, solve(profile, rule).order) == [], seed
            checked += 1
    assert checked >= 20


def test_points_can_starve_a_short_job_that_the_pta_rules_run_first():
    ballots = [[1, 2, 3], [2, 1, 3], [3, 1, 2], [3, 2, 1]]
    profile = Instance({1: 20, 2: 20, 3: 1}, ballots, [31, 31, 9, 9]).profile()
    assert measures.condorcet_violations(profile, solve(profile, "psf-borda").order) == [(3, 1), (3, 2)]
    assert solve(profile, "pta-copeland").order[0] == 3


def test_least_total_delay_is_pareto_efficient_on_equal_durations():
    for seed in range(100):
        profile = random_instance(
            seed, jobs=7, ballots=2, longest=1, ties=False, prerequisites=False
        ).profile()
        assert measures.pareto_violations(profile, solve(profile, "sum-T").order) == [], seed
