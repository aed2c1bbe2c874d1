"""Each method against the brute force. Low thresholds send small problems down the paths of large ones."""

from functools import cache

import pytest

from collective.scheduling.search import branch_and_bound, enumeration, incumbent, lateness, relaxation, sums
from tests.scheduling.brute_force import COSTS, random_instance
from tests.scheduling.checking import (
    OPTIMAL_RULES,
    VOTER_RULES,
    assert_is_the_rules_schedule,
    impartial,
    same,
    searched,
)

# Short durations and few ballots make ties; long ones need the wider float.
INSTANCES = [
    random_instance(seed, jobs=5 if seed else 2, ballots=1 + seed % 5, longest=(1, 3, 9, 9000)[seed % 4])
    for seed in range(12)
]
SUM_RULES = [*(f"sum-{cost}" for cost in COSTS), "pta-kemeny"]


@cache
def truth(number, rule):
    return INSTANCES[number].best(rule)


def assert_exact(rule):
    for number, instance in enumerate(INSTANCES):
        assert_is_the_rules_schedule(searched(instance.profile(), rule), *truth(number, rule))


def assert_truthful(rule):
    for number, instance in enumerate(INSTANCES):
        outcome, (order, objective) = searched(instance.profile(), rule), truth(number, rule)
        assert instance.allows(outcome.order)
        assert (outcome.objective, outcome.status) == (same(objective), "optimal"), number
        assert outcome.order == order or not outcome.tie_break_exact, number
        assert searched(instance.profile(), rule).order == outcome.order


@pytest.mark.parametrize("rule", [*OPTIMAL_RULES, "l3-T", "l2.5-S", "l7-K", "l20-SD", "l1.01-L"])
@pytest.mark.slow
def test_the_search_gives_the_rules_own_schedule(rule):
    assert_exact(rule)


@pytest.mark.parametrize("rule", VOTER_RULES[::2])
def test_a_common_divisor_of_the_durations_changes_no_schedule(rule):
    instance = random_instance(3)
    instance.durations = {job: 60 * duration for job, duration in instance.durations.items()}
    assert_is_the_rules_schedule(searched(instance.profile(), rule), *instance.best(rule))


@pytest.mark.slow
@pytest.mark.parametrize("rule", [*VOTER_RULES, "l3-T", "l2.5-S", "l7-K", "l20-SD"])
def test_joining_halves_gives_the_rules_own_schedule(rule, monkeypatch):
    def enumerate_instead(search, clock):
        return enumeration.enumerate_orders(search.incumbent, search.surrogate, clock)

    monkeypatch.setattr(branch_and_bound, "_prove", enumerate_instead)
    assert_exact(rule)


@pytest.mark.parametrize("rule", ["max-S", "max-K", "l1.5-S", "l2-K", "l2.5-D", "l5-S", "l60-K", "l3-SD"])
def test_joining_halves_and_branching_agree_on_many_voters(rule, monkeypatch):
    profile = impartial([500, 501, 503, 500, 502, 500, 504], 1500, before=[(7, 1)])
    branched = searched(profile, rule)
    monkeypatch.setattr(branch_and_bound._TreeSearch, "advance", lambda *_: False)
    assert_is_the_rules_schedule(searched(profile, rule), branched.order, branched.objective)


@pytest.mark.parametrize("rule", VOTER_RULES)
def test_ballots_that_do_not_fit_in_memory_still_count(rule, monkeypatch):
    monkeypatch.setattr(branch_and_bound, "MAX_WINDOWS", 10)
    monkeypatch.setattr(incumbent, "MAX_WINDOWS", 10)
    monkeypatch.setattr(branch_and_bound, "_SLICE", 7)
    assert_exact(rule)


@pytest.mark.slow
@pytest.mark.parametrize("rule", [rule for rule in OPTIMAL_RULES if rule.startswith(("max", "l2"))])
def test_the_methods_for_many_jobs_are_optimal_repeatable_and_truthful_about_ties(rule, monkeypatch):
    monkeypatch.setattr(branch_and_bound, "ALWAYS_EXACT", 1)
    monkeypatch.setattr(branch_and_bound, "_TIE_BREAK_WORK", 20)
    monkeypatch.setattr(branch_and_bound, "_SLICE", 20)
    monkeypatch.setattr(relaxation, "MAX_SUBSETS", 4)
    monkeypatch.setattr("collective.scheduling.search.reduced_costs._ITERATIONS", 30)
    monkeypatch.setattr(lateness, "ALWAYS_EXACT", 1)
    monkeypatch.setattr(lateness, "_TIE_BREAK_NODES", 10)
    assert_truthful(rule)


@pytest.mark.parametrize("rule", ["l2-T", "l3-SD", "l1.5-S", "l2-K", "max-D"])
def test_reduced_costs_and_the_table_of_subsets_lead_to_one_schedule(rule, monkeypatch):
    profile = random_instance(7, jobs=9, ballots=30, longest=200).profile()
    by_subsets = searched(profile, rule)
    monkeypatch.setattr(relaxation, "MAX_SUBSETS", 4)
    assert_is_the_rules_schedule(searched(profile, rule), by_subsets.order, by_subsets.objective)


@pytest.mark.parametrize("rule", [*SUM_RULES, "max-L", "l2-L"])
def test_sums_past_the_table_of_subsets_are_optimal_repeatable_and_truthful_about_ties(rule, monkeypatch):
    monkeypatch.setattr(sums, "QUICK_SUBSETS", 1)
    assert_truthful(rule)


@pytest.mark.parametrize("rule", ["sum-K", "pta-kemeny"])
def test_the_bound_from_cycles_of_three_is_true(rule, monkeypatch):
    statuses = set()
    for seed in range(15):
        profile = random_instance(seed, jobs=10, ballots=7, longest=2).profile()
        least = searched(profile, rule).objective
        with monkeypatch.context() as patch:
            patch.setattr(sums, "QUICK_SUBSETS", 1)
            patch.setattr(sums, "MAX_SUBSETS", 1)
            outcome = searched(profile, rule)
        assert outcome.bound <= least <= outcome.objective
        statuses.add(outcome.status)
    assert statuses == {"optimal", "feasible"}
