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
    halves = _Halves(incumbent, surrogate, clock)
    lowest_first = incumbent.profile.priority[::-1].tolist()
    for early in combinations(lowest_first, len(lowest_first) // 2):
        if clock.expired:
            return False
        late = tuple(job for job in lowest_first if job not in early)
        if incumbent.precedes[np.ix_(late, early)].any():
            continue
        prefixes, prefix_sums = halves.orders(early, ())
        suffixes, suffix_sums = halves.orders(late, early)
        cutoff = surrogate.reduced_cutoff(incumbent.cutoff(strict=False))
        unpruned = np.add.outer(suffix_sums, prefix_sums) <= cutoff
        kept = unpruned.any(axis=1)
        if kept.any():
            halves.offer_best(prefixes, suffixes[kept], unpruned[kept])
    return True


class _Halves:
    def __init__(self, incumbent: Incumbent, surrogate: Surrogate, clock: Clock) -> None:
        self.incumbent, self.problem, self.clock = incumbent, surrogate.problem, clock
        self.voters = incumbent.subset(worst_off(incumbent.costs, MAX_BALLOTS))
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

    def offer_best(self, prefixes: np.ndarray, suffixes: np.ndarray, unpruned: np.ndarray) -> None:
        incumbent, counts = self.incumbent, self.voters.counts
        prefix_costs, suffix_costs = self._costs(prefixes, suffixes)
        cap, cutoff, p = incumbent.kernel_cutoffs(incumbent.cutoff(strict=False))
        # The screen costs as much as looking at one join in ten.
        if 0 < p <= _HIGHEST_POLYNOMIAL_POWER and cutoff > 0 and unpruned.mean() > 0.1:
            unpruned = unpruned & (self._lower_bounds(prefix_costs, suffix_costs, cutoff) <= 1)
        pairs, joined = np.argwhere(unpruned).copy(), np.zeros(len(counts), incumbent.float)
        row = self.clock.run(
            best_join, suffix_costs, prefix_costs, pairs, counts, joined, (cap, cutoff, p, NORM_TOLERANCE)
        )
        if row >= 0:
            incumbent.offer([*prefixes[pairs[row, 1]], *suffixes[pairs[row, 0]]])

    def _lower_bounds(self, prefixes: np.ndarray, suffixes: np.ndarray, scale: float) -> np.ndarray:
        """[suffix, prefix]: a lower bound on (the norm of their added costs / scale)^p."""
        average = prefixes.mean(axis=0).clip(min=0.5)
        shifts = np.zeros((len(prefixes) + -len(prefixes) % 4, len(average)), np.float32)
        np.divide(prefixes - average, average, out=shifts[: len(prefixes)])
        terms, bounds = np.zeros((3, 6 * BLOCK), np.float32), np.zeros((len(suffixes), len(shifts)))
        counts, p = self.voters.counts, self.incumbent.rule.p
        self.clock.run(add_power_bounds, suffixes, average, shifts, counts, scale, p, terms, bounds)
        return bounds[:, : len(prefixes)]

    def _costs(self, prefixes: np.ndarray, suffixes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """[order, voter], for each half. Under `K`, the pairs across the halves are added to the suffixes."""
        lengths, hi = self.incumbent.lengths, self.voters.hi
        prefix_costs, suffix_costs = self.rows
        middle, earlier = lengths[prefixes[0]].sum(), np.zeros(len(lengths), bool)
        self.clock.run(fill_costs, self.voters, lengths, prefixes, 0, earlier, prefix_costs)
        self.clock.run(fill_costs, self.voters, lengths, suffixes, middle, earlier, suffix_costs)
        if self.problem.by_pairs:
            across = (hi[prefixes[0], None] > hi[suffixes[0]]).sum(axis=(0, 1), dtype=hi.dtype)
            suffix_costs[: len(suffixes)] += across
        return prefix_costs[: len(prefixes)], suffix_costs[: len(suffixes)]
