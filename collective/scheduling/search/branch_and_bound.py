"""Branch and bound for a maximum or a norm. The last job is fixed first: tardiness is incurred late."""

import math
from itertools import count

import numpy as np

from collective.scheduling.costs import job_costs
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule, find_rule
from collective.scheduling.search import annealing, enumeration
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.incumbent import MAX_WINDOWS, Incumbent, worst_off
from collective.scheduling.search.relaxation import Surrogate
from collective.scheduling.search.sums import MAX_SUBSETS
from collective.scheduling.search.voter_kernels import BLOCK, END, EXHAUSTED, FOUND, SUBSET, DfsStack, branch
from collective.scheduling.solution import ALWAYS_EXACT, Solution

# Work is counted in blocks of voters passed, not in seconds, so that results repeat. A slice is some 10 ms.
_SLICE = 500_000
_TIE_BREAK_WORK = 20 * _SLICE
# Under a maximum as low as this, so many schedules tie that proving is far quicker than breaking the tie.
_COARSE = 100


def minimize_over_voters(profile: Profile, rule: Rule, clock: Clock) -> Solution:
    jobs = len(profile.jobs)
    if rule.cost == "E" and jobs > ALWAYS_EXACT:
        return _mirrored(profile, rule, clock)
    incumbent = Incumbent(profile, rule)
    with clock.share(0.25):
        surrogate = Surrogate(incumbent, clock)
    if jobs > ALWAYS_EXACT:
        with clock.share(0.6):
            annealing.improve(incumbent, 20 * jobs * jobs, clock)
    with clock.share(1 if jobs <= MAX_SUBSETS else 0.5):
        surrogate.solve(clock)
    strict = jobs > ALWAYS_EXACT and incumbent.by_maximum and incumbent.value < _COARSE * incumbent.unit
    # Setting up a search over very many ballots takes a while itself.
    too_late = clock.expired and len(incumbent.costs) > enumeration.MAX_BALLOTS
    if too_late or not _prove(_TreeSearch(incumbent, surrogate, strict), clock):
        proven = surrogate.bound > incumbent.cutoff(strict=True)
        return Solution(incumbent.order, surrogate.bound, proven, False)
    order = incumbent.order
    exact = not strict or _TreeSearch(incumbent, surrogate, strict=False).advance(_TIE_BREAK_WORK, clock)
    return Solution(incumbent.order if exact else order, incumbent.value, True, exact)


def _prove(search: "_TreeSearch", clock: Clock) -> bool:
    """Branch and anneal by turns, each turn twice as long as the last."""
    incumbent = search.incumbent
    jobs = len(incumbent.order)
    if jobs <= enumeration.MAX_JOBS:
        slices = 5
    elif jobs <= MAX_SUBSETS:
        slices = 40
    else:
        # A proof of a maximum is then a long shot, and the time is better spent on the schedule.
        slices = 1 if incumbent.by_maximum else 20
    for turn in count():
        if search.advance(slices * _SLICE << turn, clock):
            return True
        if clock.expired:
            break
        if jobs <= enumeration.MAX_JOBS and BLOCK < len(incumbent.costs) <= enumeration.MAX_BALLOTS:
            return enumeration.enumerate_orders(incumbent, search.surrogate, clock)
        if jobs > ALWAYS_EXACT:
            annealing.improve(incumbent, 24 * jobs * jobs << turn, clock)
    return False


def _mirrored(profile: Profile, rule: Rule, clock: Clock) -> Solution:
    """Earliness is tardiness with time running backwards, and that is the way round that prunes."""
    mirror = Profile.from_places(
        dict(zip(profile.jobs, profile.durations.tolist(), strict=True)),
        len(profile.jobs) + 1 - profile.places,
        profile.counts,
        [(second, first) for first, second in profile.before],
    )
    found = minimize_over_voters(mirror, find_rule(rule.id.replace("-E", "-T")), clock)
    return Solution(found.order[::-1], found.bound, found.proven, False)


class _TreeSearch:
    """Depth-first branch and bound, which meets schedules in the order in which the tie-break prefers them.

    Until it finds one it also accepts those as good as the incumbent, unless it is `strict`. It follows the
    ballots that fit in memory, worst-off first. Leaving some out is a relaxation, so `offer` checks a leaf.
    """

    def __init__(self, incumbent: Incumbent, surrogate: Surrogate, strict: bool) -> None:
        self.incumbent, self.surrogate = incumbent, surrogate
        jobs = len(incumbent.order)
        # The objective that a schedule must beat: that of the last one found.
        self.last_found = incumbent.value if strict else math.inf
        self.position = jobs - 1
        frames = np.zeros((jobs, 4), np.int64)
        frames[-1, END], frames[-1, SUBSET] = incumbent.lengths.sum(), len(surrogate.cost_to_go) - 1
        self.stack = DfsStack(
            order=np.zeros(jobs, np.int64),
            remaining=np.ones(jobs, bool),
            frames=frames,
            candidates=incumbent.profile.priority[::-1].copy(),
            lengths=incumbent.lengths,
            precedes=incumbent.precedes if incumbent.precedes.any() else np.zeros((jobs, 0), bool),
            table=surrogate.reduced.table,
            cost_to_go=surrogate.cost_to_go,
        )
        self.always_strict = strict
        self._set_voters(worst_off(incumbent.costs, MAX_WINDOWS // jobs))

    def _set_voters(self, rows: np.ndarray) -> None:
        """Follow these ballots: from the root, or from a leaf, whose costs are then added up anew."""
        incumbent, order = self.incumbent, self.stack.order
        self.rows, self.voters = rows, incumbent.subset(rows)
        lo, hi = self.voters.lo, self.voters.hi
        self.suffix_costs = np.zeros((len(order) + 1, hi.shape[1]), incumbent.float)
        for position in range(len(order) - 1, self.position, -1):
            job, end = order[position], self.stack.frames[position, END]
            if incumbent.rule.cost == "K":
                added = (hi[order[:position]] > hi[job]).sum(axis=0)
            else:
                added = job_costs(incumbent.rule.cost, end, lo[job], hi[job])
            self.suffix_costs[position] = self.suffix_costs[position + 1] + added

    def advance(self, work: int, clock: Clock) -> bool:
        """Whether the search came to its end within this much work."""
        incumbent = self.incumbent
        while work > 0:
            # Annealing may have found a better schedule further on, and one as good may come before it.
            strict = self.always_strict or self.last_found <= incumbent.cutoff(strict=False)
            cutoff = incumbent.cutoff(strict)
            if cutoff < self.surrogate.bound:
                return True
            cutoffs = (*incumbent.kernel_cutoffs(cutoff), self.surrogate.reduced_cutoff(cutoff))
            status, self.position, unused = clock.run(
                branch, self.stack, self.voters, self.suffix_costs, self.position, cutoffs, _SLICE
            )
            work -= _SLICE - unused
            if status == EXHAUSTED:
                return True
            if status == FOUND:
                costs, value = incumbent.offer(self.stack.order)
                work -= costs.size * len(incumbent.order) // 8
                if value <= cutoff:
                    self.last_found = value
                elif incumbent.by_maximum:
                    rows = np.concatenate([worst_off(costs, 8 * BLOCK), self.rows])
                    self._set_voters(rows[: MAX_WINDOWS // len(incumbent.order)])
            if clock.expired and len(incumbent.order) > 7:
                break
        return False
