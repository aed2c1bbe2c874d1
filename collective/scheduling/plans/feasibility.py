"""An order that keeps a plan, or else a smallest set of its limits that clash."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from collective.scheduling.clashes import ImpossiblePlan, Limit, LimitKind, UndecidedPlan
from collective.scheduling.plans.arrays import NEVER, NOT_FIXED, Limits
from collective.scheduling.plans.deadlines import Exhausted, urgent_order
from collective.scheduling.plans.placing import Placing
from collective.scheduling.plans.plan import Plan
from collective.scheduling.plans.schedule import placeable_limits
from collective.scheduling.prerequisites import first_available, read_prerequisites
from collective.scheduling.profile import read_durations
from collective.scheduling.search.clock import Clock

# Effort is counted in jobs tried. A thousand take a few milliseconds.
_TRIES = 20_000
_QUICK_SECONDS = 0.5


def find_order(
    durations: Mapping[Any, int], before: Iterable[Sequence[Any]], plan: Plan, time_limit: float = 30
) -> list[Any]:
    """An order whose placing keeps the plan, by start. Raises `ImpossiblePlan`, or `UndecidedPlan`."""
    try:
        return _Inquiry(durations, before, plan, time_limit, thorough=True).order()
    except Exhausted:
        raise UndecidedPlan from None


def quick_order(
    durations: Mapping[Any, int], before: Iterable[Sequence[Any]], plan: Plan
) -> list[Any] | None:
    """`find_order` for a web request: no Numba, and half a second. None if that did not settle it."""
    try:
        return _Inquiry(durations, before, plan, _QUICK_SECONDS, thorough=False).order()
    except Exhausted:
        return None


class _Inquiry:
    def __init__(
        self,
        durations: Mapping[Any, int],
        before: Iterable[Sequence[Any]],
        plan: Plan,
        seconds: float,
        thorough: bool,
    ) -> None:
        read_durations(durations)
        self._clock, self._thorough = Clock(seconds), thorough
        self._plan, self._before = plan, list(before)
        self._limits = placeable_limits(durations, self._before, plan)
        self._index = {label: job for job, label in enumerate(durations)}

    def order(self) -> list[Any]:
        limits, labels = self._limits, list(self._index)
        urgent = self._decide(limits)
        if urgent is None:
            raise ImpossiblePlan(self._smallest_clash(), self._plan)
        rest = first_available(range(len(labels)), limits.precedes)
        starts = Placing(limits).ends_of([*urgent, *rest]) - limits.durations
        return [labels[job] for job in starts.argsort(kind="stable")]

    def _decide(self, limits: Limits, share: float = 1) -> tuple[int, ...] | None:
        tried = 0

        def spend(jobs: int) -> None:
            nonlocal tried
            tried += jobs
            # The first few orders are tried however late it is: they settle most plans.
            if tried > _TRIES or (tried > 10 * len(self._index) and self._clock.expired):
                raise Exhausted

        try:
            return urgent_order(limits, spend)
        except Exhausted:
            if not self._thorough or self._clock.expired:
                raise
        with self._clock.paused():
            from collective.scheduling.search.planned import search_urgent_order
        with self._clock.share(share):
            return search_urgent_order(limits, self._clock)

    def _smallest_clash(self) -> list[Limit]:
        """When time runs out, the limits found so far still clash, but fewer might."""
        everything = clash = self._all_limits()
        with suppress(Exhausted):
            # Most limits have no part in it, so they are dropped many at a time before one by one.
            for size in (64, 16, 4, 1):
                for first in reversed(range(0, len(clash), size)):
                    rest = clash[:first] + clash[first + size :]
                    if self._can_keep(rest) is False:
                        clash = rest
            # Every clash has a limit in each of these sets, since all the other limits can be kept.
            remedies: list[list[Limit]] = []
            while (fewer := self._fewest_touching(remedies, len(clash) - 1)) is not None:
                if (kept := self._can_keep(fewer)) is not True:
                    return clash if kept is None else [limit for limit in everything if limit in fewer]
                for limit in everything:
                    if limit not in fewer and self._can_keep([*fewer, limit]):
                        fewer.append(limit)
                remedies.append([limit for limit in everything if limit not in fewer])
        return clash

    def _fewest_touching(self, sets: list[list[Limit]], most: int) -> list[Limit] | None:
        def within(left: list[list[Limit]], size: int) -> list[Limit] | None:
            self._check_time()
            if not left:
                return []
            for limit in min(left, key=len) if size else ():
                rest = within([limits for limits in left if limit not in limits], size - 1)
                if rest is not None:
                    return [limit, *rest]
            return None

        return next((found for size in range(most + 1) if (found := within(sets, size)) is not None), None)

    def _check_time(self) -> None:
        if self._clock.expired:
            raise Exhausted

    def _can_keep(self, kept: list[Limit]) -> bool | None:
        self._check_time()
        try:
            return self._decide(self._only(kept), share=0.1) is not None
        except Exhausted:
            return None

    def _all_limits(self) -> list[Limit]:
        plan = self._plan
        dated = {
            LimitKind.DEADLINE: plan.deadlines,
            LimitKind.FIXED: plan.fixed,
            LimitKind.EARLIEST: plan.earliest,
        }
        return [
            *(Limit(kind, job) for kind, times in dated.items() for job in self._index if job in times),
            *dict.fromkeys(Limit(LimitKind.PREREQUISITE, job, first) for first, job in self._before),
            *(Limit(kind) for kind in (LimitKind.BUDGET, LimitKind.BREAKS, LimitKind.CREWS)),
        ]

    def _only(self, kept: list[Limit]) -> Limits:
        limits, wanted = self._limits, set(kept)

        def of_kind(kind: LimitKind, times: np.ndarray, otherwise: int) -> np.ndarray:
            return np.where([Limit(kind, job) in wanted for job in self._index], times, otherwise)

        pairs = [(limit.after, limit.job) for limit in kept if limit.kind == LimitKind.PREREQUISITE]
        return limits._replace(
            crews=limits.crews if Limit(LimitKind.CREWS) in wanted else len(self._index),
            precedes=read_prerequisites(pairs, self._index),
            earliest=of_kind(LimitKind.EARLIEST, limits.earliest, 0),
            deadlines=of_kind(LimitKind.DEADLINE, limits.deadlines, NEVER),
            fixed=of_kind(LimitKind.FIXED, limits.fixed, NOT_FIXED),
            whole=limits.whole & (Limit(LimitKind.BREAKS) in wanted),
            prices=limits.prices * (Limit(LimitKind.BUDGET) in wanted),
        )
