"""The integer programs. Each optimal rule has one, and Gurobi or PuLP runs it."""

import time
from contextlib import closing
from dataclasses import replace

from collective.scheduling.milp.plan_proof import PlanProof
from collective.scheduling.milp.proof import Proof
from collective.scheduling.milp.solvers import FallbackSolver
from collective.scheduling.plans.reduction import reduced
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule
from collective.scheduling.solution import Solution


def solve_model(
    profile: Profile, rule: Rule, time_limit: float, engine: str, start: Solution | None = None
) -> Solution:
    """The result is no worse than `start`. Its proof owes nothing to `start`'s bound or claims.

    Under a plan there must be a `start`, and it must keep the plan.
    """
    deadline, order = time.monotonic() + time_limit, start.order if start else None
    with closing(FallbackSolver(engine, time_limit)) as solver:
        if profile.planned:
            problem = reduced(profile, rule)
            solution = problem.restore(PlanProof(problem.profile, problem.rule, deadline, order).run(solver))
        else:
            solution = Proof(profile, rule, deadline, order).run(solver)
    bound = max(solution.bound, start.bound) if start and not solution.proven else solution.bound
    return replace(solution, bound=bound, engine=solver.engine, note=solver.note)
