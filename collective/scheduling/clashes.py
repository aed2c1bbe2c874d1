"""The single limits of a plan, as data: which of them a schedule breaks, and which cannot all be kept."""

from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from collective.errors import InputError
from collective.scheduling.plans.plan import Plan
from collective.translation import gettext as _
from collective.translation import ngettext


class LimitKind(StrEnum):
    DEADLINE = "deadline"
    FIXED = "fixed"
    EARLIEST = "earliest"
    PREREQUISITE = "prerequisite"
    BUDGET = "budget"
    BREAKS = "breaks"
    CREWS = "crews"


class Limit(NamedTuple):
    kind: LimitKind
    job: Any = None  # a label; None for the budget, the breaks and the crews
    after: Any = None  # for a prerequisite, the job that must end before `job` starts


class ImpossiblePlan(InputError):
    """No schedule keeps all of `limits`, even if the rest of the plan is dropped."""

    def __init__(self, limits: Iterable[Limit], plan: Plan) -> None:
        self.limits = tuple(limits)
        sentences = " ".join(describe(limit, plan) for limit in self.limits)
        opening = ngettext(
            "No schedule can keep this limit: %(limits)s",
            "No schedule can keep these limits together: %(limits)s",
            len(self.limits),
        )
        super().__init__(opening % {"limits": sentences})


class UndecidedPlan(InputError):
    def __init__(self) -> None:
        super().__init__(
            _("No schedule that keeps the plan was found in time. Loosen a deadline, or add a crew.")
        )


def describe(limit: Limit, plan: Plan) -> str:
    """One sentence, with times as offsets."""
    job = limit.job
    match limit.kind:
        case LimitKind.DEADLINE:
            return _("“%(job)s” must end by %(time)s.") % {"job": job, "time": plan.deadlines[job]}
        case LimitKind.FIXED:
            return _("“%(job)s” must start at %(time)s.") % {"job": job, "time": plan.fixed[job]}
        case LimitKind.EARLIEST:
            return _("“%(job)s” must not start before %(time)s.") % {"job": job, "time": plan.earliest[job]}
        case LimitKind.PREREQUISITE:
            return _("“%(job)s” must wait for “%(other)s”.") % {"job": job, "other": limit.after}
        case LimitKind.BUDGET:
            return _("Every job must be paid for out of the funds that have come in.")
        case LimitKind.BREAKS:
            return _("Only a splittable job may run across a break.")
        case LimitKind.CREWS:
            sentence = ngettext("There is %(crews)s crew.", "There are %(crews)s crews.", plan.crews)
            return sentence % {"crews": plan.crews}


def broken_limits(
    durations: Mapping[Any, int], starts: Mapping[Any, int], before: Iterable[Sequence[Any]], plan: Plan
) -> list[Limit]:
    """Read straight from the definitions, and shares no code with placing, so that it can check it."""
    ends = {job: start + durations[job] for job, start in starts.items()}
    broken = [Limit(LimitKind.DEADLINE, job) for job, time in plan.deadlines.items() if ends[job] > time]
    broken += [Limit(LimitKind.FIXED, job) for job, time in plan.fixed.items() if starts[job] != time]
    broken += [Limit(LimitKind.EARLIEST, job) for job, time in plan.earliest.items() if starts[job] < time]
    broken += [
        Limit(LimitKind.PREREQUISITE, job, first) for first, job in before if starts[job] < ends[first]
    ]
    if plan.funds and any(
        sum(price for job, price in plan.prices.items() if starts[job] <= now)
        > sum(amount for time, amount in plan.funds if time <= now)
        for now in starts.values()
    ):
        broken.append(Limit(LimitKind.BUDGET))
    whole = [job for job in starts if job not in plan.splittable]
    if any(starts[job] < time < ends[job] for job in whole for time in plan.breaks):
        broken.append(Limit(LimitKind.BREAKS))
    if any(sum(starts[job] <= now < ends[job] for job in starts) > plan.crews for now in starts.values()):
        broken.append(Limit(LimitKind.CREWS))
    return broken
