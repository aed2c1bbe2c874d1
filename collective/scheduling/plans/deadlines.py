"""Is there an order whose placing keeps every limit? On job indices, and without Numba.

Only the urgent jobs matter: those with a deadline, and what they or a fixed job need. The rest can follow,
or be left out.
"""

from collections.abc import Callable

import numpy as np

from collective.scheduling.plans.arrays import NEVER, NOT_FIXED, PlanArrays, latest_ends
from collective.scheduling.plans.placing import Placing
from collective.scheduling.prerequisites import first_available

_REPAIRS = 30


class Exhausted(Exception):
    """The effort that was allowed did not settle the question."""


def urgent_order(arrays: PlanArrays, spend: Callable[[int], None]) -> tuple[int, ...] | None:
    """An order of the urgent jobs, or None if there is none. `spend` hears of each job that is tried."""
    latest = latest_ends(arrays)
    needed = arrays.prices[(latest < NEVER) | (arrays.end == NEVER)].sum()
    if needed > arrays.funds[arrays.paydays < arrays.end][-1] or (arrays.demands > arrays.capacities).any():
        return None
    if not _fixed_jobs_fit(arrays, latest) or _is_overloaded(arrays, latest):
        return None
    urgent = np.flatnonzero((latest < NEVER) & (arrays.fixed == NOT_FIXED))
    if (repaired := _repair(arrays, latest, urgent, spend)) is not None:
        return repaired
    return _Backtracking(arrays, latest, spend).complete(Placing(arrays), urgent.tolist(), 0)


def _fixed_jobs_fit(arrays: PlanArrays, latest: np.ndarray) -> bool:
    fixed = arrays.fixed != NOT_FIXED
    starts, ends = arrays.fixed[fixed], (arrays.fixed + arrays.durations)[fixed]
    begun = starts <= starts[:, None]
    pauses = arrays.breaks[np.searchsorted(arrays.breaks, starts, side="right")]
    funds = arrays.funds[np.searchsorted(arrays.paydays, starts, side="right") - 1]
    return bool(
        (starts >= arrays.releases[fixed]).all()
        and (ends <= latest[fixed]).all()
        and not (arrays.whole[fixed] & (ends > pauses)).any()
        and ((begun & (ends > starts[:, None])) @ arrays.demands[fixed] <= arrays.capacities).all()
        and (begun @ arrays.prices[fixed] <= funds).all()
    )


def _is_overloaded(arrays: PlanArrays, latest: np.ndarray) -> bool:
    """Energetic reasoning: whether an interval must hold more work than capacity × length, or overspends."""
    urgent = latest < NEVER
    durations, demands, ends = arrays.durations[urgent], arrays.demands[urgent], latest[urgent]
    firsts, lasts = np.maximum(arrays.releases, arrays.fixed)[urgent], ends - durations
    funds = arrays.funds[np.searchsorted(arrays.paydays, lasts, side="right") - 1]
    if (lasts < firsts).any() or ((lasts <= lasts[:, None]) @ arrays.prices[urgent] > funds).any():
        return True
    for begin in np.unique(firsts):
        lengths = (ends - begin).clip(0)[:, None]
        inside = np.minimum(np.minimum(durations, firsts + durations - begin), ends[:, None] - lasts)
        if (inside.clip(0, lengths) @ demands > arrays.capacities * lengths).any():
            return True
    return False


def _repair(
    arrays: PlanArrays, latest: np.ndarray, urgent: np.ndarray, spend: Callable[[int], None]
) -> tuple[int, ...] | None:
    """Begin with the earliest deadline, and move the jobs that end late towards the front."""
    placing, keys = Placing(arrays), latest[urgent].astype(float)
    precedes = arrays.precedes[np.ix_(urgent, urgent)]
    for _attempt in range(_REPAIRS):
        spend(len(urgent))
        order = urgent[list(first_available(keys.argsort(kind="stable"), precedes))].tolist()
        late = placing.ends_of(order)[urgent] > latest[urgent]
        if not late.any():
            return tuple(order)
        keys[late | precedes[:, late].any(axis=1)] -= arrays.durations[urgent].mean() / 2
    return None


class _Backtracking:
    """Tries the orders by rising start. What can still be done then depends only on what is running."""

    def __init__(self, arrays: PlanArrays, latest: np.ndarray, spend: Callable[[int], None]) -> None:
        self._durations, self._spend = arrays.durations.tolist(), spend
        self._prices, self._last_payday = arrays.prices.tolist(), int(arrays.paydays[-1])
        self._last_starts = (latest - arrays.durations).tolist()
        self._predecessors = [set(np.flatnonzero(column).tolist()) for column in arrays.precedes.T]
        # Running jobs that take only a crew, and have no successor, are interchangeable in the memo's key.
        distinct = arrays.precedes.any(axis=1) | (arrays.demands.sum(axis=1) > 1)
        self._keys = np.where(distinct, np.arange(len(distinct)), -1).tolist()
        self._failed: set[tuple[bytes, int, tuple[tuple[int, int], ...]]] = set()

    def complete(self, placing: Placing, left: list[int], now: int) -> tuple[int, ...] | None:
        if not left:
            return ()
        running = [(end, self._keys[job]) for job, end in enumerate(placing.ends) if end > now]
        state = bytes(left), now, tuple(sorted(running))
        if state in self._failed:
            return None
        self._spend(len(left))
        starts = {job: placing.first_slot(job, now)[0] for job in left}
        if all(start <= self._last_starts[job] for job, start in starts.items()):
            ready = [job for job in left if self._predecessors[job].isdisjoint(left)]
            # If another job could end before this one starts, doing that first delays nothing, for any
            # resources. That is not so if it would take money that is still scarce.
            unpaid = (job for job in ready if not self._prices[job] or starts[job] >= self._last_payday)
            soonest = min((starts[job] + self._durations[job] for job in unpaid), default=NEVER)
            for job in sorted(ready, key=self._last_starts.__getitem__):
                if starts[job] < soonest:
                    further = placing.copy()
                    further.put(job, starts[job])
                    rest = self.complete(further, [other for other in left if other != job], starts[job])
                    if rest is not None:
                        return job, *rest
        self._failed.add(state)
        return None
