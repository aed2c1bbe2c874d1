"""What is returned when time or room runs out, and when a solver misleads."""

import itertools
import math
import time

import numpy as np
import pytest

from collective.scheduling import Profile, solve
from collective.scheduling.milp import program, solvers
from collective.scheduling.milp.program import SolverResult
from tests.scheduling.brute_force import random_instance
from tests.scheduling.milp.checks import AMPLE

pytestmark = [pytest.mark.usefixtures("unaided"), pytest.mark.slow]


def assert_truthful(instance, rule, outcome):
    order, least = instance.best(rule)
    slack = abs(least) * 1e-12
    assert instance.allows(outcome.order)
    assert outcome.objective == pytest.approx(instance.objective(rule, outcome.order), rel=1e-12)
    assert math.isfinite(outcome.bound)
    assert outcome.bound <= least + slack
    assert outcome.status == "feasible" or outcome.objective <= least + slack
    assert not outcome.tie_break_exact or outcome.order == order


@pytest.mark.parametrize("rule", ["sum-T", "sum-L", "max-T", "max-U", "l2-SD", "pta-kemeny"])
def test_whenever_time_runs_out_the_outcome_is_true(engine, rule, monkeypatch):
    instance, outcomes = random_instance(7), []
    for looks in (round(1.6**power) for power in itertools.count()):
        # Each look at the clock takes an hour, so the solver's own limit is never the one that ends a run.
        monkeypatch.setattr(time, "monotonic", itertools.count(0.0, 3600).__next__)
        outcomes.append(solve(instance.profile(), rule, engine, looks * 3600))
        assert_truthful(instance, rule, outcomes[-1])
        if outcomes[-1].tie_break_exact:
            break
    assert outcomes[0].status == "feasible"


def test_the_solver_is_stopped_by_the_limit(engine):
    instance = random_instance(1, jobs=16, ballots=300, ties=False, prerequisites=False)
    outcome = solve(instance.profile(), "max-T", engine, 0.5)
    assert (outcome.status, outcome.tie_break_exact) == ("feasible", False)
    assert 0 <= outcome.bound < outcome.objective == instance.objective("max-T", outcome.order)


def test_no_row_is_built_after_the_deadline():
    late = program.Program(deadline=time.monotonic() - 1)
    with pytest.raises(program.GiveUp):
        late.require(late.add_continuous())


def test_a_program_that_would_fill_the_memory_is_given_up(engine, monkeypatch):
    monkeypatch.setattr(program, "_MAX_ENTRIES", 10)
    instance = random_instance(7)
    outcome = solve(instance.profile(), "max-T", engine, AMPLE)
    assert outcome.status == "feasible"
    assert_truthful(instance, "max-T", outcome)


@pytest.mark.parametrize("rule", ["sum-T", "max-T", "l2-T"])
@pytest.mark.parametrize("fill", [None, 0.0, 0.5])
def test_a_solver_that_gives_no_proof_is_not_believed(rule, fill, monkeypatch):
    def nonsense(self, query):
        return SolverResult(None if fill is None else np.full(len(query.program.binary), fill))

    monkeypatch.setattr(solvers.FallbackSolver, "solve", nonsense)
    instance = random_instance(7)
    outcome = solve(instance.profile(), rule, "pulp", AMPLE)
    assert outcome.status == "feasible"
    assert_truthful(instance, rule, outcome)


@pytest.mark.parametrize("rule", ["sum-T", "sum-K", "max-T", "l2-T"])
def test_programs_do_not_grow_with_the_voters(rule, monkeypatch):
    sizes, run = [], solvers.FallbackSolver.solve

    def measured(self, query):
        sizes.append(max(len(query.program.binary), len(query.rows)))
        return run(self, query)

    monkeypatch.setattr(solvers.FallbackSolver, "solve", measured)
    places = np.random.default_rng(1).integers(1, 8, (20_000, 7))
    profile = Profile.from_places(dict(enumerate([3, 1, 4, 1, 5, 2, 6])), places)
    assert solve(profile, rule, "gurobi", AMPLE).status == "optimal"
    assert max(sizes) < 300 < len(profile.counts) / 20
