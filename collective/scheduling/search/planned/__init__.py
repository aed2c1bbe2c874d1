"""The search under a plan: annealing finds schedules, and a Lagrangian branch and bound proves them."""

import math
from itertools import count

import numpy as np

from collective.scheduling.plans.arrays import NEVER, NOT_FIXED, PlanArrays, latest_ends
from collective.scheduling.plans.deadlines import Exhausted
from collective.scheduling.plans.reduction import DueDates, earliest_start_bound, reduced
from collective.scheduling.prerequisites import first_available
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule, find_rule
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.planned.annealing import Annealing
from collective.scheduling.search.planned.branch_and_bound import BranchAndBound
from collective.scheduling.search.planned.incumbent import PlanIncumbent
from collective.scheduling.search.planned.instance import Instance, instance_of
from collective.scheduling.search.planned.paydays import PaydayTree
from collective.scheduling.search.planned.relaxation import solve_dual
from collective.scheduling.solution import ALWAYS_EXACT, Solution

# Work is counted in jobs evaluated, of which a second holds some hundred million.
_FIRST_WORK = 10_000_000
_TIE_BREAK_WORK = 30_000_000
_LONGEST_TURN = 5
# Jobs times units of time. A cell takes 12 bytes for the annealing, and up to 50 with the bounds.
_MAX_CELLS_FOR_BOUNDS = 15_000_000
_MAX_CELLS_FOR_PAYDAYS = 1_000_000


def search_plan(profile: Profile, rule: Rule, start: tuple[int, ...], clock: Clock) -> Solution:
    """`start` must keep the plan."""
    problem = reduced(profile, rule)
    return problem.restore(_minimize(PlanIncumbent(problem.profile, problem.rule, start), clock))


def search_urgent_order(arrays: PlanArrays, clock: Clock) -> tuple[int, ...] | None:
    """`deadlines.urgent_order` for hard cases: it is a vote of one, who wants every job by its deadline."""
    latest = latest_ends(arrays)
    urgent = np.flatnonzero(latest < NEVER)
    paydays = np.searchsorted(arrays.funds, arrays.prices[urgent].sum()) + 1
    relaxed = arrays._replace(
        demands=arrays.demands[urgent],
        durations=arrays.durations[urgent],
        precedes=arrays.precedes[urgent][:, urgent].copy(),
        releases=np.maximum(arrays.releases, arrays.fixed)[urgent],
        deadlines=np.full(len(urgent), NEVER),
        fixed=np.full(len(urgent), NOT_FIXED),
        whole=arrays.whole[urgent],
        prices=arrays.prices[urgent],
        paydays=arrays.paydays[:paydays],
        funds=arrays.funds[:paydays],
        end=NEVER,
    )
    by_deadline = latest[urgent].argsort(kind="stable")
    profile = DueDates(relaxed, latest[None, urgent], np.ones(1, np.int64), by_deadline)
    best = PlanIncumbent(profile, find_rule("sum-T"), first_available(by_deadline, relaxed.precedes))
    found = _minimize(best, clock, target=0)
    if best.value == 0:
        return tuple(urgent[list(best.order)].tolist())
    if found.bound > 0:
        return None
    raise Exhausted


def _minimize(best: PlanIncumbent, clock: Clock, target: float = math.inf) -> Solution:
    """Branch and anneal by turns, each turn longer than the last. Objectives above `target` are of no use."""
    instance, bound = instance_of(best.profile), earliest_start_bound(best.profile, best.rule)
    annealing, fitted = Annealing(best, instance, clock), math.inf
    breaks_ties = len(best.order) <= ALWAYS_EXACT and target == math.inf
    by_payday = not breaks_ties and target == math.inf and _branches_on_money(best, instance)
    is_knapsack = by_payday and _has_one_sum(best.profile.arrays)
    with clock.share(0.4):
        annealing.reheat(0.1 if is_knapsack else 1)
    if instance.next_starts.size > _MAX_CELLS_FOR_BOUNDS:
        while bound <= best.cutoffs[0] and not clock.expired:
            annealing.reheat(2)
        return Solution(best.order, min(bound, best.value), bound > best.cutoffs[0], False)
    for turn in count():
        effort = 2 ** min(turn, _LONGEST_TURN)
        # The table of a maximum or a norm bounds well only near the schedule that it was fitted to.
        if turn == 0 or (best.rule.aggregation != "sum" and best.value < fitted):
            with clock.share(0.5):
                dual, dual_bound = solve_dual(best, instance, clock)
            bound, fitted = max(bound, dual_bound), best.value
            tree = BranchAndBound(best, instance, dual, None if breaks_ties else target)
            paydays = PaydayTree(best, instance, annealing, dual, dual_bound)
        if not is_knapsack and tree.advance(effort * _FIRST_WORK, clock):
            break
        if by_payday and paydays.advance(effort * _FIRST_WORK * (4 if is_knapsack else 1), clock):
            return Solution(best.order, best.value, True, paydays.breaks_ties)
        for _ in range(2 * effort):
            if not clock.expired:
                annealing.restart(dual.frequencies)
        if clock.expired:
            bound = max(bound, paydays.bound)
            return Solution(best.order, min(bound, best.value), bound > best.cutoffs[0], False)
        annealing.reheat(effort)
    if best.value > target:
        return Solution(best.order, target + 1, False, False)
    if target == math.inf and not breaks_ties:
        breaks_ties = BranchAndBound(best, instance, dual, None).advance(_TIE_BREAK_WORK, clock)
    return Solution(best.order, best.value, True, breaks_ties)


def _branches_on_money(best: PlanIncumbent, instance: Instance) -> bool:
    is_small = instance.next_starts.size <= _MAX_CELLS_FOR_PAYDAYS
    return best.rule.aggregation == "sum" and len(instance.paydays) > 1 and is_small


def _has_one_sum(arrays: PlanArrays) -> bool:
    """Money then stays scarce to the end, which leaves listing by start without its best dominance rule."""
    return bool(arrays.paydays[-1] == arrays.end and np.count_nonzero(arrays.funds[:-1]) == 1)
