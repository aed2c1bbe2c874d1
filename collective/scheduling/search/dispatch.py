"""The `search` engine: choose the method that suits the rule."""

from collective.scheduling.costs import objective
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule
from collective.scheduling.search.clock import Clock
from collective.scheduling.solution import Solution


def search(
    profile: Profile, rule: Rule, time_limit: float | Clock, start: tuple[int, ...] | None = None
) -> Solution:
    """Under a plan, and only then, `start` is an order that keeps it."""
    clock = time_limit if isinstance(time_limit, Clock) else Clock(time_limit)
    if start:
        with clock.paused():
            from collective.scheduling.search.planned import search_plan
        return search_plan(profile, rule, start, clock)
    with clock.paused():
        from collective.scheduling.search import lateness, sums
    if rule.cost == "L":
        if rule.aggregation == "norm":
            return lateness.minimize_lateness_norm(profile, rule, clock)
        if not profile.before:
            order = lateness.shortest_first(profile)
            return Solution(order, objective(profile, rule, order), True, True)
    elif rule.aggregation != "sum":
        with clock.paused():
            from collective.scheduling.search.branch_and_bound import minimize_over_voters
        return minimize_over_voters(profile, rule, clock)
    problem = sums.SumProblem.of(profile, rule.cost)
    found = sums.minimize_sum(problem, clock)
    if rule.aggregation == "sum":
        return found
    # Between two schedules, every voter's lateness differs by the same amount: `max-L` follows `sum-L`.
    gap = (problem.value(found.order) - found.bound) // profile.voters
    bound = objective(profile, rule, found.order) - gap
    return Solution(found.order, bound, gap == 0, found.tie_break_exact)
