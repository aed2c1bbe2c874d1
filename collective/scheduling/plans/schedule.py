"""An order turned into times, by label."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from collective.scheduling.places import renumber
from collective.scheduling.plans.arrays import PlanArrays, placeable_arrays
from collective.scheduling.plans.placing import Placing, Wait
from collective.scheduling.plans.plan import Plan
from collective.scheduling.plans.wishes import turns


class Slot(NamedTuple):
    job: Any  # its label
    start: int
    end: int
    crew: int  # from 1
    wait: Wait | None = None  # None for a job that starts at once
    after: Any = None  # the prerequisite that it waits for, if that is the reason
    resource: str | None = None  # what it waits for under `Wait.CREW`, unless that is just any crew


class LeftOut(NamedTuple):
    """`wait`, `after` and `resource` say, as for a slot, what was the last to push it past the end."""

    job: Any
    end: int  # as costs and wishes count it. It is no date
    wait: Wait | None = None  # None for a job that is longer than the whole programme
    after: Any = None
    resource: str | None = None


@dataclass(frozen=True)
class Schedule:
    turns: tuple[Slot | LeftOut, ...]  # in the order that was placed

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        return tuple(turn for turn in self.turns if isinstance(turn, Slot))

    @cached_property
    def left_out(self) -> tuple[LeftOut, ...]:
        return tuple(turn for turn in self.turns if isinstance(turn, LeftOut))

    @property
    def end(self) -> int:
        return max((slot.end for slot in self.slots), default=0)

    @property
    def starts(self) -> dict[Any, int]:
        return {slot.job: slot.start for slot in self.slots}

    def with_crews(self, pools: Mapping[Any, Sequence[int]]) -> "Schedule":
        """By start, fixed jobs first and then as placed, each job gets the lowest free crew of its pool.

        `pools` has the numbers of the crews that can do each job. One that it omits may take any.
        """
        busy_until: dict[int, int] = {}
        numbered: dict[Any, Slot | LeftOut] = {turn.job: turn for turn in self.turns}
        for slot in sorted(self.slots, key=lambda slot: (slot.start, slot.wait != Wait.FIXED)):
            pool = pools.get(slot.job, range(1, len(self.slots) + 1))
            # Only fixed jobs that clash can find none free.
            crew = next((crew for crew in pool if busy_until.get(crew, 0) <= slot.start), pool[-1])
            busy_until[crew], numbered[slot.job] = slot.end, slot._replace(crew=crew)
        return Schedule(tuple(numbered.values()))


def place_order(
    durations: Mapping[Any, int], order: Iterable[Any], before: Iterable[Sequence[Any]], plan: Plan | None
) -> Schedule:
    """Deadlines are ignored. Fixed jobs that `order` omits come last among the slots."""
    index = {label: job for job, label in enumerate(durations)}
    arrays = placeable_arrays(durations, before, plan or Plan())
    return _schedule(list(index), arrays, [index[label] for label in order])


def place_ballot(
    durations: Mapping[Any, int], places: Sequence[int], before: Iterable[Sequence[Any]], plan: Plan
) -> Schedule:
    """`places` has the number of each job's group, in the order of `durations`, or 0 if it is unranked."""
    arrays = placeable_arrays(durations, before, plan)
    order = [int(job) for (job,) in turns(renumber(np.array([list(places)])), arrays)]
    return _schedule(list(durations), arrays, order)


def _schedule(labels: list[Any], arrays: PlanArrays, order: list[int]) -> Schedule:
    placing, placed = Placing(arrays), list[Slot | LeftOut]()
    fixed = [job for job, end in enumerate(placing.ends) if end]
    for job in dict.fromkeys([*order, *fixed]):
        if job in fixed:
            placed.append(Slot(labels[job], int(arrays.fixed[job]), placing.ends[job], 0, Wait.FIXED))
            continue
        start, wait, busy = placing.first_slot(job)
        after, resource = None, arrays.resources[busy] if wait == Wait.CREW else None
        if wait == Wait.PREREQUISITE:
            after = labels[np.flatnonzero(arrays.precedes[:, job] & np.equal(placing.ends, start))[0]]
        placing.put_or_leave_out(job, start)
        if (end := placing.ends[job]) > arrays.end:
            placed.append(LeftOut(labels[job], end, wait, after, resource))
        else:
            placed.append(Slot(labels[job], start, end, 0, wait, after, resource))
    return Schedule(tuple(placed)).with_crews({})
