"""The single limits of a plan, and the plan without each. A limit's name is such as "crews" or "fixed:3"."""

from dataclasses import replace

from collective.scheduling import Plan
from collective.scheduling.plans.plan import MAX_CREWS

_BY_JOB = ("deadlines", "earliest", "fixed")


def limits_of(plan: Plan, jobs: int) -> list[str]:
    if not plan.is_limiting:
        return []
    applying = {
        "crews": plan.crews < min(jobs, MAX_CREWS),
        "funds": plan.funds and any(plan.prices.values()),
        "breaks": plan.breaks and len(plan.splittable) < jobs,
    }
    dates = [f"{kind}:{job}" for kind in _BY_JOB for job in sorted(getattr(plan, kind))]
    return [*(name for name, applies in applying.items() if applies), *dates]


def lifted(plan: Plan, limit: str) -> Plan:
    kind, _colon, number = limit.partition(":")
    if kind == "crews":
        return replace(plan, crews=plan.crews + 1)
    kept = {job: time for job, time in getattr(plan, kind).items() if job != int(number)} if number else ()
    return replace(plan, **{kind: kept})  # type: ignore[arg-type]
