"""The largest numbers that the product accepts, and running out of time."""

from itertools import count
from types import SimpleNamespace

import pytest

from collective.limits import MAX_BALLOTS, MAX_JOBS, MAX_TOTAL_DURATION
from collective.scheduling import Profile, solve
from collective.scheduling.search import branch_and_bound, clock, sums
from tests.scheduling.brute_force import Instance, random_instance
from tests.scheduling.checking import OPTIMAL_RULES, assert_is_the_rules_schedule, impartial, same, searched
from tests.scheduling.direct_by_hand import direct_order

pytestmark = pytest.mark.slow


def at_the_limits(jobs, seed=0):
    """A million voters, and durations that share no divisor and add up to the most allowed."""
    instance = random_instance(seed, jobs, ballots=4, longest=MAX_TOTAL_DURATION // jobs)
    instance.durations[1] = 1
    instance.durations[2] += MAX_TOTAL_DURATION - sum(instance.durations.values())
    instance.counts = [1, 333_333, 333_333, MAX_BALLOTS - 666_667]
    return instance


@pytest.mark.parametrize("rule", [*OPTIMAL_RULES, "l3-SD", "l25-SD"])
def test_nothing_overflows_at_the_limits(rule):
    instance = at_the_limits(5)
    assert_is_the_rules_schedule(searched(instance.profile(), rule), *instance.best(rule))


def test_a_huge_power_is_the_maximum_in_all_but_name():
    profile = at_the_limits(6).profile()
    assert searched(profile, "l999999999-SD").objective == pytest.approx(
        searched(profile, "max-SD").objective
    )


@pytest.mark.parametrize("rule", ["psf-square", "psf-sqrt", "pta-minimax", "pta-ranked-pairs"])
def test_direct_rules_are_exact_at_the_limits(rule):
    instance = at_the_limits(8)
    assert solve(instance.profile(), rule).order == direct_order(instance, rule)


@pytest.mark.parametrize("rule", ["sum-SD", "max-SD", "l2-SD", "l40-SD"])
def test_the_largest_costs_there_can_be_are_exact(rule):
    # Prerequisites force the long job first, and everyone wanted it last.
    durations = {1: MAX_TOTAL_DURATION - MAX_JOBS + 1} | dict.fromkeys(range(2, MAX_JOBS + 1), 1)
    chain = [(job, job + 1) for job in range(1, MAX_JOBS)]
    instance = Instance(durations, [list(durations)[::-1]], [MAX_BALLOTS], chain)
    outcome = searched(instance.profile(), rule)
    assert (outcome.order, outcome.status) == (list(durations), "optimal")
    assert outcome.objective == same(
        instance.objective(rule, outcome.order)
        if rule != "l40-SD"
        else instance.objective("max-SD", outcome.order) * MAX_BALLOTS ** (1 / 40)
    )


@pytest.mark.parametrize("rule", ["sum-T", "sum-SD", "pta-kemeny", "max-T"])
def test_twenty_jobs_without_a_common_divisor_are_solved_at_the_limits(rule):
    instance = at_the_limits(20)
    outcome = searched(instance.profile(), rule)
    assert outcome.status == "optimal"
    assert outcome.objective == instance.objective(rule, outcome.order)
    for position in range(19):
        swapped = list(outcome.order)
        swapped[position], swapped[position + 1] = swapped[position + 1], swapped[position]
        assert not instance.allows(swapped) or instance.objective(rule, swapped) >= outcome.objective


@pytest.mark.parametrize(
    ("rule", "jobs"), [(rule, 20 if rule.startswith(("sum", "pta")) else 10) for rule in OPTIMAL_RULES]
)
def test_the_tie_break_is_exact_at_the_largest_size_promised(rule, jobs):
    # The ballot ties all jobs that it leaves out, so every order of those is as good as any other.
    outcome = searched(Profile(dict.fromkeys(range(jobs), 2), [[7, 3]]), rule)
    assert outcome.order == [7, 3, *(job for job in range(jobs) if job not in (7, 3))]
    assert outcome.tie_break_exact


def stop_watch(monkeypatch):
    """Make each look at the clock take a second, so that time runs out at the same step on any machine."""
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=count().__next__))


@pytest.mark.parametrize("rule", ["max-T", "max-E", "max-K", "l2-T", "l1.5-D", "l3-K", "l2-L"])
@pytest.mark.parametrize("jobs", [8, 11])
def test_wherever_time_runs_out_the_bound_is_true(rule, jobs, monkeypatch):
    profile = impartial(
        [3, 141, 59, 26, 53, 58, 97, 93, 23, 84, 62][:jobs], 150 if jobs == 8 else 6, before=[(2, 1)]
    )
    best = searched(profile, rule)
    stop_watch(monkeypatch)
    monkeypatch.setattr(branch_and_bound, "_SLICE", 50)
    outcomes = [solve(profile, rule, "search", looks) for looks in (1, 10, 30, 100, 300)]
    assert outcomes[0].status == "feasible"
    for outcome in outcomes:
        assert outcome.order.index(2) < outcome.order.index(1)
        assert outcome.bound <= best.objective * (1 + 1e-12)
        assert best.objective <= outcome.objective * (1 + 1e-12)
        assert outcome.status == "feasible" or outcome.objective == same(best.objective)
        assert outcome.order == best.order or not outcome.tie_break_exact


@pytest.mark.parametrize("rule", ["sum-T", "sum-K", "max-L"])
def test_a_sum_that_runs_out_of_time_has_a_true_bound(rule, monkeypatch):
    profile = impartial([1000 + job for job in range(12)], 9, before=[(12, 1)])
    best = searched(profile, rule)
    stop_watch(monkeypatch)
    monkeypatch.setattr(sums, "QUICK_SUBSETS", 2)
    outcome = solve(profile, rule, "search", 0.5)
    assert outcome.bound <= best.objective <= outcome.objective
    assert outcome.status == ("optimal" if outcome.bound == outcome.objective else "feasible")


@pytest.mark.parametrize("rule", ["max-T", "l2-D", "max-K", "sum-K"])
def test_the_longest_list_gets_a_schedule_and_a_bound_within_any_limit(rule, monkeypatch):
    instance = random_instance(0, jobs=MAX_JOBS, ballots=40)
    stop_watch(monkeypatch)
    outcome = solve(instance.profile(), rule, "search", 10)
    assert instance.allows(outcome.order)
    assert (outcome.status, outcome.tie_break_exact) == ("feasible", False)
    assert 0 <= outcome.bound < outcome.objective == same(instance.objective(rule, outcome.order))


@pytest.mark.slow
def test_the_longest_list_has_one_optimum_however_its_jobs_are_numbered():
    profile = impartial([1 + job % 3 for job in range(MAX_JOBS)], 3)
    outcome = searched(profile, "sum-T")
    backwards = Profile.from_places(dict(reversed(profile.lengths.items())), profile.places[:, ::-1])
    assert (outcome.status, outcome.objective) == ("optimal", searched(backwards, "sum-T").objective)
