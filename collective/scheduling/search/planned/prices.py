"""A bound on the table's sum, by Lagrange: each crew takes any jobs it likes, for their cost less a reward.

Overspending is allowed too, for interest. Whatever the rewards and the interest, the cheapest way through
time bounds every schedule. Subgradient steps make that bound nearly the linear program's.
"""

from typing import NamedTuple

import numpy as np

from collective.scheduling.profile import Profile
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.planned.judging import Best
from collective.scheduling.search.planned.works import Works, works_of

_ROUNDING = 1e-10
_MIN_PACE = 2e-3
_MAX_ROUNDS = 150
_STEPS = 30
_CELLS_AT_ONCE = 20_000_000


class Prices(NamedTuple):
    rewards: np.ndarray  # for each job
    interest: np.ndarray  # on each unit of money, from each payday to the next
    onward: np.ndarray  # [t]: the least that one crew pays from t on
    regrets: np.ndarray  # [job, t]: how much more that is, at least, if the job starts at t or later
    constant: float  # less a margin for rounding


def fit_prices(best: Best, works: Works, clock: Clock) -> tuple[Prices, float]:
    best.refresh()
    return find_prices(works, best.table, best.value, clock)


def suggest_prices(
    profile: Profile, table: np.ndarray, known: float, seconds: float
) -> tuple[np.ndarray, np.ndarray]:
    """Rewards and interest for the model's own table."""
    prices, _bound = find_prices(works_of(profile), np.ascontiguousarray(table), known, Clock(seconds))
    return prices.rewards, prices.interest


def find_prices(works: Works, table: np.ndarray, known: float, clock: Clock) -> tuple[Prices, float]:
    """`known` is the sum of some schedule, or more. Also gives the bound."""
    jobs, width = works.opens.shape
    # Rows: the prices now, the best so far, and the direction of the last step.
    walk, onward = np.zeros((3, jobs + len(works.funds))), np.zeros(width + 1)
    bound, pace, steps = -np.inf, 1.0, max(1, min(_STEPS, _CELLS_AT_ONCE // works.opens.size))
    for _round in range(_MAX_ROUNDS):
        earlier = bound
        for _ in range(_STEPS // steps):
            if not clock.expired:
                bound = clock.run(_ascend, works, table, walk, onward, float(known), bound, pace, steps)
        if bound - earlier < (known - bound) / 50:
            pace, walk[0] = pace * 0.7, walk[1]
        if pace < _MIN_PACE or known - bound <= known * 1e-7 or clock.expired:
            break
    rewards, interest = walk[1, :jobs].copy(), walk[1, jobs:].copy()
    regrets = np.empty((jobs, width))
    clock.run(_fill_regrets, works, table, walk[1], onward, regrets)
    owed = float((interest * works.funds).sum())
    constant = float(rewards.sum()) - owed - _ROUNDING * (known + float(np.abs(rewards).sum()) + owed)
    bound = constant + works.crews * onward[0] + regrets[:, 0].sum()
    return Prices(rewards, interest, onward, regrets, constant), float(bound)


@kernel()
def _cheapest(
    works: Works,
    table: np.ndarray,
    prices: np.ndarray,
    onward: np.ndarray,
    choices: np.ndarray,
    dearness: np.ndarray,
) -> None:
    """Fill `onward`, the job to start at each time (or -1), and the interest on money spent then."""
    jobs, width = works.opens.shape
    payday, rate = len(works.paydays) - 1, 0.0
    for time in range(width - 1, -1, -1):
        if time < works.paydays[payday]:
            payday -= 1
            rate += prices[jobs + payday]
        least, choice = onward[time + 1], -1
        for job in range(jobs):
            if works.opens[job, time] == time:
                end = time + works.durations[job]
                cost = table[job, end] - prices[job] + rate * works.prices[job] + onward[end]
                if cost < least:
                    least, choice = cost, job
        onward[time], choices[time], dearness[time] = least, choice, rate


@kernel()
def _ascend(
    works: Works,
    table: np.ndarray,
    walk: np.ndarray,
    onward: np.ndarray,
    known: float,
    bound: float,
    pace: float,
    steps: int,
) -> float:
    jobs, width = works.opens.shape
    prices, best, direction = walk[0], walk[1], walk[2]
    choices, dearness, slopes = np.zeros(width, np.int64), np.zeros(width), np.zeros(len(prices))
    # Steps in proportion to these treat long and short jobs, and any currency, alike.
    scales = np.full(len(prices), works.durations.mean() / max(1.0, works.prices.mean()) ** 2 / jobs)
    for job in range(jobs):
        scales[job] = works.durations[job]
    for _ in range(steps):
        _cheapest(works, table, prices, onward, choices, dearness)
        value = works.crews * onward[0]
        for at in range(len(prices)):
            slopes[at] = 1 if at < jobs else -works.funds[at - jobs]
            value += slopes[at] * prices[at]
        if value > bound:
            bound = value
            for at in range(len(prices)):
                best[at] = prices[at]
        time = 0
        while time < width:
            job = choices[time]
            if job >= 0:
                slopes[job] -= works.crews
                for payday in range(len(works.paydays) - 1):
                    if time < works.paydays[payday + 1]:
                        slopes[jobs + payday] += works.crews * works.prices[job]
            time += works.durations[job] if job >= 0 else 1
        length = 0.0
        for at in range(len(prices)):
            direction[at] += (slopes[at] - direction[at]) * 0.1 / works.crews**0.5
            if at < jobs or prices[at] > 0 or direction[at] > 0:
                length += scales[at] * direction[at] ** 2
        if length < 1e-12:
            break
        for at in range(len(prices)):
            prices[at] += scales[at] * direction[at] * pace * 0.1 * (known - bound) / length
            if at >= jobs:
                prices[at] = max(prices[at], 0.0)
    return bound


@kernel()
def _fill_regrets(
    works: Works, table: np.ndarray, prices: np.ndarray, onward: np.ndarray, regrets: np.ndarray
) -> None:
    jobs, width = works.opens.shape
    dearness = np.zeros(width)
    _cheapest(works, table, prices, onward, np.zeros(width, np.int64), dearness)
    for job in range(jobs):
        least = np.inf
        for time in range(width - 1, -1, -1):
            if works.opens[job, time] == time:
                end = time + works.durations[job]
                cost = table[job, end] - prices[job] + dearness[time] * works.prices[job] + onward[end]
                least = min(least, cost - onward[time])
            regrets[job, time] = least
