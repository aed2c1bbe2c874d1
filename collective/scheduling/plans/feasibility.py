"""An order that keeps a plan, or else a smallest set of its limits that clash."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from collective.scheduling.clashes import ImpossiblePlan, Limit, LimitKind, UndecidedPlan
from collective.scheduling.plans.arrays import PlanArrays, listed_by_start, placeable_arrays, read_arrays
from collective.scheduling.plans.deadlines import Exhausted, urgent_order
from collective.scheduling.plans.placing import Placing
from collective.scheduling.plans.plan import Plan
from collective.scheduling.prerequisites import first_available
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
        return _Feasibility(durations, plan, time_limit, thorough=True).order(list(before))
    except Exhausted:
        raise UndecidedPlan from None


def quick_order(
    durations: Mapping[Any, int], before: Iterable[Sequence[Any]], plan: Plan
) -> list[Any] | None:
    """`find_order` for a web request: no Numba, and half a second. None if that did not settle it."""
    try:
        return _Feasibility(durations, plan, _QUICK_SECONDS, thorough=False).order(list(before))
    except Exhausted:
        return None


class _Feasibility:
    def __init__(self, durations: Mapping[Any, int], plan: Plan, seconds: float, thorough: bool) -> None:
        read_durations(durations)
        self._durations, self._plan, self._clock, self._thorough = durations, plan, Clock(seconds), thorough

    def order(self, before: list[Sequence[Any]]) -> list[Any]:
        arrays, labels = placeable_arrays(self._durations, before, self._plan), list(self._durations)
        urgent = self._decide(arrays)
        if urgent is None:
            raise ImpossiblePlan(self._smallest_clash(before), self._plan)
        rest = first_available(range(len(labels)), arrays.precedes)
        ends = Placing(arrays).ends_of([*urgent, *rest])
        return [labels[job] for job in listed_by_start(arrays, ends, np.arange(len(labels)))]

    def _decide(self, arrays: PlanArrays, share: float = 1) -> tuple[int, ...] | None:
        tried = 0

        def spend(jobs: int) -> None:
            nonlocal tried
            tried += jobs
            # The first few orders are tried however late it is: they settle most plans.
            if tried > _TRIES or (tried > 10 * len(self._durations) and self._clock.expired):
                raise Exhausted

        try:
            return urgent_order(arrays, spend)
        except Exhausted:
            if not self._thorough or self._clock.expired:
                raise
        with self._clock.paused():
            from collective.scheduling.search.planned import search_urgent_order
        with self._clock.share(share):
            return search_urgent_order(arrays, self._clock)

    def _smallest_clash(self, before: list[Sequence[Any]]) -> list[Limit]:
        """When time runs out, the limits found so far still clash, but fewer might."""
        asked = {Limit(LimitKind.PREREQUISITE, job, first): True for first, job in before}
        read_arrays(self._durations, [], self._plan, keeps=lambda limit: asked.setdefault(limit, True))
        everything = clash = [limit for kind in LimitKind for limit in asked if limit.kind == kind]
        with suppress(Exhausted):
            # Most limits have no part in it, so they are dropped many at a time before one by one.
            for size in (64, 16, 4, 1):
                for first in reversed(range(0, len(clash), size)):
                    rest = clash[:first] + clash[first + size :]
                    if self._can_keep(rest) is False:
                        clash = rest
            # Every clash hits each correction set, since all the other limits can be kept.
            corrections: list[list[Limit]] = []
            while (fewer := self._minimum_hitting_set(corrections, len(clash) - 1)) is not None:
                if (kept := self._can_keep(fewer)) is not True:
                    return clash if kept is None else [limit for limit in everything if limit in fewer]
                for limit in everything:
                    if limit not in fewer and self._can_keep([*fewer, limit]):
                        fewer.append(limit)
                corrections.append([limit for limit in everything if limit not in fewer])
        return clash

    def _minimum_hitting_set(self, sets: list[list[Limit]], most: int) -> list[Limit] | None:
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
        pairs = [(limit.after, limit.job) for limit in kept if limit.kind == LimitKind.PREREQUISITE]
        arrays = read_arrays(self._durations, pairs, self._plan, keeps=set(kept).__contains__)
        try:
            return self._decide(arrays, share=0.1) is not None
        except Exhausted:
            return None
