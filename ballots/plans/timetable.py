"""A consultation's jobs on its calendar, in any order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from typing import Self

import numpy as np
from django.utils.translation import gettext as _

from ballots.models import Consultation, Job
from ballots.plans.planning import Planned, plan_of
from collective.scheduling.plans.placing import Wait
from collective.scheduling.plans.schedule import Schedule, place_order
from collective.web.wording import date_in_words, isolated, share_of_width


@dataclass(frozen=True)
class DatedSlot:
    job: Job
    position: int
    start: int
    end: int  # after its changeover, as the rule counts it
    crew: int
    timetable: "Timetable"
    wait: Wait | None = None
    waits_for: int | None = None  # the number of the prerequisite, if that is the reason

    @property
    def starts(self) -> date:
        return self.timetable.timeline.start(self.start)

    @property
    def ends(self) -> date:
        return self.timetable.timeline.span(self.start, self.start + self.job.duration)[1]

    @property
    def left(self) -> str:
        return share_of_width(self.start, self.timetable.total)

    @property
    def width(self) -> str:
        return share_of_width(self.job.duration, self.timetable.total)

    @property
    def after(self) -> list[Job]:
        timetable = self.timetable
        return [timetable.job(first) for first, then in timetable.planned.before if then == self.job.number]

    @cached_property
    def sittings(self) -> list[tuple[date, date]]:
        """Each is two datetimes, or its first and its last day."""
        return self.timetable.timeline.pieces(self.start, self.start + self.job.duration)

    @property
    def crew_name(self) -> str:
        return self.timetable.crew_name(self.crew)

    @property
    def is_late(self) -> bool:
        """Placing ignores deadlines, so a voter's order can miss one. A result cannot."""
        return self.end > self.timetable.plan.deadlines.get(self.job.number, self.end)

    @property
    def waits(self) -> str:
        """Why it starts no earlier. Taking turns on one crew needs no explaining."""
        timetable = self.timetable
        match self.wait:
            case Wait.FIXED:
                return _("Fixed start")
            case Wait.EARLIEST if self.job.not_before:
                return _("Not before %(date)s") % {"date": date_in_words(self.job.not_before)}
            case Wait.PREREQUISITE if self.waits_for and timetable.plan.crews > 1:
                return _("Waits for “%(name)s”") % {
                    "name": isolated(timetable.job(self.waits_for).local_name)
                }
            case Wait.BUDGET:
                year = max(
                    paid.day.year for paid in timetable.planned.instalments if paid.offset <= self.start
                )
                return _("Waits for %(year)s’s budget") % {"year": year}
            case Wait.CREW if timetable.plan.crews > 1:
                is_events = timetable.consultation.is_events
                return _("Waits for a free room") if is_events else _("Waits for a free crew")
            case Wait.BREAK:
                return _("Does not fit before the break")
        return ""


class Timetable:
    """The library's schedule for one order of the jobs, with its dates. It reads nothing from the database.

    Slots are in the order given, followed by any fixed jobs that it leaves out.
    """

    def __init__(
        self,
        consultation: Consultation,
        jobs: Sequence[Job],
        order: Sequence[int],
        planned: Planned | None = None,
        schedule: Schedule | None = None,
    ) -> None:
        """Give `schedule` for one that is already placed, such as a voter's wishes."""
        self.consultation, self.jobs = consultation, list(jobs)
        self._by_number = {job.number: job for job in self.jobs}
        self.planned = planned = planned or plan_of(consultation, self.jobs)
        self.plan, self.timeline = planned.plan, planned.timeline
        self.schedule = schedule or place_order(planned.durations, order, planned.before, planned.plan)
        self.order = [slot.job for slot in self.schedule.slots]
        self.total = self.schedule.end

    def reordered(self, order: Sequence[int]) -> Self:
        return type(self)(self.consultation, self.jobs, order, self.planned)

    @cached_property
    def durations(self) -> np.ndarray:
        return np.array([self.planned.durations[job.number] for job in self.jobs], np.int64)

    @cached_property
    def end_in_words(self) -> Callable[[int], str]:
        return cache(lambda offset: date_in_words(self.timeline.end(offset)))

    @cached_property
    def slots(self) -> list[DatedSlot]:
        return [
            DatedSlot(
                self.job(slot.job), position, slot.start, slot.end, slot.crew, self, slot.wait, slot.after
            )
            for position, slot in enumerate(self.schedule.slots, 1)
        ]

    def job(self, number: int) -> Job:
        return self._by_number[number]

    def slot(self, number: int) -> DatedSlot:
        return self.slots[self.order.index(number)]

    def crew_name(self, crew: int) -> str:
        """Empty for a single crew or room that was given no name."""
        consultation = self.consultation
        return consultation.crew_name(crew) if consultation.crews > 1 or consultation.crew_names else ""
