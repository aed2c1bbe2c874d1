"""The single limits of a plan, as data: which of them a schedule breaks, and which cannot all be kept."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from math import inf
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
    RESOURCE = "resource"
    CREWS = "crews"
    END = "end"


class Limit(NamedTuple):
    kind: LimitKind
    job: Any = None  # a label; None for a limit that holds for all jobs
    after: Any = None  # for a prerequisite, the job that must end before `job` starts
    resource: str | None = None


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
        case LimitKind.RESOURCE:
            count = plan.resources[str(limit.resource)]
            sentence = ngettext(
                "There is only %(count)s of “%(name)s”.", "There are only %(count)s of “%(name)s”.", count
            )
            return sentence % {"count": count, "name": limit.resource}
        case LimitKind.END if plan.end is None:
            return _("The programme has no end, so no job may be left out.")
        case LimitKind.END:
            return _("The programme ends at %(time)s.") % {"time": plan.end}


def broken_limits(
    durations: Mapping[Any, int], starts: Mapping[Any, int], before: Iterable[Sequence[Any]], plan: Plan
) -> list[Limit]:
    """Read straight from the definitions, and shares no code with placing, so that it can check it.

    A job that has no start is left out.
    """
    ends = {job: start + durations[job] for job, start in starts.items()}
    broken = [Limit(LimitKind.DEADLINE, job) for job, by in plan.deadlines.items() if ends.get(job, inf) > by]
    broken += [Limit(LimitKind.FIXED, job) for job, time in plan.fixed.items() if starts.get(job) != time]
    broken += [
        Limit(LimitKind.EARLIEST, job) for job, at in plan.earliest.items() if starts.get(job, at) < at
    ]
    broken += [
        Limit(LimitKind.PREREQUISITE, job, first)
        for first, job in before
        if starts.get(job, inf) < ends.get(first, inf)
    ]
    if plan.funds and any(
        sum(price for job, price in plan.prices.items() if starts.get(job, inf) <= now)
        > sum(amount for time, amount in plan.funds if time <= now)
        for now in starts.values()
    ):
        broken.append(Limit(LimitKind.BUDGET))
    whole = [job for job in starts if job not in plan.splittable]
    if any(starts[job] < time < ends[job] for job in whole for time in plan.breaks):
        broken.append(Limit(LimitKind.BREAKS))
    running = [[job for job in starts if starts[job] <= now < ends[job]] for now in starts.values()]
    taken = [Counter(name for job in jobs for name in plan.uses.get(job, ())) for jobs in running]
    broken += [
        Limit(LimitKind.RESOURCE, resource=name)
        for name, count in plan.resources.items()
        if any(units[name] > count for units in taken)
    ]
    if any(len(jobs) > plan.crews for jobs in running):
        broken.append(Limit(LimitKind.CREWS))
    if len(starts) < len(durations) if plan.end is None else max(ends.values(), default=0) > plan.end:
        broken.append(Limit(LimitKind.END))
    return broken
