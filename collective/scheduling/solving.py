"""`solve`: run a rule on an engine, and report what is known about the result."""

import math
import time
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Literal

from collective.errors import InputError
from collective.scheduling.costs import NORM_TOLERANCE, objective
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule, find_rule
from collective.scheduling.search.clock import Clock
from collective.scheduling.solution import Solution
from collective.translation import gettext as _

ENGINES = ("auto", "search", "gurobi", "pulp")
# Under `auto`, the part of the time limit that the search may use before the model gets its turn.
# Where the model is the stronger, as for pair costs on many jobs, the search gives up early by itself.
_SEARCH_SHARE = 0.9


@dataclass(frozen=True)
class Outcome:
    """A schedule. `objective` and `bound` are None for a direct rule, whose status is "computed"."""

    rule: str
    order: list[Any]
    objective: int | float | None
    bound: int | float | None
    status: Literal["optimal", "feasible", "computed"]
    tie_break_exact: bool
    engine: str
    seconds: float
    note: str


def solve(
    profile: Profile, rule: str | Rule = "sum-T", engine: str = "auto", time_limit: float = 60
) -> Outcome:
    """The schedule that the rule gives. When time runs out: the best one found, with a true bound."""
    started = time.perf_counter()
    rule = rule if isinstance(rule, Rule) else find_rule(rule)
    _check_request(profile, rule, engine, time_limit)
    if rule.procedure:
        labels = [profile.jobs[job] for job in rule.procedure(profile, time_limit)]
        note = _remark(profile) or _("This rule gives its order directly, without a solver.")
        seconds = time.perf_counter() - started
        return Outcome(rule.id, labels, None, None, "computed", True, "direct", seconds, note)
    solution = _run(profile, rule, engine, time_limit)
    value = objective(profile, rule, solution.order)
    return Outcome(
        rule=rule.id,
        order=[profile.jobs[job] for job in solution.order],
        objective=value,
        bound=value if solution.proven else solution.bound,
        status="optimal" if solution.proven else "feasible",
        tie_break_exact=solution.proven and solution.tie_break_exact,
        engine=solution.engine,
        seconds=time.perf_counter() - started,
        note=f"{_remark(profile)} {solution.note}".strip(),
    )


def _remark(profile: Profile) -> str:
    return _("There is only one job, so there is nothing to put in order.") if len(profile.jobs) == 1 else ""


def warm_up() -> None:
    """Compile the search, or load it from the disk cache, so that no later `solve` waits for that."""
    from collective.scheduling.search.warming import compile_kernels

    compile_kernels()


def _check_request(profile: Profile, rule: Rule, engine: str, time_limit: float) -> None:
    if engine not in ENGINES:
        raise InputError(
            _("There is no engine “%(engine)s”. Use one of %(engines)s.")
            % {"engine": engine, "engines": ", ".join(ENGINES)}
        )
    if not isinstance(time_limit, Real) or not 0 < time_limit < math.inf:
        raise InputError(_("The time limit must be a number of seconds, more than 0."))
    if rule.needs_complete_ballots and not profile.complete:
        raise InputError(
            _("The rule “%(rule)s” needs ballots that order every job, without ties. Choose another rule.")
            % {"rule": rule.title}
        )


def _run(profile: Profile, rule: Rule, engine: str, time_limit: float) -> Solution:
    # Engines are imported on first use: a web process never loads Numba or a solver.
    if engine in ("gurobi", "pulp"):
        from collective.scheduling.milp import solve_model

        return solve_model(profile, rule, time_limit, engine)
    from collective.scheduling.search.dispatch import search

    if engine == "search":
        return search(profile, rule, time_limit)
    clock = Clock(time_limit)
    with clock.share(_SEARCH_SHARE):
        found = search(profile, rule, clock)
    if found.proven or clock.expired:
        return found
    from collective.scheduling.milp import solve_model

    return _better(profile, rule, found, solve_model(profile, rule, clock.left, "gurobi", found))


def _better(profile: Profile, rule: Rule, found: Solution, modelled: Solution) -> Solution:
    """The best schedule and the best bound of the two engines."""
    handed_over = _("The search could not prove its schedule the best, so the integer program took over.")
    searched, value = (objective(profile, rule, solution.order) for solution in (found, modelled))
    bound = max(found.bound, modelled.bound)
    if searched < value or (searched == value and not modelled.proven):
        modelled = replace(
            found, proven=modelled.proven and searched >= value * (1 - NORM_TOLERANCE), note=modelled.note
        )
    proven = modelled.proven or bound >= min(searched, value)
    return replace(modelled, bound=bound, proven=proven, note=f"{handed_over} {modelled.note}".strip())
