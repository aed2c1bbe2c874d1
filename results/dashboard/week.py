"""A hall's programme, one week at a time: the days in use, to scale, with a column for each room."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from ballots.models import Job, Unit
from ballots.plans.planning import calendar_of
from ballots.plans.timetable import Timetable
from results.charts.baseline import in_time_order

_DAY = 24 * 60
# In pixels. The shortest event gets room for its name, unless that would make a day absurdly tall.
_SITTING_HEIGHT, _MIN_DAY_HEIGHT, _MAX_DAY_HEIGHT = 56, 80, 1200
_MARGIN, _MIN_LINE_GAP = 8, 24


@dataclass
class Sitting:
    """The part of an event that falls on one day. `first` and `last` are minutes from midnight."""

    job: Job
    first: int
    last: int
    hours: str
    continued: bool
    top: int = 0
    height: int = 0


@dataclass
class Room:
    crew: int
    name: str
    sittings: list[Sitting] = field(default_factory=list)


@dataclass
class Day:
    date: date
    rooms: list[Room]
    height: int = 0
    hours: list[tuple[int, str]] = field(
        default_factory=list
    )  # each line across it: how far down, and the time
    breaks: list[tuple[int, int]] = field(default_factory=list)  # top and height

    @property
    def sittings(self) -> list[Sitting]:
        return [sitting for room in self.rooms for sitting in room.sittings]


def mondays(timetable: Timetable) -> list[date]:
    """The weeks in which something happens. There are none unless it is a hall's, counted in days or less."""
    consultation = timetable.consultation
    if not consultation.is_events or consultation.unit in (Unit.WEEKS, Unit.MONTHS):
        return []
    if timetable.timeline.is_outsize:
        return []
    weeks: set[int] = set()
    for slot in timetable.slots:
        for begins, ends in slot.sittings:
            weeks.update(range(begins.toordinal() - begins.weekday(), _last_day(ends).toordinal() + 1, 7))
    return [date.fromordinal(monday) for monday in sorted(weeks)]


class Week:
    def __init__(self, timetable: Timetable, monday: date) -> None:
        self.monday, self.has_clock = monday, timetable.timeline.has_clock
        crews = range(1, max(slot.crew for slot in timetable.slots) + 1)
        days = [
            Day(monday + timedelta(days=days), [Room(crew, timetable.crew_name(crew)) for crew in crews])
            for days in range(7)
        ]
        for slot in in_time_order(timetable):
            if _day_of(slot.starts) <= days[-1].date and _day_of(slot.ends) >= monday:
                for begins, ends in slot.sittings:
                    for day in days:
                        if _day_of(begins) <= day.date <= _last_day(ends):
                            continued = begins != slot.starts or day.date > _day_of(begins)
                            self._add(day.rooms[slot.crew - 1], day.date, slot.job, begins, ends, continued)
        self.days = [day for day in days if day.sittings]
        self._set_scale([sitting for day in self.days for sitting in day.sittings], len(crews))
        for day in self.days:
            self._lay_out(day, calendar_of(timetable.consultation).daily_breaks)

    def _add(self, room: Room, day: date, job: Job, begins: date, ends: date, continued: bool) -> None:
        first, last = _minute_on(day, begins, 0), _minute_on(day, ends, _DAY)
        hours = f"{_clock(first)}–{_clock(last)}" if self.has_clock else ""
        # When the clocks go back an hour repeats, and sittings must still follow one another.
        first = max([first, *(sitting.last for sitting in room.sittings)])
        room.sittings.append(Sitting(job, first, last if last > first else first + 15, hours, continued))

    def _set_scale(self, sittings: list[Sitting], rooms: int) -> None:
        self._first = min(sitting.first for sitting in sittings) // 60 * 60
        span = max(sitting.last for sitting in sittings) - self._first
        shortest = min(sitting.last - sitting.first for sitting in sittings)
        needed = _SITTING_HEIGHT * (1 if rooms == 1 else 1.6)  # In narrow columns a name takes more lines.
        self._scale = min(max(needed / shortest, _MIN_DAY_HEIGHT / span), _MAX_DAY_HEIGHT / span)

    def _lay_out(self, day: Day, breaks: Iterable[tuple[time, time]]) -> None:
        last = max(sitting.last for sitting in day.sittings)
        day.height = self._down(last) + _MARGIN
        for sitting in day.sittings:
            sitting.top = self._down(sitting.first)
            sitting.height = self._down(sitting.last) - sitting.top
        if not self.has_clock:
            return
        step = 60 * math.ceil(_MIN_LINE_GAP / (60 * self._scale))
        day.hours = [(self._down(minute), _clock(minute)) for minute in range(self._first, last + 1, step)]
        for stops, resumes in ([60 * clock.hour + clock.minute for clock in one] for one in breaks):
            if self._first <= stops < resumes <= last:
                day.breaks.append((self._down(stops), self._down(resumes) - self._down(stops)))

    def _down(self, minute: int) -> int:
        return _MARGIN + round((minute - self._first) * self._scale)


def _day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def _last_day(end: date) -> date:
    """What ends at midnight belongs to the day before."""
    return (end - timedelta(minutes=1)).date() if isinstance(end, datetime) else end


def _minute_on(day: date, moment: date, otherwise: int) -> int:
    if isinstance(moment, datetime) and moment.date() == day:
        return 60 * moment.hour + moment.minute
    return otherwise


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
