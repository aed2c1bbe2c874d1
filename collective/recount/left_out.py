"""Whether a job that is left out would fit after all. It reads the published times, and uses no placing."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from collective.scheduling import Plan


def needlessly_left_out(
    lengths: Mapping[int, int], starts: Mapping[int, int], before: Sequence[Sequence[int]], plan: Plan
) -> Iterator[tuple[int, int]]:
    """Each job without a start that could be added without moving another, and when. `starts` keep the plan.

    No placed order has one: what did not fit at its turn cannot fit once more has been placed.
    """
    ends = {job: start + lengths[job] for job, start in starts.items()}
    # From one of these moments to the next, nothing changes.
    moments = sorted({0, *starts.values(), *ends.values(), *(time for time, _amount in plan.funds)})
    running = [[job for job in starts if starts[job] <= now < ends[job]] for now in moments]
    taken = [Counter(name for job in jobs for name in plan.uses.get(job, ())) for jobs in running]
    unspent = [
        sum(amount for time, amount in plan.funds if time <= now)
        - sum(plan.prices.get(job, 0) for job, start in starts.items() if start <= now)
        for now in moments
    ]

    for job in sorted(lengths.keys() - starts.keys()):
        firsts = [first for first, then in before if then == job]
        if not all(first in ends for first in firsts):
            continue
        ready = max([plan.earliest.get(job, 0), *(ends[first] for first in firsts)])
        needs, price = Counter(plan.uses.get(job, ())), plan.prices.get(job, 0) if plan.funds else 0
        is_free = [
            len(jobs) < plan.crews
            and all(units[name] + needs[name] <= plan.resources[name] for name in needs)
            for jobs, units in zip(running, taken, strict=True)
        ]
        last_short = max((index for index, left in enumerate(unspent) if price and left < price), default=-1)
        breaks = () if job in plan.splittable else plan.breaks
        for start in sorted({ready, *moments, *breaks}):
            end, index = start + lengths[job], bisect_right(moments, start) - 1
            if (
                ready <= start
                and end <= (plan.end or 0)
                and index > last_short
                and bisect_right(breaks, start) == bisect_left(breaks, end)
                and all(is_free[index : bisect_left(moments, end)])
            ):
                yield job, start
                break
