"""The three engines against a brute force."""

import itertools
import math
import os
import time

import pytest

from collective.errors import InputError
from collective.scheduling import Plan, Profile, solve
from collective.scheduling.confirm import Reason, confirm
from collective.scheduling.milp import local_search, solvers
from collective.scheduling.plans.plan import MAX_MONEY
from collective.scheduling.search import planned
from collective.scheduling.search.planned import incumbent, paydays
from tests.scheduling.plans.by_hand import (
    Works,
    few_voters,
    random_works,
    tight_funds,
    with_an_end,
    with_resources,
)

AMPLE = 600
RULES = ["sum-T", "max-T", "l2-T", "sum-U", "max-U", "l3-U", "l1.5-T", "sum-L", "max-L"]
SEEDS = int(os.environ.get("PLAN_SEEDS", "1"))  # more makes a longer, deeper run


@pytest.fixture
def unaided(monkeypatch):
    """Heuristics find the best of a few jobs by themselves. This leaves it to the exact methods."""
    monkeypatch.setattr(local_search, "_CELLS_PER_SEARCH", 0)
    monkeypatch.setattr(planned.Annealing, "_cool", lambda *_: None)


def assert_sound(works, outcome):
    assert works.allows(outcome.starts)
    assert works.placed(outcome.order) == outcome.starts
    assert outcome.order == works.listed(outcome.starts)
    assert outcome.left_out == outcome.order[len(outcome.starts) :]
    assert outcome.objective == pytest.approx(works.objective(outcome.rule, outcome.starts), rel=1e-12)


def assert_best(works, rule, engine):
    if not works.schedules:
        with pytest.raises(InputError, match="No schedule can keep"):
            solve(works.profile(), rule, engine, AMPLE)
        return
    outcome = solve(works.profile(), rule, engine, AMPLE)
    assert_sound(works, outcome)
    assert (outcome.starts, outcome.status, outcome.tie_break_exact) == (works.best(rule)[0], "optimal", True)
    assert outcome.engine == engine, outcome.note


@pytest.mark.parametrize("aided", [True, False])
def test_the_search_equals_a_brute_force(aided, request):
    if not aided:
        request.getfixturevalue("unaided")
    for seed in range(aided, 60 * SEEDS, 2):
        works = random_works(seed // 2 * 3 + aided)
        for rule in RULES:
            assert_best(works, rule, "search")


@pytest.mark.slow
@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("engine", ["gurobi", "pulp"])
def test_the_models_equal_a_brute_force(engine, monkeypatch):
    for seed in range(27 * SEEDS):
        monkeypatch.setattr("collective.scheduling.milp.fixing._FEW_ENOUGH", seed % 2 * 500)
        assert_best(random_works(seed + 1000 * len(engine)), RULES[seed % len(RULES)], engine)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["search", "annealing and search", "gurobi", "pulp"])
@pytest.mark.parametrize("draw", [with_resources, with_an_end])
def test_resources_and_an_end(engine, draw, request, monkeypatch):
    if "annealing" not in engine:
        request.getfixturevalue("unaided")
    for seed in range(27 * SEEDS):
        monkeypatch.setattr("collective.scheduling.milp.fixing._FEW_ENOUGH", seed // 2 % 2 * 500)
        works = draw(seed + 1000 * len(engine), jobs=4 + seed % 3)
        assert_best(works, RULES[seed % len(RULES)], engine.split()[-1])


@pytest.mark.slow
@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("work_on_ties", [0, math.inf])
def test_branching_on_paydays_alone_equals_a_brute_force(work_on_ties, monkeypatch):
    monkeypatch.setattr(planned, "ALWAYS_EXACT", 0)
    monkeypatch.setattr(planned, "_has_one_sum", lambda _arrays: True)
    monkeypatch.setattr(paydays, "_FIRST_WORK", 1)
    monkeypatch.setattr(paydays, "_MOST_WORK_ON_TIES", work_on_ties)
    for seed in range(bool(work_on_ties), 30 * SEEDS, 2):
        works = (with_an_end if seed % 5 else tight_funds)(seed, jobs=6)
        for rule in ("sum-T", "sum-U") if works.schedules else ():
            outcome = solve(works.profile(), rule, "search", AMPLE)
            assert_sound(works, outcome)
            starts, least = works.best(rule)
            assert (outcome.objective, outcome.status) == (least, "optimal"), seed
            assert outcome.starts == starts if outcome.tie_break_exact else not work_on_ties, seed


@pytest.mark.parametrize("engine", ["search", "gurobi", "pulp"])
def test_a_job_that_can_never_be_done_is_left_out_with_those_that_wait_for_it(engine):
    durations = {"long": 9, "dear": 1, "greedy": 1, "after": 1, "bench": 2}
    limits = {"prices": {"dear": 6}, "funds": [(0, 5)], "resources": {"crane": 1}}
    plan = Plan(end=8, uses={"greedy": ["crane", "crane"]}, **limits)
    outcome = solve(
        Profile(durations, [list(durations)], before=[("dear", "after")], plan=plan), engine=engine
    )
    assert (outcome.starts, outcome.left_out) == ({"bench": 0}, ["long", "dear", "greedy", "after"])


def test_a_distant_end_costs_no_more_columns_than_the_jobs_can_reach():
    plan = Plan(end=200_000, prices={"a": 2, "b": 2}, funds=[(0, 3)])
    profile = Profile({"a": 3, "b": 2}, [["a", "b"], ["b", "a"]], [2, 1], plan=plan)
    outcome = solve(profile)
    assert (profile.horizon, outcome.left_out, outcome.objective) == (5, ["b"], 400_000 - 2)


def test_a_plan_too_long_for_the_bounds_is_annealed(monkeypatch):
    monkeypatch.setattr(planned, "_MAX_CELLS_FOR_BOUNDS", 0)
    monkeypatch.setattr(time, "monotonic", itertools.count(0.0).__next__)
    works = random_works(7, jobs=5, voters=6, deadlines=0)
    outcome = solve(works.profile(), "sum-T", "search", 200)
    assert_sound(works, outcome)
    assert outcome.bound < outcome.objective == works.best("sum-T")[1]
    assert outcome.status == "feasible"


# About one draw in a hundred has a bound that rounding can lift above the optimum. These do.
ROUNDED_UP = [383, 584, 746, 794, 818, 837, 866]


@pytest.mark.slow
@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("seed", [*range(30 * SEEDS), *ROUNDED_UP])
def test_two_or_three_ballots_without_annealing(seed):
    works = few_voters(seed)
    for rule in RULES:
        assert_best(works, rule, "search")
    assert_best(works, RULES[seed // 3 % len(RULES)], ("gurobi", "pulp")[seed % 2])


def test_a_bound_that_equals_the_optimum_does_not_hide_the_winner_of_the_tie():
    durations = dict(enumerate([2, 2, 2, 1, 4, 2, 6, 2, 4, 2], 1))
    ballots = [[9, 8, 2, 5, 7, 4, 3, 10, 1, 6], [7, 10, 3, 6, 8, 4, 1, 2, 5, 9]]
    profile = Profile(durations, ballots, plan=Plan(crews=2))
    outcome = solve(profile, "max-T", "search", AMPLE)
    assert (outcome.starts[9], outcome.tie_break_exact) == (4, True)
    assert confirm(profile, outcome, AMPLE).reason == Reason.PROVEN


@pytest.mark.slow
@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("engine", ["search", "gurobi", "pulp"])
@pytest.mark.parametrize("least_price", [10**9, MAX_MONEY // 10])
def test_prices_that_meet_the_funds_or_miss_them_by_one(engine, least_price):
    for seed in range(27 * SEEDS):
        assert_best(tight_funds(seed, least_price), RULES[seed % len(RULES)], engine)


@pytest.mark.parametrize("engine", ["search", "gurobi", "pulp"])
@pytest.mark.parametrize("price", [10**8, MAX_MONEY // 2 - 1])
@pytest.mark.parametrize(("spare", "starts"), [(0, {"a": 0, "b": 5}), (1, {"a": 0, "b": 0})])
def test_one_unit_of_money_decides(engine, price, spare, starts):
    plan = Plan(crews=2, prices={"a": price, "b": price + 1}, funds=[(0, 2 * price + spare), (5, price)])
    works = Works({"a": 2, "b": 2}, [[["a"], ["b"]], [["b"], ["a"]]], [1, 1], [], plan)
    assert works.best("sum-T")[0] == starts
    assert_best(works, "sum-T", engine)


@pytest.mark.parametrize("engine", ["gurobi", "pulp"])
def test_many_sets_of_jobs_that_just_miss_the_funds_are_ruled_out_together(engine, monkeypatch):
    # Any five of these jobs cost a little too much, which makes 252 sets.
    prices = {job: 10**9 + job for job in range(10)}
    plan = Plan(crews=5, prices=prices, funds=[(0, 5 * 10**9 + 9), (3, 6 * 10**9)])
    profile = Profile(dict.fromkeys(prices, 3), [list(prices), list(prices)[::-1]], plan=plan)
    questions, run = [], solvers.FallbackSolver.solve
    monkeypatch.setattr(solvers.FallbackSolver, "solve", lambda *call: questions.append(call) or run(*call))
    outcome = solve(profile, "sum-T", engine, AMPLE)
    assert (outcome.starts, outcome.tie_break_exact) == (
        solve(profile, "sum-T", "search", AMPLE).starts,
        True,
    )
    assert len(questions) < 25


@pytest.mark.usefixtures("unaided")
def test_the_methods_for_long_lists_and_many_voters_equal_a_brute_force(monkeypatch):
    monkeypatch.setattr(planned, "ALWAYS_EXACT", 0)
    monkeypatch.setattr(incumbent, "_MAX_SAMPLE", 8)
    monkeypatch.setattr(incumbent, "_WATCHED", 8)
    for seed in range(4 * SEEDS):
        works = random_works(seed, jobs=6, voters=20, deadlines=0.05)
        for rule in RULES[:5]:
            assert_best(works, rule, "search")


@pytest.mark.slow
def test_the_search_and_the_model_agree_beyond_a_brute_force():
    compared = 0
    for seed in range(4 * SEEDS):
        works = random_works(seed, jobs=9 + seed % 4, voters=20, deadlines=0.05)
        try:
            searched = solve(works.profile(), "sum-T", "search", AMPLE)
        except InputError:
            continue
        modelled = solve(works.profile(), "sum-T", "gurobi", AMPLE)
        assert_sound(works, searched)
        assert (searched.starts, searched.status) == (modelled.starts, "optimal")
        compared += 1
    assert compared


@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("engine", ["search", "gurobi"])
@pytest.mark.parametrize("rule", ["sum-T", "max-L", "max-U", "l2-T"])
def test_whenever_time_runs_out_the_outcome_is_true(engine, rule, monkeypatch):
    works, outcomes = random_works(7, jobs=5, voters=6, deadlines=0), []
    starts, least = works.best(rule)
    for looks in (round(1.8**power) for power in itertools.count()):
        monkeypatch.setattr(time, "monotonic", itertools.count(0.0, 3600).__next__)
        outcomes.append(outcome := solve(works.profile(), rule, engine, looks * 3600))
        assert_sound(works, outcome)
        assert -math.inf < outcome.bound <= least + 1e-9
        assert outcome.status == "feasible" or outcome.objective == pytest.approx(least)
        if outcome.tie_break_exact:
            break
    assert (outcomes[0].status, outcomes[-1].starts) == ("feasible", starts)
