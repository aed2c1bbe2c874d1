"""Compiled loops that follow each voter's cost, for the maximum and the norms.

They share one file because Numba's cache notices changes only in the file of the function that is called.
Voters lie in blocks, [block, voter], so that a pass is vector code and can stop at the first block that fails.
Costs are whole numbers held in floats wide enough to be exact.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

BLOCK = 128
TARDY, LATE, SHIFTED, SQUARED, REVERSED = range(5)
PAUSED, FOUND, EXHAUSTED = range(3)
# The error of `_rough_power_sum`, as a share of the norm, is under a tenth of this.
_ROUGHNESS = 3e-4

f32 = np.float32
_helper = njit(cache=True, nogil=True, fastmath=True, error_model="numpy", _nrt=False)  # type: ignore[call-overload]
_kernel = njit(cache=True, nogil=True, error_model="numpy")


class Panel(NamedTuple):
    """Some of the ballots. `lo` and `hi` are [job, block, voter]; `counts` is 0 for the padding."""

    kind: int
    lo: np.ndarray
    hi: np.ndarray
    counts: np.ndarray
    times: np.ndarray  # The time after each number of steps.


@_helper
def _add_job(
    panel: Panel,
    job: int,
    end: int,
    earlier: np.ndarray,
    sums: np.ndarray,
    source: int,
    target: int,
    cap: Any,
) -> int:
    """sums[target] = sums[source] + what the job costs. Returns the first block to pass `cap`, if any."""
    kind, lo, hi, _counts, times = panel
    time, zero, one = times[end], f32(0), f32(1)
    for block in range(hi.shape[1]):
        if kind == TARDY:
            for v in range(BLOCK):
                sums[target, block, v] = sums[source, block, v] + max(time - hi[job, block, v], zero)
        elif kind == LATE:
            for v in range(BLOCK):
                sums[target, block, v] = sums[source, block, v] + (one if time > hi[job, block, v] else zero)
        elif kind == REVERSED:
            for v in range(BLOCK):
                sums[target, block, v] = sums[source, block, v]
            for other in range(len(earlier)):
                if earlier[other] and other != job:
                    for v in range(BLOCK):
                        sums[target, block, v] += one if hi[other, block, v] > hi[job, block, v] else zero
        else:
            for v in range(BLOCK):
                shift = max(time - hi[job, block, v], lo[job, block, v] - time, zero)
                sums[target, block, v] = sums[source, block, v] + (
                    shift * shift if kind == SQUARED else shift
                )
        over = False
        for v in range(BLOCK):
            over |= sums[target, block, v] > cap
        if over:
            return block
    return hi.shape[1]


@_helper
def _rough_power_sum(
    first: np.ndarray, second: np.ndarray, counts: np.ndarray, scale: float, p: float
) -> float:
    """Σ counts · ((first + second) / scale)^p in vector code, which the library's `pow` is not."""
    total, shrink, power = 0.0, f32(1 / scale), f32(p)
    for start in range(0, len(counts), 8 * BLOCK):
        part = f32(0)
        voters = range(np.uint64(start), np.uint64(min(len(counts), start + 8 * BLOCK)))
        if p == 2 or p == 3:
            for v in voters:
                x = f32(first[v] + second[v]) * shrink
                part += counts[v] * x * x * (x if p == 3 else f32(1))
        else:
            for v in voters:
                # 2^(p · log2 x): the float's own exponent, and a polynomial for each fraction.
                bits = f32(f32(first[v] + second[v]) * shrink).view(np.int32)
                m = np.int32(bits & 0x7FFFFF | 0x3F800000).view(f32) - f32(1)
                log = f32(0.4176081) + m * (f32(-0.1962871) + m * (f32(0.0463937)))
                log = m * (f32(1.4419659) + m * (f32(-0.7096661) + m * log))
                y = min(max(power * (f32(np.int32((bits >> 23) - 127)) + log), f32(-60)), f32(60))
                whole = np.floor(y)
                m = y - whole
                fraction = f32(0.2416044) + m * (f32(0.0517450) + m * (f32(0.0136703)))
                fraction = f32(1.0000035) + m * (f32(0.6929729) + m * fraction)
                part += counts[v] * fraction * np.int32(np.int32(whole + f32(127)) << 23).view(f32)
        total += part
    return total


@_helper
def _norm_within(first: np.ndarray, second: np.ndarray, counts: np.ndarray, limit: float, p: float) -> float:
    """The norm of the costs first + second if it is within `limit`, otherwise -1."""
    scale = max(limit, 1.0)
    if _rough_power_sum(first, second, counts, scale * (1 + _ROUGHNESS), p) > 1:
        return -1.0
    largest, total = 1.0, 0.0
    for v in range(len(counts)):
        largest = max(largest, first[v] + second[v])
    for v in range(len(counts)):
        if counts[v]:
            total += counts[v] * ((first[v] + second[v]) / largest) ** p
    norm = largest * total ** (1 / p)
    return norm if norm <= limit else -1.0


class Tree(NamedTuple):
    """A depth-first search that fills `order` from the end, and can be resumed."""

    order: np.ndarray
    tried: np.ndarray  # For each position, how many of the candidates have been tried there.
    candidates: (
        np.ndarray
    )  # The jobs, lowest priority first: schedules come up as the tie-break prefers them.
    lengths: np.ndarray
    precedes: np.ndarray
    table: np.ndarray  # The costs of a weighted sum rule...
    rest: (
        np.ndarray
    )  # ...and their least total for each set of jobs run first; just [0] if there are too many.


@_kernel
def branch(
    tree: Tree,
    panel: Panel,
    sums: np.ndarray,
    position: int,
    limits: tuple[Any, float, float, int],
    work: int,
) -> tuple[int, int, int]:
    """Go on to the next schedule within the limits. Returns (why it stopped, position, work left).

    The limits are: on one voter's cost; on the norm, with its p (0 for none); and on the weighted sum.
    """
    order, tried, candidates, lengths, precedes, table, rest = tree
    cap, limit, p, weighted_limit = limits
    jobs, blocks = len(order), sums.shape[1]
    left, followers, weighted = (
        np.ones(jobs, np.bool_),
        np.zeros(jobs, np.int64),
        np.zeros(jobs + 1, np.int64),
    )
    end, subset, constrained = 0, len(rest) - 1, False
    for job in range(jobs):
        end += lengths[job]
        for other in range(jobs):
            followers[job] += precedes[job, other]
            constrained |= precedes[job, other]
    leaf, nothing = sums[0].ravel(), sums[jobs].ravel()
    # The panel may have changed since the last call, so walk down again to where that one stopped.
    resume, position = position, jobs - 1
    while work > 0:
        if position > resume:
            job = order[position]
        elif tried[position] < jobs:
            job = candidates[tried[position]]
            tried[position] += 1
            if not left[job] or followers[job]:
                continue
        else:
            position = resume = position + 1
            if position == jobs:
                return EXHAUSTED, position, work
            job = order[position]
            left[job], end, subset = True, end + lengths[job], subset ^ (1 << job) & (len(rest) - 1)
            for other in range(jobs if constrained else 0):
                followers[other] += precedes[other, job]
            continue
        weighted[position] = weighted[position + 1]
        if panel.kind == REVERSED:
            for other in range(jobs):
                weighted[position] += table[other, job] * left[other]
        else:
            weighted[position] += table[job, end]
        smaller = subset ^ (1 << job) & (len(rest) - 1)
        if position > resume:
            _add_job(panel, job, end, left, sums, position + 1, position, panel.times[-1])
        else:
            work -= 1
            if weighted[position] + rest[smaller] > weighted_limit:
                continue
            passed = _add_job(panel, job, end, left, sums, position + 1, position, cap)
            work -= passed + 1
            if passed < blocks:
                continue
            order[position] = job
            if position == 0:
                if p == 0 or _norm_within(leaf, nothing, panel.counts, limit, p) >= 0:
                    return FOUND, position, work
                continue
            resume = position - 1
            tried[resume] = 0
        left[job], end, subset, position = False, end - lengths[job], smaller, position - 1
        for other in range(jobs if constrained else 0):
            followers[other] -= precedes[other, job]
    return PAUSED, position, work


@_helper
def _stretch_costs(
    panel: Panel,
    lengths: np.ndarray,
    jobs: np.ndarray,
    start: int,
    earlier: np.ndarray,
    sums: np.ndarray,
    row: int,
) -> None:
    """sums[row] = the cost of running `jobs` from `start`. Rows 0 to 2 of `sums` are zeros and scratch."""
    source = 0
    for position, job in enumerate(jobs):
        start += lengths[job]
        target = row if position == len(jobs) - 1 else 1 + position % 2
        _add_job(panel, job, start, earlier, sums, source, target, panel.times[-1])
        earlier[job], source = True, target
    for job in jobs:
        earlier[job] = False


@_kernel
def anneal(
    panel: Panel,
    lengths: np.ndarray,
    precedes: np.ndarray,
    order: np.ndarray,
    best: np.ndarray,
    moves: np.ndarray,
    allowances: np.ndarray,
    p: float,
    by_maximum: bool,
) -> None:
    """Try each move (from, to, whether to swap), and keep it if the norm grows by less than its allowance.

    `best` gets the best order that was passed: by the norm, or by the maximum and then the norm.
    """
    jobs, voters = len(order), len(panel.counts)
    sums = np.zeros((6, voters // BLOCK, BLOCK), panel.hi.dtype)
    nothing, old, new, current = sums[0].ravel(), sums[3].ravel(), sums[4].ravel(), sums[5].ravel()
    earlier, trial = np.zeros(jobs, np.bool_), np.zeros(jobs, np.int64)
    record, norm = (np.inf, np.inf), np.inf
    for index in range(-2, len(moves)):
        # The first two rounds only take in the costs of `best` and of `order`.
        source, target, swap = (
            (0, jobs - 1, 0) if index < 0 else (moves[index, 0], moves[index, 1], moves[index, 2])
        )
        first, last, start, allowed = min(source, target), max(source, target) + 1, 0, True
        for position in range(jobs):
            trial[position] = best[position] if index == -2 else order[position]
            start += lengths[order[position]] * (position < first)
        if index >= 0:
            direction = 1 if target > source else -1
            for position in range(source, target, direction):
                other = order[position + direction]
                allowed &= not (precedes[order[source], other] or precedes[other, order[source]])
                if swap:
                    allowed &= not (precedes[order[target], other] or precedes[other, order[target]])
                else:
                    trial[position] = other
            trial[target] = order[source]
            if swap:
                trial[source] = order[target]
            if not allowed:
                continue
            _stretch_costs(panel, lengths, order[first:last], start, earlier, sums, len(sums) - 3)
        _stretch_costs(panel, lengths, trial[first:last], start, earlier, sums, len(sums) - 2)
        largest = _apply_change(current, old, new, index >= 0)
        value = largest * _rough_power_sum(new, nothing, panel.counts, max(largest, 1.0), p) ** (1 / p)
        if index < 0 or value <= norm * (1 + allowances[index]):
            norm = value
            for v in range(voters):
                current[v] = new[v]
            score = (largest if by_maximum else value, value)
            for position in range(jobs):
                if index >= 0:
                    order[position] = trial[position]
                if score < record:
                    best[position] = trial[position]
            record = min(record, score)


@_helper
def _apply_change(current: np.ndarray, old: np.ndarray, new: np.ndarray, relative: bool) -> float:
    """Turn `new` from the cost of a stretch into the cost of the whole schedule, and return its maximum."""
    largest = 0
    for v in range(len(new)):
        new[v] += current[v] - old[v] if relative else f32(0)
        largest = max(largest, np.int64(new[v]))
    return float(largest)


@_kernel
def best_join(
    tails: np.ndarray,
    heads: np.ndarray,
    wanted: np.ndarray,
    counts: np.ndarray,
    limit: float,
    p: float,
    tie: float,
) -> tuple[int, int]:
    """Of the wanted (tail, head), the first whose added costs have the least norm within `limit`, or (-1, -1)."""
    best = (-1, -1)
    for tail in range(len(tails)):
        for head in range(len(heads)):
            if wanted[tail, head]:
                norm = _norm_within(tails[tail], heads[head], counts, limit, p)
                if norm >= 0:
                    best, limit = (tail, head), norm * (1 - tie) if norm else -1.0
    return best
