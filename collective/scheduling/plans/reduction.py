"""Under a plan, the engines need only know `T` and `U`, in the largest unit of time that fits."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from collective.scheduling.costs import aggregate, costs_of_ends
from collective.scheduling.plans.arrays import PlanArrays, allowed_ends, in_steps
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule, find_rule
from collective.scheduling.solution import Solution


class DueDates(Profile):
    """All that the engines read of a profile under a plan. It has no labels, and no orders."""

    def __init__(self, plan: PlanArrays, dues: np.ndarray, counts: np.ndarray, priority: np.ndarray) -> None:
        self.arrays, self.dues, self.counts, self.priority = plan, dues, counts, priority
        self.durations, self.precedes = plan.durations, plan.precedes
        self.jobs, self.planned, self.step = tuple(range(len(priority))), True, 1
        self.places = dues  # only its size is read


class Reduced(NamedTuple):
    """The rule's objective is `factor` times this problem's, plus `offset`."""

    profile: Profile
    rule: Rule
    factor: int
    offset: int

    def restore(self, solution: Solution) -> Solution:
        bound = solution.bound if self.rule.aggregation == "norm" else math.ceil(solution.bound)
        return replace(solution, bound=bound * self.factor + self.offset)


def reduced(profile: Profile, rule: Rule) -> Reduced:
    step, dues = profile.step, profile.dues
    arrays = in_steps(profile.arrays, step)
    if rule.cost != "L":
        simple = DueDates(arrays, dues // step if step > 1 else dues, profile.counts, profile.priority)
        return Reduced(simple, rule, step if rule.cost == "T" else 1, 0)
    # Every voter's lateness is the sum of the ends, less a constant.
    totals = dues.sum(axis=1, dtype=np.int64)
    simple = DueDates(arrays, np.zeros_like(dues[:1]), np.ones(1, np.int64), profile.priority)
    if rule.aggregation == "max":
        return Reduced(simple, find_rule("sum-T"), step, -int(totals.min()))
    return Reduced(simple, find_rule("sum-T"), step * profile.voters, -int(totals @ profile.counts))


def earliest_start_bound(profile: Profile, rule: Rule) -> float:
    """The objective if every job had its first allowed end. No later end costs less."""
    ends = np.array([ends[0] for ends in allowed_ends(profile.arrays, profile.horizon)])
    return aggregate(rule, costs_of_ends(profile, rule.cost, ends), profile.counts)
