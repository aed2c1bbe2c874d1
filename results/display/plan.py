"""A consultation's jobs on its calendar, in any order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from typing import Self

import numpy as np
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from ballots.calendar import Timeline
from ballots.models import Consultation, Job, Unit
from ballots.wording import date_in_words
from results.display.words import share_of_width
from results.models import Result

_MOST_TICKS = 6
_STEPS = {
    "minutes": (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440),
    "hours": (1, 2, 3, 6, 12, 24, 48, 168),
    "days": (1, 2, 7, 14, 28, 91, 182, 364),
    "weeks": (1, 2, 4, 8, 13, 26, 52),
    "months": (1, 2, 3, 6, 12),
}


@dataclass(frozen=True)
class Slot:
    job: Job
    place: int
    start: int
    end: int
    starts: date
    ends: date
    left: str
    width: str
    timeline: Timeline

    @cached_property
    def sittings(self) -> list[tuple[date, date]]:
        """Each is two datetimes, or its first and its last day."""
        return self.timeline.pieces(self.start, self.end)


@dataclass(frozen=True)
class Tick:
    offset: int
    left: str
    label: str


class Plan:
    """One order of the jobs, with its dates."""

    def __init__(
        self,
        consultation: Consultation,
        jobs: Sequence[Job],
        order: Sequence[int],
        timeline: Timeline | None = None,
    ) -> None:
        self.consultation, self.jobs, self.order = consultation, list(jobs), list(order)
        self.durations = np.array([job.duration for job in self.jobs], np.int64)
        self.total = int(self.durations.sum())
        self.timeline = timeline or Timeline(consultation.calendar, self.total)
        self.end_in_words = cache(lambda offset: date_in_words(self.timeline.end(offset)))

    @classmethod
    def of(cls, result: Result) -> Self:
        return cls(result.consultation, list(result.consultation.jobs.all()), result.order)

    def reordered(self, order: Sequence[int]) -> Self:
        return type(self)(self.consultation, self.jobs, order, self.timeline)

    @cached_property
    def slots(self) -> list[Slot]:
        slots, start = [], 0
        for place, number in enumerate(self.order, 1):
            job = self.jobs[number - 1]
            end = start + job.duration
            dates = self.timeline.start(start), self.timeline.end(end)
            shares = share_of_width(start, self.total), share_of_width(job.duration, self.total)
            slots.append(Slot(job, place, start, end, *dates, *shares, self.timeline))
            start = end
        return slots

    def slot(self, number: int) -> Slot:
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

    @cached_property
    def ticks(self) -> list[Tick]:
        """A few evenly spaced offsets, each with the date on which it begins."""
        # Any later, and a label would not fit.
        offsets = range(0, math.ceil(0.88 * self.total), self._tick_step())
        moments = [self.timeline.start(offset) for offset in offsets]
        pattern = self._tick_pattern(moments)
        return [
            Tick(offset, share_of_width(offset, self.total), date_format(moment, pattern))
            for offset, moment in zip(offsets, moments, strict=True)
        ]

    def _tick_step(self) -> int:
        steps = list(_STEPS[self.consultation.unit])
        if self.timeline.has_clock and (hours := self.consultation.calendar.opening_hours):
            opens, closes = (60 * moment.hour + moment.minute for moment in hours)
            day = ((closes - opens) % 1440 or 1440) // (60 if self.consultation.unit == Unit.HOURS else 1)
            steps = [*(step for step in steps if day % step == 0), max(day, 1)]
        step = next((step for step in steps if self.total <= step * _MOST_TICKS), steps[-1])
        return step * -(-self.total // (step * _MOST_TICKS))

    def _tick_pattern(self, moments: list[date]) -> str:
        days = [moment.toordinal() for moment in moments]
        if self.timeline.has_clock and len(set(days)) < max(len(days), 2):
            # Translators: a Django date format for a chart's axis, for "Mon 09:30".
            return pgettext("date format", "D H:i")
        if self.consultation.unit == Unit.MONTHS or days[-1] - days[0] > 300:
            # Translators: a Django date format for a chart's axis, for "Jan 2027".
            return pgettext("date format", "M Y")
        # Translators: a Django date format for a chart's axis, for "4 Jan".
        return pgettext("date format", "j M")
