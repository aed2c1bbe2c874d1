"""The least total delay by trying every order, one time unit at a time, with none of the product's code."""

from itertools import permutations


def starts_of(order, durations, crews, fixed=None, earliest=None, prices=None, funds=(), before=()):
    starts, earliest, prices = dict(fixed or {}), earliest or {}, prices or {}

    def fits(job, start):
        if any(
            then == job and first in starts and starts[first] + durations[first] > start
            for first, then in before
        ):
            return False
        busy = (
            sum(s <= now < s + durations[j] for j, s in starts.items())
            for now in range(start, start + durations[job])
        )
        with_it = starts | {job: start}
        return max(busy) < crews and not any(
            funds
            and sum(prices.get(j, 0) for j, s in with_it.items() if s <= now)
            > sum(m for t, m in funds if t <= now)
            for now in with_it.values()
        )

    for job in order:
        if job not in starts:
            starts[job] = next(start for start in range(earliest.get(job, 0), 999) if fits(job, start))
    return starts


def due_dates(ballot, lot, durations, **limits):
    """Jobs that are not in `durations` are struck. None if that leaves the ballot empty."""
    groups = [
        [job for job in lot if job in durations and job in (group if isinstance(group, list) else [group])]
        for group in ballot
    ]
    if not any(groups):
        return None
    groups.append([job for job in lot if job in durations and not any(job in group for group in groups)])
    fixed, order = limits.get("fixed") or {}, []
    groups = [[job for job in group if job not in fixed] for group in groups]
    for group in map(list, groups):
        while group:
            ready = next(
                job for job in group if not any((first, job) in limits.get("before", ()) for first in group)
            )
            order.append(group.pop(group.index(ready)))
    starts = starts_of(order, durations, **limits)
    ends = {job: start + durations[job] for job, start in starts.items()}
    return ends | {job: max(ends[other] for other in group) for group in groups for job in group}


def total_delay(starts, durations, dues):
    return sum(max(starts[job] + durations[job] - due[job], 0) for due in dues for job in starts)


def best_schedules(ballots, lot, durations, deadlines=None, **limits):
    """The least total delay, every schedule that has it, and the due dates of the ballots that are left."""
    dues = [due for ballot in ballots if (due := due_dates(ballot, lot, durations, **limits))]
    free = [job for job in durations if job not in (limits.get("fixed") or {})]
    allowed = [
        starts
        for starts in (starts_of(order, durations, **limits) for order in permutations(free))
        if all(starts[job] + durations[job] <= deadline for job, deadline in (deadlines or {}).items())
        and all(starts[first] + durations[first] <= starts[then] for first, then in limits.get("before", ()))
    ]
    least = min(total_delay(starts, durations, dues) for starts in allowed)
    return least, [starts for starts in allowed if total_delay(starts, durations, dues) == least], dues
