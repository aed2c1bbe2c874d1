"""Is there an order whose placing keeps every limit? On job indices, and without Numba.

Only the urgent jobs matter: those with a deadline, and what they or a fixed job need. The rest can follow.
"""

from collections.abc import Callable

import numpy as np

from collective.scheduling.plans.arrays import NEVER, NOT_FIXED, Limits, latest_ends
from collective.scheduling.plans.placing import Placing
from collective.scheduling.prerequisites import first_available

_REPAIRS = 30


class Exhausted(Exception):
    """The effort that was allowed did not settle the question."""


def urgent_order(limits: Limits, spend: Callable[[int], None]) -> tuple[int, ...] | None:
    """An order of the urgent jobs, or None if there is none. `spend` hears of each job that is tried."""
    latest = latest_ends(limits)
    if not _fixed_jobs_fit(limits, latest) or limits.funds[-1] < limits.prices.sum():
        return None
    urgent = np.flatnonzero((latest < NEVER) & (limits.fixed == NOT_FIXED))
    if _is_overloaded(limits, latest):
        return None
    repaired = _repair(limits, latest, urgent, spend)
    return (
        repaired
        if repaired is not None
        else _Trials(limits, latest, spend).complete(Placing(limits), urgent.tolist(), 0)
    )


def _fixed_jobs_fit(limits: Limits, latest: np.ndarray) -> bool:
    fixed = limits.fixed != NOT_FIXED
    starts, ends = limits.fixed[fixed], (limits.fixed + limits.durations)[fixed]
    begun = starts <= starts[:, None]
    pauses = limits.breaks[np.searchsorted(limits.breaks, starts, side="right")]
    funds = limits.funds[np.searchsorted(limits.paydays, starts, side="right") - 1]
    return bool(
        (starts >= limits.earliest[fixed]).all()
        and (ends <= latest[fixed]).all()
        and not (limits.whole[fixed] & (ends > pauses)).any()
        and ((begun & (ends > starts[:, None])).sum(axis=1) <= limits.crews).all()
        and (begun @ limits.prices[fixed] <= funds).all()
    )


def _is_overloaded(limits: Limits, latest: np.ndarray) -> bool:
    """Whether some stretch of time must hold more work, or more spending, than it can."""
    urgent = latest < NEVER
    durations, ends = limits.durations[urgent], latest[urgent]
    firsts, lasts = np.maximum(limits.earliest, limits.fixed)[urgent], ends - durations
    if (lasts < firsts).any():
        return True
    funds = limits.funds[np.searchsorted(limits.paydays, lasts, side="right") - 1]
    if ((lasts <= lasts[:, None]) @ limits.prices[urgent] > funds).any():
        return True
    for begin in np.unique(firsts):
        lengths = (ends - begin).clip(0)[:, None]
        inside = np.minimum(np.minimum(durations, firsts + durations - begin), ends[:, None] - lasts)
        if (inside.clip(0, lengths).sum(axis=1) > limits.crews * lengths[:, 0]).any():
            return True
    return False


def _repair(
    limits: Limits, latest: np.ndarray, urgent: np.ndarray, spend: Callable[[int], None]
) -> tuple[int, ...] | None:
    """Begin with the earliest deadline, and move the jobs that end late towards the front."""
    placing, keys = Placing(limits), latest[urgent].astype(float)
    precedes = limits.precedes[np.ix_(urgent, urgent)]
    for _attempt in range(_REPAIRS):
        spend(len(urgent))
        order = urgent[list(first_available(keys.argsort(kind="stable"), precedes))].tolist()
        late = placing.ends_of(order)[urgent] > latest[urgent]
        if not late.any():
            return tuple(order)
        keys[late | precedes[:, late].any(axis=1)] -= limits.durations[urgent].mean() / 2
    return None


class _Trials:
    """Tries the orders by rising start. What can still be done then depends only on what is running."""

    def __init__(self, limits: Limits, latest: np.ndarray, spend: Callable[[int], None]) -> None:
        self._durations, self._spend = limits.durations.tolist(), spend
        self._prices, self._last_payday = limits.prices.tolist(), int(limits.paydays[-1])
        self._last_starts = (latest - limits.durations).tolist()
        self._needs = [set(np.flatnonzero(column).tolist()) for column in limits.precedes.T]
        self._awaited = set().union(*self._needs)
        self._failed: set[tuple[bytes, int, tuple[tuple[int, int], ...]]] = set()

    def complete(self, placing: Placing, left: list[int], now: int) -> tuple[int, ...] | None:
        if not left:
            return ()
        running = [
            (end, job if job in self._awaited else -1) for job, end in enumerate(placing.ends) if end > now
        ]
        state = bytes(left), now, tuple(sorted(running))
        if state in self._failed:
            return None
        self._spend(len(left))
        starts = {job: placing.first_slot(job, now)[0] for job in left}
        if all(start <= self._last_starts[job] for job, start in starts.items()):
            ready = [job for job in left if self._needs[job].isdisjoint(left)]
            # A job that starts after another could have ended only makes that one wait.
            # That is not so if the other would take money that this one needs.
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
