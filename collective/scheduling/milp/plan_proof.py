"""What the model and its proof do differently under a plan. The profile is one that `reduced` gave."""

import numpy as np

from collective.scheduling.costs import Order, ends_of, norm_slopes, voter_costs
from collective.scheduling.milp.fixing import MAX_CELLS, unfixed_plan_ends, worth_fixing
from collective.scheduling.milp.model import TIME_COLUMNS_FOR_SUMS, Model
from collective.scheduling.milp.plan_formulation import PlanFormulation
from collective.scheduling.milp.program import Constraint, GiveUp, Ints, SolverResult, seconds_left, total
from collective.scheduling.milp.proof import Proof
from collective.scheduling.milp.voters import DelayVoters, Weighting
from collective.scheduling.plans.arrays import allowed_ends
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule

_TIME_COLUMNS_OTHERWISE = 20_000


class PlanModel(Model):
    formulation: PlanFormulation

    def __init__(
        self, voters: DelayVoters, rule: Rule, ends: list[Ints], upper: float, trivial: float, deadline: float
    ) -> None:
        self._voters, self._ends = voters, ends
        super().__init__(voters.profile, rule, (), upper, trivial, deadline)

    def _choose_formulation(self, start: Order, deadline: float) -> PlanFormulation:
        summed = self._rule.aggregation == "sum"
        if sum(map(len, self._ends)) > (TIME_COLUMNS_FOR_SUMS if summed else _TIME_COLUMNS_OTHERWISE):
            raise GiveUp
        self._set_scale(self._upper_bound, summed)
        return PlanFormulation(self.program, self._voters, self._ends, max_cost=2 * self._upper_bound + 1)

    def add_nogood(self, order: Order) -> None:
        """A schedule in which no job ends sooner is no better, and loses the tie."""
        ends = ends_of(self._profile, order).tolist()
        sooner = (self.formulation.ends_before(job, end) for job, end in enumerate(ends))
        self.program.require(total(sooner) - 1)


class PlanProof(Proof):
    _model: PlanModel
    _nonnegative_costs = True

    def _build_model(self) -> PlanModel:
        profile, rule = self._profile, self._rule
        voters = DelayVoters(profile, rule.cost, self._deadline)
        ends: list[Ints] = []
        for allowed in allowed_ends(profile.arrays, profile.horizon):
            ends.append(allowed)
            if sum(map(len, ends)) > MAX_CELLS + len(ends):
                raise GiveUp  # Too many to fix, or to solve.
        if worth_fixing(ends, profile.horizon):
            curve = voters.curve(Weighting(_weights(profile, rule, self._incumbent)))
            ends, bound = unfixed_plan_ends(
                curve, profile, ends, self._incumbent, self._value, seconds_left(self._deadline) / 2
            )
            self._bound = max(self._bound, bound)
        return PlanModel(voters, rule, ends, self._value, self._trivial, self._deadline)

    def _add_cuts(self, result: SolverResult, cutoff: float) -> None:
        if result.values is None or not self._model.formulation.forbid_overspending(result.values):
            super()._add_cuts(result, cutoff)

    def _optimize_tie_break(self, cutoff: float) -> None:
        """From the highest priority down: could this job end sooner at no extra cost?"""
        formulation = self._model.formulation
        fixed: list[Constraint] = []
        for job in self._priority.tolist():
            while True:
                end = ends_of(self._profile, self._incumbent)[job]
                sooner = formulation.ends_before(job, end)
                if not len(sooner.columns):
                    break
                result = self._solve(cutoff, [*fixed, Constraint(sooner - 1)])
                if result.bound >= cutoff:
                    break
                self._add_cuts(result, cutoff)
            fixed.append(Constraint(formulation.ends_before(job, end + 1) - 1))


def _weights(profile: Profile, rule: Rule, order: Order) -> np.ndarray:
    """For a sum of the voters' costs that never exceeds the objective."""
    if rule.aggregation == "sum":
        return profile.counts.astype(float)
    costs = voter_costs(profile, rule.cost, order)
    if not costs.any():
        return np.zeros(len(costs))
    if rule.aggregation == "norm":
        return norm_slopes(costs, profile.counts, rule.p)
    shares = (costs / costs.max()) ** 20
    return shares / shares.sum()
