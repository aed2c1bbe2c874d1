"""A re-plan by hand: the ballots lose what is over, and the brute force for plans tries every order."""

from itertools import permutations

from collective.scheduling import Plan
from tests.scheduling.plans.by_hand import Works


def what_is_left(ballots, lot, durations, **limits):
    """Jobs that are not in `durations` are struck, and so are the ballots that this leaves empty."""

    def struck(ballot):
        groups = (group if isinstance(group, list) else [group] for group in ballot)
        return [left for group in groups if (left := [job for job in group if job in durations])]

    left = list(filter(None, map(struck, ballots)))
    by_lot = {job: durations[job] for job in lot if job in durations}
    return Works(by_lot, left, [1] * len(left), [], Plan(**limits))


def best_with_an_end(ballots, lot, durations, running, resources, prices, funds, end):
    """The least total delay, and the starts that have it. A resource is a count and its jobs."""

    def fits(starts):
        ends = {job: start + durations[job] for job, start in starts.items()}
        return all(
            sum(prices.get(job, 0) for job in starts if starts[job] <= now)
            <= sum(amount for time, amount in funds if time <= now)
            and all(
                sum(starts[job] <= now < ends[job] for job in starts if job in jobs) <= count
                for count, jobs in resources
            )
            for now in starts.values()
        )

    def placed(order):
        starts = dict.fromkeys(running, 0)
        for job in order:
            tries = (starts | {job: start} for start in range(end - durations[job] + 1))
            starts = next(filter(fits, tries), starts)
        return starts

    def ends_of(starts):
        return {job: starts[job] + durations[job] if job in starts else 2 * end for job in durations}

    def dues(ranked):
        rest = [job for job in movable if job not in ranked]
        ends = ends_of(placed([job for job in ranked if job in movable] + rest))
        return ends | {job: max(ends[other] for other in rest) for job in rest}

    movable = [job for job in lot if job in durations and job not in running]
    wishes = [dues(ballot) for ballot in ballots if durations.keys() & set(ballot)]
    scored = [
        (sum(max(ends - due[job], 0) for job, ends in ends_of(starts).items() for due in wishes), starts)
        for starts in map(placed, permutations(movable))
    ]
    least = min(score for score, _starts in scored)
    return least, [starts for score, starts in scored if score == least]


def best_schedules(works):
    """The least total delay, and every schedule that has it."""
    _starts, least = works.best("sum-T")
    return least, [starts for starts in works.schedules if works.objective("sum-T", starts) == least]
