"""A re-plan by hand: the ballots lose what is over, and the brute force for plans tries every order."""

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


def best_schedules(works):
    """The least total delay, and every schedule that has it."""
    _starts, least = works.best("sum-T")
    return least, [starts for starts in works.schedules if works.objective("sum-T", starts) == least]
