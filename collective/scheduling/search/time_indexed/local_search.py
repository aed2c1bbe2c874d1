"""Good schedules without proof: moving one job, or swapping two, for as long as that pays."""

import numpy as np

from collective.scheduling.search.compiler import kernel

_PROBLEM = "i8[::1], i8[:, ::1], b1[:, ::1]"

# Rows of the scratch array that describes the current order, place by place.
_END, _COST, _IF_LATER, _IF_EARLIER = range(4)


@kernel("void(i8[::1], i8, i8)")
def _move(order: np.ndarray, origin: int, target: int) -> None:
    job = order[origin]
    step = 1 if target > origin else -1
    while origin != target:
        order[origin] = order[origin + step]
        origin += step
    order[target] = job


@kernel("void(i8[::1], b1[:, ::1])")
def obey(order: np.ndarray, precedes: np.ndarray) -> None:
    """Hold each job back until its prerequisites are done."""
    for place in range(len(order)):
        candidate = other = place
        while other < len(order):
            if precedes[order[other], order[candidate]]:
                candidate += 1
                other = place
            else:
                other += 1
        _move(order, candidate, place)


@kernel("i8(i8[::1], i8[::1], i8[:, ::1], i8[:, ::1])")
def _describe(order: np.ndarray, durations: np.ndarray, table: np.ndarray, state: np.ndarray) -> int:
    """Note each place's end and cost, and running sums of what a shift by one unit would add."""
    end = total = later = earlier = 0
    for place in range(len(order)):
        job = order[place]
        end += durations[job]
        cost = table[job, end]
        total += cost
        later += table[job, min(end + 1, table.shape[1] - 1)] - cost
        earlier += table[job, end - 1] - cost
        state[_END, place] = end
        state[_COST, place] = cost
        state[_IF_LATER, place] = later
        state[_IF_EARLIER, place] = earlier
    return total


@kernel(f"i8(i8[::1], i8, {_PROBLEM}, i8[:, ::1])")
def _best_move(
    order: np.ndarray,
    place: int,
    durations: np.ndarray,
    table: np.ndarray,
    precedes: np.ndarray,
    state: np.ndarray,
) -> int:
    """The cheapest place for the job now at `place`."""
    job = order[place]
    length = durations[job]
    best, target = state[_COST, place], place
    passed = 0
    for other in range(place + 1, len(order)):
        if precedes[job, order[other]]:
            break
        end = state[_END, other]
        passed += table[order[other], end - length] - state[_COST, other]
        if passed + table[job, end] < best:
            best, target = passed + table[job, end], other
    passed = 0
    for other in range(place - 1, -1, -1):
        if precedes[order[other], job]:
            break
        end = state[_END, other] + length
        passed += table[order[other], end] - state[_COST, other]
        cost = passed + table[job, end - durations[order[other]]]
        if cost < best:
            best, target = cost, other
    return target


@kernel(f"i8(i8[::1], i8, {_PROBLEM}, i8[:, ::1])")
def _good_swap(
    order: np.ndarray,
    place: int,
    durations: np.ndarray,
    table: np.ndarray,
    precedes: np.ndarray,
    state: np.ndarray,
) -> int:
    """A later place whose job is worth swapping with the one at `place`, or else `place` itself."""
    job = order[place]
    for other in range(place + 1, len(order)):
        partner = order[other]
        if precedes[job, partner]:
            break
        shift = durations[partner] - durations[job]
        change = table[job, state[_END, other]] + table[partner, state[_END, place] + shift]
        change -= state[_COST, place] + state[_COST, other]
        # A straight-line estimate for the jobs in between dismisses most swaps without visiting them.
        slope = _IF_LATER if shift > 0 else _IF_EARLIER
        if change + float(abs(shift)) * (state[slope, other - 1] - state[slope, place]) >= 0:
            continue
        allowed = True
        for between in range(place + 1, other):
            change += table[order[between], state[_END, between] + shift] - state[_COST, between]
            if precedes[order[between], partner]:
                allowed = False
                break
        if allowed and change < 0:
            return other
    return place


@kernel(f"i8(i8[::1], {_PROBLEM})")
def descend(order: np.ndarray, durations: np.ndarray, table: np.ndarray, precedes: np.ndarray) -> int:
    """Improve a feasible order in place until no move or swap helps. Returns its cost."""
    state = np.empty((4, len(order)), np.int64)
    cost = _describe(order, durations, table, state)
    place = unchanged = 0
    while unchanged < len(order):
        unchanged += 1
        target = _best_move(order, place, durations, table, precedes, state)
        if target != place:
            _move(order, place, target)
        else:
            target = _good_swap(order, place, durations, table, precedes, state)
            order[place], order[target] = order[target], order[place]
        if target != place:
            cost = _describe(order, durations, table, state)
            unchanged = 0
        place = (place + 1) % len(order)
    return cost


@kernel(f"void(i8[::1], i8[:, :, ::1], {_PROBLEM})")
def wander(
    order: np.ndarray, kicks: np.ndarray, durations: np.ndarray, table: np.ndarray, precedes: np.ndarray
) -> None:
    """Kick `order` with each row of (from, to) moves and descend; keep what is no worse."""
    best = descend(order, durations, table, precedes)
    trial = np.empty(len(order), np.int64)
    for kick in range(kicks.shape[0]):
        for place in range(len(order)):
            trial[place] = order[place]
        for move in range(kicks.shape[1]):
            _move(trial, kicks[kick, move, 0], kicks[kick, move, 1])
        obey(trial, precedes)
        cost = descend(trial, durations, table, precedes)
        if cost <= best:
            best = cost
            for place in range(len(order)):
                order[place] = trial[place]
