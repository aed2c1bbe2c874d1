"""The dates along a chart's time axis."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time

from dateutil.relativedelta import relativedelta
from django.utils.formats import date_format
from django.utils.translation import pgettext

from ballots.models import Unit
from ballots.plans.calendar import CLOCK_UNITS
from ballots.plans.planning import calendar_of
from ballots.plans.timetable import Timetable
from collective.web.wording import share_of_width

_MAX_TICKS = 6
_STEPS = {
    "minutes": (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440),
    "hours": (1, 2, 3, 6, 12, 24, 48, 168),
    "days": (1, 2, 7, 14, 28, 91, 182, 364),
    "weeks": (1, 2, 4, 8, 13, 26, 52),
    "months": (1, 2, 3, 6, 12),
}
# Any later along the axis, and a label would not fit.
_LAST_TICK = 0.88
_ANY_DAY = datetime.combine(date(2000, 1, 1), time.min)
_CALENDAR_STEPS = [
    *(relativedelta(hours=hours) for hours in (1, 2, 3, 6, 12)),
    *(relativedelta(days=days) for days in (1, 2, 7, 14)),
    *(relativedelta(months=months) for months in (1, 2, 3, 6)),
    *(relativedelta(years=digit * 10**power) for power in range(4) for digit in (1, 2, 5)),
]


@dataclass(frozen=True)
class Tick:
    offset: int
    left: str
    label: str


@dataclass(frozen=True)
class Axis:
    total: int
    ticks: list[Tick]


def axis_of(*timetables: Timetable) -> Axis:
    longest = max(timetables, key=lambda one: one.total)
    return axis_as_far_as(longest, longest.total or longest.plan.end or 1)


def axis_as_far_as(timetable: Timetable, total: int) -> Axis:
    """Open time, with the dates on which a few offsets begin: after breaks, each year, or at even steps."""
    end = math.ceil(_LAST_TICK * total)
    offsets = [0]
    for after_break in timetable.plan.breaks:
        if offsets[-1] + total / (_MAX_TICKS - 1) <= after_break < end:
            offsets.append(after_break)
    if len(offsets) == 1:
        offsets = _anniversaries(timetable, end) or list(range(0, end, _tick_step(timetable, total)))
    moments = [timetable.timeline.start(offset) for offset in offsets]
    return _labelled(total, offsets, moments, timetable.consultation.unit)


def calendar_axis(first: datetime, last: datetime, unit: str) -> Axis:
    """Minutes on the wall clock from `first`, with ticks on round dates."""
    total = max(minutes_between(first, last), 1)
    steps = [step for step in _CALENDAR_STEPS if unit in CLOCK_UNITS or not step.hours]
    step = next(step for step in steps if total <= _MAX_TICKS * minutes_between(_ANY_DAY, _ANY_DAY + step))
    day = first.replace(month=1, day=1) if step.years or step.months else first
    moment, moments = datetime.combine(day, time.min), []
    with suppress(ValueError, OverflowError):  # The next tick would lie past the year 9999.
        while minutes_between(first, moment) < _LAST_TICK * total:
            moments += [moment] if moment >= first else []
            moment += step
    moments = moments or [first]
    return _labelled(total, [minutes_between(first, moment) for moment in moments], moments, unit)


def minutes_between(first: datetime, then: datetime) -> int:
    return int((then - first).total_seconds()) // 60


def _labelled(total: int, offsets: list[int], moments: Sequence[date], unit: str) -> Axis:
    pattern = _tick_pattern(moments, unit)
    ticks = [
        Tick(offset, share_of_width(offset, total), date_format(moment, pattern))
        for offset, moment in zip(offsets, moments, strict=True)
    ]
    return Axis(total, ticks)


def _anniversaries(timetable: Timetable, before: int) -> list[int]:
    """A programme of several years is read by them, and pauses would make even steps drift."""
    first, last = timetable.consultation.start_date, timetable.consultation.end_date
    years = range(relativedelta(last, first).years + 1) if last else ()
    starts = {timetable.timeline.first_start_from(first + relativedelta(years=year)) for year in years}
    offsets = sorted(offset for offset in starts if offset < before)
    return offsets[:: math.ceil(len(offsets) / _MAX_TICKS)] if len(offsets) > 2 else []


def _tick_step(timetable: Timetable, total: int) -> int:
    steps = list(_STEPS[timetable.consultation.unit])
    if timetable.timeline.has_clock and (hours := calendar_of(timetable.consultation).opening_hours):
        opens, closes = (60 * moment.hour + moment.minute for moment in hours)
        day = ((closes - opens) % 1440 or 1440) // (60 if timetable.consultation.unit == Unit.HOURS else 1)
        steps = [*(step for step in steps if day % step == 0), max(day, 1)]
    step = next((step for step in steps if total <= step * _MAX_TICKS), steps[-1])
    return step * -(-total // (step * _MAX_TICKS))


def _tick_pattern(moments: Sequence[date], unit: str) -> str:
    days = [moment.toordinal() for moment in moments]
    if unit in CLOCK_UNITS and len(set(days)) < max(len(days), 2):
        # Translators: a Django date format for a chart's axis, for "Mon 09:30".
        return pgettext("date format", "D H:i")
    if unit == Unit.MONTHS or days[-1] - days[0] > 300:
        # Translators: a Django date format for a chart's axis, for "Jan 2027".
        return pgettext("date format", "M Y")
    # Translators: a Django date format for a chart's axis, for "4 Jan".
    return pgettext("date format", "j M")
