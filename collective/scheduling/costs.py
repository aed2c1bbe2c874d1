"""What a schedule costs. Here an order is a sequence of job indices, and every sum is exact.

At the limits one voter's `SD` stays under 2·10^12 and a million voters' under 2·10^18, which int64 holds.
"""

from collections.abc import Sequence

import numpy as np

from collective.scheduling.places import CHUNK
from collective.scheduling.plans.arrays import listed_by_start
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule

Order = Sequence[int] | np.ndarray

# "PK" is the cost of `pta-kemeny`: a reversed pair weighs as much as the job that runs first lasts.
PAIR_COSTS = ("K", "PK")
# Norms are floats. Two that differ by less than this share are equally good, and the tie-break decides.
NORM_TOLERANCE = 1e-12


def clearly_below(value: float, other: float) -> bool:
    """Norms must differ by well over the tolerance, so that rounding on any machine accuses no one."""
    if isinstance(value, float) or isinstance(other, float):
        return value < other - abs(other) * NORM_TOLERANCE * 10
    return value < other


def clearly_tied(value: float, other: float) -> bool:
    """Equal norms can differ in their last digits, but by well under the tolerance."""
    if isinstance(value, float) or isinstance(other, float):
        return abs(value - other) <= abs(other) * NORM_TOLERANCE / 10
    return value == other


def completion_times(durations: np.ndarray, order: Order) -> np.ndarray:
    """When each job ends, by job index."""
    jobs = np.asarray(order)
    ends = np.empty_like(durations)
    ends[jobs] = durations[jobs].cumsum()
    return ends


def ends_of(profile: Profile, order: Order) -> np.ndarray:
    """When each job ends, by job index, under the profile's plan. See `PlanArrays.left_out`."""
    if profile.planned:
        return profile.placing.ends_of(np.asarray(order).tolist())
    return completion_times(profile.durations, order)


def by_start(profile: Profile, order: Order) -> tuple[int, ...]:
    """The order that lists this one's placing by start, then priority. It has the same placing."""
    return listed_by_start(profile.arrays, ends_of(profile, order), profile.priority)


def job_costs(cost: str, ends: np.ndarray, lo: np.ndarray, hi: np.ndarray) -> np.ndarray:
    """The cost of ending at `ends` against the windows (lo, hi), elementwise. For `S` all are places."""
    if cost == "L":
        return ends - hi
    if cost == "U":
        return (ends > hi).astype(np.int64)
    if cost == "T":
        return np.maximum(ends - hi, 0)
    if cost == "E":
        return np.maximum(lo - ends, 0)
    deviation = np.maximum(np.maximum(ends - hi, lo - ends), 0)
    return deviation * deviation if cost == "SD" else deviation


def voter_costs(profile: Profile, cost: str, order: Order) -> np.ndarray:
    """The cost to one voter of each distinct ballot, in line with `profile.counts`."""
    if cost == "S":
        return costs_of_ends(profile, cost, completion_times(np.ones_like(profile.durations), order))
    if cost not in PAIR_COSTS:
        return costs_of_ends(profile, cost, ends_of(profile, order))
    costs = np.zeros(len(profile.counts), np.int64)
    weights = profile.durations if cost == "PK" else np.ones_like(profile.durations)
    for first in range(0, len(costs), CHUNK):
        places = np.ascontiguousarray(profile.places[first : first + CHUNK].T[np.asarray(order)])
        for position, job in enumerate(order):
            overtaken = (places[position + 1 :] < places[position]).sum(axis=0, dtype=np.uint8)
            costs[first : first + CHUNK] += weights[job] * overtaken.astype(np.int64)
    return costs


def costs_of_ends(profile: Profile, cost: str, ends: np.ndarray) -> np.ndarray:
    costs = np.zeros(len(profile.counts), np.int64)
    for rows, lo, hi in profile.window_chunks(by_position=cost == "S"):
        costs[rows] = job_costs(cost, ends, lo, hi).sum(axis=1)
    return costs


def aggregate(rule: Rule, costs: np.ndarray, counts: np.ndarray) -> int | float:
    if rule.aggregation == "sum":
        return int(costs @ counts)
    if rule.aggregation == "max":
        return int(costs.max())
    # Dividing by the largest cost first keeps any power from overflowing.
    largest = max(1, int(np.abs(costs).max()))
    return largest * float((counts * (np.abs(costs) / largest) ** rule.p).sum()) ** (1 / rule.p)


def norm_slopes(costs: np.ndarray, counts: np.ndarray, p: float) -> np.ndarray:
    """How fast the norm rises with each ballot's cost. Not all costs may be zero."""
    shares = np.abs(costs) / np.abs(costs).max()
    weights = counts * shares ** (p - 1)
    # `sum` adds in pairs, so its error does not grow with the number of ballots as a running total's does.
    return np.sign(costs) * weights / float((weights * shares).sum()) ** (1 - 1 / p)


def objective(profile: Profile, rule: Rule, order: Order) -> int | float:
    """What an optimal rule minimises: an int for a sum or a maximum, a float for a norm."""
    if rule.aggregation == "sum" and rule.cost in PAIR_COSTS:
        return sum_over_pairs(pair_table(profile, rule.cost), order)
    return aggregate(rule, voter_costs(profile, rule.cost, order), profile.counts)


def sum_over_pairs(table: np.ndarray, order: Order) -> int:
    """The sum of table[earlier job, later job]."""
    jobs = np.asarray(order)
    return int(np.triu(table[np.ix_(jobs, jobs)]).sum())


def pair_table(profile: Profile, cost: str) -> np.ndarray:
    """[k, l]: what running k before l costs all voters together, under `K` or `PK`."""
    reversals = profile.pair_counts.T.copy()
    return reversals * profile.durations[:, None] if cost == "PK" else reversals


def table_lengths(profile: Profile, cost: str) -> np.ndarray:
    """The durations in the time steps of `cost_table`."""
    return np.ones_like(profile.durations) if cost == "S" else profile.durations // profile.step


def cost_table(profile: Profile, cost: str) -> np.ndarray:
    """g[j, t]: what ending job j after t steps costs all voters together, under a delay cost or `S`.

    A step is `profile.step` time units, or one place for `S`. The costs are in the profile's own units.
    """
    step = 1 if cost == "S" else profile.step
    jobs, width = len(profile.jobs), int(table_lengths(profile, cost).sum()) + 1
    late = np.zeros((jobs, width), np.int64)
    early = np.zeros((jobs, width), np.int64)
    starts = np.arange(jobs) * width
    for rows, lo, hi in profile.window_chunks(by_position=cost == "S"):
        spread = np.repeat(profile.counts[rows], jobs)
        if cost != "E":
            np.add.at(late.ravel(), (hi // step + starts).ravel(), spread)
        if cost not in ("T", "U", "L"):
            np.add.at(early.ravel(), (lo // step + starts).ravel(), spread)
    if cost == "L":
        times = np.arange(width) * step
        return profile.voters * times - (late @ times)[:, None]
    # Earliness is tardiness with time running backwards. One job at a time keeps the temporaries small.
    for job in range(jobs):
        late[job] = _overrun(late[job], cost, step) + _overrun(early[job, ::-1], cost, step)[::-1]
    return late


def _overrun(due: np.ndarray, cost: str, step: int) -> np.ndarray:
    """From the number of voters due at each time, the cost of those whose time has passed."""
    passed = due.cumsum() - due
    if cost == "U":
        return passed
    delay = passed.cumsum()
    return (2 * delay.cumsum() - delay) * step * step if cost == "SD" else delay * step
