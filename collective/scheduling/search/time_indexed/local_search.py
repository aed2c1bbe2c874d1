"""Local search in two neighbourhoods: inserting one job elsewhere, and swapping two."""

import numpy as np

from collective.scheduling.search.compiler import kernel

_PROBLEM = "i8[::1], i8[:, ::1], b1[:, ::1]"

# Rows of the scratch array that describes the current order, position by position.
_END, _COST, _IF_LATER, _IF_EARLIER = range(4)


@kernel("void(i8[::1], i8, i8)")
def _move(order: np.ndarray, origin: int, target: int) -> None:
    """Take out the job at `origin` and insert it at `target`."""
    job = order[origin]
    step = 1 if target > origin else -1
    while origin != target:
        order[origin] = order[origin + step]
        origin += step
    order[target] = job


@kernel("void(i8[::1], b1[:, ::1])")
def repair(order: np.ndarray, precedes: np.ndarray) -> None:
    """Hold each job back until its prerequisites are done. Invariant: order[:position] is feasible."""
    for position in range(len(order)):
        candidate = other = position
        while other < len(order):
            if precedes[order[other], order[candidate]]:
                candidate += 1
                other = position
            else:
                other += 1
        _move(order, candidate, position)


@kernel("i8(i8[::1], i8[::1], i8[:, ::1], i8[:, ::1])")
def _summarize(order: np.ndarray, durations: np.ndarray, table: np.ndarray, summary: np.ndarray) -> int:
    """Note each position's end and cost, and running sums of what a shift by one unit would add."""
    end = total = later = earlier = 0
    for position in range(len(order)):
        job = order[position]
        end += durations[job]
        cost = table[job, end]
        total += cost
        later += table[job, min(end + 1, table.shape[1] - 1)] - cost
        earlier += table[job, end - 1] - cost
        summary[_END, position] = end
        summary[_COST, position] = cost
        summary[_IF_LATER, position] = later
        summary[_IF_EARLIER, position] = earlier
    return total


@kernel(f"i8(i8[::1], i8, {_PROBLEM}, i8[:, ::1])")
def _best_insertion(
    order: np.ndarray,
    position: int,
    durations: np.ndarray,
    table: np.ndarray,
    precedes: np.ndarray,
    summary: np.ndarray,
) -> int:
    """The cheapest feasible position for the job now at `position`."""
    job = order[position]
    length = durations[job]
    best, target = summary[_COST, position], position
    delta = 0
    for other in range(position + 1, len(order)):
        if precedes[job, order[other]]:
            break
        end = summary[_END, other]
        delta += table[order[other], end - length] - summary[_COST, other]
        if delta + table[job, end] < best:
            best, target = delta + table[job, end], other
    delta = 0
    for other in range(position - 1, -1, -1):
        if precedes[order[other], job]:
            break
        end = summary[_END, other] + length
        delta += table[order[other], end] - summary[_COST, other]
        cost = delta + table[job, end - durations[order[other]]]
        if cost < best:
            best, target = cost, other
    return target


@kernel(f"i8(i8[::1], i8, {_PROBLEM}, i8[:, ::1])")
def _improving_swap(
    order: np.ndarray,
    position: int,
    durations: np.ndarray,
    table: np.ndarray,
    precedes: np.ndarray,
    summary: np.ndarray,
) -> int:
    """A later position with which a swap is feasible and lowers the cost, or else `position` itself."""
    job = order[position]
    for other in range(position + 1, len(order)):
        partner = order[other]
        if precedes[job, partner]:
            break
        shift = durations[partner] - durations[job]
        delta = table[job, summary[_END, other]] + table[partner, summary[_END, position] + shift]
        delta -= summary[_COST, position] + summary[_COST, other]
        # A straight-line estimate for the jobs in between dismisses most swaps without visiting them.
        slope = _IF_LATER if shift > 0 else _IF_EARLIER
        if delta + float(abs(shift)) * (summary[slope, other - 1] - summary[slope, position]) >= 0:
            continue
        allowed = True
        for between in range(position + 1, other):
            delta += table[order[between], summary[_END, between] + shift] - summary[_COST, between]
            if precedes[order[between], partner]:
                allowed = False
                break
        if allowed and delta < 0:
            return other
    return position


@kernel(f"i8(i8[::1], {_PROBLEM})")
def descend(order: np.ndarray, durations: np.ndarray, table: np.ndarray, precedes: np.ndarray) -> int:
    """Improve a feasible order in place, and return its cost. Every step is feasible and cheaper."""
    summary = np.empty((4, len(order)), np.int64)
    cost = _summarize(order, durations, table, summary)
    position = unchanged = 0
    while unchanged < len(order):
        unchanged += 1
        target = _best_insertion(order, position, durations, table, precedes, summary)
        if target != position:
            _move(order, position, target)
        else:
            target = _improving_swap(order, position, durations, table, precedes, summary)
            order[position], order[target] = order[target], order[position]
        if target != position:
            cost = _summarize(order, durations, table, summary)
            unchanged = 0
        position = (position + 1) % len(order)
    return cost


@kernel(f"void(i8[::1], i8[:, :, ::1], {_PROBLEM})")
def iterated_local_search(
    order: np.ndarray, kicks: np.ndarray, durations: np.ndarray, table: np.ndarray, precedes: np.ndarray
) -> None:
    """Kick `order` with each row of (from, to) moves and descend; keep what is no worse."""
    best = descend(order, durations, table, precedes)
    trial = np.empty(len(order), np.int64)
    for kick in range(kicks.shape[0]):
        for position in range(len(order)):
            trial[position] = order[position]
        for move in range(kicks.shape[1]):
            _move(trial, kicks[kick, move, 0], kicks[kick, move, 1])
        repair(trial, precedes)
        cost = descend(trial, durations, table, precedes)
        if cost <= best:
            best = cost
            for position in range(len(order)):
                order[position] = trial[position]
