"""Norms on few jobs and many voters who agree on little.

All schedules then come within a percent or so of the best, and no bound tells them apart. So each is tried, as
cheaply as can be: one order of the first half of the jobs joined to one order of the second.
"""

from itertools import combinations, permutations

import numpy as np
from scipy.sparse import csr_array

from collective.scheduling.costs import NORM_TOLERANCE, job_costs
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.incumbent import Incumbent
from collective.scheduling.search.relaxation import Relaxation
from collective.scheduling.search.voter_kernels import best_join

MOST_JOBS = 10
MOST_BALLOTS = 50_000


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
        limit = float(best.limit(strict=False))
        wanted = np.add.outer(tail_sums, head_sums) <= relaxation.weighted_limit(limit)
        if wanted.any():
            tail_costs, head_costs = halves.costs(tails, early), halves.costs(heads, ())
            tail, head = clock.run(
                best_join, tail_costs, head_costs, wanted, halves.counts, limit, best.rule.p, NORM_TOLERANCE
            )
            if tail >= 0:
                best.offer([*heads[head], *tails[tail]])
    return True


class _Halves:
    def __init__(self, best: Incumbent, relaxation: Relaxation) -> None:
        self.best, self.problem = best, relaxation.problem
        panel = best.panel(np.arange(len(best.costs)))
        self.lo, self.hi = (window.reshape(len(window), -1) for window in (panel.lo, panel.hi))
        self.counts, self.times = panel.counts, panel.times

    def orders(self, jobs: tuple[int, ...], earlier: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
        """The allowed orders of these jobs as the tie-break prefers them, and the weighted sum of each."""
        orders = np.array(list(permutations(jobs)))[:, ::-1]
        first, second = np.triu_indices(len(jobs), 1)
        orders = orders[~self.best.precedes[orders[:, second], orders[:, first]].any(axis=1)]
        table = self.problem.table
        if self.problem.by_pairs:
            across = table[list(earlier)][:, jobs].sum()
            return orders, table[orders[:, first], orders[:, second]].sum(axis=1) + across
        return orders, table[orders, self._ends(orders, earlier)].sum(axis=1)

    def costs(self, orders: np.ndarray, earlier: tuple[int, ...]) -> np.ndarray:
        """[order, voter], as a product: which terms each order has, times what each term costs each voter."""
        if self.problem.by_pairs:
            whole = np.column_stack([np.tile(np.array(earlier, int), (len(orders), 1)), orders])
            first, second = np.triu_indices(whole.shape[1], 1)
            first, second = first[second >= len(earlier)], second[second >= len(earlier)]
            jobs, details = whole[:, second], whole[:, first]
        else:
            jobs, details = orders, self._ends(orders, earlier)
        terms, used = np.unique(details * MOST_JOBS + jobs, return_inverse=True)
        details, jobs = np.divmod(terms, MOST_JOBS)
        if self.problem.by_pairs:
            term_costs = self.hi[details] > self.hi[jobs]
        else:
            term_costs = job_costs(
                self.best.rule.cost, self.times[details, None], self.lo[jobs], self.hi[jobs]
            )
        chosen = np.zeros((len(orders), len(terms)), self.hi.dtype)
        np.put_along_axis(chosen, used, 1, axis=1)
        return csr_array(chosen) @ term_costs.astype(self.hi.dtype, copy=False)

    def _ends(self, orders: np.ndarray, earlier: tuple[int, ...]) -> np.ndarray:
        return self.best.lengths[orders].cumsum(axis=1) + self.best.lengths[list(earlier)].sum()
