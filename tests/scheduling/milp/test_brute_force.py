"""Every way of writing a rule as a program, against trying all schedules."""

import math
import random

import pytest

from collective.limits import MAX_BALLOTS, MAX_TOTAL_DURATION
from collective.scheduling import Profile
from collective.scheduling.milp import solve_model
from collective.scheduling.rules import find_rule
from collective.scheduling.solution import Solution
from tests.scheduling.brute_force import COSTS, Instance, random_instance
from tests.scheduling.milp.checks import AMPLE, assert_best

pytestmark = [pytest.mark.usefixtures("unaided"), pytest.mark.slow]

RULES = ["pta-kemeny", *(f"{kind}-{cost}" for kind in ("sum", "max", "l2") for cost in COSTS)]

# Small profiles, sent down the paths that large ones take.
FORMS = {
    "as chosen": {},
    "pairs": {
        "model.TIME_COLUMNS_FOR_SUMS": 0,
        "model.TIME_COLUMNS_OTHERWISE": 0,
        "envelope._MAX_ROWS": 0,
        "linear_ordering._JOBS_WITH_ALL_TRIANGLES": 0,
    },
    "pruned": {"fixing._FEW_ENOUGH": 0, "model.FEW_BALLOTS": 0, "envelope._MAX_ROWS": 0},
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("rule", RULES)
def test_ties_partial_ballots_and_prerequisites(engine, rule, form, monkeypatch):
    for name, value in FORMS[form].items():
        monkeypatch.setattr(f"collective.scheduling.milp.{name}", value)
    assert_best(random_instance(f"{rule} {form} {engine}"), rule, engine)


@pytest.mark.parametrize("rule", ["max-D", "max-S", "max-E", "l1.01-T", "l1.5-D", "l3-L", "l20-SD"])
def test_complete_ballots_and_other_powers(engine, rule):
    assert_best(random_instance(rule, ties=False), rule, engine)


@pytest.mark.parametrize("rule", RULES)
def test_at_the_limits_one_voter_and_one_unit_of_time_still_count(engine, rule):
    instance = random_instance(f"limits {rule} {engine}", jobs=4, ballots=3, longest=3)
    instance.counts = [MAX_BALLOTS // 2, MAX_BALLOTS // 2 - 1, 1]
    instance.durations[1] = MAX_TOTAL_DURATION // 2 - 1
    instance.durations[2] += MAX_TOTAL_DURATION - sum(instance.durations.values())
    assert_best(instance, rule, engine)


@pytest.mark.parametrize("rule", ["sum-T", "sum-U", "sum-SD", "max-SD", "l2-D"])
def test_durations_with_a_common_divisor(engine, rule):
    instance = random_instance(rule, jobs=4)
    instance.durations = {job: 60 * duration for job, duration in instance.durations.items()}
    assert_best(instance, rule, engine)


@pytest.mark.parametrize(
    ("rule", "jobs"), [("sum-K", 20), ("sum-T", 20), ("max-T", 10), ("l2-T", 10), ("l2-L", 10)]
)
def test_the_tie_break_is_exact_when_every_schedule_ties(engine, rule, jobs):
    labels = tuple(range(jobs))
    profile = Profile(dict.fromkeys(labels, 1), [[list(labels)]])
    start = Solution(tuple(random.Random(jobs).sample(labels, jobs)), -math.inf, False, False)
    found = solve_model(profile, find_rule(rule), AMPLE, engine, start)
    assert (found.order, found.proven, found.tie_break_exact) == (labels, True, True)


@pytest.mark.parametrize("rule", ["sum-T", "max-T", "l2-K"])
def test_only_one_schedule(engine, rule):
    assert_best(Instance({"park": 3}, [["park"]], [2]), rule, engine)
    assert_best(Instance({1: 3, 2: 1, 3: 2}, [[3, 2, 1]], [2], [(1, 2), (2, 3)]), rule, engine)
