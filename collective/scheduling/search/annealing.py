"""Good schedules under a maximum or a norm. Runs are seeded and counted in moves, so they repeat."""

import numpy as np

from collective.scheduling.search.clock import Clock
from collective.scheduling.search.incumbent import Incumbent, worst_off
from collective.scheduling.search.voter_kernels import BLOCK, Panel, anneal

_POWER_FOR_MAXIMUM = 60.0
_STAGES = 24
_MAX_MOVES_AT_ONCE = 2000
_MAX_VOTERS = 64 * BLOCK


def improve(best: Incumbent, moves: int, clock: Clock) -> None:
    """Heat the incumbent and cool it again. Under a maximum only the worst-off voters are followed."""
    random = np.random.default_rng(moves)
    jobs = len(best.order)
    orders = np.tile(best.order, (3, 1))
    order, _trial, record = orders
    p = _POWER_FOR_MAXIMUM if best.by_maximum else min(best.rule.p, _POWER_FOR_MAXIMUM)
    rows = worst_off(best.costs, 2 * BLOCK)
    panel = _equal_panel(best, rows) if best.by_maximum else _sample_panel(best, random)
    for heat in np.geomspace(0.05, 0.001 if best.by_maximum else 0.0001, _STAGES) / jobs:
        for done in range(0, moves // _STAGES, _MAX_MOVES_AT_ONCE):
            if clock.expired:
                best.offer(record)
                return
            size = min(_MAX_MOVES_AT_ONCE, moves // _STAGES - done)
            steps, allowances = _random_moves(jobs, size, random), random.exponential(heat, size)
            scratch = np.zeros((5, len(panel.counts)), np.float32), np.zeros(jobs, bool)
            problem = panel, best.lengths, best.precedes
            clock.run(anneal, *problem, orders, steps, allowances, scratch, p, best.by_maximum)
        if best.by_maximum:
            seen = np.maximum(best.offer(record)[0], best.offer(order)[0])
            missed = np.setdiff1d(worst_off(seen, BLOCK // 2), rows)
            if len(missed):
                rows = np.concatenate([missed, rows])
                panel = _equal_panel(best, rows)
    best.offer(record)


def _equal_panel(best: Incumbent, rows: np.ndarray) -> Panel:
    return best.panel(rows, np.ones(len(rows)), np.float32)


def _sample_panel(best: Incumbent, random: np.random.Generator) -> Panel:
    counts = best.profile.counts
    if len(counts) > _MAX_VOTERS:
        counts = random.multinomial(_MAX_VOTERS, counts / best.profile.voters)
    return best.panel(np.flatnonzero(counts), counts[counts > 0], np.float32)


def _random_moves(jobs: int, size: int, random: np.random.Generator) -> np.ndarray:
    """Rows of (from, to, whether to swap, start, stop). Most are short: cheap, and the likeliest to help."""
    distances = (jobs ** (random.random(size) ** 1.5)).astype(np.int64)
    firsts = random.integers(jobs - distances)
    backwards = random.integers(2, size=size)
    swaps = random.integers(3, size=size) == 0
    sources, targets = firsts + distances * backwards, firsts + distances * (1 - backwards)
    return np.column_stack([sources, targets, swaps, firsts, firsts + distances + 1])
