"""Turns offsets in a consultation's unit into dates. `static/js/timeline.js` does the same on the ballot."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import accumulate, count
from typing import Any

from dateutil.relativedelta import relativedelta
from django.utils.translation import gettext as _

from collective.errors import InputError

# A tick is a minute for the clock units, and a day for the others. Both count from 1970.
_TICKS_PER_UNIT = {"minutes": 1, "hours": 60, "days": 1, "weeks": 7}
_EPOCH = date(1970, 1, 1)
CLOCK_UNITS = ("minutes", "hours")


@dataclass(frozen=True)
class Calendar:
    unit: str
    start: datetime
    opening_hours: tuple[time, time] | None = None
    closed_weekdays: frozenset[int] = frozenset()
    closed_dates: frozenset[date] = frozenset()

    def is_closed(self, day: date) -> bool:
        return day.weekday() in self.closed_weekdays or day in self.closed_dates


class Timeline:
    """Dates for the offsets from 0 to `total`.

    Minutes and hours give datetimes in the calendar's zone. Longer units give a job's first and last day.
    """

    def __init__(self, calendar: Calendar, total: int) -> None:
        self.calendar = calendar
        self.has_clock = calendar.unit in CLOCK_UNITS
        try:
            self._stretches = self._open_stretches(max(total, 1))
            self._elapsed = list(accumulate((end - begin for begin, end in self._stretches), initial=0))
            self.end(max(total, 1))
        except (OverflowError, ValueError) as error:
            raise InputError(
                _("This schedule would run past the year 9999. Check the durations and the closed days.")
            ) from error

    def start(self, offset: int) -> date:
        """When a job that starts at this offset begins."""
        ticks = self._ticks(offset)
        index = min(bisect_right(self._elapsed, ticks), len(self._stretches)) - 1
        return self._moment(self._stretches[index][0] + ticks - self._elapsed[index])

    def end(self, offset: int) -> date:
        """When a job that ends at this offset is over."""
        ticks = self._ticks(offset)
        index = max(bisect_left(self._elapsed, ticks), 1) - 1
        return self._ending(self._stretches[index][0] + ticks - self._elapsed[index])

    def pieces(self, start: int, end: int) -> list[tuple[date, date]]:
        """A job's sittings: more than one where it runs past closing time."""
        first, last = self._ticks(start), self._ticks(end)
        pieces = []
        for index in range(bisect_right(self._elapsed, first) - 1, bisect_left(self._elapsed, last)):
            shift = self._stretches[index][0] - self._elapsed[index]
            begin, finish = max(first, self._elapsed[index]), min(last, self._elapsed[index + 1])
            pieces.append((self._moment(begin + shift), self._ending(finish + shift)))
        return pieces

    def for_browser(self) -> dict[str, Any]:
        """The open stretches as (gap before, length) in ticks, which repeat and so compress well."""
        ends = [0, *(end for _begin, end in self._stretches)]
        return {
            "clock": self.has_clock,
            "zone": str(self.calendar.start.tzinfo),
            "ticksPerUnit": _TICKS_PER_UNIT.get(self.calendar.unit),
            "stretches": [[begin - ends[i], end - begin] for i, (begin, end) in enumerate(self._stretches)],
        }

    def _ticks(self, offset: int) -> int:
        if self.calendar.unit == "months":
            first_day = self.calendar.start.date()
            return (first_day + relativedelta(months=offset) - first_day).days
        return offset * _TICKS_PER_UNIT[self.calendar.unit]

    def _moment(self, tick: int) -> date:
        if self.has_clock:
            return datetime.fromtimestamp(tick * 60, self.calendar.start.tzinfo)
        return _EPOCH + timedelta(days=tick)

    def _ending(self, tick: int) -> date:
        return self._moment(tick if self.has_clock else tick - 1)

    def _open_stretches(self, total: int) -> list[tuple[int, int]]:
        calendar, left = self.calendar, self._ticks(total)
        first = _minute(calendar.start) if self.has_clock else (calendar.start.date() - _EPOCH).days
        if not (calendar.opening_hours or calendar.closed_weekdays or calendar.closed_dates):
            return [(first, first + left)]
        stretches: list[tuple[int, int]] = []
        for begin, end in self._open_days():
            begin = max(begin, first)
            if end <= begin:
                continue
            left -= end - begin
            if stretches and stretches[-1][1] == begin:
                begin = stretches.pop()[0]
            stretches.append((begin, end))
            if left <= 0:
                break
        return stretches

    def _open_days(self) -> Iterator[tuple[int, int]]:
        calendar = self.calendar
        opens, closes = calendar.opening_hours or (time.min, time.min)
        # The day before counts too: its opening hours may run past midnight.
        for days in count(-1):
            day = calendar.start.date() + timedelta(days=days)
            if calendar.is_closed(day):
                continue
            if self.has_clock:
                closing_day = day if closes > opens else day + timedelta(days=1)
                zone = calendar.start.tzinfo
                yield (
                    _minute(datetime.combine(day, opens, zone)),
                    _minute(datetime.combine(closing_day, closes, zone)),
                )
            else:
                yield (day - _EPOCH).days, (day - _EPOCH).days + 1


def _minute(moment: datetime) -> int:
    return int(moment.timestamp()) // 60
