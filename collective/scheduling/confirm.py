"""The integer program's independent check of a result."""

import math
import time
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from collective.errors import InputError
from collective.scheduling.clashes import broken_limits
from collective.scheduling.costs import by_start, clearly_below, clearly_tied, objective
from collective.scheduling.plans.plan import Plan
from collective.scheduling.profile import Profile
from collective.scheduling.rules import find_rule
from collective.scheduling.solution import Solution, is_preferred
from collective.scheduling.solving import Outcome
from collective.translation import gettext as _
from collective.translation import gettext_noop


class Verdict(StrEnum):
    CONFIRMED = "confirmed"
    UNCONFIRMED = "unconfirmed"
    DISAGREES = "disagrees"
    NOT_APPLICABLE = "not_applicable"


class Reason(StrEnum):
    """A code to store. Its explanation is translated when read, in the reader's language."""

    PROVEN = "proven"
    UNFINISHED = "unfinished"
    IMPROVED = "improved"
    BETTER_SCHEDULE = "better_schedule"
    WRONG_TIE_BREAK = "wrong_tie_break"
    WRONG_OBJECTIVE = "wrong_objective"
    INVALID_SCHEDULE = "invalid_schedule"
    DIRECT_RULE = "direct_rule"

    @property
    def explanation(self) -> str:
        return _(_MEANINGS[self][1])


_MEANINGS = {
    Reason.PROVEN: (
        Verdict.CONFIRMED,
        gettext_noop("A second, independent calculation proved that no schedule is better."),
    ),
    Reason.UNFINISHED: (
        Verdict.UNCONFIRMED,
        gettext_noop(
            "A second calculation found no better schedule, but could not finish within its limits."
        ),
    ),
    Reason.IMPROVED: (
        Verdict.UNCONFIRMED,
        gettext_noop("This schedule was the best found in time. A second calculation found a better one."),
    ),
    Reason.BETTER_SCHEDULE: (
        Verdict.DISAGREES,
        gettext_noop("A second calculation found a better schedule than the first thought possible."),
    ),
    Reason.WRONG_TIE_BREAK: (
        Verdict.DISAGREES,
        gettext_noop("A second calculation found an equally good schedule that should have won the tie."),
    ),
    Reason.WRONG_OBJECTIVE: (
        Verdict.DISAGREES,
        gettext_noop("The score given for this schedule does not match the ballots."),
    ),
    Reason.INVALID_SCHEDULE: (
        Verdict.DISAGREES,
        gettext_noop("This schedule does not list every item once, or breaks a prerequisite or the plan."),
    ),
    Reason.DIRECT_RULE: (
        Verdict.NOT_APPLICABLE,
        gettext_noop("This rule gives its order directly, so there is no search to confirm."),
    ),
}


@dataclass(frozen=True)
class Confirmation:
    """`order` and `objective` are the best that the model knows. They are empty if it did not need to run."""

    reason: Reason
    engine: str = ""
    note: str = ""
    order: list[Any] = field(default_factory=list)
    objective: int | float | None = None
    bound: int | float | None = None
    seconds: float = 0.0

    @property
    def verdict(self) -> Verdict:
        return _MEANINGS[self.reason][0]


def confirm(profile: Profile, outcome: Outcome, time_limit: float) -> Confirmation:
    """Look for a better schedule than the outcome's, taking none of its figures on trust.

    The model disagrees only with evidence that anyone can recount: never on the word of a solver.
    """
    started = time.perf_counter()
    if outcome.objective is None:
        return Confirmation(Reason.DIRECT_RULE)
    rule = find_rule(outcome.rule)
    try:
        order = profile.indices(outcome.order)
    except InputError:
        return Confirmation(Reason.INVALID_SCHEDULE)
    if np.tril(profile.precedes[np.ix_(order, order)]).any():
        return Confirmation(Reason.INVALID_SCHEDULE)
    starts = profile.place_order(outcome.order).starts
    if broken_limits(profile.lengths, starts, profile.before, profile.plan):
        return Confirmation(Reason.INVALID_SCHEDULE)
    if profile.planned and not rule.judges_dates:
        profile = profile.replace(plan=Plan())
    recounted = objective(profile, rule, order)
    if clearly_below(recounted, outcome.objective) or clearly_below(outcome.objective, recounted):
        return Confirmation(Reason.WRONG_OBJECTIVE)

    from collective.scheduling.milp import solve_model

    left = time_limit - (time.perf_counter() - started)
    found = solve_model(profile, rule, left, "gurobi", Solution(order, -math.inf, False, False))
    best = recounted if found.order == order else objective(profile, rule, found.order)
    if outcome.bound is not None and clearly_below(best, outcome.bound):
        reason = Reason.BETTER_SCHEDULE
    elif clearly_below(best, recounted):
        reason = Reason.BETTER_SCHEDULE if outcome.status == "optimal" else Reason.IMPROVED
    elif (
        outcome.tie_break_exact
        and clearly_tied(best, recounted)
        and is_preferred(profile, found.order, order)
    ):
        reason = Reason.WRONG_TIE_BREAK
    else:
        reason = Reason.PROVEN if found.proven else Reason.UNFINISHED
    labels = [
        profile.jobs[job] for job in (by_start(profile, found.order) if profile.planned else found.order)
    ]
    bound = best if found.proven else found.bound
    return Confirmation(reason, found.engine, found.note, labels, best, bound, time.perf_counter() - started)
