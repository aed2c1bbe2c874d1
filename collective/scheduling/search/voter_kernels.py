"""Compiled loops that follow each voter's cost, for the maximum and the norms.

They allocate nothing, which halves the time to compile them, and index with unsigned numbers, which lets
loops become vector code. Costs are whole numbers, held in floats.
"""

from typing import Any, NamedTuple

import numpy as np

from collective.scheduling.search.compiler import kernel

# Voters are passed this many at a time, so that a pass can stop at the first block that fails.
BLOCK = 128
TARDY, LATE, DEVIATION, SQUARED, REVERSED = range(5)
PAUSED, FOUND, EXHAUSTED = range(3)
# A position's frame: candidates tried, its end time, the jobs up to it, and the reduced cost of those after.
TRIED, END, SUBSET, REDUCED = range(4)
# The error of `_approx_power_sum`, as a share of the norm, is under a tenth of this.
_APPROX_ERROR = 3e-4

f32, u64 = np.float32, np.uint64
_helper = kernel(fastmath=True, _nrt=False, no_cpython_wrapper=True)
_inlined = kernel(fastmath=True, _nrt=False, no_cpython_wrapper=True, forceinline=True)
_kernel = kernel(_nrt=False)


class VoterSubset(NamedTuple):
    """Some of the ballots. `lo` and `hi` are [job, voter], in time steps; `counts` is 0 for the padding."""

    kind: int
    lo: np.ndarray
    hi: np.ndarray
    counts: np.ndarray
    last_failure: np.ndarray  # For each job, the block where its last pass failed. The next starts there.


@_helper
def _add_job(
    voters: VoterSubset, job: int, end: int, earlier: np.ndarray, old: np.ndarray, new: np.ndarray, cap: Any
) -> int:
    """new = old + the job's cost. Returns how many voters came before a block that exceeds `cap`.

    `earlier` marks the jobs that run before it, which only `K` needs.
    """
    kind, lo, hi = voters.kind, voters.lo[job], voters.hi[job]
    time, zero, one = f32(end), f32(0), f32(1)
    first = voters.last_failure[job]
    for passed in range(0, len(hi), BLOCK):
        over = False
        if kind == TARDY:
            for offset in range(BLOCK):
                v = u64(first + offset)
                new[v] = old[v] + (time - hi[v] if time > hi[v] else zero)
                over |= new[v] > cap
        elif kind == REVERSED:
            for offset in range(BLOCK):
                new[u64(first + offset)] = old[u64(first + offset)]
            for other in range(len(earlier)):
                for offset in range(BLOCK * earlier[other]):
                    v = u64(first + offset)
                    new[v] += one if voters.hi[u64(other), v] > hi[v] else zero
                    over |= new[v] > cap
        else:
            for offset in range(BLOCK):
                v = u64(first + offset)
                late, early = time - hi[v], lo[v] - time
                deviation = late if late > early else early
                cost = one if kind == LATE else deviation * (deviation if kind == SQUARED else one)
                new[v] = old[v] + (cost if deviation > zero else zero)
                over |= new[v] > cap
        if over:
            voters.last_failure[job] = first
            return passed
        first = first + BLOCK if first + BLOCK < len(hi) else 0
    return len(hi)


@_inlined
def _approx_power(x: Any, p: Any) -> Any:
    """x^p, as 2^(p · log2 x), in a form that becomes vector code. It is kept between 0 and 2^60."""
    # The float's own exponent gives the whole part of a logarithm, and a polynomial the fraction.
    bits = f32(x).view(np.int32)
    m = np.int32(bits & 0x7FFFFF | 0x3F800000).view(f32) - f32(1)
    log = f32(0.4176081) + m * (f32(-0.1962871) + m * f32(0.0463937))
    y = p * (f32(np.int32((bits >> 23) - 127)) + m * (f32(1.4419659) + m * (f32(-0.7096661) + m * log)))
    y = y if y > f32(-60) else f32(-60)
    y = y if y < f32(60) else f32(60)
    whole = np.int32(y + f32(127))
    m = y - f32(np.int32(whole - 127))
    fraction = f32(0.2416044) + m * (f32(0.0517450) + m * f32(0.0136703))
    fraction = f32(1.0000035) + m * (f32(0.6929729) + m * fraction)
    return fraction * np.int32(whole << 23).view(f32) if y > f32(-60) else f32(0)


@_helper
def _approx_power_sum(costs: np.ndarray, counts: np.ndarray, scale: float, p: float) -> float:
    """Σ counts · (costs / scale)^p"""
    total, shrink = 0.0, f32(1 / scale)
    for first in range(0, len(counts), BLOCK):
        part = f32(0)
        for offset in range(BLOCK):
            x = f32(costs[u64(first + offset)]) * shrink
            part += counts[u64(first + offset)] * (x * x if p == 2 else _approx_power(x, f32(p)))
        total += float(part)
    return total


@kernel(fastmath=False, _nrt=False, no_cpython_wrapper=True)
def _norm_within(costs: np.ndarray, counts: np.ndarray, cutoff: float, p: float) -> float:
    """The norm of the costs if it is within `cutoff`, otherwise -1."""
    if _approx_power_sum(costs, counts, (cutoff if cutoff > 1 else 1) * (1 + _APPROX_ERROR), p) > 1:
        return -1.0
    largest, total, compensation = 1.0, 0.0, 0.0
    for v in range(len(counts)):
        largest = costs[v] if costs[v] > largest else largest
    # Kahan's sum, which fastmath would undo. Over many voters a plain one errs by more than the tolerance.
    for v in range(len(counts)):
        term = counts[v] * (costs[v] / largest) ** p - compensation
        compensation = (total + term) - total - term
        total += term
    norm = largest * total ** (1 / p)
    return norm if norm <= cutoff else -1.0


class DfsStack(NamedTuple):
    """A depth-first search that fills `order` from the end, and can be resumed."""

    order: np.ndarray
    remaining: np.ndarray  # For each job, whether it is still unscheduled.
    frames: np.ndarray  # [position, TRIED to REDUCED]
    candidates: np.ndarray  # Lowest priority first: schedules come up as the tie-break prefers them.
    lengths: np.ndarray
    precedes: np.ndarray  # It has no columns if there are no prerequisites.
    table: np.ndarray  # The surrogate's reduced costs.
    cost_to_go: np.ndarray  # Their least total for each set of jobs run first; [0] if there are too many.


@_kernel
def branch(
    stack: DfsStack,
    voters: VoterSubset,
    costs: np.ndarray,
    position: int,
    cutoffs: tuple[Any, float, float, int],
    work: int,
) -> tuple[int, int, int]:
    """Go on to the next leaf within the cutoffs. Returns (why it stopped, position, work left).

    The cutoffs are: on one voter's cost; on the norm, with its p (0 for none); and on the reduced cost.
    Invariant: order[position + 1:] is fixed, and costs[position + 1] is what it costs each voter.
    No job's cost is negative, so a node is pruned if a voter is over `cap`, or if the suffix's reduced cost
    plus the cost to go is over its cutoff.
    """
    order, remaining, frames, candidates, lengths, precedes, table, cost_to_go = stack
    cap, cutoff, p, reduced_cutoff = cutoffs
    jobs = len(order)
    while work > 0:
        tried, end = frames[position, TRIED], frames[position, END]
        while tried < jobs and not remaining[candidates[tried]]:
            tried += 1
        if tried == jobs:
            position += 1
            if position == jobs:
                return EXHAUSTED, position, work
            remaining[order[position]] = True
            continue
        job, frames[position, TRIED] = candidates[tried], tried + 1
        work -= 1
        blocked, reduced = False, frames[position, REDUCED]
        for other in range(precedes.shape[1]):
            blocked |= precedes[job, other] & remaining[other]
        if voters.kind == REVERSED:
            for other in range(jobs):
                reduced += table[other, job] * remaining[other]
        else:
            reduced += table[job, end]
        subset = frames[position, SUBSET] & ~(1 << (job & 31))
        if blocked or reduced + cost_to_go[subset] > reduced_cutoff:
            continue
        passed = _add_job(voters, job, end, remaining, costs[position + 1], costs[position], cap)
        work -= passed // BLOCK + 1
        if passed < costs.shape[1]:
            continue
        order[position] = job
        if position:
            remaining[job], position = False, position - 1
            frames[position, TRIED], frames[position, END] = 0, end - lengths[job]
            frames[position, SUBSET], frames[position, REDUCED] = subset, reduced
        elif p == 0 or _norm_within(costs[0], voters.counts, cutoff, p) >= 0:
            return FOUND, position, work
    return PAUSED, position, work


@_helper
def _segment_costs(
    voters: VoterSubset,
    lengths: np.ndarray,
    jobs: np.ndarray,
    start: int,
    earlier: np.ndarray,
    sums: np.ndarray,
) -> None:
    """sums[0] = the cost of running `jobs` from `start`. sums[1] is scratch."""
    row = len(jobs) & 1
    for v in range(sums.shape[1]):
        sums[row, v] = 0
    for position in range(len(jobs)):
        start += lengths[jobs[position]]
        earlier[jobs[position]] = True
        _add_job(voters, jobs[position], start, earlier, sums[row], sums[1 - row], f32(3e38))
        row = 1 - row
    for position in range(len(jobs)):
        earlier[jobs[position]] = False


@_helper
def _move(order: np.ndarray, trial: np.ndarray, move: np.ndarray, precedes: np.ndarray) -> bool:
    """trial = order after the move (from, to, whether to swap). Returns whether prerequisites allow it."""
    source, target, swap = move[0], move[1], move[2]
    for position in range(len(order)):
        trial[position] = order[position]
    job, direction, allowed = order[source], 1 if target > source else -1, True
    for position in range(source, target, direction):
        other = order[position + direction]
        allowed &= not (precedes[job, other] | precedes[other, job])
        if swap:
            allowed &= not (precedes[order[target], other] | precedes[other, order[target]])
        else:
            trial[position] = other
    if swap:
        trial[source] = order[target]
    trial[target] = job
    return allowed


@_kernel
def anneal(
    voters: VoterSubset,
    lengths: np.ndarray,
    precedes: np.ndarray,
    orders: np.ndarray,
    moves: np.ndarray,
    thresholds: np.ndarray,
    scratch: tuple[np.ndarray, np.ndarray],
    p: float,
    by_maximum: bool,
) -> None:
    """Accept each move that raises the norm by at most its threshold, a share: Metropolis's rule, predrawn.

    The rows of `orders` are the current order, a trial, and the best that was passed: by the norm, or by the
    maximum and then the norm. Invariant: `current` and `norm` are those of `order`, which stays feasible.
    `scratch` is five rows of voters, and a False for each job.
    """
    sums, earlier = scratch
    order, trial, best, old, new, current = orders[0], orders[1], orders[2], sums[0], sums[2], sums[4]
    best_score = best_norm = norm = np.inf
    # The first two rounds only take in the costs of `best` and of `order`.
    for index in range(-2, len(moves)):
        first, last, start, tried = 0, len(order), 0, best if index == -2 else order
        if index >= 0:
            if not _move(order, trial, moves[index], precedes):
                continue
            first, last, tried = moves[index, 3], moves[index, 4], trial
        for position in range(first):
            start += lengths[order[position]]
        _segment_costs(voters, lengths, order[first:last], start, earlier, sums[0:2])
        _segment_costs(voters, lengths, tried[first:last], start, earlier, sums[2:4])
        largest = _apply_change(old if index < 0 else current, old, new)
        value = largest * _approx_power_sum(new, voters.counts, largest, p) ** (1 / p)
        if index >= 0 and value > norm * (1 + thresholds[index]):
            continue
        norm, score = value, largest if by_maximum else value
        for v in range(len(new)):
            current[v] = new[v]
        for position in range(len(order) if index >= 0 else 0):
            order[position] = trial[position]
        if score < best_score or (score == best_score and norm < best_norm):
            best_score, best_norm = score, norm
            for position in range(len(order)):
                best[position] = tried[position]


@_helper
def _apply_change(current: np.ndarray, old: np.ndarray, new: np.ndarray) -> float:
    """Turn `new` from the cost of a segment into that of the whole schedule, and return its maximum."""
    largest = f32(0.5)
    for v in range(len(new)):
        cost = current[v] - old[v] + new[v]
        new[v] = cost if cost > f32(0) else f32(0)  # Large costs are rounded, and could drift below zero.
        largest = cost if cost > largest else largest
    return float(largest)


@_kernel
def fill_costs(
    voters: VoterSubset,
    lengths: np.ndarray,
    orders: np.ndarray,
    start: int,
    earlier: np.ndarray,
    rows: np.ndarray,
) -> None:
    """rows[i] = the cost of running orders[i] from `start`. One more row is needed as scratch."""
    for row in range(len(orders)):
        _segment_costs(voters, lengths, orders[row], start, earlier, rows[row : row + 2])


@kernel(fastmath=True, _nrt=False)
def add_power_bounds(
    suffixes: np.ndarray,
    average: np.ndarray,
    shifts: np.ndarray,
    counts: np.ndarray,
    scale: float,
    p: float,
    terms: np.ndarray,
    bounds: np.ndarray,
) -> None:
    """bounds[suffix, prefix] += a lower bound on Σ counts · ((suffix + prefix) / scale)^p.

    A prefix costs average · (1 + shift). With x = suffix + average, the sum is x · (1 + u) for some u ≥ −1.
    (1 + u)^p ≥ 1 + pu + (p − 1)u² if 2 < p < 3. Otherwise its fourth derivative is not negative, so it is at
    least its cubic Taylor polynomial. `terms` is scratch: three rows, for as many voters as stay in the
    processor's cache. Prefixes come in fours, which share each load of the terms.
    """
    linear, square = f32(p), f32(p - 1 if 2 < p < 3 else p * (p - 1) / 2)
    cube = f32(0 if 2 < p < 3 else p * (p - 1) * (p - 2) / 6)
    error = _APPROX_ERROR * p
    for first in range(0, len(counts), terms.shape[1]):
        size = len(counts) - first if len(counts) - first < terms.shape[1] else terms.shape[1]
        for suffix in range(bounds.shape[0]):
            base = f32(0)
            for offset in range(size):
                v = u64(first + offset)
                x = f32(suffixes[suffix, v] + average[v])
                term, share = counts[v] * _approx_power(x * f32(1 / scale), linear), f32(average[v]) / x
                base += term
                terms[0, offset] = term * share * linear
                terms[1, offset] = term * share * share * square
                terms[2, offset] = term * share * share * share * cube
            for prefix in range(0, bounds.shape[1], 4):
                first_sum = second_sum = third_sum = fourth_sum = f32(0)
                for offset in range(size):
                    v, a, b, c = u64(first + offset), terms[0, offset], terms[1, offset], terms[2, offset]
                    first_sum += _cubic(shifts[prefix, v], a, b, c)
                    second_sum += _cubic(shifts[prefix + 1, v], a, b, c)
                    third_sum += _cubic(shifts[prefix + 2, v], a, b, c)
                    fourth_sum += _cubic(shifts[prefix + 3, v], a, b, c)
                changes = (first_sum, second_sum, third_sum, fourth_sum)
                for lane in range(4):
                    bounds[suffix, prefix + lane] += (base * (1 - error) + changes[lane]) / (1 + error)


@_inlined
def _cubic(x: Any, linear: Any, square: Any, cube: Any) -> Any:
    """linear · x + square · x² + cube · x³, by Horner's rule."""
    return x * (linear + x * (square + x * cube))


@_kernel
def best_join(
    suffixes: np.ndarray,
    prefixes: np.ndarray,
    pairs: np.ndarray,
    counts: np.ndarray,
    joined: np.ndarray,
    cutoffs: tuple[Any, float, float, float],
) -> int:
    """Of the rows (suffix, prefix) in `pairs`, the first whose sum is best and within the cutoffs, or -1.

    The cutoffs are: on one voter's cost; and on the norm, with its p (0 for none) and its tolerance.
    Each find lowers them to just under its own value, so only a strictly better row replaces it.
    """
    cap, cutoff, p, tolerance = cutoffs
    best = -1
    for row in range(len(pairs)):
        if not _join(suffixes[pairs[row, 0]], prefixes[pairs[row, 1]], joined, cap):
            continue
        if p:
            norm = _norm_within(joined, counts, cutoff, p)
            if norm >= 0:
                best, cutoff = row, norm * (1 - tolerance) if norm else -1.0
        else:
            best, cap = row, f32(-1)
            for v in range(len(joined)):
                cap = joined[v] - f32(1) if joined[v] > cap else cap
    return best


@_helper
def _join(suffix: np.ndarray, prefix: np.ndarray, joined: np.ndarray, cap: Any) -> bool:
    """joined = suffix + prefix. Returns False as soon as a voter exceeds `cap`."""
    for first in range(0, len(joined), BLOCK):
        over = False
        for offset in range(BLOCK):
            v = u64(first + offset)
            joined[v] = suffix[v] + prefix[v]
            over |= joined[v] > cap
        if over:
            return False
    return True
