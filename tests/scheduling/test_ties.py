"""Priority comes from the ballots and durations as given, whatever an engine turns them into."""

from dataclasses import replace

import pytest

from collective.scheduling import Plan, Profile, solve
from collective.scheduling.confirm import Reason, confirm
from collective.scheduling.search import dispatch
from collective.scheduling.solution import Solution
from collective.scheduling.solving import ENGINES
from tests.scheduling.brute_force import Instance, random_instance
from tests.scheduling.checking import assert_is_the_rules_schedule
from tests.scheduling.milp.checks import AMPLE

UNEQUAL = Instance({1: 20, 2: 5, 3: 1}, [[1, 3, 2], [2, 1, 3]], [1, 1])
# Under `l2-D`, [3, 1, 2] wins its tie with [1, 3, 2], whose norm comes out lower in the last digit.
ROUNDED = Instance({1: 3, 2: 4, 3: 1}, [[1, 3, 2], [1, 2, 3], [3, 2, 1]], [1, 1, 1])


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("plan", [None, Plan(crews=2)], ids=["alone", "planned"])
def test_a_rule_that_ignores_durations_still_breaks_ties_by_them(engine, plan):
    outcome = solve(UNEQUAL.profile().replace(plan=plan), "sum-S", engine, AMPLE)
    assert_is_the_rules_schedule(outcome, [2, 1, 3], 4)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["gurobi", "pulp"])
@pytest.mark.parametrize("rule", ["sum-S", "max-S", "l2-S"])
def test_two_ballots_on_unequal_jobs(engine, rule):
    for seed in range(15):
        instance = random_instance(seed, jobs=4, ballots=2, longest=30, ties=False)
        instance.counts = [1, 1]
        assert_is_the_rules_schedule(solve(instance.profile(), rule, engine, AMPLE), *instance.best(rule))


@pytest.mark.parametrize("solver", ["gurobi", "pulp"])
@pytest.mark.parametrize(
    ("instance", "rule", "loser"), [(UNEQUAL, "sum-S", [1, 2, 3]), (ROUNDED, "l2-D", [1, 3, 2])]
)
def test_the_check_confirms_the_winner_of_a_tie_and_not_the_loser(instance, rule, loser, solver, monkeypatch):
    monkeypatch.setenv("COLLECTIVE_SOLVER", solver)
    profile = instance.profile()
    outcome = solve(profile, rule, "search", AMPLE)
    confirmation = confirm(profile, outcome, AMPLE)
    assert (confirmation.reason, confirmation.order) == (Reason.PROVEN, instance.best(rule)[0])
    assert confirm(profile, replace(outcome, order=loser), AMPLE).reason == Reason.WRONG_TIE_BREAK


def test_auto_keeps_the_models_tie_break_when_norms_differ_by_rounding(monkeypatch):
    monkeypatch.setattr(dispatch, "search", lambda *_: Solution((0, 2, 1), 0, False, False))
    assert_is_the_rules_schedule(solve(ROUNDED.profile(), "l2-D", "auto", AMPLE), *ROUNDED.best("l2-D"))


def test_a_norm_of_lateness_that_is_nearly_flat():
    instance = random_instance(146, jobs=6, ballots=2, longest=16_000, ties=False, prerequisites=False)
    instance.counts, rule = [1, 1], "l1.0000000001-L"
    assert_is_the_rules_schedule(solve(instance.profile(), rule, "search", AMPLE), *instance.best(rule))


def test_putting_fixed_jobs_last_on_the_ballots_changes_no_priority():
    # Jobs 1 and 3 are equally close to beating the rest. Job 3 has more points.
    profile = Profile({1: 2, 2: 3, 3: 1, 4: 4}, [[1, 3], [2, 3]], [2, 1], plan=Plan(fixed={4: 20}))
    assert solve(profile, "pta-dodgson").order == [3, 1, 2, 4]
