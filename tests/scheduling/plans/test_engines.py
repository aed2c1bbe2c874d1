"""The three engines against the reference cases and a brute force.

MODEL_CASES=all gives the models every reference case; MODEL_CASES=<seed> repeats one day's share.
"""

import itertools
import math
import os
import random
import time
from datetime import UTC, datetime

import pytest

from benchmarks.plans_cases import large_plans
from collective.errors import InputError
from collective.scheduling import solve
from collective.scheduling.confirm import Reason, confirm
from collective.scheduling.milp import local_search
from collective.scheduling.rules import find_rule
from collective.scheduling.search import planned
from collective.scheduling.search.planned import judging
from tests.scheduling.cases import plan_cases
from tests.scheduling.plans.by_hand import Works, random_works
from tests.shared import needs_shared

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
    assert outcome.order == sorted(works.priority, key=outcome.starts.get)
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


def assert_stored(case, rule, engine):
    outcome, expected = solve(case.profile, rule, engine, AMPLE), case.expected[rule]
    assert list(outcome.starts.values()) == expected["starts"], (case.name, rule)
    assert outcome.tie_break_exact
    assert outcome.engine == (engine if find_rule(rule).optimal else "direct"), outcome.note
    if "objective" in expected:
        assert outcome.objective == pytest.approx(expected["objective"], rel=0, abs=1e-6)


@needs_shared
def test_the_search_gives_every_stored_schedule():
    assert sum(bool(case.expected) for case in plan_cases()) == 36
    for case in plan_cases():
        for rule in case.expected:
            assert_stored(case, rule, "search")


@needs_shared
@pytest.mark.parametrize("engine", ["gurobi", "pulp"])
def test_the_models_give_the_stored_schedules(engine):
    seed = os.environ.get("MODEL_CASES") or datetime.now(UTC).strftime("%Y%m%d")
    print(f"To repeat this share of the cases, set MODEL_CASES={seed}")
    rng, cases = random.Random(f"{seed} {engine}"), plan_cases()
    for rule in cases[0].expected:
        having = [case for case in cases if rule in case.expected]
        for case in having if seed == "all" else rng.sample(having, 2):
            assert_stored(case, rule, engine)


@needs_shared
@pytest.mark.parametrize("engine", ["auto", "search", "gurobi", "pulp"])
def test_the_stored_impossible_plans_are_refused(engine):
    impossible = [case for case in plan_cases() if not case.expected]
    assert len(impossible) == 4
    for case in impossible:
        with pytest.raises(InputError, match="No schedule can keep these limits together"):
            solve(case.profile, "sum-T", engine)


@needs_shared
def test_the_large_plans_are_proven_to_sixty_jobs():
    found = {}
    for name, profile, best in large_plans()[:-1]:
        outcome = solve(profile, time_limit=AMPLE)
        assert (outcome.objective, outcome.status) == (best, "optimal"), name
        assert Works(profile.lengths, [], [], list(profile.before), profile.plan).allows(outcome.starts)
        if name in ("town", "three-rooms", "district"):
            assert confirm(profile, outcome, AMPLE).reason == Reason.PROVEN
        found[name] = outcome.objective
    assert (len(found), found["krakow"]) == (8, 53531)


@pytest.mark.parametrize("aided", [True, False])
def test_the_search_equals_a_brute_force(aided, request):
    if not aided:
        request.getfixturevalue("unaided")
    for seed in range(aided, 60 * SEEDS, 2):
        works = random_works(seed // 2 * 3 + aided)
        for rule in RULES:
            assert_best(works, rule, "search")


@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("engine", ["gurobi", "pulp"])
def test_the_models_equal_a_brute_force(engine, monkeypatch):
    for seed in range(27 * SEEDS):
        monkeypatch.setattr("collective.scheduling.milp.pruning._FEW_ENOUGH", seed % 2 * 500)
        assert_best(random_works(seed + 1000 * len(engine)), RULES[seed % len(RULES)], engine)


@pytest.mark.usefixtures("unaided")
def test_the_methods_for_long_lists_and_many_voters_equal_a_brute_force(monkeypatch):
    monkeypatch.setattr(planned, "ALWAYS_EXACT", 0)
    monkeypatch.setattr(judging, "_MAX_PANEL", 8)
    monkeypatch.setattr(judging, "_WATCHED", 8)
    for seed in range(4 * SEEDS):
        works = random_works(seed, jobs=6, voters=20, deadlines=0.05)
        for rule in RULES[:5]:
            assert_best(works, rule, "search")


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
