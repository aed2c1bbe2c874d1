"""An order turned into times, by label. `static/js/placing.js` is the only other place that shows it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from collective.scheduling.clashes import ImpossiblePlan, Limit, LimitKind
from collective.scheduling.places import renumber
from collective.scheduling.plans.arrays import Limits, read_limits
from collective.scheduling.plans.placing import Placing, Wait
from collective.scheduling.plans.plan import Plan
from collective.scheduling.plans.wishes import turns
from collective.scheduling.prerequisites import read_prerequisites

__all__ = ["Schedule", "Slot", "Wait", "Wishes", "place", "place_ballot"]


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


class Wishes(NamedTuple):
    schedule: Schedule
    dues: dict[Any, int]


def place(
    durations: Mapping[Any, int],
    order: Iterable[Any],
    before: Iterable[Sequence[Any]] = (),
    plan: Plan | None = None,
) -> Schedule:
    """Deadlines are ignored. Fixed jobs that `order` leaves out come last among the slots."""
    return _place(list(durations), placeable_limits(durations, before, plan or Plan()), order)


def place_ballot(
    durations: Mapping[Any, int],
    places: Sequence[int] | np.ndarray,
    before: Iterable[Sequence[Any]] = (),
    plan: Plan | None = None,
) -> Wishes:
    """`places` has the number of each job's group, in the order of `durations`, or 0 if it is left out."""
    plan, labels = plan or Plan(), list(durations)
    limits = placeable_limits(durations, before, plan)
    row = renumber(np.array([list(places)]))
    schedule = _place(labels, limits, [labels[job] for (job,) in turns(row, limits)])
    groups = dict(zip(labels, row[0].tolist(), strict=True))
    free = sorted((slot for slot in schedule.slots if slot.job not in plan.fixed), key=lambda slot: slot.end)
    group_ends = {groups[slot.job]: slot.end for slot in free}
    dues = {
        job: plan.fixed[job] + durations[job] if job in plan.fixed else group_ends[groups[job]]
        for job in labels
    }
    return Wishes(schedule, dues)


def placeable_limits(durations: Mapping[Any, int], before: Iterable[Sequence[Any]], plan: Plan) -> Limits:
    """Any order can be placed under a plan, unless the money never suffices."""
    precedes = read_prerequisites(before, {label: job for job, label in enumerate(durations)})
    limits = read_limits(durations, precedes, plan)
    if limits.funds[-1] < limits.prices.sum():
        raise ImpossiblePlan([Limit(LimitKind.BUDGET)], plan)
    return limits


def _place(labels: list[Any], limits: Limits, order: Iterable[Any]) -> Schedule:
    index, placing = {label: job for job, label in enumerate(labels)}, Placing(limits)
    fixed = [job for job, end in enumerate(placing.ends) if end]
    slots = []
    for job in dict.fromkeys([*(index[label] for label in order), *fixed]):
        if job in fixed:
            slots.append(Slot(labels[job], int(limits.fixed[job]), placing.ends[job], 0, Wait.FIXED))
            continue
        start, wait = placing.first_slot(job)
        after = None
        if wait == Wait.PREREQUISITE:
            after = labels[np.flatnonzero(limits.precedes[:, job] & np.equal(placing.ends, start))[0]]
        placing.put(job, start)
        slots.append(Slot(labels[job], start, placing.ends[job], 0, wait, after))
    return Schedule(_with_crews(slots))


def _with_crews(slots: list[Slot]) -> tuple[Slot, ...]:
    """By start, fixed jobs first and then in the order placed, each job gets the lowest free crew."""
    busy_until: dict[int, int] = {}
    crews = {}
    for slot in sorted(slots, key=lambda slot: (slot.start, slot.wait != Wait.FIXED)):
        crews[slot.job] = crew = next(crew for crew in count(1) if busy_until.get(crew, 0) <= slot.start)
        busy_until[crew] = slot.end
    return tuple(slot._replace(crew=crews[slot.job]) for slot in slots)
