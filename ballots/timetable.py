"""A consultation's jobs on its calendar, in any order."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from typing import Self

import numpy as np
from django.utils.translation import gettext as _

from ballots.calendar import Timeline
from ballots.models import Consultation, Job
from collective.scheduling.schedule import place
from collective.web.wording import date_in_words, share_of_width


@dataclass(frozen=True)
class DatedSlot:
    job: Job
    place: int
    start: int
    end: int
    crew: int
    timetable: "Timetable"

    @property
    def starts(self) -> date:
        return self.timetable.timeline.start(self.start)

    @property
    def ends(self) -> date:
        return self.timetable.timeline.end(self.end)

    @property
    def left(self) -> str:
        return share_of_width(self.start, self.timetable.total)

    @property
    def width(self) -> str:
        return share_of_width(self.end - self.start, self.timetable.total)

    @property
    def after(self) -> list[Job]:
        prerequisites = self.timetable.consultation.prerequisites_of(self.job.number)
        return [self.timetable.jobs[first - 1] for first in prerequisites]

    @cached_property
    def sittings(self) -> list[tuple[date, date]]:
        """Each is two datetimes, or its first and its last day."""
        return self.timetable.timeline.pieces(self.start, self.end)


class Timetable:
    """The library's schedule for one order of the jobs, with its dates."""

    def __init__(
        self,
        consultation: Consultation,
        jobs: Sequence[Job],
        order: Sequence[int],
        timeline: Timeline | None = None,
    ) -> None:
        self.consultation, self.jobs, self.order = consultation, list(jobs), list(order)
        self.durations = np.array([job.duration for job in self.jobs], np.int64)
        self.schedule = place({job.number: job.duration for job in self.jobs}, self.order)
        self.total = self.schedule.end
        self.timeline = timeline or Timeline(consultation.calendar, self.total)
        self.end_in_words = cache(lambda offset: date_in_words(self.timeline.end(offset)))

    def reordered(self, order: Sequence[int]) -> Self:
        return type(self)(self.consultation, self.jobs, order, self.timeline)

    @cached_property
    def slots(self) -> list[DatedSlot]:
        return [
            DatedSlot(self.jobs[slot.job - 1], position, slot.start, slot.end, slot.crew, self)
            for position, slot in enumerate(self.schedule.slots, 1)
        ]

    def slot(self, number: int) -> DatedSlot:
        return self.slots[self.order.index(number)]

    @cached_property
    def answer(self) -> str:
        first, last = self.slots[0], self.slots[-1]
        if self.consultation.is_events:
            sentence = _("“%(first)s” opens the programme on %(start)s, and “%(last)s” closes it.")
        else:
            sentence = _("“%(first)s” comes first, and “%(last)s” completes the works on %(end)s.")
        first_day = date.fromordinal(first.starts.toordinal())
        dates = {"start": date_in_words(first_day), "end": date_in_words(last.ends)}
        return sentence % {"first": first.job.name, "last": last.job.name, **dates}
