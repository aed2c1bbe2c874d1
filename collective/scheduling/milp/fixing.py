"""Lagrangian variable fixing: drops time-indexed columns, so that the program fits the licence.

Dualise "each job once", and a schedule is a path through time whose arcs cost cost − multiplier. For any
multipliers, a schedule that uses a column costs at least the shortest path through it + Σ multipliers.
"""

import time
from functools import partial

import numpy as np

from collective.scheduling.costs import Order, ends_of
from collective.scheduling.milp.program import Floats, Ints, dot
from collective.scheduling.milp.voters import Curve
from collective.scheduling.plans.pools import find_pools, side_resources
from collective.scheduling.profile import Profile

_FEW_ENOUGH = 500
MAX_CELLS = 3_000_000
_ROUNDS = 30
_STEPS_PER_ROUND = 20
# A cost is a running total over up to a million ballots, and then along time. Each step may lose 2^-53 of it.
_ROUNDING = 1e-9


def worth_fixing(ends: list[Ints], horizon: int) -> bool:
    return sum(map(len, ends)) > _FEW_ENOUGH and len(ends) * horizon <= MAX_CELLS


def unfixed_ends(
    curve: Curve, durations: Ints, ends: list[Ints], start: Order, upper_bound: float, deadline: float
) -> tuple[list[Ints], float]:
    """The ends that a schedule costing at most `upper_bound` can use, and a bound on all schedules."""
    network = _TimeNetwork(curve, durations, ends, int(durations.sum()))
    multipliers = best_multipliers = _initial_multipliers(start, curve, durations)
    bound, step_size, direction = -np.inf, 1.0, np.zeros(len(durations))
    for _ in range(_ROUNDS):
        previous_bound = bound
        for _ in range(_STEPS_PER_ROUND):
            value, runs = network.shortest_path(multipliers)
            if value > bound:
                bound, best_multipliers = value, multipliers
            direction = 0.7 * direction + (1 - runs)
            if (runs == 1).all() or not direction.any() or time.monotonic() > deadline:
                break
            step = direction * durations
            multipliers = multipliers + step * step_size * (upper_bound - value) / (step @ direction)
        margin = _ROUNDING * (upper_bound + np.abs(best_multipliers).sum())
        if time.monotonic() > deadline:
            break
        if network.fix(best_multipliers, upper_bound + margin) <= _FEW_ENOUGH or (runs == 1).all():
            break
        if bound - previous_bound < (upper_bound - bound) / 4:
            step_size, multipliers = step_size / 2, best_multipliers
    return network.ends(), float(bound - margin)


def unfixed_plan_ends(
    curve: Curve, profile: Profile, ends: list[Ints], start: Order, upper_bound: float, seconds: float
) -> tuple[list[Ints], float]:
    """Under a plan each crew has a path, and the funds and the side resources are dualised too:

        cost ≥ Σ multipliers + Σ paths − Σ dual · funds − Σ dual · capacity,

    if no multiplier exceeds the cost of leaving its job out. Leaving it out adds the difference.
    The search suggests the multipliers. Since any give a true bound, nothing rests on its word.
    """
    from collective.scheduling.search.planned.relaxation import suggest_multipliers

    arrays, horizon, pools = profile.arrays, profile.horizon, find_pools(profile.arrays)
    table = np.stack([curve(job, np.arange(horizon + 2)) for job in range(len(ends))])
    multipliers, duals, rents = suggest_multipliers(
        profile, table, ends_of(profile, start), upper_bound, seconds
    )
    leaving_out = np.where([times[-1] > horizon for times in ends], table[:, -1], np.inf)
    multipliers, duals, rents = (
        np.minimum(multipliers, leaving_out),
        np.append(duals[:-1].clip(0), 0),
        rents.clip(0),
    )
    sides = side_resources(arrays, pools)[: len(rents)]
    rented = dot(duals, arrays.funds) + dot(rents.sum(axis=1), arrays.capacities[sides])
    bound, networks = multipliers.sum() - rented, []
    for pool in pools:
        jobs = np.flatnonzero(arrays.demands[:, pool])
        done = [ends[job][ends[job] <= horizon] for job in jobs]
        network = _TimeNetwork(
            partial(_cells, table[jobs]), arrays.durations[jobs], done, horizon, idling=True
        )
        paydays = np.searchsorted(arrays.paydays, network.starts, side="right") - 1
        network.costs += duals[::-1].cumsum()[::-1][paydays] * arrays.prices[jobs]
        for side, rent in zip(sides, rents, strict=True):
            accrued = np.append(0, rent.cumsum())
            network.costs += (accrued[:-1, None] - accrued[network.starts]) * arrays.demands[jobs, side]
        path = network.distances(network.costs, multipliers[jobs])[-1]
        bound += min(arrays.capacities[pool], len(jobs)) * path
        networks.append((jobs, network, path + multipliers[jobs].sum()))
    margin = _ROUNDING * (upper_bound + np.abs(multipliers).sum() + rented) * arrays.capacities[pools].sum()
    gap, kept = upper_bound + margin - bound, dict[int, Ints]()
    for jobs, network, shortest in networks:
        network.fix(multipliers[jobs], shortest + gap)
        kept |= dict(zip(jobs.tolist(), network.ends(), strict=True))
    for job in np.flatnonzero(leaving_out - multipliers <= gap).tolist():
        kept[job] = np.append(kept[job], arrays.left_out)
    return [kept[job] for job in range(len(ends))], float(bound - margin)


def _cells(table: Floats, job: int, ends: Ints) -> Floats:
    return table[job, ends]


def _initial_multipliers(order: Order, curve: Curve, durations: Ints) -> Floats:
    """Multipliers at which no job gains by a small move: its own cost, plus the delay to those after it."""
    multipliers, later_slope, end = np.zeros(len(durations)), 0.0, int(durations.sum())
    for job in reversed(list(order)):
        before, cost = curve(job, np.array([end - 1, end]))
        multipliers[job] = cost + durations[job] * (later_slope + (cost - before) / 2)
        later_slope, end = later_slope + cost - before, end - durations[job]
    return multipliers


class _TimeNetwork:
    def __init__(
        self, curve: Curve, durations: Ints, ends: list[Ints], horizon: int, idling: bool = False
    ) -> None:
        self._durations, self._horizon, self._idling = durations, horizon, idling
        self.costs = np.full((self._horizon + 1, len(durations)), np.inf)  # [end, job]
        for job, times in enumerate(ends):
            self.costs[times, job] = curve(job, times)
        self.starts = (np.arange(self._horizon + 1)[:, None] - durations).clip(0)

    def distances(self, costs: Floats, multipliers: Floats) -> Floats:
        """The shortest path from time zero to each time."""
        distances = np.full(self._horizon + 1, np.inf)
        distances[0] = 0
        # Times that are closer than the shortest job do not depend on each other.
        stride, net = int(self._durations.min()), costs - multipliers
        for first in range(1, self._horizon + 1, stride):
            times = slice(first, first + stride)
            np.minimum.reduce(distances[self.starts[times]] + net[times], axis=1, out=distances[times])
            if self._idling:
                since = distances[first - 1 : first + stride]
                np.minimum.accumulate(since, out=since)
        return distances

    def ends(self) -> list[Ints]:
        return [np.flatnonzero(np.isfinite(column)) for column in self.costs.T]

    def shortest_path(self, multipliers: Floats) -> tuple[float, Floats]:
        """The bound that these multipliers give, and how often its path runs each job."""
        distances = self.distances(self.costs, multipliers)
        runs, end = np.zeros(len(multipliers)), self._horizon
        while end:
            job = (distances[self.starts[end]] + self.costs[end] - multipliers).argmin()
            runs[job] += 1
            end = self.starts[end, job]
        return float(distances[-1] + multipliers.sum()), runs

    def fix(self, multipliers: Floats, cutoff: float) -> int:
        """Fix to zero the columns whose bound is above `cutoff`, and count the rest."""
        mirrored = np.full_like(self.costs, np.inf)
        for job, duration in enumerate(self._durations):
            mirrored[duration:, job] = self.costs[duration:, job][::-1]
        cost_to_go = self.distances(mirrored, multipliers)[::-1] + multipliers.sum()
        del mirrored
        forward = self.distances(self.costs, multipliers)
        for job, costs in enumerate(self.costs.T):
            costs[forward[self.starts[:, job]] + costs - multipliers[job] + cost_to_go > cutoff] = np.inf
        return int(np.isfinite(self.costs).sum())
