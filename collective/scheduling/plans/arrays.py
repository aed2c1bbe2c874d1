"""A plan as arrays over job indices, which is how placing and the engines read it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from collective.scheduling.clashes import ImpossiblePlan, Limit, LimitKind
from collective.scheduling.plans.plan import Plan
from collective.scheduling.prerequisites import first_available, read_prerequisites

NEVER = 2**30  # later than any job can end
NOT_FIXED = -1
_DISTANT_END = NEVER // 4  # holds no job back, and still lets one be left out
CREWS = 0  # the first resource, of which every job takes exactly one


class PlanArrays(NamedTuple):
    """Where there is an end, all the money that is lacking comes then, too late for any job to start."""

    resources: tuple[str | None, ...]  # their names; the crews have none
    capacities: np.ndarray  # by resource
    demands: np.ndarray  # [job, resource]: what the job holds while it runs, never more than the capacity
    durations: np.ndarray
    precedes: np.ndarray
    releases: np.ndarray
    deadlines: np.ndarray  # NEVER for a job that has none, and otherwise no later than the end
    fixed: np.ndarray  # NOT_FIXED for a job that is free to move
    whole: np.ndarray  # whether the job must not cross a break
    breaks: np.ndarray  # rising, and ending in NEVER
    prices: np.ndarray
    paydays: np.ndarray  # rising from 0, as far as the one that completes the money for all jobs
    funds: np.ndarray  # all that has come in by each payday
    end: int  # NEVER if there is none

    @property
    def left_out(self) -> int:
        """When a job that is left out ends, for every cost and wish."""
        return 2 * self.end


def read_arrays(
    durations: Mapping[Any, int], before: Iterable[Sequence[Any]], plan: Plan, keeps: Callable[[Limit], bool]
) -> PlanArrays:
    """`keeps` is asked about each single limit of the plan, and those that it refuses are dropped."""

    def by_job(values: Mapping[Any, int], default: int) -> np.ndarray:
        return np.array([values.get(job, default) for job in durations], np.int64)

    def dates(kind: LimitKind, times: Mapping[Any, int], default: int, most: int = NEVER) -> np.ndarray:
        kept = [job for job in durations if job in times and keeps(Limit(kind, job))]
        return by_job({job: min(times[job], most) for job in kept}, default)

    end = NEVER if plan.end is None else plan.end if keeps(Limit(LimitKind.END)) else _DISTANT_END
    prices = by_job(plan.prices if keeps(Limit(LimitKind.BUDGET)) and plan.funds else {}, 0)
    needed, received, funds = int(prices.sum()), 0, {0: 0}
    for time, amount in plan.funds:
        if amount and received < needed and time < end:
            funds[time] = received = min(received + amount, needed)
    used = {name for job in durations for name in plan.uses.get(job, ())}
    names = [
        name for name in plan.resources if name in used and keeps(Limit(LimitKind.RESOURCE, resource=name))
    ]
    crews = plan.crews if keeps(Limit(LimitKind.CREWS)) else len(durations)
    capacities = np.array([crews, *map(plan.resources.get, names)], np.int64)
    rows = [[1, *map(plan.uses.get(job, ()).count, names)] for job in durations]
    demands = np.array(rows, np.int64).reshape(-1, len(capacities))
    releases = dates(LimitKind.EARLIEST, plan.earliest, 0)
    if end < NEVER:
        if received < needed:
            funds[end] = needed
        # A job that takes more of a resource than there is waits in vain.
        releases[(demands > capacities).any(axis=1)] = end
        demands = np.minimum(demands, capacities)
    return PlanArrays(
        resources=(None, *names),
        capacities=capacities,
        demands=demands,
        durations=by_job(durations, 0),
        precedes=read_prerequisites(before, {label: job for job, label in enumerate(durations)}),
        releases=releases,
        deadlines=dates(LimitKind.DEADLINE, plan.deadlines, NEVER, most=end),
        fixed=dates(LimitKind.FIXED, plan.fixed, NOT_FIXED),
        whole=np.array([job not in plan.splittable for job in durations], bool),
        breaks=np.array([*(plan.breaks if keeps(Limit(LimitKind.BREAKS)) else ()), NEVER], np.int64),
        prices=prices,
        paydays=np.array(list(funds), np.int64),
        funds=np.array(list(funds.values()), np.int64),
        end=end,
    )


def placeable_arrays(durations: Mapping[Any, int], before: Iterable[Sequence[Any]], plan: Plan) -> PlanArrays:
    """Any order can be placed under a plan, unless it has no end and the money or a resource falls short."""
    arrays = read_arrays(durations, before, plan, keeps=lambda _limit: True)
    plan.check_jobs(durations)
    if arrays.funds[-1] < arrays.prices.sum():
        raise ImpossiblePlan([Limit(LimitKind.BUDGET)], plan)
    for resource in np.flatnonzero(arrays.demands.max(axis=0, initial=0) > arrays.capacities):
        raise ImpossiblePlan([Limit(LimitKind.RESOURCE, resource=arrays.resources[resource])], plan)
    return arrays


def time_step(arrays: PlanArrays) -> int:
    """Every placed job starts and ends at a multiple of this."""
    times = [arrays.durations, arrays.releases, arrays.fixed.clip(0), arrays.breaks[:-1], arrays.paydays]
    return int(np.gcd.reduce(np.concatenate([*times, [arrays.end % NEVER]])))


def in_steps(arrays: PlanArrays, step: int) -> PlanArrays:
    return arrays._replace(
        durations=arrays.durations // step,
        releases=arrays.releases // step,
        deadlines=np.where(arrays.deadlines < NEVER, arrays.deadlines // step, NEVER),
        fixed=arrays.fixed // step,
        breaks=np.append(arrays.breaks[:-1] // step, NEVER),
        paydays=arrays.paydays // step,
        end=arrays.end // step if arrays.end < NEVER else NEVER,
    )


def latest_ends(arrays: PlanArrays) -> np.ndarray:
    """Each job's deadline, or an earlier one if it is fixed, or a successor is or has a deadline."""
    ends = np.where(arrays.fixed == NOT_FIXED, NEVER, (arrays.fixed + arrays.durations).clip(max=arrays.end))
    ends = np.minimum(ends, arrays.deadlines)
    for job in np.argsort(arrays.precedes.sum(axis=1), kind="stable"):
        later = arrays.precedes[job] & (ends < NEVER)
        ends[job] = (ends - arrays.durations)[later].min(initial=ends[job])
    return ends


def listed_by_start(arrays: PlanArrays, ends: np.ndarray, priority: np.ndarray) -> tuple[int, ...]:
    """By start, then priority. Jobs that are left out follow by priority, prerequisites first."""
    starts = np.where(ends > arrays.end, NEVER, ends - arrays.durations)
    order = priority[starts[priority].argsort(kind="stable")]
    if arrays.precedes[ends > arrays.end].any():
        return first_available(order, arrays.precedes)
    return tuple(order.tolist())


def horizon(arrays: PlanArrays) -> int:
    """No job that is done ends later than this in the placing of an order that obeys the prerequisites."""
    return min(_graham_bound(arrays), arrays.end)


def _graham_bound(arrays: PlanArrays) -> int:
    """It holds for any resources, and for any subset of the jobs, so also where some are left out.

    No fewer than `width` jobs can block another. So once dates, money and breaks hold nothing back, that many
    run until the last start, except while a prerequisite does.
    """
    durations, free = arrays.durations, arrays.fixed == NOT_FIXED
    fixed_ends = (arrays.fixed + durations)[~free]
    waits = np.append(arrays.releases, arrays.paydays)
    released = max(waits[waits < arrays.end].max(), fixed_ends.max(initial=0))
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


def allowed_ends(arrays: PlanArrays, until: int) -> Iterator[np.ndarray]:
    """The ends of `allowed_starts`, followed by `left_out` for a job that may be."""
    optional = may_be_left_out(arrays)
    for job, starts in enumerate(allowed_starts(arrays, until)):
        ends = starts + arrays.durations[job]
        yield np.append(ends, arrays.left_out) if optional[job] else ends


def may_be_left_out(arrays: PlanArrays) -> np.ndarray:
    return (latest_ends(arrays) == NEVER) & (arrays.end < NEVER)
