"""The integer program of one rule on one profile: a formulation of the schedule, and an aggregation."""

import math
import time
from dataclasses import replace

import numpy as np

from collective.scheduling import costs
from collective.scheduling.costs import NORM_TOLERANCE, PAIR_COSTS, Order
from collective.scheduling.milp.aggregations import Aggregation, Formulation, Maximum, Norm, NormOfFew, Sum
from collective.scheduling.milp.envelope import Envelope, envelope_fits
from collective.scheduling.milp.fixing import unfixed_ends, worth_fixing
from collective.scheduling.milp.linear_ordering import DelayOrdering, ReversalOrdering
from collective.scheduling.milp.program import Constraint, Floats, Ints, Linear, Program, seconds_left, total
from collective.scheduling.milp.time_indexed import TimeIndexed, possible_ends
from collective.scheduling.milp.voters import DelayVoters, Weighting
from collective.scheduling.plans.reduction import earliest_start_bound
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule

# The most time-indexed columns. A maximum or a norm adds rows that run across all of them.
TIME_COLUMNS_FOR_SUMS = 120_000
TIME_COLUMNS_OTHERWISE = 6_000
# Up to here, a norm has columns for each ballot: under linear ordering, for each job on each ballot.
FEW_BALLOTS = 150
FEW_CELLS = 400

# Solvers work in floating point. Their bounds are trusted to this share of the largest figure in the
# model: further when costs appear in the objective alone than when they appear in rows.
_OBJECTIVE_PRECISION = 1e-8
_ROW_PRECISION = 1e-6


def in_lowest_terms(profile: Profile, rule: Rule) -> tuple[Profile, Rule, int]:
    """The same problem in the smallest numbers, and what its objective must be multiplied by."""
    if rule.cost in PAIR_COSTS or profile.planned:
        return profile, rule, 1
    if rule.cost == "S":
        by_position = profile.replace(durations=dict.fromkeys(profile.jobs, 1))
        # The cost ignores the durations, but the tie-break does not.
        by_position.priority = profile.priority
        return by_position, replace(rule, cost="D"), 1
    durations = dict(zip(profile.jobs, (profile.durations // profile.step).tolist(), strict=True))
    return profile.replace(durations=durations), rule, profile.step ** {"U": 0, "SD": 2}.get(rule.cost, 1)


def trivial_bound(profile: Profile, rule: Rule) -> float:
    if profile.planned:
        return earliest_start_bound(profile, rule)
    # Only lateness can be negative, and shortest-first gives every voter the least of it.
    if rule.cost == "L" and rule.aggregation != "norm":
        return int(costs.objective(profile, rule, np.argsort(profile.durations)))
    return 0


class Model:
    """A relaxation that `separate` makes exact wherever asked. It covers all schedules as good as `start`.

    The program's objective is the rule's divided by `unit`, and a solver's bound may be `margin` too high.
    `upper` and `lower` bound the optimum.
    """

    def __init__(
        self, profile: Profile, rule: Rule, start: Order, upper: float, lower: float, deadline: float
    ) -> None:
        self.program = Program(deadline)
        self._profile, self._rule, self._upper_bound = profile, rule, upper
        self.bound: float = lower
        self.formulation: Formulation
        self._aggregation: Aggregation
        if rule.aggregation == "max" and not profile.planned and envelope_fits(profile, rule.cost):
            self.formulation = pairs = self._delay_ordering(DelayVoters(profile, rule.cost, deadline))
            self._aggregation = Envelope(self.program, pairs.ends, profile, rule.cost, self.unit, deadline)
            self.lazy = pairs.lazy
        else:
            self.formulation = self._choose_formulation(start, deadline)
            self._aggregation = self._choose_aggregation(lower)
            self.lazy = self.formulation.lazy or not self.formulation.exact or rule.aggregation != "sum"

    def _choose_formulation(self, start: Order, deadline: float) -> Formulation:
        profile, rule = self._profile, self._rule
        summed = rule.aggregation == "sum"
        if rule.cost in PAIR_COSTS:
            self._set_scale(self._upper_bound, summed)
            return ReversalOrdering(self.program, profile, rule.cost, deadline)
        voters = DelayVoters(profile, rule.cost, deadline)
        if rule.cost != "L":
            ends = self._candidate_ends(voters, start, deadline)
            if sum(map(len, ends)) <= (TIME_COLUMNS_FOR_SUMS if summed else TIME_COLUMNS_OTHERWISE):
                self._set_scale(self._upper_bound, summed)
                return TimeIndexed(self.program, voters, ends, max_cost=2 * self._upper_bound + 1)
        return self._delay_ordering(voters)

    def _delay_ordering(self, voters: DelayVoters) -> DelayOrdering:
        profile, rule = self._profile, self._rule
        reach = voters.horizon ** {"U": 0, "SD": 2}.get(rule.cost, 1)
        largest = costs.aggregate(rule, np.full(len(profile.counts), reach), profile.counts)
        self._set_scale(max(abs(self._upper_bound), largest), rule.aggregation == "sum" and rule.cost == "L")
        return DelayOrdering(self.program, voters, self.unit)

    def _candidate_ends(self, voters: DelayVoters, start: Order, deadline: float) -> list[Ints]:
        profile, rule = self._profile, self._rule
        ends = possible_ends(profile)
        if rule.aggregation == "max" or not worth_fixing(ends, voters.horizon):
            return ends
        # Σ weight · cost ≤ objective: with equality for a sum, and by Hölder's inequality for a norm.
        weights = profile.counts.astype(float)
        if rule.aggregation == "norm" and self._upper_bound:
            weights = costs.norm_slopes(costs.voter_costs(profile, rule.cost, start), profile.counts, rule.p)
        curve = voters.curve(Weighting(weights))
        halfway = time.monotonic() + seconds_left(deadline) / 2
        ends, bound = unfixed_ends(curve, profile.durations, ends, start, self._upper_bound, halfway)
        self.bound = max(self.bound, bound)
        return ends

    def _set_scale(self, largest: float, only_in_objective: bool) -> None:
        precision = _OBJECTIVE_PRECISION if only_in_objective else _ROW_PRECISION
        self.margin = max(largest * precision, 1e-4)
        self.unit = max(1.0, self.margin * 100)

    def _choose_aggregation(self, lower_bound: float) -> Aggregation:
        rule, counts = self._rule, self._profile.counts
        if rule.aggregation == "sum":
            return Sum(self.program, self.formulation, self.unit, counts)
        if rule.aggregation == "max":
            return Maximum(self.program, self.formulation, self.unit, lower_bound)
        # Lateness is the same sum of end times for all voters, so one row is as good as one for each.
        few = len(counts) <= FEW_BALLOTS and rule.cost != "L"
        small = self.formulation.exact or self._profile.places.size <= FEW_CELLS
        kind = NormOfFew if few and small else Norm
        return kind(self.program, self.formulation, self.unit, counts, rule.p)

    def separate(self, values: Floats, level: float = -math.inf) -> None:
        self.formulation.separate(values)
        self._aggregation.separate(values, level)

    def next_below(self, value: float) -> float:
        """The largest objective that would be better than `value`."""
        if self._rule.aggregation != "norm":
            return value - 1
        p, below = self._rule.p, value * (1 - NORM_TOLERANCE)
        if p.is_integer() and value > 1:
            # The p-th power of the norm is a whole number.
            return min(below, value * (1 - value**-p) ** (1 / p))
        return below

    def add_nogood(self, order: Order) -> None:
        jobs = list(order)
        changes = (self.formulation.not_last(job, jobs[:count]) for count, job in enumerate(jobs, 1))
        self.program.require(total(changes) - 1)

    def improvement_cuts(self, order: Order) -> list[Constraint]:
        """Some ballot's |cost| must fall by 1 or more: true of every better schedule, and of none like this.

        Under a norm, the solver cannot tell equal objectives from nearly equal ones. These rows save trying
        a crowd of equal schedules one by one. There are none where they would be too many or inexact.
        """
        now = costs.voter_costs(self._profile, self._rule.cost, order)
        ballots = [int(now.argmin()), int(now.argmax())] if self._rule.cost == "L" else range(len(now))
        if len(ballots) > FEW_BALLOTS or self.margin > 0.1:
            return []
        gains, big_m = self.program.add_binaries(len(ballots)), 2 * self._upper_bound + 1
        rows, point = [Constraint(Linear(gains) - 1)], self.formulation.point(order)
        for ballot, gain in zip(ballots, gains, strict=True):
            cost = self.formulation.cost(Weighting.of_one(ballot, -1 if now[ballot] < 0 else 1), point)
            rows.append(Constraint((Linear(gain, -big_m, big_m) + (abs(now[ballot]) - 0.75) - cost).merged()))
        return rows
