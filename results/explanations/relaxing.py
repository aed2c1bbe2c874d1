"""The single limits of a plan, and the plan with each eased.

A limit's name is such as "crews", "fixed:3" for a job's number, or "resource:0" for the first resource.
"""

from copy import copy
from dataclasses import replace
from datetime import date

from dateutil.relativedelta import relativedelta

from ballots.models import Unit
from ballots.plans.planning import Planned, plan_of
from ballots.plans.resources import Resource
from ballots.plans.timetable import Timetable
from collective.scheduling import Plan
from collective.scheduling.plans.plan import MAX_CREWS

MORE_MONEY = 10  # per cent

# For a programme of at least so many days, the extension that someone would ask about.
_EXTENSIONS = [(730, 12, Unit.MONTHS), (180, 3, Unit.MONTHS), (60, 1, Unit.MONTHS), (14, 1, Unit.WEEKS)]
_MAX_STEPS = 31


def limits_of(planned: Planned) -> list[str]:
    plan, jobs = planned.plan, len(planned.durations)
    if not plan.is_limiting:
        return []
    has_funds = plan.funds and any(plan.prices.values())
    applying = {
        "more-money": has_funds and plan.end,
        "end": plan.end,
        "crews": plan.crews < min(jobs, MAX_CREWS) and not planned.crews_of,
        "funds": has_funds,
        "breaks": plan.breaks and len(plan.splittable) < jobs,
    }
    resources = [
        f"resource:{index}"
        for index, resource in enumerate(planned.resources.values())
        if resource.capacity < len(resource.jobs) and not (resource.crews and plan.crews == MAX_CREWS)
    ]
    # No one ranks a fixed job, so without its time it would only be left out.
    kinds = ("deadlines", "earliest") if plan.end else ("deadlines", "earliest", "fixed")
    dates = [f"{kind}:{job}" for kind in kinds for job in sorted(getattr(plan, kind))]
    return [*(name for name, applies in applying.items() if applies), *resources, *dates]


def lifted(timetable: Timetable, limit: str) -> Plan:
    plan, (kind, _colon, number) = timetable.plan, limit.partition(":")
    match kind:
        case "crews":
            return replace(plan, crews=plan.crews + 1)
        case "more-money":
            return replace(
                plan, funds=[(time, amount * (100 + MORE_MONEY) // 100) for time, amount in plan.funds]
            )
        case "end":
            return _extended(timetable, *extension(timetable))
        case "resource":
            resource = resource_named(timetable.planned, limit)
            count = resource.capacity + 1 if resource.crews else len(resource.jobs)
            crews = plan.crews + bool(resource.crews)
            return replace(plan, crews=crews, resources={**plan.resources, resource.name: count})
    kept = {job: time for job, time in getattr(plan, kind).items() if job != int(number)} if number else ()
    return replace(plan, **{kind: kept})  # type: ignore[arg-type]


def resource_named(planned: Planned, limit: str) -> Resource:
    return list(planned.resources.values())[int(limit.removeprefix("resource:"))]


def extension(timetable: Timetable) -> tuple[int, str]:
    """How much later a last day is tried, and in which unit. It reaches past a closed time."""
    consultation = timetable.consultation
    days = (_last_day(timetable) - consultation.start_date).days
    count, unit = next(((count, unit) for least, count, unit in _EXTENSIONS if days >= least), (1, Unit.DAYS))
    if consultation.unit == Unit.MONTHS and unit != Unit.MONTHS:
        count, unit = 1, Unit.MONTHS
    tries = range(count, _MAX_STEPS * count + 1, count)
    return next(
        (one for one in tries if _extended(timetable, one, unit).end != timetable.plan.end), count
    ), unit


def _extended(timetable: Timetable, count: int, unit: str) -> Plan:
    """It has the money that the budget pays in the added time."""
    later, day = copy(timetable.consultation), relativedelta(days=1)
    # Counting from the next day keeps the end of a month the end of a month.
    later.end_date = _last_day(timetable) + day + relativedelta(**{unit: count}) - day
    return plan_of(later, timetable.jobs).plan


def _last_day(timetable: Timetable) -> date:
    assert timetable.consultation.end_date
    return timetable.consultation.end_date
