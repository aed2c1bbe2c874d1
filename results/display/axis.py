"""The dates along a chart's time axis."""

import math
from dataclasses import dataclass
from datetime import date

from django.utils.formats import date_format
from django.utils.translation import pgettext

from ballots.models import Unit
from ballots.timetable import Timetable
from collective.web.wording import share_of_width

_MAX_TICKS = 6
_STEPS = {
    "minutes": (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440),
    "hours": (1, 2, 3, 6, 12, 24, 48, 168),
    "days": (1, 2, 7, 14, 28, 91, 182, 364),
    "weeks": (1, 2, 4, 8, 13, 26, 52),
    "months": (1, 2, 3, 6, 12),
}


@dataclass(frozen=True)
class Tick:
    offset: int
    left: str
    label: str


def ticks_of(timetable: Timetable) -> list[Tick]:
    """A few evenly spaced offsets, each with the date on which it begins."""
    # Any later, and a label would not fit.
    offsets = range(0, math.ceil(0.88 * timetable.total), _tick_step(timetable))
    moments = [timetable.timeline.start(offset) for offset in offsets]
    pattern = _tick_pattern(timetable, moments)
    return [
        Tick(offset, share_of_width(offset, timetable.total), date_format(moment, pattern))
        for offset, moment in zip(offsets, moments, strict=True)
    ]


def _tick_step(timetable: Timetable) -> int:
    steps = list(_STEPS[timetable.consultation.unit])
    if timetable.timeline.has_clock and (hours := timetable.consultation.calendar.opening_hours):
        opens, closes = (60 * moment.hour + moment.minute for moment in hours)
        day = ((closes - opens) % 1440 or 1440) // (60 if timetable.consultation.unit == Unit.HOURS else 1)
        steps = [*(step for step in steps if day % step == 0), max(day, 1)]
    step = next((step for step in steps if timetable.total <= step * _MAX_TICKS), steps[-1])
    return step * -(-timetable.total // (step * _MAX_TICKS))


def _tick_pattern(timetable: Timetable, moments: list[date]) -> str:
    days = [moment.toordinal() for moment in moments]
    if timetable.timeline.has_clock and len(set(days)) < max(len(days), 2):
        # Translators: a Django date format for a chart's axis, for "Mon 09:30".
        return pgettext("date format", "D H:i")
    if timetable.consultation.unit == Unit.MONTHS or days[-1] - days[0] > 300:
        # Translators: a Django date format for a chart's axis, for "Jan 2027".
        return pgettext("date format", "M Y")
    # Translators: a Django date format for a chart's axis, for "4 Jan".
    return pgettext("date format", "j M")
