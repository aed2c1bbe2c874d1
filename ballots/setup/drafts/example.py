"""An example schedule for a draft, from what has been typed so far."""

from collections.abc import Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from ballots.models import Consultation, Job
from ballots.plans.planning import plan_of
from ballots.plans.timetable import DatedSlot, Timetable
from ballots.setup.actions import FROZEN_AT_OPENING
from ballots.setup.checks import apply_settings
from ballots.setup.jobs.checks import apply_job
from ballots.setup.kinds import kind_after
from ballots.setup.lifecycle.readiness import StillSearching, keeps_plan, opening_order
from ballots.setup.outlook import Outlook, outlook_of
from ballots.voting import order_list
from collective.errors import InputError

_BEARING_ON_DATES = set(FROZEN_AT_OPENING) - {"opens_at", "closes_at", "min_ranked"}


@dataclass(frozen=True)
class Example:
    timetable: Timetable | None = None
    problem: str = ""  # what would stop the vote from opening
    doubt: str = ""

    @property
    def slots(self) -> list[DatedSlot]:
        return (
            sorted(self.timetable.slots, key=lambda slot: (slot.start, slot.crew)) if self.timetable else []
        )

    @property
    def outlook(self) -> Outlook | None:
        return outlook_of(self.timetable) if self.timetable else None


def example_of(
    consultation: Consultation, settings: Mapping[str, Any], typed: Mapping[int | None, Mapping[str, Any]]
) -> Example:
    """`typed` has the unsaved fields of jobs by id, and those of a new one under None. Nothing is saved."""
    draft = copy(consultation)
    try:
        apply_settings(draft, {name: settings[name] for name in _BEARING_ON_DATES & settings.keys()})
        jobs = _jobs_as_typed(draft, typed, settings.get("crew_kinds", []))
        if not jobs:
            return Example()
        planned = plan_of(draft, jobs)
    except InputError as error:
        return Example(problem=str(error))
    as_listed = order_list.prerequisites_first([job.number for job in jobs], draft.before)
    if keeps_plan(planned, as_listed):
        draft.allowed_order = as_listed
    try:
        order = opening_order(draft, jobs, planned) or as_listed
    except StillSearching:
        doubt = _("These dates are tight. A schedule that keeps them is searched for when you open the vote.")
        return Example(Timetable(draft, jobs, as_listed, planned), doubt=doubt)
    except InputError as error:
        return Example(Timetable(draft, jobs, as_listed, planned), str(error))
    return Example(Timetable(draft, jobs, order, planned))


def _jobs_as_typed(
    draft: Consultation, typed: Mapping[int | None, Mapping[str, Any]], kinds: list[dict[str, Any]]
) -> list[Job]:
    """An item that is only half typed is left as it was."""
    jobs: dict[int | None, Job] = {job.pk: job for job in draft.jobs.all()}
    for stored in jobs.values():
        stored.crew_kind = kind_after(kinds, stored.crew_kind)
    for pk, fields in typed.items():
        job = copy(jobs.get(pk)) or Job(consultation=draft, number=len(jobs) + 1, duration=0)
        fields = dict(fields)
        after = fields.pop("after", draft.prerequisites_of(job.number))
        with suppress(InputError):
            jobs[pk] = apply_job(job, fields, after, [other for other in jobs.values() if other.pk != pk])
    return list(jobs.values())
