"""A maximum or a norm on few jobs and many voters who agree on little.

All schedules then come within a percent or so of the best, and no bound tells them apart. So all are
enumerated, as cheaply as can be: each order of half the jobs, the prefix, joined to each of the rest.
"""

from itertools import combinations, permutations
from math import factorial

import numpy as np

from collective.scheduling.costs import NORM_TOLERANCE
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.incumbent import Incumbent, worst_off
from collective.scheduling.search.relaxation import Surrogate
from collective.scheduling.search.voter_kernels import BLOCK, add_power_bounds, best_join, fill_costs

MAX_JOBS = 10
MAX_BALLOTS = 100_000
# Above this power the few worst-off voters decide, and a polynomial says little about a norm.
_HIGHEST_POLYNOMIAL_POWER = 40


def enumerate_orders(incumbent: Incumbent, surrogate: Surrogate, clock: Clock) -> bool:
    """Make the rule's own schedule the incumbent. False if time runs out first."""
    halves = _Halves(incumbent, surrogate)
    lowest_first = incumbent.profile.priority[::-1].tolist()
    for early in combinations(lowest_first, len(lowest_first) // 2):
        if clock.expired:
            return False
        late = tuple(job for job in lowest_first if job not in early)
        if incumbent.precedes[np.ix_(late, early)].any():
            continue
        (prefixes, prefix_sums), (suffixes, suffix_sums) = (
            halves.orders(early, ()),
            halves.orders(late, early),
        )
        unpruned = np.add.outer(suffix_sums, prefix_sums) <= surrogate.reduced_cutoff(
            incumbent.cutoff(strict=False)
        )
        kept = unpruned.any(axis=1)
        if kept.any():
            halves.offer_best(prefixes, suffixes[kept], unpruned[kept], clock)
    return True


class _Halves:
    def __init__(self, incumbent: Incumbent, surrogate: Surrogate) -> None:
        self.incumbent, self.problem = incumbent, surrogate.problem
        self.voters = incumbent.voter_subset(worst_off(incumbent.costs, MAX_BALLOTS))
        size = len(self.voters.counts)
        self.rows = np.zeros((2, factorial((MAX_JOBS + 1) // 2) + 1, size), incumbent.float)

    def orders(self, jobs: tuple[int, ...], earlier: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
        """The allowed orders of these jobs as the tie-break prefers them, and the weighted sum of each."""
        orders = np.array(list(permutations(jobs)))[:, ::-1]
        first, second = np.triu_indices(len(jobs), 1)
        allowed = ~self.incumbent.precedes[orders[:, second], orders[:, first]].any(axis=1)
        orders = np.ascontiguousarray(orders[allowed])
        table = self.problem.table
        if self.problem.by_pairs:
            across = table[list(earlier)][:, jobs].sum()
            return orders, table[orders[:, first], orders[:, second]].sum(axis=1) + across
        ends = self.incumbent.lengths[orders].cumsum(axis=1) + self.incumbent.lengths[list(earlier)].sum()
        return orders, table[orders, ends].sum(axis=1)

    def offer_best(
        self, prefixes: np.ndarray, suffixes: np.ndarray, unpruned: np.ndarray, clock: Clock
    ) -> None:
        incumbent, counts = self.incumbent, self.voters.counts
        prefix_costs, suffix_costs = self._costs(prefixes, suffixes, clock)
        cap, cutoff, p = incumbent.kernel_cutoffs(incumbent.cutoff(strict=False))
        # The screen costs as much as looking at one join in ten.
        if 0 < p <= _HIGHEST_POLYNOMIAL_POWER and cutoff > 0 and unpruned.mean() > 0.1:
            unpruned = unpruned & (self._lower_bounds(prefix_costs, suffix_costs, cutoff, clock) <= 1)
        pairs, joined = np.argwhere(unpruned).copy(), np.zeros(len(counts), incumbent.float)
        row = clock.run(
            best_join, suffix_costs, prefix_costs, pairs, counts, joined, (cap, cutoff, p, NORM_TOLERANCE)
        )
        if row >= 0:
            incumbent.offer([*prefixes[pairs[row, 1]], *suffixes[pairs[row, 0]]])

    def _lower_bounds(
        self, prefixes: np.ndarray, suffixes: np.ndarray, scale: float, clock: Clock
    ) -> np.ndarray:
        """[suffix, prefix]: a lower bound on (the norm of their added costs / scale)^p."""
        average = prefixes.mean(axis=0).clip(min=0.5)
        shifts = np.zeros((len(prefixes) + -len(prefixes) % 4, len(average)), np.float32)
        np.divide(prefixes - average, average, out=shifts[: len(prefixes)])
        terms, bounds = np.zeros((3, 6 * BLOCK), np.float32), np.zeros((len(suffixes), len(shifts)))
        counts, p = self.voters.counts, self.incumbent.rule.p
        clock.run(add_power_bounds, suffixes, average, shifts, counts, scale, p, terms, bounds)
        return bounds[:, : len(prefixes)]

    def _costs(
        self, prefixes: np.ndarray, suffixes: np.ndarray, clock: Clock
    ) -> tuple[np.ndarray, np.ndarray]:
        """[order, voter], for each half. Under `K`, the pairs across the halves are added to the suffixes."""
        lengths, hi = self.incumbent.lengths, self.voters.hi
        prefix_costs, suffix_costs = self.rows
        earlier = np.zeros(len(lengths), bool)
        clock.run(fill_costs, self.voters, lengths, prefixes, 0, earlier, prefix_costs)
        clock.run(
            fill_costs, self.voters, lengths, suffixes, lengths[prefixes[0]].sum(), earlier, suffix_costs
        )
        if self.problem.by_pairs:
            across = (hi[prefixes[0], None] > hi[suffixes[0]]).sum(axis=(0, 1), dtype=hi.dtype)
            suffix_costs[: len(suffixes)] += across
        return prefix_costs[: len(prefixes)], suffix_costs[: len(suffixes)]
