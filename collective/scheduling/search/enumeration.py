"""A maximum or a norm on few jobs and many voters who agree on little.

All schedules then come within a percent or so of the best, and no bound tells them apart. So each is tried,
as cheaply as can be: one order of the first half of the jobs joined to one order of the second.
"""

from itertools import combinations, permutations
from math import factorial

import numpy as np

from collective.scheduling.costs import NORM_TOLERANCE
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.incumbent import Incumbent, worst_off
from collective.scheduling.search.relaxation import Relaxation
from collective.scheduling.search.voter_kernels import BLOCK, add_power_floors, best_join, fill_costs

MAX_JOBS = 10
MAX_BALLOTS = 100_000
# Above this power the few worst-off voters decide, and a polynomial says little about a norm.
_HIGHEST_POLYNOMIAL_POWER = 40


def try_all(best: Incumbent, relaxation: Relaxation, clock: Clock) -> bool:
    """Leave the rule's own schedule in `best`. False if time runs out first."""
    halves = _Halves(best, relaxation)
    lowest_first = best.profile.priority[::-1].tolist()
    for early in combinations(lowest_first, len(lowest_first) // 2):
        if clock.expired:
            return False
        late = tuple(job for job in lowest_first if job not in early)
        if best.precedes[np.ix_(late, early)].any():
            continue
        (heads, head_sums), (tails, tail_sums) = halves.orders(early, ()), halves.orders(late, early)
        wanted = np.add.outer(tail_sums, head_sums) <= relaxation.weighted_limit(best.limit(strict=False))
        kept = wanted.any(axis=1)
        if kept.any():
            halves.offer_best(heads, tails[kept], wanted[kept], clock)
    return True


class _Halves:
    def __init__(self, best: Incumbent, relaxation: Relaxation) -> None:
        self.best, self.problem = best, relaxation.problem
        self.panel = best.panel(worst_off(best.costs, MAX_BALLOTS))
        voters = len(self.panel.counts)
        self.rows = np.zeros((2, factorial((MAX_JOBS + 1) // 2) + 1, voters), best.float)

    def orders(self, jobs: tuple[int, ...], earlier: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
        """The allowed orders of these jobs as the tie-break prefers them, and the weighted sum of each."""
        orders = np.array(list(permutations(jobs)))[:, ::-1]
        first, second = np.triu_indices(len(jobs), 1)
        allowed = ~self.best.precedes[orders[:, second], orders[:, first]].any(axis=1)
        orders = np.ascontiguousarray(orders[allowed])
        table = self.problem.table
        if self.problem.by_pairs:
            across = table[list(earlier)][:, jobs].sum()
            return orders, table[orders[:, first], orders[:, second]].sum(axis=1) + across
        ends = self.best.lengths[orders].cumsum(axis=1) + self.best.lengths[list(earlier)].sum()
        return orders, table[orders, ends].sum(axis=1)

    def offer_best(self, heads: np.ndarray, tails: np.ndarray, wanted: np.ndarray, clock: Clock) -> None:
        best, counts = self.best, self.panel.counts
        head_costs, tail_costs = self._costs(heads, tails, clock)
        cap, limit, p = best.kernel_limits(best.limit(strict=False))
        # The screen costs as much as looking at one join in ten.
        if 0 < p <= _HIGHEST_POLYNOMIAL_POWER and limit > 0 and wanted.mean() > 0.1:
            wanted = wanted & (self._floors(head_costs, tail_costs, limit, clock) <= 1)
        pairs, joined = np.argwhere(wanted).copy(), np.zeros(len(counts), best.float)
        row = clock.run(
            best_join, tail_costs, head_costs, pairs, counts, joined, (cap, limit, p, NORM_TOLERANCE)
        )
        if row >= 0:
            best.offer([*heads[pairs[row, 1]], *tails[pairs[row, 0]]])

    def _floors(self, heads: np.ndarray, tails: np.ndarray, scale: float, clock: Clock) -> np.ndarray:
        """[tail, head]: a lower bound on (the norm of their added costs / scale)^p."""
        average = heads.mean(axis=0).clip(min=0.5)
        shifts = np.zeros((len(heads) + -len(heads) % 4, len(average)), np.float32)
        np.divide(heads - average, average, out=shifts[: len(heads)])
        terms, floors = np.zeros((3, 6 * BLOCK), np.float32), np.zeros((len(tails), len(shifts)))
        counts, p = self.panel.counts, self.best.rule.p
        clock.run(add_power_floors, tails, average, shifts, counts, scale, p, terms, floors)
        return floors[:, : len(heads)]

    def _costs(self, heads: np.ndarray, tails: np.ndarray, clock: Clock) -> tuple[np.ndarray, np.ndarray]:
        """[order, voter], for each half. Under `K`, the pairs across the halves are added to the tails."""
        lengths, hi = self.best.lengths, self.panel.hi
        head_costs, tail_costs = self.rows
        earlier = np.zeros(len(lengths), bool)
        clock.run(fill_costs, self.panel, lengths, heads, 0, earlier, head_costs)
        clock.run(fill_costs, self.panel, lengths, tails, lengths[heads[0]].sum(), earlier, tail_costs)
        if self.problem.by_pairs:
            across = (hi[heads[0], None] > hi[tails[0]]).sum(axis=(0, 1), dtype=hi.dtype)
            tail_costs[: len(tails)] += across
        return head_costs[: len(heads)], tail_costs[: len(tails)]
