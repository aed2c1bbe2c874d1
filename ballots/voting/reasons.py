"""All that a row can say of why it waits or is left out, under the names that `static/js/placing.js` gives.

`resources` are the names of those in the script's plan, the first of which is the crews.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ballots.models import Job
from ballots.plans.timetable import DatedSlot, LeftOutJob, Timetable
from collective.scheduling.plans.placing import Wait


def reasons_to_wait(timetable: Timetable, resources: Sequence[str | None]) -> dict[str, str]:
    slots = _held_back(timetable, resources)
    for paid in timetable.planned.instalments:
        slots[f"budget {paid.offset}"] = replace(slots[""], wait=Wait.BUDGET, start=paid.offset)
    return {name: words for name, slot in slots.items() if (words := slot.waits)}


def reasons_to_leave_out(timetable: Timetable, resources: Sequence[str | None]) -> dict[str, Any]:
    turns = {
        name: LeftOutJob(slot.job, 0, 0, timetable, slot.wait, slot.waits_for, slot.resource)
        for name, slot in _held_back(timetable, resources).items()
    }
    turns["budget"] = replace(turns[""], wait=Wait.BUDGET)
    never = {job.number: LeftOutJob(job, 0, 0, timetable).never_fits for job in timetable.jobs}
    return {
        "neverFits": {number: words for number, words in never.items() if words},
        "obstacles": {name: [turn.obstacle(False), turn.obstacle(True)] for name, turn in turns.items()},
    }


def _held_back(timetable: Timetable, resources: Sequence[str | None]) -> dict[str, DatedSlot]:
    """A made-up slot for each reason but the budget."""
    slot = DatedSlot(Job(), 0, 0, 0, 0, timetable)
    slots = {"": slot} | {str(wait): replace(slot, wait=wait) for wait in (Wait.CREW, Wait.BREAK)}
    for index, name in enumerate(resources[1:], 1):
        slots[f"crew {index}"] = replace(slot, wait=Wait.CREW, resource=name)
    for job in timetable.jobs:
        if job.not_before:
            slots[f"earliest {job.number}"] = replace(slot, job=job, wait=Wait.EARLIEST)
    for first, _then in timetable.planned.before:
        slots[f"prerequisite {first}"] = replace(slot, wait=Wait.PREREQUISITE, waits_for=first)
    return slots
