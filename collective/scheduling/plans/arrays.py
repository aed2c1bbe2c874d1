"""A plan as arrays over job indices, which is how placing and the engines read it."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from collective.scheduling.plans.plan import Plan

NEVER = 2**30  # later than any job can end
NOT_FIXED = -1


class Limits(NamedTuple):
    crews: int
    durations: np.ndarray
    precedes: np.ndarray
    earliest: np.ndarray
    deadlines: np.ndarray  # NEVER for a job that has none
    fixed: np.ndarray  # NOT_FIXED for a job that is free to move
    whole: np.ndarray  # whether the job must not cross a break
    breaks: np.ndarray  # rising, and ending in NEVER
    prices: np.ndarray
    paydays: np.ndarray  # rising from 0, as far as the one that completes the money for all jobs
    funds: np.ndarray  # all that has come in by each payday


def read_limits(durations: Mapping[Any, int], precedes: np.ndarray, plan: Plan) -> Limits:
    plan.check_jobs(durations)

    def by_job(values: Mapping[Any, int], default: int) -> np.ndarray:
        return np.array([values.get(job, default) for job in durations], np.int64)

    prices = by_job(plan.prices if plan.funds else {}, 0)
    needed, received, funds = int(prices.sum()), 0, {0: 0}
    for time, amount in plan.funds:
        if amount and received < needed:
            funds[time] = received = min(received + amount, needed)
    return Limits(
        crews=plan.crews,
        durations=by_job(durations, 0),
        precedes=precedes.copy(),
        earliest=by_job(plan.earliest, 0),
        deadlines=by_job(plan.deadlines, NEVER).clip(max=NEVER),
        fixed=by_job(plan.fixed, NOT_FIXED),
        whole=np.array([job not in plan.splittable for job in durations], bool),
        breaks=np.array([*plan.breaks, NEVER], np.int64),
        prices=prices,
        paydays=np.array(list(funds), np.int64),
        funds=np.array(list(funds.values()), np.int64),
    )


def time_step(limits: Limits) -> int:
    """Every placed job starts and ends at a multiple of this."""
    times = [limits.durations, limits.earliest, limits.fixed.clip(0), limits.breaks[:-1], limits.paydays]
    return int(np.gcd.reduce(np.concatenate(times)))


def in_steps(limits: Limits, step: int) -> Limits:
    return limits._replace(
        durations=limits.durations // step,
        earliest=limits.earliest // step,
        deadlines=np.where(limits.deadlines < NEVER, limits.deadlines // step, NEVER),
        fixed=limits.fixed // step,
        breaks=np.append(limits.breaks[:-1] // step, NEVER),
        paydays=limits.paydays // step,
    )


def latest_ends(limits: Limits) -> np.ndarray:
    """Each job's deadline, or an earlier one if a job that needs it has a deadline or is fixed."""
    ends = np.where(
        limits.fixed == NOT_FIXED,
        limits.deadlines,
        np.minimum(limits.deadlines, limits.fixed + limits.durations),
    )
    for job in np.argsort(limits.precedes.sum(axis=1), kind="stable"):
        later = limits.precedes[job] & (ends < NEVER)
        ends[job] = (ends - limits.durations)[later].min(initial=ends[job])
    return ends


def horizon(limits: Limits) -> int:
    """No job ends later than this in the placing of an order that obeys the prerequisites."""
    durations, free = limits.durations, limits.fixed == NOT_FIXED
    released = max(
        limits.earliest.max(), limits.paydays[-1], (limits.fixed + durations)[~free].max(initial=0)
    )
    # Once nothing else holds jobs back, a crew only idles while another works on a prerequisite.
    awaited = free & limits.precedes.any(axis=1)
    longest, shared = durations.max(), durations[free & ~awaited].sum()
    work = durations[awaited].sum() + (shared + longest * (limits.crews - 1)) // limits.crews
    if not (limits.whole & free).any() or len(limits.breaks) == 1:
        return int(released + work)
    # At worst each job waits for all before it, and then for a stretch that is long enough for any job.
    roomy = limits.breaks[:-1][np.diff(limits.breaks) >= durations[limits.whole].max()]
    end = released
    for _job in range(int(free.sum())):
        end = max(end, roomy[min(np.searchsorted(roomy, end), len(roomy) - 1)]) + longest
    return int(min(end, max(released, limits.breaks[-2]) + work))


def allowed_starts(limits: Limits, until: int) -> Iterator[np.ndarray]:
    """For each job, the starts that its own dates, its prerequisites, its price and the breaks leave."""
    durations, precedes = limits.durations, limits.precedes
    lasts = np.minimum(latest_ends(limits), until) - durations
    paydays = limits.paydays[np.searchsorted(limits.funds, limits.prices + limits.prices @ precedes)]
    firsts = np.maximum(np.maximum(limits.earliest, limits.fixed), paydays)
    for job in np.argsort(precedes.sum(axis=0), kind="stable"):
        firsts[job] = (firsts + durations)[precedes[:, job]].max(initial=firsts[job])
    for job, duration in enumerate(durations):
        starts = np.arange(firsts[job], lasts[job] + 1)
        pauses = limits.breaks[np.searchsorted(limits.breaks, starts, side="right")]
        yield starts[starts + duration <= pauses] if limits.whole[job] else starts
