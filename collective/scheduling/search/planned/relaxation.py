"""A Lagrangian bound on the table's sum: each crew takes a shortest path through its pool's jobs.

"Once each" has multipliers λ, the budgets μ ≥ 0, and each time of each side resource ν ≥ 0. Job j from s to e
costs table[j, e] − λ[j] + price[j] · Σ μ[k], over the paydays k whose successor comes after s, plus the ν of
what it holds. Idling is free. A unit of a side resource has the cost to go −Σ ν[t:], and leaving a job out
the reduced cost table[j, last] − λ[j]. Whatever the multipliers, every schedule has

    Σ table ≥ Σ λ − μ · funds + Σ cost_to_go[each unit, 0] + Σ reduced_costs[j, its start].
"""

from typing import NamedTuple

import numpy as np

from collective.scheduling.profile import Profile
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.planned.incumbent import PlanIncumbent, cells
from collective.scheduling.search.planned.instance import Instance, instance_of, unsigned

_ROUNDING = 1e-10
_STEPS, _LAST_STEP_SIZE = 30, 1e-4
_CELLS_AT_ONCE = 20_000_000
_WEIGHINGS = 40


class Pace(NamedTuple):
    rounds: int  # of `_STEPS` steps
    step_size: float = 0.04
    decay: float = 1.0  # of the step size and of the frequencies, in each round
    new_share: float = 0.03  # of each step's direction; the rest is the last step's
    money_scale: float = 1.0


COLD, _ROUGH = Pace(100), Pace(8)
WARM = Pace(14, 0.5, 0.75, 0.08, 20.0)  # from the multipliers of a plan in which one payment differs


class Dual(NamedTuple):
    multipliers: np.ndarray  # λ, μ and ν in a row
    job_multipliers: np.ndarray
    budget_multipliers: np.ndarray
    tail_sums: np.ndarray  # [k]: Σ budget_multipliers[k:]
    cost_to_go: np.ndarray  # [resource, t]: for a pool, the shortest path from t on
    reduced_costs: np.ndarray  # [job, t]: the least of the job's arcs from t on, and of leaving it out
    frequencies: np.ndarray  # [job, end]: how many crews' shortest paths had that arc
    constant: float  # Σ λ − μ · funds, less a margin for rounding


class _Paths(NamedTuple):
    cost_to_go: np.ndarray
    choices: np.ndarray  # [pool, t]: the job that attains it, or -1 for idling
    offsets: np.ndarray  # scratch: each job's λ and μ terms between two paydays
    with_sides: np.ndarray  # scratch: the table plus the ν terms, if there are any


def solve_dual(best: PlanIncumbent, instance: Instance, clock: Clock) -> tuple[Dual, float]:
    """Fit the table to the incumbent, and find multipliers for it. Also gives the bound."""
    if best.rule.aggregation == "max":
        with clock.share(0.5):
            _weigh_voters(best, instance, clock)
    best.refresh()
    return Subgradient(instance, best.table, best.ends, best.value).ascend(COLD, clock).dual(clock)


def suggest_multipliers(
    profile: Profile, table: np.ndarray, ends: np.ndarray, upper_bound: float, seconds: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """λ, μ and ν[side resource, t] for the model's own table. ν may lack the last resources."""
    method = Subgradient(instance_of(profile), np.ascontiguousarray(table), ends, upper_bound)
    return method.ascend(COLD, Clock(seconds)).multipliers


def _weigh_voters(best: PlanIncumbent, instance: Instance, clock: Clock) -> None:
    """max cost ≥ Σ weight · cost, for any weights that add up to 1. They are multiplicative weights."""
    dues = best.profile.dues[best.watch_more()].astype(np.int64)
    missed, leaving_out = np.minimum(dues, best.profile.horizon) + 1, best.costs_of_leaving_out(dues)
    shares, weights = np.ones(len(dues)), np.zeros(len(dues))
    for turn in range(1, _WEIGHINGS + 1):
        shares /= shares.sum()
        weights += shares * turn
        if clock.expired:
            break
        method = Subgradient(instance, best.table_of(dues, shares), best.ends, best.value)
        mass = method.ascend(_ROUGH, clock).frequencies
        mass = mass / mass.sum(axis=1, keepdims=True).clip(1)
        costs = np.einsum("vj,j", leaving_out, mass[:, -1])
        mass[:, -1] = 0
        for _ in range(1 if best.rule.cost == "U" else 2):
            mass = mass[:, ::-1].cumsum(axis=1)[:, ::-1]
        costs += mass[np.arange(len(mass)), missed].sum(axis=1)
        shares *= np.exp((costs - costs.max()) * 8 / max(1, costs.max()))
    best.weighed = dues, weights / weights.sum()


class Subgradient:
    """`ends` is a good schedule, and `upper_bound` is at least its sum. `start` is another run's `best`."""

    def __init__(
        self,
        instance: Instance,
        table: np.ndarray,
        ends: np.ndarray,
        upper_bound: float,
        start: np.ndarray | None = None,
    ) -> None:
        self._instance, self._table, self._upper_bound = instance, table, float(upper_bound)
        (jobs, width), sides = instance.next_starts.shape, instance.bounded - instance.pools
        budgets = jobs + len(instance.funds)
        # Rows: (λ, μ, ν) now, the best so far, and the direction of the last step.
        self._state = np.zeros((3, budgets + sides * width))
        self.best, choices = self._state[1], np.zeros((instance.pools, width), np.int64)
        scratch = np.zeros(jobs), np.zeros((jobs if sides else 0, width))
        self._paths = _Paths(np.zeros((instance.bounded, width + 1)), choices, *scratch)
        self.multipliers = self.best[:jobs], self.best[jobs:budgets], self.best[budgets:].reshape(-1, width)
        self.frequencies = np.zeros((jobs, width + 1), np.float32)
        if start is None:
            self._state[:2, :jobs] = _first_multipliers(instance, table, ends)
        else:
            self._state[:2] = start

    def ascend(self, pace: Pace, clock: Clock) -> "Subgradient":
        bound, upper_bound, step_size = -np.inf, self._upper_bound, pace.step_size
        steps = max(1, min(_STEPS, _CELLS_AT_ONCE // self._instance.next_starts.size))
        problem = self._instance, self._table, self._state, self._paths, self.frequencies
        for _round in range(pace.rounds):
            earlier, tuning = bound, (step_size, pace.new_share, pace.money_scale)
            if pace.decay < 1:
                self.frequencies *= pace.decay**2
            for _ in range(_STEPS // steps):
                if clock.expired:
                    break
                bound = clock.run(_ascend, *problem, (bound, upper_bound), tuning, steps)
            if bound - earlier <= (upper_bound - bound) / 500:
                step_size *= 0.85
            step_size *= pace.decay
            if clock.expired or step_size < _LAST_STEP_SIZE or upper_bound - bound <= upper_bound * 1e-7:
                break
        self.frequencies[:, -1] = self.frequencies[:, -1].clip(0)
        return self

    def dual(self, clock: Clock) -> tuple[Dual, float]:
        instance, cost_to_go, (of_jobs, of_budgets, _) = (
            self._instance,
            self._paths.cost_to_go,
            self.multipliers,
        )
        reduced = np.full(instance.next_starts.shape, np.inf)
        clock.run(_shortest_paths, instance, self._table, self.best, self._paths, reduced)
        for arcs, pool in zip(reduced, instance.pool_of, strict=True):
            arcs -= cost_to_go[pool, :-1]
        reduced[instance.optional, -1] = (self._table[:, -1] - of_jobs)[instance.optional]
        np.minimum.accumulate(reduced[:, ::-1], axis=1, out=reduced[:, ::-1])
        funded = float((of_budgets * instance.funds).sum())
        paths = float((np.diff(instance.first_units)[: instance.bounded] * cost_to_go[:, 0]).sum())
        margin = _ROUNDING * (self._upper_bound + np.abs(of_jobs).sum() + funded + abs(paths))
        constant, tail_sums = float(of_jobs.sum() - funded - margin), of_budgets[::-1].cumsum()[::-1].copy()
        dual = Dual(
            self.best, of_jobs, of_budgets, tail_sums, cost_to_go, reduced, self.frequencies, constant
        )
        return dual, float(constant + paths + reduced[:, 0].sum())


def _first_multipliers(instance: Instance, table: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """A job is worth its own cost, and the delay that it causes those of its pool that end later."""
    pools, is_done = instance.pool_of, ends < instance.left_out
    last = instance.next_starts.shape[1] - 1
    before, after = (cells(table, np.minimum(ends + shift, last)) for shift in (-1, 1))
    overlaps = (np.minimum.outer(ends, ends) - (ends - instance.durations)[:, None]).clip(0)
    delays = (overlaps * (pools[:, None] == pools) * (after - before)).sum(axis=1) * is_done
    worth = cells(table, ends) + delays / (2 * np.diff(instance.first_units)[pools])
    return np.where(instance.optional, np.minimum(worth, table[:, -1]), worth)


@kernel(forceinline=True, _nrt=False, no_cpython_wrapper=True)
def side_cost(instance: Instance, cost_to_go: np.ndarray, job: int, start: int, end: int) -> float:
    """The ν of the side resources that the job holds."""
    cost = 0.0
    for use in range(1, instance.uses.shape[1]):
        resource = instance.uses[job, use]
        if 0 <= resource < instance.bounded:
            cost += instance.demands[job, resource] * (
                cost_to_go[resource, end] - cost_to_go[resource, start]
            )
    return cost


@kernel(_nrt=False)
def _shortest_paths(
    instance: Instance, table: np.ndarray, multipliers: np.ndarray, paths: _Paths, via: np.ndarray
) -> None:
    """Fill `paths`. Unless it is empty, via[job, t] gets the cost to go of starting the job at t."""
    next_starts, durations, members = instance.next_starts, instance.durations, instance.members
    (jobs, width), (cost_to_go, choices, offsets, with_sides) = next_starts.shape, paths
    for side in range(instance.pools, instance.bounded):
        first = jobs + len(instance.funds) + (side - instance.pools) * width
        for time in range(width - 1, -1, -1):
            cost_to_go[side, time] = cost_to_go[side, time + 1] - multipliers[first + time]
    for job in range(len(with_sides)):
        for end in range(durations[job], width):
            with_sides[job, end] = table[job, end] + side_cost(
                instance, cost_to_go, job, end - durations[job], end
            )
    costs = with_sides if len(with_sides) else table
    for pool in range(instance.pools):
        first, last = unsigned(instance.first_members[pool]), unsigned(instance.first_members[pool + 1])
        ahead, tail_sum, until = cost_to_go[pool], 0.0, width
        for payday in range(len(instance.paydays) - 1, -1, -1):
            for job in members[first:last]:
                offsets[job] = tail_sum * instance.prices[job] - multipliers[job]
            for time in range(until - 1, instance.paydays[payday] - 1, -1):
                least, choice, now = ahead[time + 1], -1, unsigned(time)
                for member in range(first, last):
                    job = unsigned(members[member])
                    if next_starts[job, now] == now:
                        end = unsigned(now + durations[job])
                        cost = costs[job, end] + offsets[job] + ahead[end]
                        if cost < least:
                            least, choice = cost, job
                        if len(via):
                            via[job, now] = cost
                ahead[now], choices[pool, now] = least, choice
            until, tail_sum = instance.paydays[payday], tail_sum + multipliers[jobs + payday - 1]


@kernel()
def _ascend(
    instance: Instance,
    table: np.ndarray,
    state: np.ndarray,
    paths: _Paths,
    frequencies: np.ndarray,
    bounds: tuple[float, float],
    tuning: tuple[float, float, float],
    steps: int,
) -> float:
    """Polyak steps along a smoothed subgradient. state[1] attains the bound that it returns.

    μ and ν stay ≥ 0, and no λ passes the cost of leaving its job out.
    """
    durations, prices, paydays, units = (
        instance.durations,
        instance.prices,
        instance.paydays,
        instance.first_units,
    )
    (jobs, width), (bound, upper_bound), size = instance.next_starts.shape, bounds, state.shape[1]
    multipliers, direction, subgradient, times = state[0], state[2], np.zeros(size), jobs + len(paydays)
    step_size, new_share, money_scale = tuning
    # Steps in proportion to `scales` treat long and short jobs, and any currency, alike.
    scales, constants, lows, highs = np.ones(size), np.ones(size), np.zeros(size), np.full(size, np.inf)
    for job in range(jobs):
        scales[job], lows[job] = durations[job], -np.inf
        highs[job] = table[job, -1] if instance.optional[job] else np.inf
    for payday in range(len(paydays)):
        scales[jobs + payday] = money_scale * durations.mean() / max(1.0, prices.mean()) ** 2 / jobs
        constants[jobs + payday] = -instance.funds[payday]
    for at in range(times, size):
        resource = instance.pools + (at - times) // width
        constants[at] = units[resource] - units[resource + 1]
    cost_to_go, choices, nowhere = paths.cost_to_go, paths.choices, state[:0]
    for _ in range(steps):
        _shortest_paths(instance, table, multipliers, paths, nowhere)
        value, length = 0.0, 0.0
        for at in range(size):
            subgradient[at] = constants[at]
            value += constants[at] * multipliers[at]
        for pool in range(instance.pools):
            crews, time = units[pool + 1] - units[pool], 0
            value += crews * cost_to_go[pool, 0]
            while time < width:
                job = choices[pool, time]
                end = time + (durations[job] if job >= 0 else 1)
                if job >= 0:
                    subgradient[job] -= crews
                    frequencies[job, end] += crews
                    for payday in range(len(paydays) - 1):
                        if time < paydays[payday + 1]:
                            subgradient[jobs + payday] += crews * prices[job]
                    for use in range(1, instance.uses.shape[1]):
                        resource = instance.uses[job, use]
                        if 0 <= resource < instance.bounded:
                            first = times + (resource - instance.pools) * width
                            for at in range(first + time, first + end):
                                subgradient[at] += crews * instance.demands[job, resource]
                time = end
        for at in range(size if value > bound else 0):
            state[1, at], bound = multipliers[at], value
        for job in range(jobs):
            frequencies[job, width] += subgradient[job] if instance.optional[job] else 0
        for at in range(size):
            direction[at] += (subgradient[at] - direction[at]) * new_share
            if multipliers[at] < highs[at] if direction[at] > 0 else multipliers[at] > lows[at]:
                length += scales[at] * direction[at] ** 2
        if length < 1e-12:
            break
        stride = step_size * (upper_bound - bound) / length
        for at in range(size):
            multipliers[at] = min(
                max(multipliers[at] + scales[at] * direction[at] * stride, lows[at]), highs[at]
            )
    return bound
