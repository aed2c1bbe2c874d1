"""A Lagrangian bound on the table's sum: each crew takes a shortest path through time, with any jobs.

"Once each" has multipliers λ, and the budgets μ ≥ 0. Job j from s to e costs table[j, e] − λ[j] + price[j] ·
Σ μ[k], over the paydays k whose successor comes after s. Idling is free. Whatever λ and μ, every schedule has

    Σ table ≥ Σ λ − μ · funds + crews · cost_to_go[0] + Σ reduced_costs[j, its start].

The paths are those of one pool of crews. Other resources are left out: the bound stays valid, but is weaker.
"""

from typing import NamedTuple

import numpy as np

from collective.scheduling.profile import Profile
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.planned.incumbent import PlanIncumbent
from collective.scheduling.search.planned.instance import Instance, instance_of, unsigned

_ROUNDING = 1e-10
_ROUNDS, _STEPS = 100, 30
_FIRST_STEP_SIZE, _LAST_STEP_SIZE = 0.04, 1e-4
_NEW_SHARE = 0.03  # of each step's direction; the rest is the last step's
_CELLS_AT_ONCE = 20_000_000
_WEIGHINGS, _ROUNDS_PER_WEIGHING = 40, 8


class Dual(NamedTuple):
    job_multipliers: np.ndarray
    budget_multipliers: np.ndarray
    tail_sums: np.ndarray  # [k]: Σ budget_multipliers[k:]
    cost_to_go: np.ndarray  # [t]: the shortest path from t on
    reduced_costs: np.ndarray  # [job, t]: the least of the job's arcs from t on
    frequencies: np.ndarray  # [job, end]: how often that arc was on a shortest path
    constant: float  # Σ λ − μ · funds, less a margin for rounding


def solve_dual(best: PlanIncumbent, instance: Instance, clock: Clock) -> tuple[Dual, float]:
    """Fit the table to the incumbent, and find multipliers for it. Also gives the bound."""
    if best.rule.aggregation == "max":
        with clock.share(0.5):
            _weigh_voters(best, instance, clock)
    best.refresh()
    return _Subgradient(instance, best.table, best.ends, best.value).ascend(_ROUNDS, clock).dual(clock)


def suggest_multipliers(
    profile: Profile, table: np.ndarray, ends: np.ndarray, upper_bound: float, seconds: float
) -> tuple[np.ndarray, np.ndarray]:
    """λ and μ for the model's own table."""
    method = _Subgradient(instance_of(profile), np.ascontiguousarray(table), ends, upper_bound)
    return method.ascend(_ROUNDS, Clock(seconds)).multipliers


def _weigh_voters(best: PlanIncumbent, instance: Instance, clock: Clock) -> None:
    """max cost ≥ Σ weight · cost, for any weights that add up to 1. They are multiplicative weights."""
    dues = best.profile.dues[best.watch_more()].astype(np.int64).clip(max=instance.next_starts.shape[1])
    shares, weights = np.ones(len(dues)), np.zeros(len(dues))
    for turn in range(1, _WEIGHINGS + 1):
        shares /= shares.sum()
        weights += shares * turn
        if clock.expired:
            break
        method = _Subgradient(instance, best.table_of(dues, shares), best.ends, best.value)
        mass = method.ascend(_ROUNDS_PER_WEIGHING, clock).frequencies
        mass = mass / mass.sum(axis=1, keepdims=True).clip(1)
        for _ in range(1 if best.rule.cost == "U" else 2):
            mass = mass[:, ::-1].cumsum(axis=1)[:, ::-1]
        costs = mass[np.arange(len(mass)), dues + 1].sum(axis=1)
        shares *= np.exp((costs - costs.max()) * 8 / max(1, costs.max()))
    best.weighed = dues, weights / weights.sum()


class _Subgradient:
    """`ends` is a good schedule, and `upper_bound` is at least its sum."""

    def __init__(self, instance: Instance, table: np.ndarray, ends: np.ndarray, upper_bound: float) -> None:
        self._instance, self._table, self._upper_bound = instance, table, float(upper_bound)
        jobs, width = instance.next_starts.shape
        # Rows: (λ, μ) now, the best so far, and the direction of the last step.
        self._state, self._cost_to_go = np.zeros((3, jobs + len(instance.funds))), np.zeros(width + 1)
        self.multipliers = self._state[1, :jobs], self._state[1, jobs:]
        self.frequencies = np.zeros((jobs, width + 2), np.float32)
        # To begin with, a job is worth its own cost, and the delay that it causes those that end later.
        rows = np.arange(jobs)
        before, cost, after = (table[rows, np.minimum(ends + shift, width - 1)] for shift in (-1, 0, 1))
        overlaps = (np.minimum.outer(ends, ends) - (ends - instance.durations)[:, None]).clip(0)
        self._state[:2, :jobs] = cost + (overlaps * (after - before)).sum(axis=1) / (2 * instance.crews)

    def ascend(self, rounds: int, clock: Clock) -> "_Subgradient":
        bound, upper_bound, step_size = -np.inf, self._upper_bound, _FIRST_STEP_SIZE
        steps = max(1, min(_STEPS, _CELLS_AT_ONCE // self._instance.next_starts.size))
        problem = self._instance, self._table, self._state, self._cost_to_go, self.frequencies
        for _round in range(rounds):
            earlier = bound
            for _ in range(_STEPS // steps):
                if clock.expired:
                    return self
                bound = clock.run(_ascend, *problem, (bound, upper_bound), step_size, steps)
            if bound - earlier <= (upper_bound - bound) / 500:
                step_size *= 0.85
            if step_size < _LAST_STEP_SIZE or upper_bound - bound <= upper_bound * 1e-7:
                break
        return self

    def dual(self, clock: Clock) -> tuple[Dual, float]:
        instance, cost_to_go, (of_jobs, of_budgets) = self._instance, self._cost_to_go, self.multipliers
        reduced = np.full(instance.next_starts.shape, np.inf)
        clock.run(_shortest_paths, instance, self._table, self._state[1], cost_to_go, reduced)
        for backwards in reduced[:, ::-1]:
            np.minimum.accumulate(backwards - cost_to_go[-2::-1], out=backwards)
        funded, paths = float((of_budgets * instance.funds).sum()), instance.crews * cost_to_go[0]
        margin = _ROUNDING * (self._upper_bound + np.abs(of_jobs).sum() + funded + abs(paths))
        constant, tail_sums = float(of_jobs.sum() - funded - margin), of_budgets[::-1].cumsum()[::-1].copy()
        dual = Dual(of_jobs, of_budgets, tail_sums, cost_to_go, reduced, self.frequencies, constant)
        return dual, float(constant + paths + reduced[:, 0].sum())


@kernel()
def _shortest_paths(
    instance: Instance, table: np.ndarray, multipliers: np.ndarray, cost_to_go: np.ndarray, via: np.ndarray
) -> np.ndarray:
    """Fill `cost_to_go`, and give the job that attains it at each time, or -1 for idling.

    Unless it is empty, via[job, t] gets the cost to go of starting the job at t, where that is allowed.
    """
    next_starts, durations, prices = instance.next_starts, instance.durations, instance.prices
    jobs, width = next_starts.shape
    choices, payday, tail_sum = np.empty(width, np.int64), len(instance.paydays) - 1, 0.0
    for time in range(width - 1, -1, -1):
        if time < instance.paydays[payday]:
            payday -= 1
            tail_sum += multipliers[jobs + payday]
        least, choice = cost_to_go[time + 1], -1
        for job in range(jobs):
            if next_starts[job, time] == time:
                end = unsigned(time + durations[job])
                cost = table[job, end] - multipliers[job] + tail_sum * prices[job] + cost_to_go[end]
                if cost < least:
                    least, choice = cost, job
                if len(via):
                    via[job, time] = cost
        cost_to_go[time], choices[time] = least, choice
    return choices


@kernel()
def _ascend(
    instance: Instance,
    table: np.ndarray,
    state: np.ndarray,
    cost_to_go: np.ndarray,
    frequencies: np.ndarray,
    bounds: tuple[float, float],
    step_size: float,
    steps: int,
) -> float:
    """Polyak steps along a smoothed subgradient. μ stays ≥ 0, and state[1] attains the bound it returns."""
    crews, durations, prices, paydays = instance.crews, instance.durations, instance.prices, instance.paydays
    (jobs, width), (bound, upper_bound) = instance.next_starts.shape, bounds
    multipliers, direction, subgradient = state[0], state[2], np.zeros(state.shape[1])
    # Steps in proportion to these treat long and short jobs, and any currency, alike.
    scales = np.full(len(multipliers), durations.mean() / max(1.0, prices.mean()) ** 2 / jobs)
    for job in range(jobs):
        scales[job] = durations[job]
    for _ in range(steps):
        choices = _shortest_paths(instance, table, multipliers, cost_to_go, state[:0])
        value, time, length = crews * cost_to_go[0], 0, 0.0
        for at in range(len(multipliers)):
            subgradient[at] = 1 if at < jobs else -instance.funds[at - jobs]
            value += subgradient[at] * multipliers[at]
        for at in range(len(multipliers) if value > bound else 0):
            state[1, at], bound = multipliers[at], value
        while time < width:
            job = choices[time]
            if job >= 0:
                subgradient[job] -= crews
                frequencies[job, time + durations[job]] += 1
                for payday in range(len(paydays) - 1):
                    if time < paydays[payday + 1]:
                        subgradient[jobs + payday] += crews * prices[job]
            time += durations[job] if job >= 0 else 1
        for at in range(len(multipliers)):
            direction[at] += (subgradient[at] - direction[at]) * _NEW_SHARE
            if at < jobs or multipliers[at] > 0 or direction[at] > 0:
                length += scales[at] * direction[at] ** 2
        if length < 1e-12:
            break
        for at in range(len(multipliers)):
            multipliers[at] += scales[at] * direction[at] * step_size * (upper_bound - bound) / length
            if at >= jobs:
                multipliers[at] = max(multipliers[at], 0.0)
    return bound
