import math
import subprocess
import sys
from pathlib import Path

import pytest

from collective.errors import InputError
from collective.scheduling import Profile, milp, solve
from collective.scheduling.search import dispatch
from collective.scheduling.solution import Solution

# Under `sum-T`, (0, 1, 2) costs 0, (1, 0, 2) costs 1, and (2, 1, 0) costs 2.
PROFILE = Profile(dict.fromkeys("abc", 1), [["a", "b", "c"]])


@pytest.mark.parametrize("limit", [0, -1, math.inf, math.nan, "5", None])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises(InputError, match="time limit must be a number of seconds"):
        solve(PROFILE, time_limit=limit)


def test_an_unknown_engine_is_refused():
    with pytest.raises(InputError, match=r"no engine “cplex”\. Use one of auto, search, gurobi, pulp"):
        solve(PROFILE, engine="cplex")


def test_auto_leaves_the_model_out_when_the_search_has_a_proof():
    outcome = solve(PROFILE)
    assert (outcome.rule, outcome.engine, outcome.status, outcome.note) == ("sum-T", "search", "optimal", "")


def test_auto_hands_an_unproven_schedule_to_the_model(monkeypatch):
    monkeypatch.setattr(dispatch, "search", lambda *_: Solution((2, 1, 0), -1, False, False))
    outcome = solve(PROFILE, time_limit=600)
    assert (outcome.order, outcome.status) == (["a", "b", "c"], "optimal")
    assert outcome.engine in ("gurobi", "pulp")
    assert "the integer program took over" in outcome.note


def test_auto_keeps_the_better_schedule_and_the_better_bound(monkeypatch):
    monkeypatch.setattr(dispatch, "search", lambda *_: Solution((1, 0, 2), -1, False, False))
    monkeypatch.setattr(milp, "solve_model", lambda *_: Solution((2, 1, 0), 0, False, False, "pulp"))
    outcome = solve(PROFILE, time_limit=600)
    assert (outcome.objective, outcome.bound, outcome.status, outcome.engine) == (1, 0, "feasible", "search")


def test_what_a_web_process_uses_loads_no_compiler_and_no_solver():
    script = """
import sys
from collective.scheduling import Profile, confirm, measures, rules, solve
profile = Profile({1: 1, 2: 2}, [[1, 2]])
measures.voter_costs(profile, solve(profile, "pta-copeland").order)
[rule.title for rule in rules.listed_rules()]
print(sorted(sys.modules.keys() & {"numba", "llvmlite", "scipy", "gurobipy", "pulp", "highspy", "django"}))
"""
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True) == "[]\n"
