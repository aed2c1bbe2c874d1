import pytest

from collective.scheduling import solve
from tests.scheduling.cases import large_cases, small_cases
from tests.shared import needs_shared

pytestmark = needs_shared


@pytest.mark.parametrize("case", small_cases(), ids=lambda case: case.name)
def test_the_search_and_the_direct_rules_give_every_stored_schedule(case):
    profile = case.instance.profile()
    for rule, expected in case.expected.items():
        outcome = solve(profile, rule, "search", 600)
        assert outcome.order == expected["order"], rule
        assert outcome.tie_break_exact, rule
        if "objective" in expected:
            assert outcome.objective == pytest.approx(expected["objective"], rel=0, abs=1e-6), rule
            assert outcome.status == "optimal", rule
        else:
            assert (outcome.status, outcome.objective, outcome.bound) == ("computed", None, None)


def test_the_stored_schedules_cover_all_38_rules():
    assert len({rule for case in small_cases() for rule in case.expected}) == 38


def test_balanced_delay_is_proven_at_fifty_jobs():
    [case] = [case for case in large_cases() if case.name == "mallows-50x1000"]
    instance = case.instance
    outcome = solve(instance.profile(), "l2-T", "search", 600)
    assert (outcome.status, outcome.tie_break_exact) == ("optimal", True)
    assert outcome.objective == pytest.approx(instance.objective("l2-T", outcome.order))
    # A norm is least when the total is spread evenly, and the least total is known.
    assert outcome.objective >= case.objectives["sum-T"] / sum(instance.counts) ** 0.5
    assert outcome.objective <= instance.objective("l2-T", solve(instance.profile(), "sum-T").order) + 1e-6


@pytest.mark.parametrize("case", large_cases(), ids=lambda case: case.name)
def test_auto_proves_every_stored_objective(case):
    profile = case.instance.profile()
    outcomes = [solve(profile, rule, "auto", 600) for rule in case.objectives]
    assert {outcome.rule: outcome.objective for outcome in outcomes} == case.objectives
    assert {outcome.status for outcome in outcomes} == {"optimal"}
