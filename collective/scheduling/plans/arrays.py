"""A plan as arrays over job indices, which is how placing and the engines read it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from collective.scheduling.clashes import ImpossiblePlan, Limit, LimitKind
from collective.scheduling.plans.plan import Plan
from collective.scheduling.prerequisites import read_prerequisites

NEVER = 2**30  # later than any job can end
NOT_FIXED = -1
CREWS = 0  # the first resource, of which every job takes exactly one


class PlanArrays(NamedTuple):
    capacities: np.ndarray  # by resource
    demands: np.ndarray  # [job, resource]: what the job holds while it runs, never more than the capacity
    durations: np.ndarray
    precedes: np.ndarray
    releases: np.ndarray
    deadlines: np.ndarray  # NEVER for a job that has none
    fixed: np.ndarray  # NOT_FIXED for a job that is free to move
    whole: np.ndarray  # whether the job must not cross a break
    breaks: np.ndarray  # rising, and ending in NEVER
    prices: np.ndarray
    paydays: np.ndarray  # rising from 0, as far as the one that completes the money for all jobs
    funds: np.ndarray  # all that has come in by each payday


def read_arrays(
    durations: Mapping[Any, int], before: Iterable[Sequence[Any]], plan: Plan, keeps: Callable[[Limit], bool]
) -> PlanArrays:
    """`keeps` is asked about each single limit of the plan, and those that it refuses are dropped."""

    def by_job(values: Mapping[Any, int], default: int) -> np.ndarray:
        return np.array([values.get(job, default) for job in durations], np.int64)

    def dates(kind: LimitKind, times: Mapping[Any, int], default: int) -> np.ndarray:
        kept = [job for job in durations if job in times and keeps(Limit(kind, job))]
        return by_job({job: min(times[job], NEVER) for job in kept}, default)

    prices = by_job(plan.prices if keeps(Limit(LimitKind.BUDGET)) and plan.funds else {}, 0)
    needed, received, funds = int(prices.sum()), 0, {0: 0}
    for time, amount in plan.funds:
        if amount and received < needed:
            funds[time] = received = min(received + amount, needed)
    return PlanArrays(
        capacities=np.array([plan.crews if keeps(Limit(LimitKind.CREWS)) else len(durations)], np.int64),
        demands=np.ones((len(durations), 1), np.int64),
        durations=by_job(durations, 0),
        precedes=read_prerequisites(before, {label: job for job, label in enumerate(durations)}),
        releases=dates(LimitKind.EARLIEST, plan.earliest, 0),
        deadlines=dates(LimitKind.DEADLINE, plan.deadlines, NEVER),
        fixed=dates(LimitKind.FIXED, plan.fixed, NOT_FIXED),
        whole=np.array([job not in plan.splittable for job in durations], bool),
        breaks=np.array([*(plan.breaks if keeps(Limit(LimitKind.BREAKS)) else ()), NEVER], np.int64),
        prices=prices,
        paydays=np.array(list(funds), np.int64),
        funds=np.array(list(funds.values()), np.int64),
    )


def placeable_arrays(durations: Mapping[Any, int], before: Iterable[Sequence[Any]], plan: Plan) -> PlanArrays:
    """Any order can be placed under a plan, unless the money never suffices."""
    arrays = read_arrays(durations, before, plan, keeps=lambda _limit: True)
    plan.check_jobs(durations)
    if arrays.funds[-1] < arrays.prices.sum():
        raise ImpossiblePlan([Limit(LimitKind.BUDGET)], plan)
    return arrays


def time_step(arrays: PlanArrays) -> int:
    """Every placed job starts and ends at a multiple of this."""
    times = [arrays.durations, arrays.releases, arrays.fixed.clip(0), arrays.breaks[:-1], arrays.paydays]
    return int(np.gcd.reduce(np.concatenate(times)))


def in_steps(arrays: PlanArrays, step: int) -> PlanArrays:
    return arrays._replace(
        durations=arrays.durations // step,
        releases=arrays.releases // step,
        deadlines=np.where(arrays.deadlines < NEVER, arrays.deadlines // step, NEVER),
        fixed=arrays.fixed // step,
        breaks=np.append(arrays.breaks[:-1] // step, NEVER),
        paydays=arrays.paydays // step,
    )


def latest_ends(arrays: PlanArrays) -> np.ndarray:
    """Each job's deadline, or an earlier one if it is fixed, or a successor is or has a deadline."""
    ends = np.where(arrays.fixed == NOT_FIXED, NEVER, arrays.fixed + arrays.durations)
    ends = np.minimum(ends, arrays.deadlines)
    for job in np.argsort(arrays.precedes.sum(axis=1), kind="stable"):
        later = arrays.precedes[job] & (ends < NEVER)
        ends[job] = (ends - arrays.durations)[later].min(initial=ends[job])
    return ends


def horizon(arrays: PlanArrays) -> int:
    """No job ends later than this in the placing of an order that obeys the prerequisites.

    Graham's bound, for any resources: no fewer than `width` jobs can block another. So once dates, money and
    breaks hold nothing back, that many run until the last start, except while a prerequisite does.
    """
    durations, free = arrays.durations, arrays.fixed == NOT_FIXED
    fixed_ends = (arrays.fixed + durations)[~free]
    released = max(arrays.releases.max(), arrays.paydays[-1], fixed_ends.max(initial=0))
    width = (arrays.capacities // arrays.demands.max(axis=0).clip(1)).min()
    awaited = free & arrays.precedes.any(axis=1)
    longest, shared = durations.max(), durations[free & ~awaited].sum()
    work = durations[awaited].sum() + (shared + longest * (width - 1)) // width
    if not (arrays.whole & free).any() or len(arrays.breaks) == 1:
        return int(released + work)
    # At worst each job waits for all before it, and then for a stretch that is long enough for any job.
    roomy = arrays.breaks[:-1][np.diff(arrays.breaks) >= durations[arrays.whole].max()]
    end = released
    for _job in range(int(free.sum())):
        end = max(end, roomy[min(np.searchsorted(roomy, end), len(roomy) - 1)]) + longest
    return int(min(end, max(released, arrays.breaks[-2]) + work))


def allowed_starts(arrays: PlanArrays, until: int) -> Iterator[np.ndarray]:
    """For each job, the starts that its own dates, its prerequisites, its price and the breaks leave."""
    durations, precedes = arrays.durations, arrays.precedes
    lasts = np.minimum(latest_ends(arrays), until) - durations
    paydays = arrays.paydays[np.searchsorted(arrays.funds, arrays.prices + arrays.prices @ precedes)]
    firsts = np.maximum(np.maximum(arrays.releases, arrays.fixed), paydays)
    for job in np.argsort(precedes.sum(axis=0), kind="stable"):
        firsts[job] = (firsts + durations)[precedes[:, job]].max(initial=firsts[job])
    for job, duration in enumerate(durations):
        starts = np.arange(firsts[job], lasts[job] + 1)
        pauses = arrays.breaks[np.searchsorted(arrays.breaks, starts, side="right")]
        yield starts[starts + duration <= pauses] if arrays.whole[job] else starts
