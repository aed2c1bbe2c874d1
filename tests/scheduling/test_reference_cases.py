"""Every reference case on every engine."""

import pytest

from collective.errors import InputError
from collective.scheduling import solve
from collective.scheduling.confirm import Reason, confirm
from collective.scheduling.rules import find_rule
from collective.scheduling.solving import ENGINES
from tests.scheduling.cases import large_cases, large_plan_cases, plan_cases, small_cases
from tests.scheduling.milp.checks import AMPLE
from tests.scheduling.plans.by_hand import Works
from tests.shared import needs_shared

pytestmark = [needs_shared, pytest.mark.slow]
every_engine = pytest.mark.parametrize("engine", ENGINES)

MODELS = ("gurobi", "pulp")
# These engines cannot prove these cases, or not in the time of a test. They get a short turn, and whatever
# they have by then must be true.
UNPROVEN = {
    ("impartial-20x500", "max-T"): MODELS,
    ("impartial-20x5000", "max-T"): MODELS,
    ("mallows-24x5000", "max-T"): MODELS,
    ("impartial-30x500", "sum-K"): ("search",),
    ("impartial-50x3", "sum-T"): MODELS,
    ("impartial-50x3", "sum-D"): MODELS,
    ("mallows-50x1000", "sum-U"): MODELS,
    ("mallows-100x500", "sum-T"): MODELS,
    ("district", "sum-T"): MODELS,
    ("city", "sum-T"): MODELS,
    ("city-budget", "sum-T"): ENGINES,
}
SHORT_TURN = 2
LIMITED = [*large_plan_cases("real-one-budget.json"), *large_plan_cases("resources-large.json")]
BEYOND_THE_BUNDLED_LICENCE = {
    ("impartial-30x500", "sum-SD"),
    ("mallows-100x500", "sum-D"),
    ("district-budget", "sum-T"),
}


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.name)


def assert_as_stored(outcome, expected, engine):
    assert outcome.tie_break_exact, outcome
    if find_rule(outcome.rule).optimal:
        assert (outcome.status, outcome.engine) == ("optimal", engine.replace("auto", "search")), outcome
    else:
        assert (outcome.status, outcome.objective, outcome.bound) == ("computed", None, None), outcome
        assert outcome.engine == "direct", outcome
    # Under a plan, no objective is stored for the rules that only give an order.
    if "objective" in expected:
        assert outcome.objective == outcome.bound == pytest.approx(expected["objective"], rel=0, abs=1e-6)


def solve_large(name, profile, rule, engine, bound, best):
    """The optimum is known to lie from `bound` to `best`."""
    provable = engine not in UNPROVEN.get((name, rule), ())
    outcome = solve(profile, rule, engine, AMPLE if provable else SHORT_TURN)
    assert outcome.bound <= best and bound <= outcome.objective
    if provable:
        assert (outcome.status, outcome.objective) == ("optimal", best)
        stands_in = engine == "gurobi" and (name, rule) in BEYOND_THE_BUNDLED_LICENCE
        assert engine == "auto" or outcome.engine == ("pulp" if stands_in else engine), outcome.note
    if engine in MODELS and len(profile.jobs) > 20:
        assert not outcome.tie_break_exact
    return outcome


def test_no_case_is_missing():
    assert len(small_cases()) == 36
    assert len({rule for case in small_cases() for rule in case.expected}) == 38
    assert sorted(bool(case.expected) for case in plan_cases()) == [False] * 7 + [True] * 84
    assert sum(len(case.objectives) for case in large_cases()) == 60
    assert len(large_plan_cases()) == 9
    assert len(LIMITED) == 16


@every_engine
@each(small_cases())
def test_small_cases(case, engine):
    profile = case.instance.profile()
    for rule, expected in case.expected.items():
        outcome = solve(profile, rule, engine, AMPLE)
        assert outcome.order == expected["order"], rule
        assert_as_stored(outcome, expected, engine)


@every_engine
@each([case for case in plan_cases() if case.expected])
def test_small_plans(case, engine):
    for rule, expected in case.expected.items():
        outcome = solve(case.profile, rule, engine, AMPLE)
        assert list(map(outcome.starts.get, case.durations)) == expected["starts"], rule
        assert outcome.left_out == [job for job in outcome.order if job not in outcome.starts]
        assert_as_stored(outcome, expected, engine)


@every_engine
@each([case for case in plan_cases() if not case.expected])
def test_impossible_plans(case, engine):
    with pytest.raises(InputError, match="No schedule can keep these limits together"):
        solve(case.profile, "sum-T", engine, AMPLE)


@every_engine
@pytest.mark.parametrize(
    ("case", "rule"),
    [
        pytest.param(case, rule, id=f"{case.name}-{rule}")
        for case in large_cases()
        for rule in case.objectives
    ],
)
def test_large_cases(case, rule, engine):
    instance, optimum = case.instance, case.objectives[rule]
    outcome = solve_large(case.name, instance.profile(), rule, engine, optimum, optimum)
    assert instance.allows(outcome.order)
    assert outcome.status == "optimal" or outcome.objective == instance.objective(rule, outcome.order)


@every_engine
@each(large_plan_cases())
def test_large_plans(case, engine):
    profile = case.profile
    outcome = solve_large(case.name, profile, "sum-T", engine, case.bound, case.best)
    assert Works(profile.lengths, [], [], list(profile.before), profile.plan).allows(outcome.starts)


@pytest.mark.parametrize("solver", MODELS)
@each([case for case in large_plan_cases() if case.bound == case.best])
def test_given_the_optimum_of_a_large_plan_the_models_prove_it(case, solver, monkeypatch):
    monkeypatch.setenv("COLLECTIVE_SOLVER", solver)
    confirmation = confirm(case.profile, solve(case.profile, "sum-T", "search", AMPLE), AMPLE)
    assert (confirmation.reason, confirmation.objective) == (Reason.PROVEN, case.best)


@each(LIMITED)
def test_large_plans_with_resources_or_an_end(case):
    """The search proves all but the longest. The models start from its schedule, and get a short turn."""
    profile, provable = case.profile, case.name != "city"
    outcome = solve(profile, "sum-T", "search", AMPLE if provable else SHORT_TURN)
    assert Works(profile.lengths, [], [], list(profile.before), profile.plan).allows(outcome.starts)
    assert outcome.bound <= case.best and case.bound <= outcome.objective
    assert not provable or (outcome.status, outcome.objective) == ("optimal", case.best)
    for model in MODELS:
        modelled = solve(profile, "sum-T", model, SHORT_TURN / 4, outcome.order)
        assert modelled.bound <= case.best and outcome.bound <= modelled.objective <= outcome.objective


@each(large_plan_cases("real-yearly.json", "l2-T"))
def test_no_bound_passes_the_best_known_norm_under_a_yearly_budget(case):
    profile = case.profile
    outcome = solve(profile, "l2-T", "search", SHORT_TURN / 4)
    assert Works(profile.lengths, [], [], [], profile.plan).allows(outcome.starts)
    assert outcome.bound <= case.best + 1e-6


def test_given_the_optimum_of_a_hundred_jobs_the_model_proves_it():
    [case] = [case for case in large_cases() if case.name == "mallows-100x500"]
    profile = case.instance.profile()
    confirmation = confirm(profile, solve(profile, "sum-T", "search", AMPLE), AMPLE)
    assert (confirmation.reason, confirmation.objective) == (Reason.PROVEN, case.objectives["sum-T"])


def test_balanced_delay_is_proven_at_fifty_jobs():
    [case] = [case for case in large_cases() if case.name == "mallows-50x1000"]
    instance = case.instance
    outcome = solve(instance.profile(), "l2-T", "search", 600)
    assert (outcome.status, outcome.tie_break_exact) == ("optimal", True)
    assert outcome.objective == pytest.approx(instance.objective("l2-T", outcome.order))
    # A norm is least when the total is spread evenly, and the least total is known.
    assert outcome.objective >= case.objectives["sum-T"] / sum(instance.counts) ** 0.5
    assert outcome.objective <= instance.objective("l2-T", solve(instance.profile(), "sum-T").order) + 1e-6
