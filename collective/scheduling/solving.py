"""`solve`: run a rule on an engine, and report what is known about the result."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Literal

import numpy as np

from collective.errors import InputError
from collective.scheduling.clashes import broken_limits
from collective.scheduling.costs import by_start, clearly_below, ends_of, objective
from collective.scheduling.plans.feasibility import find_order
from collective.scheduling.plans.plan import Plan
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
    starts: dict[Any, int] = field(default_factory=dict)
    left_out: list[Any] = field(default_factory=list)  # as in `order`. They have no start


def solve(
    profile: Profile,
    rule: str | Rule = "sum-T",
    engine: str = "auto",
    time_limit: float = 60,
    start: Iterable[Any] | None = None,
) -> Outcome:
    """The schedule that the rule gives. When time runs out: the best one found, with a true bound.

    `start` is an order that is known to keep the plan. It spares looking for one, and is ignored if it fails.
    """
    started = time.perf_counter()
    rule = rule if isinstance(rule, Rule) else find_rule(rule)
    judged = profile if rule.judges_dates else _without_plan(profile, rule)
    _check_request(profile, judged, rule, engine, time_limit)
    clock = Clock(time_limit)
    allowed = _allowed_order(profile, start, time_limit) if profile.planned else None
    if rule.procedure:
        order = rule.procedure(judged, time_limit)
        labels = [profile.jobs[job] for job in order]
        note = _remark(profile) or _("This rule gives its order directly, without a solver.")
        seconds = time.perf_counter() - started
        times = _times(profile, order)
        return Outcome(rule.id, labels, None, None, "computed", True, "direct", seconds, note, *times)
    if judged.planned:
        # Placing very many ballots cannot be cut short, and must not leave the engines without time.
        profile.windows(slice(0))
        clock.deadline += max(0, time_limit / 2 - clock.left)
        solution = _run(profile, rule, engine, clock, allowed)
        solution = replace(solution, order=by_start(profile, solution.order))
    else:
        solution = _run(judged, rule, engine, clock, None)
    value, (starts, left_out) = objective(judged, rule, solution.order), _times(profile, solution.order)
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
        starts=starts,
        left_out=left_out,
    )


def _without_plan(profile: Profile, rule: Rule) -> Profile:
    """No one is asked to rank fixed jobs. Where ties are refused, theirs go by the order of the jobs."""
    if not profile.planned:
        return profile
    if not (rule.needs_complete_ballots and profile.plan.fixed):
        return profile.replace(plan=Plan())
    fixed = np.array([job in profile.plan.fixed for job in profile.jobs])
    keys = profile.places.astype(np.uint16) * 256 + (fixed * fixed.cumsum()).astype(np.uint16)
    places = np.column_stack([(keys <= column[:, None]).sum(axis=1, dtype=np.uint8) for column in keys.T])
    completed = Profile.from_places(profile.lengths, places, profile.counts, profile.before)
    completed.priority = profile.priority  # It comes from the ballots as they were cast.
    return completed


def _times(profile: Profile, order: tuple[int, ...]) -> tuple[dict[Any, int], list[Any]]:
    """The starts of the jobs that are done, and the jobs that are left out."""
    times = zip(profile.jobs, ends_of(profile, order).tolist(), profile.durations.tolist(), strict=True)
    starts = {label: end - duration for label, end, duration in times if end <= (profile.plan.end or end)}
    return starts, [profile.jobs[job] for job in order if profile.jobs[job] not in starts]


def _allowed_order(profile: Profile, start: Iterable[Any] | None, time_limit: float) -> tuple[int, ...]:
    if start is not None:
        order = profile.indices(start)
        if not broken_limits(profile.lengths, _times(profile, order)[0], profile.before, profile.plan):
            return by_start(profile, order)
    return profile.indices(find_order(profile.lengths, profile.before, profile.plan, time_limit))


def _remark(profile: Profile) -> str:
    return _("There is only one job, so there is nothing to put in order.") if len(profile.jobs) == 1 else ""


def warm_up() -> None:
    """Compile the search, or load it from the disk cache, so that no later `solve` waits for that."""
    from collective.scheduling.search.warming import compile_kernels

    compile_kernels()


def _check_request(profile: Profile, judged: Profile, rule: Rule, engine: str, time_limit: float) -> None:
    if engine not in ENGINES:
        raise InputError(
            _("There is no engine “%(engine)s”. Use one of %(engines)s.")
            % {"engine": engine, "engines": ", ".join(ENGINES)}
        )
    if not isinstance(time_limit, Real) or not 0 < time_limit < math.inf:
        raise InputError(_("The time limit must be a number of seconds, more than 0."))
    if rule.needs_complete_ballots and not judged.complete:
        raise InputError(
            _("The rule “%(rule)s” needs ballots that order every job, without ties. Choose another rule.")
            % {"rule": rule.title}
        )
    if refusal := rule.refusal(profile.plan, profile.before):
        raise InputError(refusal)


def _run(profile: Profile, rule: Rule, engine: str, clock: Clock, start: tuple[int, ...] | None) -> Solution:
    # Engines are imported on first use: a web process never loads Numba or a solver.
    if engine in ("gurobi", "pulp"):
        with clock.paused():
            from collective.scheduling.milp import solve_model

        known = Solution(start, -math.inf, False, False) if start else None
        return solve_model(profile, rule, clock.left, engine, known)
    from collective.scheduling.search.dispatch import search

    with clock.share(1 if engine == "search" else _SEARCH_SHARE):
        found = search(profile, rule, clock, start)
    if engine == "search" or found.proven or clock.expired:
        return found
    from collective.scheduling.milp import solve_model

    return _better(profile, rule, found, solve_model(profile, rule, clock.left, "gurobi", found))


def _better(profile: Profile, rule: Rule, found: Solution, modelled: Solution) -> Solution:
    """The best schedule and the best bound of the two engines."""
    handed_over = _("The search could not prove its schedule the best, so the integer program took over.")
    searched, value = (objective(profile, rule, solution.order) for solution in (found, modelled))
    bound = max(found.bound, modelled.bound)
    # A norm that is lower only by rounding must not displace the schedule that won the model's tie-break.
    if clearly_below(searched, value) or (searched <= value and not modelled.proven):
        modelled = replace(found, note=modelled.note)
    proven = modelled.proven or bound >= min(searched, value)
    return replace(modelled, bound=bound, proven=proven, note=f"{handed_over} {modelled.note}".strip())
