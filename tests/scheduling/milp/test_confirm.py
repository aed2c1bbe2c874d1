from dataclasses import replace

import pytest

from collective.scheduling import Outcome, solve
from collective.scheduling.confirm import Reason, Verdict, confirm
from tests.scheduling.brute_force import COSTS, Instance, random_instance
from tests.scheduling.milp.checks import AMPLE

TOWN = Instance(
    {"tunnel": 20, "bridge": 5, "park": 1},
    [["tunnel", "park", "bridge"], ["bridge", ["tunnel", "park"]]],
    [1, 2],
    [("bridge", "tunnel")],
)
BEST, LEAST = TOWN.best("sum-T")
WORSE = ["park", "bridge", "tunnel"]


def claim(instance, rule, order, **changes):
    value = instance.objective(rule, order)
    return replace(Outcome(rule, order, value, value, "optimal", True, "search", 0, ""), **changes)


def judged(outcome, instance=TOWN, time_limit=AMPLE):
    confirmation = confirm(instance.profile(), outcome, time_limit)
    return confirmation.reason, confirmation.verdict


def test_the_best_schedule_is_confirmed():
    confirmation = confirm(TOWN.profile(), claim(TOWN, "sum-T", BEST), AMPLE)
    assert (confirmation.reason, confirmation.verdict) == (Reason.PROVEN, Verdict.CONFIRMED)
    assert (confirmation.order, confirmation.objective, confirmation.bound) == (BEST, LEAST, LEAST)
    assert (confirmation.engine, confirmation.note) == ("gurobi", "")


def test_pulp_confirms_when_gurobi_is_switched_off(monkeypatch):
    monkeypatch.setenv("COLLECTIVE_SOLVER", "pulp")
    confirmation = confirm(TOWN.profile(), claim(TOWN, "sum-T", BEST), AMPLE)
    assert (confirmation.reason, confirmation.engine) == (Reason.PROVEN, "pulp")
    assert "switched off" in confirmation.note


def test_without_time_nothing_is_confirmed_and_no_one_is_accused():
    assert judged(claim(TOWN, "sum-T", BEST), time_limit=0) == (Reason.UNFINISHED, Verdict.UNCONFIRMED)


def test_an_unproven_schedule_may_be_improved():
    confirmation = confirm(TOWN.profile(), claim(TOWN, "sum-T", WORSE, status="feasible", bound=0), AMPLE)
    assert (confirmation.reason, confirmation.verdict) == (Reason.IMPROVED, Verdict.UNCONFIRMED)
    assert (confirmation.order, confirmation.objective) == (BEST, LEAST)


@pytest.mark.parametrize("changes", [{}, {"bound": None}, {"status": "feasible", "bound": LEAST + 1}])
def test_a_false_proof_or_a_false_bound(changes):
    assert judged(claim(TOWN, "sum-T", WORSE, **changes)) == (Reason.BETTER_SCHEDULE, Verdict.DISAGREES)


@pytest.mark.parametrize("rule", ["sum-T", "max-T", "l2-T"])
def test_the_tie_break_counts_only_where_it_was_called_exact(rule):
    split = Instance({"a": 1, "b": 1}, [["a", "b"], ["b", "a"]], [1, 1])
    loser = claim(split, rule, ["b", "a"])
    assert judged(loser, split) == (Reason.WRONG_TIE_BREAK, Verdict.DISAGREES)
    assert judged(replace(loser, tie_break_exact=False), split) == (Reason.PROVEN, Verdict.CONFIRMED)


@pytest.mark.parametrize("error", [-1, 1])
def test_a_wrong_objective(error):
    outcome = claim(TOWN, "sum-T", BEST, objective=LEAST + error)
    assert judged(outcome) == (Reason.WRONG_OBJECTIVE, Verdict.DISAGREES)


def test_a_norm_may_differ_in_its_last_digits():
    order, least = TOWN.best("l2-T")
    rounded = least * (1 + 1e-14)
    assert judged(claim(TOWN, "l2-T", order, objective=rounded, bound=rounded))[0] == Reason.PROVEN


@pytest.mark.parametrize(
    "order", [BEST[:2], [*BEST, "park"], [*BEST[:2], "harbour"], ["tunnel", "bridge", "park"]]
)
def test_an_invalid_schedule(order):
    outcome = replace(claim(TOWN, "sum-T", BEST), order=order)
    assert judged(outcome) == (Reason.INVALID_SCHEDULE, Verdict.DISAGREES)


def test_a_direct_rule():
    assert judged(solve(TOWN.profile(), "psf-borda")) == (Reason.DIRECT_RULE, Verdict.NOT_APPLICABLE)


def test_every_stored_code_has_its_own_explanation():
    assert len({Reason(reason.value).explanation for reason in Reason}) == len(Reason)


@pytest.mark.parametrize("cost", COSTS)
@pytest.mark.parametrize("aggregation", ["sum", "max", "l2", "l1.5"])
def test_a_true_result_is_never_disputed(aggregation, cost):
    rule = f"{aggregation}-{cost}"
    instance = random_instance(rule, jobs=4, longest=2)
    assert judged(claim(instance, rule, instance.best(rule)[0]), instance)[0] == Reason.PROVEN
