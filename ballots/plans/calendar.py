"""Turns offsets in a consultation's unit into dates, and dates into offsets.

`static/js/timeline.js` does the first on the ballot.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import accumulate, count, islice, pairwise, takewhile
from typing import Any

from dateutil.relativedelta import relativedelta
from django.utils.translation import gettext as _

from collective.errors import InputError
from collective.web.wording import number_in_words

# For calendars with closed times, where the work of drawing a page grows with the days and sittings.
MAX_SITTINGS = 1_000
MAX_YEARS = 100

# A tick is a minute for the clock units, and a day for the others. Both count from 1970.
_TICKS_PER_UNIT = {"minutes": 1, "hours": 60, "days": 1, "weeks": 7}
_EPOCH = date(1970, 1, 1)
CLOCK_UNITS = ("minutes", "hours")

Stretch = tuple[int, int]  # the first tick of an unbroken open time, and the first after it
DayOfYear = tuple[int, int]  # month and day


class CalendarTooLong(InputError):
    def __init__(self) -> None:
        message = _(
            "A schedule can take at most %(sittings)s sittings and %(years)s years, and this one could need "
            "more. Check the durations, the dates and the closed times."
        )
        super().__init__(message % {"sittings": number_in_words(MAX_SITTINGS), "years": MAX_YEARS})


@dataclass(frozen=True)
class Calendar:
    unit: str
    start: datetime
    opening_hours: tuple[time, time] | None = None
    closed_weekdays: frozenset[int] = frozenset()
    closed_dates: frozenset[date] = frozenset()
    daily_breaks: tuple[tuple[time, time], ...] = ()
    pauses: tuple[tuple[DayOfYear, DayOfYear], ...] = ()  # the first and last day of each season
    changeover: int = 0
    whole_units: bool = False  # each sitting ends with its last whole unit, so that breaks are offsets

    @property
    def has_closed_times(self) -> bool:
        closed_days = self.closed_weekdays or self.closed_dates or self.pauses
        return bool(self.opening_hours or self.daily_breaks or closed_days)

    def is_closed(self, day: date) -> bool:
        return day.weekday() in self.closed_weekdays or day in self.closed_dates or self._is_paused(day)

    def open_times(self, last_day: date) -> Iterator[Stretch]:
        """In order, each no longer than a day, or than a month where that is the unit."""
        if self.unit == "months":
            yield from self._open_months(last_day)
            return
        # The day before counts too: its opening hours may run past midnight.
        for day in map(date.fromordinal, range(self.start.toordinal() - 1, last_day.toordinal())):
            if self.is_closed(day):
                continue
            if self.unit in CLOCK_UNITS:
                yield from self._sittings_on(day)
            else:
                yield _day(day), _day(day) + 1

    def _is_paused(self, day: date) -> bool:
        today = (day.month, day.day)
        return any(
            first <= today <= last if first <= last else not last < today < first
            for first, last in self.pauses
        )

    def _open_months(self, last_day: date) -> Iterator[Stretch]:
        """A month is worked or paused as a whole, by where its middle falls."""
        firsts = (self.start.date() + relativedelta(months=months) for months in count())
        for first, following in pairwise(takewhile(last_day.__ge__, firsts)):
            if not self.is_closed(first + (following - first) / 2):
                yield _day(first), _day(following)

    def _sittings_on(self, day: date) -> Iterator[Stretch]:
        opens, closes = self.opening_hours or (time.min, time.min)

        def minute(clock: time, is_end: bool) -> int:
            is_next_day = clock <= opens if is_end else clock < opens
            return _minute(datetime.combine(day + timedelta(days=is_next_day), clock, self.start.tzinfo))

        begin, closing = minute(opens, False), minute(closes, True)
        for stop, resume in sorted((minute(a, False), minute(b, True)) for a, b in self.daily_breaks):
            yield begin, min(stop, closing)
            begin = max(begin, resume)
        yield begin, closing


class Timeline:
    """Dates for the offsets from 0 to `total`, or without one, as far as a calendar may reach.

    Minutes and hours give datetimes in the calendar's zone. Longer units give a job's first and last day.
    A changeover makes each sitting that much longer in offsets, as it does each job.
    """

    def __init__(self, calendar: Calendar, total: int | None = None, limited: bool = True) -> None:
        """Votes from before there were limits are drawn with `limited` off."""
        self.calendar, self.is_outsize = calendar, not limited
        self.has_clock = calendar.unit in CLOCK_UNITS
        self._step = _TICKS_PER_UNIT.get(calendar.unit, 0)
        self._first = _minute(calendar.start) if self.has_clock else _day(calendar.start.date())
        try:
            self._lay_out(None if total is None else max(total, 1), limited)
            self.end(self.total)
        except InputError:
            raise
        except (OverflowError, ValueError) as error:
            raise _past_the_last_year() from error

    def start(self, offset: int) -> date:
        """When a job that starts at this offset begins."""
        return self._moment(self._start_tick(offset))

    def end(self, offset: int) -> date:
        """When a job that ends at this offset is over, and its changeover begins."""
        return self._ending(self._end_tick(offset))

    def pieces(self, start: int, end: int) -> list[tuple[date, date]]:
        """The sittings of a job that runs for `end - start`: more than one where it runs past closing time.

        An outsize timeline gives one piece, from start to end.
        """
        first, last = self._open_ticks(start, end)
        if self.is_outsize:
            return [self.span(start, end)]
        pieces = []
        for index in range(bisect_right(self._elapsed, first) - 1, bisect_left(self._elapsed, last)):
            shift = self._begins[index] - self._elapsed[index]
            begin, finish = max(first, self._elapsed[index]), min(last, self._elapsed[index + 1])
            pieces.append((self._moment(begin + shift), self._ending(finish + shift)))
        return pieces

    def span(self, start: int, end: int) -> tuple[date, date]:
        """When a job that runs for `end - start` begins and is over."""
        return self.start(start), self._ending(self._tick_after(self._open_ticks(start, end)[1]))

    def open_time(self, end: int) -> int:
        """How many units of open time lie before an end, leaving out the changeover of each sitting."""
        changeover = self.calendar.changeover
        return self._ticks(end - changeover) // self._step if changeover else end

    def sitting_count(self, start: int, end: int) -> int:
        first, last = self._open_ticks(start, end)
        return bisect_left(self._elapsed, last) - bisect_right(self._elapsed, first) + 1

    @property
    def sitting_offsets(self) -> list[int]:
        """Where each sitting starts, and where the last one ends. For calendars in whole units."""
        changeover = self.calendar.changeover
        return [ticks // self._step + index * changeover for index, ticks in enumerate(self._elapsed)]

    def first_start_from(self, moment: date) -> int:
        """The earliest offset at which a job starts on or after this day or time, or else `total`."""
        offsets = range(self.total)
        offset = bisect_left(offsets, self._tick_of(moment, 0), key=self._start_tick)
        if self.calendar.changeover and offset < self.total:
            # A sitting's last changeover has the date of the next sitting, but does not belong to it.
            return bisect_right(offsets, self._start_tick(offset), key=self._start_tick) - 1
        return offset

    def last_end_by(self, moment: date) -> int:
        """The latest offset at which a job is over by this time or by the end of this day, or else 0."""
        return bisect_right(range(1, self.total + 1), self._tick_of(moment, 1), key=self._end_tick)

    def for_browser(self) -> dict[str, Any]:
        """The open stretches as (gap before, length) in ticks, which repeat and so compress well.

        An outsize timeline has too many to send.
        """
        stretches, end = [], 0
        for index, begin in enumerate(() if self.is_outsize else self._begins):
            length = self._elapsed[index + 1] - self._elapsed[index]
            stretches.append([begin - end, length])
            end = begin + length
        return {
            "clock": self.has_clock,
            "zone": str(self.calendar.start.tzinfo),
            "ticksPerUnit": self._step or None,
            "stretches": stretches,
            "changeover": self.calendar.changeover,
            "monthLengths": [after - before for before, after in pairwise(self._months)] or None,
        }

    def _lay_out(self, total: int | None, limited: bool) -> None:
        calendar = self.calendar
        last_day = calendar.start.date() + relativedelta(years=MAX_YEARS) if limited else date.max
        self._months: list[int] = []  # open days before each month that is worked, if some are not
        if calendar.unit == "months" and calendar.has_closed_times:
            lengths = (end - begin for begin, end in islice(calendar.open_times(last_day), total))
            self._months = list(accumulate(lengths, initial=0))
            if len(self._months) <= (total or 1):
                raise CalendarTooLong
            total = len(self._months) - 1
        if not calendar.has_closed_times:
            self.total = total or self._units_until(last_day)
            self._begins, self._elapsed = array("q", [self._first]), array("q", [0, self._plain(self.total)])
            self._padded = self._elapsed
            return
        needed = self._plain(total) if total else None
        self._begins, self._elapsed = array("q"), array("q", [0])
        for begin, end in islice(self._stretches(last_day, needed), MAX_SITTINGS if limited else None):
            self._begins.append(begin)
            self._elapsed.append(self._elapsed[-1] + end - begin)
        padding = calendar.changeover * self._step
        self._padded = self._elapsed
        if padding:
            self._padded = array("q", (ticks + index * padding for index, ticks in enumerate(self._elapsed)))
        if self._padded[-1] < (needed or 1):
            raise CalendarTooLong if limited else _past_the_last_year()
        self.total = total or self._padded[-1] // self._step

    def _stretches(self, last_day: date, needed: int | None) -> Iterator[Stretch]:
        """The open times from the start on, joined where they touch, until they hold `needed` ticks."""
        padding = self.calendar.changeover * self._step
        begin = end = self._first
        laid_out = 0
        for opens, closes in self.calendar.open_times(last_day):
            opens = max(opens, self._first)
            if closes <= opens:
                continue
            if opens != end:
                if length := self._usable(end - begin):
                    yield begin, begin + length
                    laid_out += length + padding
                begin = opens
            end = closes
            if needed is not None and laid_out + self._usable(end - begin) >= needed:
                break
        if length := self._usable(end - begin):
            yield begin, begin + length

    def _usable(self, ticks: int) -> int:
        return ticks - ticks % self._step if self.calendar.whole_units else ticks

    def _units_until(self, day: date) -> int:
        return (self._tick_of(day, 0) - self._first) // self._step if self._step else 12 * MAX_YEARS

    def _plain(self, offset: int) -> int:
        """An offset in ticks."""
        if self._step:
            return offset * self._step
        if self._months:
            return self._months[offset]
        return _day(self.calendar.start.date() + relativedelta(months=offset)) - self._first

    def _ticks(self, offset: int) -> int:
        """How much open time lies before an offset."""
        ticks = self._plain(offset)
        if self._padded is self._elapsed:
            return ticks
        index = min(bisect_right(self._padded, ticks), len(self._begins)) - 1
        return min(self._elapsed[index] + ticks - self._padded[index], self._elapsed[index + 1])

    def _open_ticks(self, start: int, end: int) -> tuple[int, int]:
        first = self._ticks(start)
        return first, first + self._plain(end) - self._plain(start)

    def _start_tick(self, offset: int) -> int:
        ticks = self._ticks(offset)
        index = min(bisect_right(self._elapsed, ticks), len(self._begins)) - 1
        return self._begins[index] + ticks - self._elapsed[index]

    def _end_tick(self, offset: int) -> int:
        return self._tick_after(self._ticks(max(offset - self.calendar.changeover, 0)))

    def _tick_after(self, ticks: int) -> int:
        index = min(max(bisect_left(self._elapsed, ticks), 1), len(self._begins)) - 1
        return self._begins[index] + ticks - self._elapsed[index]

    def _tick_of(self, moment: date, days_later: int) -> int:
        """A time as it is; a day by its beginning, `days_later`."""
        if self.has_clock and isinstance(moment, datetime):
            return _minute(moment.replace(tzinfo=self.calendar.start.tzinfo))
        day = date.fromordinal(moment.toordinal() + days_later)
        return (
            _minute(datetime.combine(day, time.min, self.calendar.start.tzinfo))
            if self.has_clock
            else _day(day)
        )

    def _moment(self, tick: int) -> date:
        if self.has_clock:
            return datetime.fromtimestamp(tick * 60, self.calendar.start.tzinfo)
        return _EPOCH + timedelta(days=tick)

    def _ending(self, tick: int) -> date:
        return self._moment(tick if self.has_clock else tick - 1)


def timeline_of(calendar: Calendar, total: int | None = None, allow_outsize: bool = False) -> Timeline:
    """A timeline that requests share, so that each is laid out once."""
    # Starts in two zones are equal if they are the same instant, so the zone is part of the key.
    return _shared_timeline(calendar, str(calendar.start.tzinfo), total, allow_outsize)


@lru_cache(maxsize=256)
def _shared_timeline(calendar: Calendar, zone: str, total: int | None, allow_outsize: bool) -> Timeline:
    try:
        return Timeline(calendar, total)
    except CalendarTooLong:
        if not allow_outsize:
            raise
        return Timeline(calendar, total, limited=False)


def _past_the_last_year() -> InputError:
    return InputError(
        _("This schedule would run past the year 9999. Check the durations and the closed days.")
    )


def _day(day: date) -> int:
    return (day - _EPOCH).days


def _minute(moment: datetime) -> int:
    return int(moment.timestamp()) // 60
