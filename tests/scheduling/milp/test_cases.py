"""The reference cases. MODEL_CASES=all runs all of small.json; MODEL_CASES=<seed> repeats one day's share."""

import os
import random
from datetime import UTC, datetime

import pytest

from collective.scheduling import solve
from collective.scheduling.rules import find_rule
from tests.scheduling.cases import large_cases, small_cases
from tests.scheduling.milp.checks import AMPLE, assert_best
from tests.shared import needs_shared

pytestmark = needs_shared


def large_case(name):
    return next(case for case in large_cases() if case.name == name)


def test_small_cases(engine):
    seed = os.environ.get("MODEL_CASES") or datetime.now(UTC).strftime("%Y%m%d")
    print(f"To repeat this share of the cases, set MODEL_CASES={seed}")
    rng, cases = random.Random(f"{seed} {engine}"), small_cases()
    rules = [rule for rule in cases[0].expected if find_rule(rule).optimal]
    assert len(rules) == 33
    for rule in rules:
        for case in cases if seed == "all" else [rng.choice(cases)]:
            expected = case.expected[rule]
            assert_best(case.instance, rule, engine, (expected["order"], expected["objective"]))


@pytest.mark.parametrize(("rule", "objective"), [("sum-T", 10013), ("max-T", 111)])
def test_the_course_selection_of_the_paper(engine, rule, objective):
    outcome = solve(large_case("00009-00000001").instance.profile(), rule, engine, AMPLE)
    assert (outcome.objective, outcome.status, outcome.engine) == (objective, "optimal", engine)


@pytest.mark.parametrize(
    ("name", "rule"),
    [("impartial-30x500", "sum-T"), ("mallows-50x1000", "sum-K"), ("mallows-50x1000", "pta-kemeny")],
)
def test_long_lists_are_proven_within_the_bundled_licence(engine, name, rule):
    case = large_case(name)
    outcome = solve(case.instance.profile(), rule, engine, AMPLE)
    assert (outcome.objective, outcome.status, outcome.engine) == (case.objectives[rule], "optimal", engine)
    assert not outcome.tie_break_exact
