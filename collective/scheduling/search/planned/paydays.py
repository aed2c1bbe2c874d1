"""Best-first branch and bound on what each payday pays for, under a sum.

The Lagrangian bound may pay for part of a job, so under a tight budget it lies well below the optimum, and
listing jobs by start closes that gap slowly. Here a node is the same plan with a window for each job's start,
and multipliers of its own. A branch has one job start before a payday, or not. Where the money falls short
the last payday is the end, and that branch decides whether the job is left out.
"""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from collective.scheduling.search.clock import Clock
from collective.scheduling.search.planned.annealing import Annealing
from collective.scheduling.search.planned.branch_and_bound import BranchAndBound
from collective.scheduling.search.planned.incumbent import PlanIncumbent
from collective.scheduling.search.planned.instance import Instance
from collective.scheduling.search.planned.relaxation import WARM, Dual, Subgradient

_FIRST_WORK, _MEMO_BITS = 5_000, 16
_WORK_PER_CELL, _WORK_PER_NODE = 50, 30_000  # of finding a node's multipliers
_MOST_WORK_ON_TIES = 30_000_000
_LEAST_DOUBT = 0.02
_POLISHING = 0.01  # of a full annealing
_MAX_OPEN = 20_000


class _Node(NamedTuple):
    bound: float
    serial: int
    firsts: np.ndarray  # the windows. A job may be left out if its window reaches the horizon
    lasts: np.ndarray
    multipliers: np.ndarray
    work: int  # for listing its jobs by start. It grows once there is nothing to branch on


class PaydayTree:
    """Every schedule that is better than the incumbent keeps the windows of some open node.

    While `breaks_ties`, so does every one that would win the tie. That is given up where it takes too long.
    """

    def __init__(
        self, best: PlanIncumbent, instance: Instance, annealing: Annealing, dual: Dual, bound: float
    ) -> None:
        self._best, self._instance, self._annealing, self._serials = best, instance, annealing, count(1)
        lasts = instance.next_starts.shape[1] - 2 + instance.optional
        self._open = [_Node(bound, 0, np.zeros_like(lasts), lasts, dual.multipliers, _FIRST_WORK)]
        self.breaks_ties, self._work_on_ties = True, 0

    @property
    def bound(self) -> float:
        return self._open[0].bound if self._open else self._best.value

    @property
    def _cutoff(self) -> float:
        return self._best.cutoffs[self.breaks_ties]

    def advance(self, work: float, clock: Clock) -> bool:
        """Whether the tree is exhausted."""
        while self._open and self.bound <= self._cutoff:
            if work <= 0 or clock.expired:
                return False
            node = heapq.heappop(self._open)
            spent = _WORK_PER_NODE + _WORK_PER_CELL * self._instance.next_starts.size + node.work
            work -= spent
            if node.bound > self._best.cutoffs[0]:  # The objective is proven.
                self._work_on_ties += spent
                self.breaks_ties &= self._work_on_ties <= _MOST_WORK_ON_TIES
            for child in self._children(node, clock):
                heapq.heappush(self._open, child._replace(serial=next(self._serials)))
        return True

    def _children(self, node: _Node, clock: Clock) -> list[_Node]:
        node = _affordable(self._instance, node)
        if (node.firsts > node.lasts).any():
            return []
        best, instance = self._best, _within(self._instance, node.firsts, node.lasts)
        method = Subgradient(instance, best.table, best.ends, best.value, _first_multipliers(instance, node))
        dual, bound = method.ascend(WARM, clock).dual(clock)
        if bound > self._cutoff:
            return []
        with_ties = self.breaks_ties and node.work <= _MOST_WORK_ON_TIES
        if BranchAndBound(best, instance, dual, None if with_ties else np.inf, _MEMO_BITS).advance(
            node.work, clock
        ):
            self.breaks_ties = with_ties
            return []
        # A schedule in which a job starts at t or later costs at least bound + the rise of its reduced cost.
        rises = dual.reduced_costs - dual.reduced_costs[:, :1]
        lasts = np.minimum(node.lasts, (bound + rises <= self._cutoff).sum(axis=1) - 1)
        node = node._replace(bound=max(bound, node.bound), lasts=lasts, multipliers=dual.multipliers.copy())
        scores = _branching_scores(instance, dual, node)
        if not scores.any() or len(self._open) >= _MAX_OPEN:
            self._annealing.restart(dual.frequencies, _POLISHING)
            return [node._replace(work=node.work * 8)]
        job, payday = np.unravel_index(scores.argmax(), scores.shape)
        firsts, lasts, time = node.firsts.copy(), lasts.copy(), instance.paydays[1:][payday]
        firsts[job], lasts[job] = time, time - 1
        return [node._replace(firsts=firsts, work=_FIRST_WORK), node._replace(lasts=lasts, work=_FIRST_WORK)]


def _affordable(instance: Instance, node: _Node) -> _Node:
    """A job waits for a payday if the jobs that must start before it leave too little. Windows may close."""
    paydays, prices = instance.paydays[1:], instance.prices[:, None]
    paid = prices * (node.lasts[:, None] < paydays)
    waits = (prices > 0) & (prices - paid + paid.sum(axis=0) > instance.funds[:-1])
    return node._replace(firsts=np.maximum(node.firsts, (waits * paydays).max(axis=1)))


def _first_multipliers(instance: Instance, node: _Node) -> np.ndarray:
    """The parent's. The μ of a budget that the windows already keep moves into λ, to gain its slack."""
    multipliers, jobs = node.multipliers.copy(), len(node.firsts)
    prices = instance.prices[:, None] * (node.firsts[:, None] < instance.paydays[1:])
    of_budgets = multipliers[jobs : jobs + prices.shape[1]]
    needless = of_budgets * (prices.sum(axis=0) <= instance.funds[:-1])
    multipliers[:jobs] -= (prices * needless).sum(axis=1)
    of_budgets -= needless
    return multipliers


def _within(instance: Instance, firsts: np.ndarray, lasts: np.ndarray) -> Instance:
    times = np.arange(instance.next_starts.shape[1])
    next_starts = np.take_along_axis(instance.next_starts, np.maximum(times, firsts[:, None]), axis=1)
    next_starts[next_starts > lasts[:, None]] = -1
    return instance._replace(next_starts=next_starts, optional=lasts == times[-1])


def _branching_scores(instance: Instance, dual: Dual, node: _Node) -> np.ndarray:
    """[job, payday after the first]: high for a dear job that the relaxation has half paid by then."""
    shares, paydays = dual.frequencies.cumsum(axis=1), instance.paydays[1:]
    ends = np.minimum(paydays - 1 + instance.durations[:, None], shares.shape[1] - 2)
    paid = np.take_along_axis(shares, ends, axis=1) / shares[:, -1:].clip(1)
    doubts = np.minimum(paid, 1 - paid)
    is_open = (doubts > _LEAST_DOUBT) & (node.firsts[:, None] < paydays) & (paydays <= node.lasts[:, None])
    return np.sqrt(doubts * is_open) * instance.prices[:, None] * (dual.budget_multipliers[:-1] + 1e-12)
