"""An order turned into times, by label."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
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


@dataclass(frozen=True)
class Schedule:
    slots: tuple[Slot, ...]  # in the order that was placed

    @property
    def end(self) -> int:
        return max((slot.end for slot in self.slots), default=0)

    @property
    def starts(self) -> dict[Any, int]:
        return {slot.job: slot.start for slot in self.slots}


def place_order(
    durations: Mapping[Any, int], order: Iterable[Any], before: Iterable[Sequence[Any]], plan: Plan | None
) -> Schedule:
    """Deadlines are ignored. Fixed jobs that `order` leaves out come last among the slots."""
    index = {label: job for job, label in enumerate(durations)}
    arrays = placeable_arrays(durations, before, plan or Plan())
    return _schedule(list(index), arrays, [index[label] for label in order])


def place_ballot(
    durations: Mapping[Any, int], places: Sequence[int], before: Iterable[Sequence[Any]], plan: Plan
) -> Schedule:
    """`places` has the number of each job's group, in the order of `durations`, or 0 if it is left out."""
    arrays = placeable_arrays(durations, before, plan)
    order = [int(job) for (job,) in turns(renumber(np.array([list(places)])), arrays)]
    return _schedule(list(durations), arrays, order)


def _schedule(labels: list[Any], arrays: PlanArrays, order: list[int]) -> Schedule:
    placing, slots = Placing(arrays), []
    fixed = [job for job, end in enumerate(placing.ends) if end]
    for job in dict.fromkeys([*order, *fixed]):
        if job in fixed:
            slots.append(Slot(labels[job], int(arrays.fixed[job]), placing.ends[job], 0, Wait.FIXED))
            continue
        start, wait = placing.first_slot(job)
        after = None
        if wait == Wait.PREREQUISITE:
            after = labels[np.flatnonzero(arrays.precedes[:, job] & np.equal(placing.ends, start))[0]]
        placing.put(job, start)
        slots.append(Slot(labels[job], start, placing.ends[job], 0, wait, after))
    return Schedule(_with_crews(slots))


def _with_crews(slots: list[Slot]) -> tuple[Slot, ...]:
    """By start, fixed jobs first and then as placed, each job gets the lowest free crew of the one pool."""
    busy_until: dict[int, int] = {}
    crews = {}
    for slot in sorted(slots, key=lambda slot: (slot.start, slot.wait != Wait.FIXED)):
        crews[slot.job] = crew = next(crew for crew in count(1) if busy_until.get(crew, 0) <= slot.start)
        busy_until[crew] = slot.end
    return tuple(slot._replace(crew=crews[slot.job]) for slot in slots)
