"""The search under a plan."""

from itertools import permutations

from collective.scheduling import costs
from collective.scheduling.limits import latest_ends
from collective.scheduling.prerequisites import first_available
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule
from collective.scheduling.search.clock import Clock
from collective.scheduling.solution import Solution


def search_plan(profile: Profile, rule: Rule, start: tuple[int, ...], clock: Clock) -> Solution:
    limits, jobs, (lo, hi) = profile.limits, len(start), profile.windows()
    latest = latest_ends(limits)

    def judge(order: tuple[int, ...]) -> tuple[bool, float, list[int], tuple[int, ...]]:
        order = first_available(order, profile.precedes)
        ends = costs.ends_of(profile, order)
        value = costs.aggregate(rule, costs.job_costs(rule.cost, ends, lo, hi).sum(axis=1), profile.counts)
        return bool((ends > latest).any()), round(value, 9), ends[profile.priority].tolist(), order

    if jobs <= 7:
        _late, value, _ends, order = min(map(judge, permutations(start)))
        return Solution(order, value, True, True)
    best, last = min(judge(start), judge(tuple(profile.priority))), None
    while best != last:
        last = best
        for source, target in permutations(range(jobs), 2):
            moved = list(best[3])
            moved.insert(target, moved.pop(source))
            best = best if clock.expired else min(best, judge(tuple(moved)))
    each = costs.job_costs(rule.cost, profile.durations, lo, hi).sum(axis=1)
    return Solution(best[3], costs.aggregate(rule, each, profile.counts), False, False)
