"""Simulated annealing under a maximum or a norm. Runs are seeded and counted in moves, so they repeat."""

import numpy as np

from collective.scheduling.search.clock import Clock
from collective.scheduling.search.incumbent import Incumbent, worst_off
from collective.scheduling.search.voter_kernels import BLOCK, VoterSubset, anneal

_POWER_FOR_MAXIMUM = 60.0
_TEMPERATURES = 24
_MAX_MOVES_AT_ONCE = 2000
_MAX_VOTERS = 64 * BLOCK


def improve(incumbent: Incumbent, moves: int, clock: Clock) -> None:
    """One geometric cooling from the incumbent. Under a maximum only the worst-off voters are followed."""
    random = np.random.default_rng(moves)
    jobs = len(incumbent.order)
    orders = np.tile(incumbent.order, (3, 1))
    order, _trial, best = orders
    p = _POWER_FOR_MAXIMUM if incumbent.by_maximum else min(incumbent.rule.p, _POWER_FOR_MAXIMUM)
    rows = worst_off(incumbent.costs, 2 * BLOCK)
    voters = _unweighted(incumbent, rows) if incumbent.by_maximum else _sampled(incumbent, random)
    for temperature in np.geomspace(0.05, 0.001 if incumbent.by_maximum else 0.0001, _TEMPERATURES) / jobs:
        for done in range(0, moves // _TEMPERATURES, _MAX_MOVES_AT_ONCE):
            if clock.expired:
                incumbent.offer(best)
                return
            size = min(_MAX_MOVES_AT_ONCE, moves // _TEMPERATURES - done)
            batch, thresholds = _random_moves(jobs, size, random), random.exponential(temperature, size)
            scratch = np.zeros((5, len(voters.counts)), np.float32), np.zeros(jobs, bool)
            problem = voters, incumbent.lengths, incumbent.precedes
            clock.run(anneal, *problem, orders, batch, thresholds, scratch, p, incumbent.by_maximum)
        if incumbent.by_maximum:
            seen = np.maximum(incumbent.offer(best)[0], incumbent.offer(order)[0])
            missed = np.setdiff1d(worst_off(seen, BLOCK // 2), rows)
            if len(missed):
                rows = np.concatenate([missed, rows])
                voters = _unweighted(incumbent, rows)
    incumbent.offer(best)


def _unweighted(incumbent: Incumbent, rows: np.ndarray) -> VoterSubset:
    return incumbent.subset(rows, np.ones(len(rows)), np.float32)


def _sampled(incumbent: Incumbent, random: np.random.Generator) -> VoterSubset:
    counts = incumbent.profile.counts
    if len(counts) > _MAX_VOTERS:
        counts = random.multinomial(_MAX_VOTERS, counts / incumbent.profile.voters)
    return incumbent.subset(np.flatnonzero(counts), counts[counts > 0], np.float32)


def _random_moves(jobs: int, size: int, random: np.random.Generator) -> np.ndarray:
    """Rows of (from, to, whether to swap, start, stop). Most are short: cheap, and the likeliest to help."""
    distances = (jobs ** (random.random(size) ** 1.5)).astype(np.int64)
    firsts = random.integers(jobs - distances)
    backwards = random.integers(2, size=size)
    swaps = random.integers(3, size=size) == 0
    sources, targets = firsts + distances * backwards, firsts + distances * (1 - backwards)
    return np.column_stack([sources, targets, swaps, firsts, firsts + distances + 1])
