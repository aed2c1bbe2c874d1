"""A bound on the table's sum, by Lagrange: each crew takes any jobs it likes, for their cost less a reward.

Overspending is allowed too, for interest. Whatever the rewards and the interest, the cheapest way through
time bounds every schedule. Subgradient steps make that bound nearly the linear program's.
"""

from typing import NamedTuple

import numpy as np

from collective.scheduling.profile import Profile
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.planned.incumbent import Best
from collective.scheduling.search.planned.instance import Works, works_of

_ROUNDING = 1e-10
_ROUNDS, _STEPS = 100, 30
_FIRST_PACE, _LAST_PACE = 0.04, 1e-4
_NEW_SHARE = 0.03  # of each step's direction; the rest is the last step's
_CELLS_AT_ONCE = 20_000_000
_WEIGHINGS, _ROUNDS_PER_WEIGHING = 40, 8


class Prices(NamedTuple):
    rewards: np.ndarray  # for each job
    interest: np.ndarray  # on each unit of money, from each payday to the next
    onward: np.ndarray  # [t]: the least that one crew pays from t on
    regrets: np.ndarray  # [job, t]: how much more that is, at least, if the job starts at t or later
    taken: np.ndarray  # [job, end]: how often a crew took it, while the prices were sought
    constant: float  # less a margin for rounding


def fit_prices(best: Best, works: Works, clock: Clock) -> tuple[Prices, float]:
    """Fit the table to the best schedule so far, and price it. Also gives the bound."""
    if best.rule.aggregation == "max":
        with clock.share(0.5):
            _weigh_voters(best, works, clock)
    best.refresh()
    ascent = _Ascent(works, best.table, best.ends, best.value)
    ascent.climb(_ROUNDS, clock)
    return ascent.prices(clock)


def suggest_prices(
    profile: Profile, table: np.ndarray, ends: np.ndarray, known: float, seconds: float
) -> tuple[np.ndarray, np.ndarray]:
    """Rewards and interest for the model's own table."""
    ascent = _Ascent(works_of(profile), np.ascontiguousarray(table), ends, known)
    ascent.climb(_ROUNDS, Clock(seconds))
    return ascent.rewards, ascent.interest


def _weigh_voters(best: Best, works: Works, clock: Clock) -> None:
    """Any average of the voters' costs bounds the maximum. Its weights drift to the worst off."""
    dues = best.profile.dues[best.watch_more()].astype(np.int64).clip(max=works.opens.shape[1])
    shares, weights = np.ones(len(dues)), np.zeros(len(dues))
    for turn in range(1, _WEIGHINGS + 1):
        shares /= shares.sum()
        weights += shares * turn
        if clock.expired:
            break
        ascent = _Ascent(works, best.table_of(dues, shares), best.ends, best.value)
        ascent.climb(_ROUNDS_PER_WEIGHING, clock)
        taken = ascent.taken / ascent.taken.sum(axis=1, keepdims=True).clip(1)
        for _ in range(1 if best.rule.cost == "U" else 2):
            taken = taken[:, ::-1].cumsum(axis=1)[:, ::-1]
        costs = taken[np.arange(len(taken)), dues + 1].sum(axis=1)
        shares *= np.exp((costs - costs.max()) * 8 / max(1, costs.max()))
    best.weighed = dues, weights / weights.sum()


class _Ascent:
    """`ends` is a good schedule, and `known` is at least its sum."""

    def __init__(self, works: Works, table: np.ndarray, ends: np.ndarray, known: float) -> None:
        self._works, self._table, self._known = works, table, float(known)
        jobs, width = works.opens.shape
        # Rows: the prices now, the best so far, and the direction of the last step.
        self._walk, self._onward = np.zeros((3, jobs + len(works.funds))), np.zeros(width + 1)
        self.rewards, self.interest = self._walk[1, :jobs], self._walk[1, jobs:]
        self.taken = np.zeros((jobs, width + 2), np.float32)
        # To begin with, a job is worth its own cost, and the delay that it causes those that end later.
        rows = np.arange(jobs)
        before, cost, after = (table[rows, np.minimum(ends + shift, width - 1)] for shift in (-1, 0, 1))
        overlaps = (np.minimum.outer(ends, ends) - (ends - works.durations)[:, None]).clip(0)
        self._walk[:2, :jobs] = cost + (overlaps * (after - before)).sum(axis=1) / (2 * works.crews)

    def climb(self, rounds: int, clock: Clock) -> None:
        bound, pace = -np.inf, _FIRST_PACE
        steps = max(1, min(_STEPS, _CELLS_AT_ONCE // self._works.opens.size))
        problem = self._works, self._table, self._walk, self._onward, self.taken, self._known
        for _round in range(rounds):
            earlier = bound
            for _ in range(_STEPS // steps):
                if clock.expired:
                    return
                bound = clock.run(_ascend, *problem, bound, pace, steps)
            if bound - earlier <= (self._known - bound) / 500:
                pace *= 0.85
            if pace < _LAST_PACE or self._known - bound <= self._known * 1e-7:
                return

    def prices(self, clock: Clock) -> tuple[Prices, float]:
        works, rewards, regrets = self._works, self.rewards, np.empty(self._works.opens.shape)
        clock.run(_fill_regrets, works, self._table, self._walk[1], self._onward, regrets)
        owed = float((self.interest * works.funds).sum())
        magnitude = self._known + np.abs(rewards).sum() + owed + works.crews * abs(self._onward[0])
        constant = float(rewards.sum() - owed - _ROUNDING * magnitude)
        bound = constant + works.crews * self._onward[0] + regrets[:, 0].sum()
        return Prices(rewards, self.interest, self._onward, regrets, self.taken, constant), float(bound)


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
    taken: np.ndarray,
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
                taken[job, time + works.durations[job]] += 1
                for payday in range(len(works.paydays) - 1):
                    if time < works.paydays[payday + 1]:
                        slopes[jobs + payday] += works.crews * works.prices[job]
            time += works.durations[job] if job >= 0 else 1
        length = 0.0
        for at in range(len(prices)):
            direction[at] += (slopes[at] - direction[at]) * _NEW_SHARE
            if at < jobs or prices[at] > 0 or direction[at] > 0:
                length += scales[at] * direction[at] ** 2
        if length < 1e-12:
            break
        for at in range(len(prices)):
            prices[at] += scales[at] * direction[at] * pace * (known - bound) / length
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
