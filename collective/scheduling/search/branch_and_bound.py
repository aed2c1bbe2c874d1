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
from collective.scheduling.search.relaxation import Relaxation
from collective.scheduling.search.sums import MAX_SUBSETS
from collective.scheduling.search.voter_kernels import BLOCK, END, EXHAUSTED, FOUND, SUBSET, Tree, branch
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
    best = Incumbent(profile, rule)
    with clock.share(0.25):
        relaxation = Relaxation(best, clock)
    if jobs > ALWAYS_EXACT:
        with clock.share(0.6):
            annealing.improve(best, 20 * jobs * jobs, clock)
    with clock.share(1 if jobs <= MAX_SUBSETS else 0.5):
        relaxation.solve(clock)
    strict = jobs > ALWAYS_EXACT and best.by_maximum and best.value < _COARSE * best.unit
    # Setting up a walk over very many ballots takes a while itself.
    too_late = clock.expired and len(best.costs) > enumeration.MAX_BALLOTS
    if too_late or not _prove(_Walk(best, relaxation, strict), clock):
        proven = relaxation.bound > best.limit(strict=True)
        return Solution(best.order, relaxation.bound, proven, False)
    order = best.order
    exact = not strict or _Walk(best, relaxation, strict=False).advance(_TIE_BREAK_WORK, clock)
    return Solution(best.order if exact else order, best.value, True, exact)


def _prove(walk: "_Walk", clock: Clock) -> bool:
    """Branch and anneal by turns, each turn twice as long as the last."""
    best = walk.best
    jobs = len(best.order)
    if jobs <= enumeration.MAX_JOBS:
        slices = 5
    elif jobs <= MAX_SUBSETS:
        slices = 40
    else:
        # A proof of a maximum is then a long shot, and the time is better spent on the schedule.
        slices = 1 if best.by_maximum else 20
    for turn in count():
        if walk.advance(slices * _SLICE << turn, clock):
            return True
        if clock.expired:
            break
        if jobs <= enumeration.MAX_JOBS and BLOCK < len(best.costs) <= enumeration.MAX_BALLOTS:
            return enumeration.try_all(best, walk.relaxation, clock)
        if jobs > ALWAYS_EXACT:
            annealing.improve(best, 24 * jobs * jobs << turn, clock)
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


class _Walk:
    """One pass through all schedules, in the order in which the tie-break prefers them.

    Until it finds one it also accepts those as good as the incumbent, unless it is `strict`.
    It watches as many ballots as fit in memory, the worst-off first, since those stop a pass soonest.
    """

    def __init__(self, best: Incumbent, relaxation: Relaxation, strict: bool) -> None:
        self.best, self.relaxation = best, relaxation
        jobs = len(best.order)
        # The objective that a schedule must beat: that of the last one found.
        self.beaten = best.value if strict else math.inf
        self.position = jobs - 1
        path = np.zeros((jobs, 4), np.int64)
        path[-1, END], path[-1, SUBSET] = best.lengths.sum(), len(relaxation.rest) - 1
        self.tree = Tree(
            order=np.zeros(jobs, np.int64),
            left=np.ones(jobs, bool),
            path=path,
            candidates=best.profile.priority[::-1].copy(),
            lengths=best.lengths,
            precedes=best.precedes if best.precedes.any() else np.zeros((jobs, 0), bool),
            table=relaxation.regrets.table,
            rest=relaxation.rest,
        )
        self.always_strict = strict
        self._watch(worst_off(best.costs, MAX_WINDOWS // jobs))

    def _watch(self, rows: np.ndarray) -> None:
        """Change the panel: at the start, or at a complete schedule, whose costs are then added up anew."""
        best, order = self.best, self.tree.order
        self.rows, self.panel = rows, best.panel(rows)
        lo, hi = self.panel.lo, self.panel.hi
        self.sums = np.zeros((len(order) + 1, hi.shape[1]), best.float)
        for at in range(len(order) - 1, self.position, -1):
            job, end = order[at], self.tree.path[at, END]
            if best.rule.cost == "K":
                self.sums[at] = self.sums[at + 1] + (hi[order[:at]] > hi[job]).sum(axis=0)
            else:
                self.sums[at] = self.sums[at + 1] + job_costs(best.rule.cost, end, lo[job], hi[job])

    def advance(self, work: int, clock: Clock) -> bool:
        """Whether the walk came to its end within this much work."""
        best = self.best
        while work > 0:
            # Annealing may have found a better schedule further on, and one as good may come before it.
            limit = best.limit(strict=self.always_strict or self.beaten <= best.limit(strict=False))
            if limit < self.relaxation.bound:
                return True
            limits = (*best.kernel_limits(limit), self.relaxation.weighted_limit(limit))
            stop, self.position, unused = clock.run(
                branch, self.tree, self.panel, self.sums, self.position, limits, _SLICE
            )
            work -= _SLICE - unused
            if stop == EXHAUSTED:
                return True
            if stop == FOUND:
                voters, value = best.offer(self.tree.order)
                work -= voters.size * len(best.order) // 8
                if value <= limit:
                    self.beaten = value
                elif best.by_maximum:
                    rows = np.concatenate([worst_off(voters, 8 * BLOCK), self.rows])
                    self._watch(rows[: MAX_WINDOWS // len(best.order)])
            if clock.expired and len(best.order) > 7:
                break
        return False
